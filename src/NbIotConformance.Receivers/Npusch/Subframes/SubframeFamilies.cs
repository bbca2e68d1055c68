using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Receivers.Families;

namespace NbIotConformance.Receivers.Npusch.Subframes;

/// <summary>
/// An NPUSCH format 1 receiver with one of the four estimators of docs/appendix/papers/uplink-estimation-and-papr.md, and zero forcing.
/// </summary>
[Experimental("NBIOT001")]
public abstract class SubframeFamily : ReceiverFamily
{
    private const string Measured = "measured";

    public override IReadOnlyList<PhysicalChannel> Channels => [PhysicalChannel.Npusch1];

    protected static ReceiverSetting Taps { get; } = new("taps", "10", "The channel's length in samples at 1.92 MHz; 10 is the cyclic prefix")
    {
        Choices = [.. Enumerable.Range(1, 16).Select(taps => taps.ToString(CultureInfo.InvariantCulture))],
    };

    protected static ReceiverSetting Snr { get; } = new("snrDb", Measured, "The SNR that the filter is made for, or each burst's own from its pilots")
    {
        Choices = [Measured],
        Lowest = -30,
        Highest = 40,
    };

    public abstract SubframeEstimator CreateEstimator(IReadOnlyDictionary<string, string> settings);

    public override IReceiver Create(ReceiverInfo info, IReadOnlyDictionary<string, string> settings) =>
        new Receiver(info, CreateEstimator(settings));

    protected static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    protected static TapModel EvenTaps(IReadOnlyDictionary<string, string> settings) => TapModel.Even((int)Number(settings[Taps.Name]));

    protected static double? NoiseOverSignal(IReadOnlyDictionary<string, string> settings) =>
        settings[Snr.Name] == Measured ? null : Decibels.ToPower(-Number(settings[Snr.Name]));

    private sealed class Receiver(ReceiverInfo info, IChannelEstimator estimator) : IReceiver
    {
        private readonly GrantCheck grants = new();
        private readonly OnePassReceiver data = new(estimator);

        public ReceiverInfo Info => info;

        public void Receive(ReceiverRequest request, ReceiverReply reply)
        {
            if (request.Signal is not Npusch1Config grant)
            {
                reply.Decline("NPUSCH format 1 only");
            }
            else if (grants.Accepts(grant, reply))
            {
                data.Receive(request, reply);
            }
        }
    }
}

/// <summary>The paper's equation 20.</summary>
internal sealed class LsFamily : SubframeFamily
{
    public override string Name => "ls";

    public override string Summary => "NPUSCH by least squares on each subframe's pilots, with zero forcing";

    public override IReadOnlyList<ReceiverSetting> Settings => [Taps];

    public override SubframeEstimator CreateEstimator(IReadOnlyDictionary<string, string> settings) => new(EvenTaps(settings), 0);
}

/// <summary>The paper's equation 21, its proposed LS.</summary>
internal sealed class RegularisedLsFamily : SubframeFamily
{
    private static readonly ReceiverSetting Eta = new("eta", "0.1", "The regularisation, against a channel of power 1") { Lowest = 0, Highest = 1 };

    public override string Name => "ls-regularised";

    public override string Summary => "NPUSCH by regularised least squares on each subframe's pilots, with zero forcing";

    public override IReadOnlyList<ReceiverSetting> Settings => [Taps, Eta];

    public override SubframeEstimator CreateEstimator(IReadOnlyDictionary<string, string> settings) =>
        new(EvenTaps(settings), Number(settings[Eta.Name]));
}

/// <summary>The paper's equation 24.</summary>
internal sealed class MmseFamily : SubframeFamily
{
    private static readonly ReceiverSetting Profile = new("profile", DelayProfile.TypicalUrban.Name, "The delay profile that the filter is made for")
    {
        Choices = [.. DelayProfile.All.Select(profile => profile.Name)],
    };

    public override string Name => "mmse";

    public override string Summary => "NPUSCH by MMSE on each subframe's pilots for a stated delay profile, with zero forcing";

    public override IReadOnlyList<ReceiverSetting> Settings => [Profile, Snr];

    public override SubframeEstimator CreateEstimator(IReadOnlyDictionary<string, string> settings) =>
        new(TapModel.Of(DelayProfile.All.Single(profile => profile.Name == settings[Profile.Name])), NoiseOverSignal(settings));
}

/// <summary>The paper's equation 25, its proposed MMSE.</summary>
internal sealed class UniformMmseFamily : SubframeFamily
{
    public override string Name => "mmse-uniform";

    public override string Summary => "NPUSCH by MMSE on each subframe's pilots for equally strong taps, with zero forcing";

    public override IReadOnlyList<ReceiverSetting> Settings => [Taps, Snr];

    public override SubframeEstimator CreateEstimator(IReadOnlyDictionary<string, string> settings) =>
        new(EvenTaps(settings), NoiseOverSignal(settings));
}

/// <summary>The same receiver around a user's estimator.</summary>
[Experimental("NBIOT001")]
public sealed class PluginFamily(Func<INpuschEstimator> create) : SubframeFamily
{
    public override string Name => "estimator";

    public override string Summary => "NPUSCH by a plug-in's estimate at the pilots, with zero forcing";

    public override SubframeEstimator CreateEstimator(IReadOnlyDictionary<string, string> settings) => new(create());
}
