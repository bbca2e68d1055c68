using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Bringup;

/// <summary>The changes to a burst's samples that undo a fault in how a receiver takes its symbols.</summary>
internal static class BurstEdits
{
    /// <summary>The half subcarrier has phase 0 at each prefix's end (TS 36.211 V19.3.0 10.1.5, 10.1.6.2), so no steady mixer removes it.</summary>
    public static BurstEdit ShiftInEachSymbol(double shiftHz) => (samples, rateHz, _, burst) =>
    {
        foreach (var symbol in burst.Symbols)
        {
            var (first, end) = SamplesOf(symbol, rateHz, samples.Length);
            double prefixEndS = (double)(symbol.StartTs + symbol.PrefixTs) / BasicTime.TsPerSecond;
            var tone = new Iq[end - first];
            IqMath.FillTone(tone, shiftHz / rateHz, shiftHz * (((double)first / rateHz) - prefixEndS));
            IqMath.Multiply(samples[first..end], tone, samples[first..end]);
        }
    };

    /// <summary>
    /// Takes from each symbol the phase that the carrier's mixer has reached at the end of its prefix, or at its start. A transform over the whole
    /// band counts phase from there, so it sees the carrier turn by 2 pi f T_cp more in each symbol.
    /// </summary>
    public static BurstEdit RestartCarrier(double carrierHz, bool atPrefixEnd) => (samples, rateHz, firstSample, burst) =>
    {
        foreach (var symbol in burst.Symbols)
        {
            var (first, end) = SamplesOf(symbol, rateHz, samples.Length);
            double timeS = ((double)firstSample / rateHz) + ((double)(symbol.StartTs + (atPrefixEnd ? symbol.PrefixTs : 0)) / BasicTime.TsPerSecond);
            var back = Iq.FromTurns(-carrierHz * timeS % 1);
            foreach (ref var sample in samples[first..end])
            {
                sample *= back;
            }
        }
    };

    /// <summary>Each tone lies half a subcarrier off the grid, so a prefix is the negative of its symbol's end. This makes it a copy.</summary>
    public static void NegatePrefixes(Span<Iq> samples, int rateHz, long firstSample, Burst burst)
    {
        foreach (var symbol in burst.Symbols)
        {
            var (first, end) = SamplesOf(symbol with { LengthTs = symbol.PrefixTs }, rateHz, samples.Length);
            IqMath.Scale(samples[first..end], -1);
        }
    }

    /// <summary>Moves what follows each gap up to close it. The gaps' noise goes to the end.</summary>
    public static BurstEdit CloseGaps(int gapMs) => (samples, rateHz, _, burst) =>
    {
        int length = BasicTime.SamplesBefore((long)gapMs * BasicTime.TsPerMs, rateHz);
        foreach (long startTs in GapStartsTs(burst, gapMs).Reverse())
        {
            var rest = samples[BasicTime.SamplesBefore(startTs, rateHz)..];
            Iq[] noise = [.. rest[..length]];
            rest[length..].CopyTo(rest);
            noise.CopyTo(rest[^length..]);
        }
    };

    /// <summary>Each gap ends where the burst goes on. A guard before it belongs to the last slot.</summary>
    public static IEnumerable<long> GapStartsTs(Burst burst, int gapMs)
    {
        long gapTs = (long)gapMs * BasicTime.TsPerMs;
        var times = burst.OnTimes();
        return times.Zip(times.Skip(1)).Where(pair => pair.Second.StartTs - pair.First.EndTs >= gapTs).Select(pair => pair.Second.StartTs - gapTs);
    }

    // The symbols of a carrier that is always on may lie outside the request.
    private static (int First, int End) SamplesOf(BurstSymbol symbol, int rateHz, int count)
    {
        int At(long timeTs) => (int)Math.Clamp(Math.Ceiling((double)timeTs * rateHz / BasicTime.TsPerSecond), 0, count);
        return (At(symbol.StartTs), At(symbol.StartTs + symbol.LengthTs));
    }
}
