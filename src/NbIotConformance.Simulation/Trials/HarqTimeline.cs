using NbIotConformance.Phy;
using NbIotConformance.Simulation.Signals;

namespace NbIotConformance.Simulation.Trials;

/// <summary>When each transmission of a trial starts, and with which grant. It keeps the grants for the next trial.</summary>
/// <remarks>Transmissions take turns at a fixed period, whether they carry a new block or repeat one.</remarks>
internal sealed class HarqTimeline
{
    // The standard gives no pause; this is the project's reading.
    private const long PauseTs = 20 * BasicTime.TsPerMs;
    private const long FrameTs = 10 * BasicTime.TsPerMs;
    private const int Frames = 1024;

    private readonly Dictionary<(int Turn, int Rv), Npusch1Config> grants = [];
    private Npusch1Config? known;

    /// <param name="first">The grant of the trial's first turn.</param>
    /// <param name="turn">The transmission's place in the trial, from 0.</param>
    /// <param name="attempt">How often its block has been sent before.</param>
    public (Npusch1Config Grant, double StartS) Transmission(Npusch1Config first, int turn, int attempt)
    {
        if (!ReferenceEquals(known, first))
        {
            grants.Clear();
            known = first;
        }

        // TS 36.104 V19.2.0 Table 8.5.1.1-1: the redundancy versions are 0 and 2.
        int rv = attempt % 2 == 0 ? first.Rv : 2 - first.Rv;
        long afterTs = turn * PeriodTs(first);
        if (!grants.TryGetValue((turn, rv), out var grant))
        {
            long slotTs = first.SpacingHz == 15_000 ? FrameTs / 20 : FrameTs / 5;
            long startTs = (first.Frame * FrameTs) + (first.Slot * slotTs) + afterTs;
            grant = first with { Rv = rv, Frame = (int)(startTs / FrameTs % Frames), Slot = (int)(startTs % FrameTs / slotTs) };
            grants[(turn, rv)] = grant;
        }

        return (grant, (double)afterTs / BasicTime.TsPerSecond);
    }

    public static long PeriodTs(Npusch1Config grant) => Transmitter.DurationTs(grant) + PauseTs;
}
