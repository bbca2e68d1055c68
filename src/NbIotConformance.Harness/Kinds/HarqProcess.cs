using NbIotConformance.Harness.Signals;
using NbIotConformance.Phy;

namespace NbIotConformance.Harness.Kinds;

/// <summary>When each transmission of a HARQ process starts, and with which grant. A thread keeps one, to reuse the grants.</summary>
internal sealed class HarqProcess
{
    // The standard gives no pause; this is the project's reading.
    private const long PauseTs = 20 * BasicTime.TsPerMs;
    private const long FrameTs = 10 * BasicTime.TsPerMs;
    private const int Frames = 1024;

    private readonly List<Npusch1Config> grants = [];
    private long periodTs;

    /// <summary>Transmission <paramref name="index"/>, from 0, of the process that starts with <paramref name="first"/>.</summary>
    public (Npusch1Config Grant, double StartS) Transmission(Npusch1Config first, int index)
    {
        if (grants.Count == 0 || !ReferenceEquals(grants[0], first))
        {
            grants.Clear();
            grants.Add(first);
            periodTs = Transmitter.DurationTs(first) + PauseTs;
        }

        while (grants.Count <= index)
        {
            long slotTs = first.SpacingHz == 15_000 ? FrameTs / 20 : FrameTs / 5;
            long startTs = (first.Frame * FrameTs) + (first.Slot * slotTs) + (grants.Count * periodTs);

            // TS 36.104 V19.2.0 Table 8.5.1.1-1: the redundancy versions are 0 and 2.
            grants.Add(first with { Rv = 2 - grants[^1].Rv, Frame = (int)(startTs / FrameTs % Frames), Slot = (int)(startTs % FrameTs / slotTs) });
        }

        return (grants[index], (double)index * periodTs / BasicTime.TsPerSecond);
    }
}
