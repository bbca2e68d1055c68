namespace NbIotConformance;

/// <summary>What a receiver says about itself before the first request.</summary>
/// <param name="Name">Shown in reports.</param>
/// <param name="Version">Shown in reports.</param>
/// <param name="Channels">The channels that it receives. Cases on other channels are reported as skipped.</param>
/// <param name="SampleRateHz">The rate at which it wants samples: any from 180,000 to 122,880,000.</param>
public sealed record ReceiverInfo(string Name, string Version, IReadOnlyList<UplinkChannel> Channels, int SampleRateHz)
{
    /// <summary>Null asks for plain bursts: floats at an arbitrary level, with the carrier at 0 Hz and no lead-in.</summary>
    public ReceiverFrontEnd? FrontEnd { get; init; }
}
