namespace NbIotConformance;

/// <summary>What a receiver says about itself before the first request.</summary>
/// <param name="Name">Shown in reports.</param>
/// <param name="Version">Shown in reports.</param>
/// <param name="Channels">The uplink channels that it receives. Cases on other channels are reported as skipped.</param>
/// <param name="SampleRateHz">The rate at which it wants samples: any from 180,000 to 122,880,000.</param>
public sealed record ReceiverInfo(string Name, string Version, IReadOnlyList<UplinkChannel> Channels, int SampleRateHz)
{
    /// <summary>Null asks for plain bursts: floats at an arbitrary level, with the carrier at 0 Hz and no lead-in.</summary>
    public ReceiverFrontEnd? FrontEnd { get; init; }

    /// <summary>The channels that it receives besides <see cref="Channels"/>.</summary>
    public IReadOnlyList<PhysicalChannel> OtherChannels { get; init; } = [];

    /// <summary>Describes a receiver of channels of either link.</summary>
    public static ReceiverInfo Offering(string name, string version, IReadOnlyList<PhysicalChannel> channels, int sampleRateHz)
    {
        var uplink = Enum.GetValues<UplinkChannel>().ToDictionary(PhysicalChannel.Of);
        return new(name, version, [.. channels.Where(uplink.ContainsKey).Select(channel => uplink[channel])], sampleRateHz)
        {
            OtherChannels = [.. channels.Except(uplink.Keys)],
        };
    }

    /// <summary><see cref="Channels"/> and <see cref="OtherChannels"/> together.</summary>
    public IEnumerable<PhysicalChannel> AllChannels() => Channels.Select(PhysicalChannel.Of).Union(OtherChannels);

    /// <summary>Whether it receives the channel of a signal.</summary>
    public bool Offers(SignalConfig signal) => Channels.Contains(signal.Channel) || OtherChannels.Contains(signal.PhysicalChannel);
}
