using System.Numerics;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Phy.Propagation;

/// <summary>What builds up between two of a terminal's corrections for a satellite's motion (TS 36.181 V18.2.0 8.5.1.4.2).</summary>
/// <param name="FrequencyHzPerS">How fast the frequency offset grows.</param>
/// <param name="DelayUsPerS">How fast the delay grows. It moves in one step for each resource unit.</param>
/// <param name="IsOffsetConstant">Holds the offset at what the ramp reaches after a whole segment.</param>
public readonly record struct Drift(double FrequencyHzPerS, double DelayUsPerS, bool IsOffsetConstant = false);

/// <summary>
/// The segments of a burst sent to a satellite. With t the time since a segment began, and a new random phase for each:
/// delay(t) = rate x unit x floor(t / unit), and phase(t) = pi x rate x t^2. Immutable.
/// </summary>
public sealed class Segments
{
    private readonly long[] startsTs;
    private readonly long unitTs;
    private readonly double delayStepUs, startHz, rampHzPerS;

    private Segments(long[] startsTs) => (this.startsTs, unitTs) = (startsTs, long.MaxValue);

    private Segments(NpuschLayout layout, Drift drift)
    {
        int count = (layout.CountedSlots + layout.SegmentSlots - 1) / layout.SegmentSlots;
        startsTs = [.. Enumerable.Range(0, count).Select(layout.SegmentStartTs)];
        unitTs = (long)layout.SlotsPerUnit * layout.SlotTs;
        delayStepUs = drift.DelayUsPerS * unitTs / BasicTime.TsPerSecond;
        (startHz, rampHzPerS) = drift.IsOffsetConstant
            ? (drift.FrequencyHzPerS * layout.Config.SegmentMs!.Value / 1000, 0.0)
            : (0.0, drift.FrequencyHzPerS);
    }

    /// <summary>Null if the configuration has no segments. A preamble does not drift.</summary>
    public static Segments? Of(SignalConfig config, Drift drift) => config switch
    {
        NpuschConfig { SegmentMs: not null } npusch => new(new NpuschLayout(npusch), drift),
        NprachConfig { SegmentRepetitions: { } length } nprach => new([.. Enumerable.Range(0, Math.Max(1, nprach.Repetitions / length))
            .Select(segment => NprachLayout.RepetitionStartTs(nprach, segment * length))]),
        _ => null,
    };

    /// <summary>Of the symbol that is sent at this time after the burst's nominal start.</summary>
    public double DelayUsAt(long timeTs)
    {
        int found = Array.BinarySearch(startsTs, timeTs);
        return delayStepUs * ((timeTs - startsTs[found >= 0 ? found : ~found - 1]) / unitTs);
    }

    /// <summary>Writes exp(j phase) for each sample of a burst that arrives <paramref name="delayUs"/> after sample 0.</summary>
    public void FillCarrier(Span<Iq> phasors, int sampleRateHz, double delayUs, RandomStream random)
    {
        double periodS = 1.0 / sampleRateHz;
        var bend = Turned(rampHzPerS * periodS * periodS);
        for (int segment = 0, first = 0; segment < startsTs.Length; segment++)
        {
            int end = segment + 1 < startsTs.Length ? (int)Math.Ceiling(StartS(segment + 1, delayUs) * sampleRateHz) : phasors.Length;
            double timeS = (first * periodS) - StartS(segment, delayUs);
            var phasor = Turned(random.NextDouble() + (startHz * timeS) + (rampHzPerS * timeS * timeS / 2));
            var step = Turned((startHz + (rampHzPerS * (timeS + (periodS / 2)))) * periodS);
            foreach (ref var sample in phasors[first..end])
            {
                sample = (Iq)phasor;
                phasor *= step;
                step *= bend;
            }

            first = end;
        }
    }

    private static Complex Turned(double turns) => Complex.FromPolarCoordinates(1, Math.Tau * turns);

    private double StartS(int segment, double delayUs) => ((double)startsTs[segment] / BasicTime.TsPerSecond) + (delayUs * 1e-6);
}
