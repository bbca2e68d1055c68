using System.Numerics;
using NbIotConformance.Phy;
using NbIotConformance.Simulation.Signals;

namespace NbIotConformance.Simulation.FrontEnds;

/// <summary>The times on the frame clock at which a burst may start: <paramref name="StartMs"/> and any number of periods.</summary>
public readonly record struct OccasionPattern(int PeriodMs, double StartMs)
{
    // The lowest nprach-Periodicity and nprach-StartTime of TS 36.331. In TDD the first uplink subframe follows 2 ms after its 10 ms.
    private const int ShortestNprachPeriodMs = 40, FddStartMs = 8, TddStartMs = 12;

    /// <summary>
    /// An NPRACH keeps the period of TS 36.141 V18.3.0 8.5.3. An NPUSCH keeps its slot and the parity of its frame,
    /// which is all that its scrambling and its pilots take from the clock (TS 36.211 V19.3.0 10.1.3.1 and 10.1.4.1).
    /// </summary>
    public static OccasionPattern Of(SignalConfig config)
    {
        if (config is NpuschConfig grant)
        {
            double slotMs = grant.SpacingHz == 15_000 ? 0.5 : 2;
            return new OccasionPattern(2 * FrameClock.FrameMs, (grant.Frame % 2 * FrameClock.FrameMs) + (grant.Slot * slotMs));
        }

        // The standard's periods are a frame for each repetition, doubled where the preamble would not fit.
        double leastMs = Math.Max((double)Transmitter.WindowTs(config) / BasicTime.TsPerMs, config.Repetitions * FrameClock.FrameMs);
        int periodMs = ShortestNprachPeriodMs * (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(leastMs / ShortestNprachPeriodMs));
        return new OccasionPattern(periodMs, ((NprachConfig)config).Duplex == Duplex.Fdd ? FddStartMs : TddStartMs);
    }

    /// <summary>The first that is no earlier than a time.</summary>
    public double FirstFromMs(double timeMs) => StartMs + (PeriodMs * Math.Max(0, Math.Ceiling((timeMs - StartMs) / PeriodMs)));
}
