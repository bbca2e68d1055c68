using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Receivers.Families;

namespace NbIotConformance.Papers.Experiments.Downlink;

/// <summary>
/// The keys that the downlink experiments share. A channel's statistics are stated once for the link, and again by each method that needs them.
/// </summary>
internal static class DownlinkKeys
{
    public const string Profile = "profile", DopplerHz = "dopplerHz";

    /// <summary>The profile in which every element fades on its own, so that the correlation matrix is the identity.</summary>
    public const string Independent = "independent";

    // Above this, a channel that holds still within a symbol is no longer a fair model.
    private const double HighestDopplerHz = 300;

    public static Axis Iterations { get; } = new("iterations", "Iterations", 1, 20, Whole: true);

    public static string[] Profiles { get; } = [.. Modelled.Select(profile => profile.Name)];

    public static string[] FadingProfiles { get; } = [.. Modelled.Where(profile => profile.Fades).Select(profile => profile.Name)];

    // The methods and their theory take every fading tap for a Rayleigh one with the classical spectrum, which a direct ray is not.
    private static IEnumerable<DelayProfile> Modelled => DelayProfile.All.Where(profile => profile.DirectPower == 0);

    public static ReceiverSetting ProfileSetting(string fallback, IReadOnlyList<string> choices) =>
        new(Profile, fallback, "The delay profile that it assumes") { Choices = choices };

    public static ReceiverSetting DopplerSetting(string fallback) =>
        new(DopplerHz, fallback, "The Doppler frequency that it assumes") { Highest = HighestDopplerHz };

    /// <summary>The link's channel. Without a default Doppler frequency it has no such key.</summary>
    public static ChannelModel ReadChannel(Fields setup, IReadOnlyList<string> profiles, string profile, double? dopplerHz = null) => new(
        Named(setup.Choice(Profile, profiles, name => name, profile)),
        dopplerHz is null ? 0 : setup.Number(DopplerHz, 0, HighestDopplerHz, dopplerHz));

    public static ChannelModel AssumedBy(Method method) =>
        new(Named(method.Settings[Profile]), method.Settings.ContainsKey(DopplerHz) ? method.Number(DopplerHz)!.Value : 0);

    /// <summary>The noise on one element at each point. The signal has the power 1 there.</summary>
    public static double[] NoisePowers(Sweep sweep, Fields setup) =>
        [.. sweep.ValuesOf(SweepKeys.Snr, setup).Select(snrDb => Decibels.ToPower(-snrDb))];

    public static string Describe(ChannelModel model) =>
        (model.Profile?.Name.ToUpperInvariant() ?? "independent pilots")
            + (model is { Profile.Fades: true, DopplerHz: > 0 } ? $" {Numbers.Show(model.DopplerHz)} Hz" : "");

    /// <summary>", snrDb 3" for each of these axes that is not swept.</summary>
    public static string DescribeFixed(Fields setup, IEnumerable<Axis> axes) =>
        string.Concat(axes.Where(axis => setup.Resolved.ContainsKey(axis.Name)).Select(axis => $", {axis.Name} {setup.Resolved[axis.Name]}"));

    private static DelayProfile? Named(string name) => DelayProfile.All.FirstOrDefault(profile => profile.Name == name);
}
