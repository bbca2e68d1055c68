using System.Diagnostics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Tests.Runs;

/// <summary>Times the silence from its last answer to the first block after each grant, and sees by the level whether a burst came.</summary>
internal sealed class TimingStation : IStreamReceiver
{
    private StreamGrant grant;
    private long answeredAt;
    private long? waitedTicks;
    private bool isLoud;

    public ReceiverInfo Info { get; } = new("spy", "1", [UplinkChannel.Nprach], 3_840_000)
    {
        FrontEnd = new() { Stream = true, CarrierOffsetHz = 900_000 },
    };

    public List<(long Ticks, bool HasSignal)> Waits { get; } = [];

    public void Schedule(StreamGrant next) => (grant, waitedTicks, isLoud) = (next, null, false);

    public void Receive(SampleBlock block, StreamResults results)
    {
        const int Looks = 64;
        waitedTicks ??= Stopwatch.GetTimestamp() - answeredAt;
        long middle = grant.StartSample + (grant.Samples / 2) - block.FirstSample;
        if (middle >= Looks && middle <= block.SampleCount)
        {
            isLoud = IqMath.Energy(block.Antenna(0).Slice((int)middle - Looks, Looks)) > 2 * Looks;
        }

        if (block.FirstSample + block.SampleCount >= grant.StartSample + grant.Samples)
        {
            Waits.Add((waitedTicks.Value, isLoud));
            results.Add(grant.Number);
            answeredAt = Stopwatch.GetTimestamp();
        }
    }
}
