using System.Numerics;
using System.Numerics.Tensors;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>Removes a single-tone NPUSCH or a spur that outweighs everything else, knowing nothing of its grant or its timing.</summary>
/// <remarks>
/// Such a signal is a tone whose phase jumps at every symbol, and the jumps splash over the whole carrier, so no filter can keep it
/// out of the resource. Moved to 0 Hz it is a staircase, whose steps can be found and subtracted.
/// </remarks>
internal sealed class ToneCanceller(int sampleRateHz)
{
    // Lengths are in samples at 240 kHz. Over this lag a preamble's hops cancel, being spread over 45 kHz, and a tone does not.
    private const int HopLag = 5;

    // Half a symbol at 15 kHz: the lag for the exact frequency, and the run on each side of a jump.
    private const int HalfSymbol = 8;

    // A step is ended after 400 us, to follow fading.
    private const int LongestStep = 96;

    // The tone must be this strong beside all else in 240 kHz, and keep this much of its correlation over the hop lag.
    private const double LeastShare = 0.4;
    private const double LeastPurity = 0.6;

    // The smallest jump, an eighth of a turn, has 0.59 of the tone's power.
    private const double LeastJump = 0.25;

    // A first look takes 0.27 ms of every 1.9 ms, so it meets even the shortest single-tone NPUSCH.
    private const int LookLength = 64, LookPeriod = 448;

    private readonly int unit = sampleRateHz / SampleRates.LowestHz;
    private ScratchBuffer<Iq> storage;
    private ScratchBuffer<float> jumpStorage;

    /// <summary>The samples themselves, unless they hold such a tone.</summary>
    public CleanSamples Apply(CleanSamples samples)
    {
        if (!MayHoldTone(samples) || Find(samples) is not var (turnsPerSample, power))
        {
            return samples;
        }

        int length = samples.Antenna(0).Length;
        var output = storage.Take(samples.Antennas * length);
        var jumps = jumpStorage.TakeCleared(length);
        for (int antenna = 0; antenna < samples.Antennas; antenna++)
        {
            Shift(samples.Antenna(antenna), -turnsPerSample, output.Slice(antenna * length, length));
            AddJumps(output.Slice(antenna * length, length), jumps);
        }

        for (int start = 0, end; start < length; start = end)
        {
            end = EndOfStep(jumps, start, LeastJump * power);
            for (int antenna = 0; antenna < samples.Antennas; antenna++)
            {
                SubtractMean(output.Slice((antenna * length) + start, end - start));
            }
        }

        for (int antenna = 0; antenna < samples.Antennas; antenna++)
        {
            Shift(output.Slice(antenna * length, length), turnsPerSample, output.Slice(antenna * length, length));
        }

        return new CleanSamples(output, samples.Antennas);
    }

    // The mean for one sample, summed over the antennas.
    private static Complex Autocorrelation(CleanSamples samples, int lag)
    {
        Complex sum = 0;
        for (int antenna = 0; antenna < samples.Antennas; antenna++)
        {
            sum += IqMath.Correlate(samples.Antenna(antenna)[lag..], samples.Antenna(antenna));
        }

        return sum / samples.Antenna(0).Length;
    }

    private static void Shift(ReadOnlySpan<Iq> input, double turnsPerSample, Span<Iq> output)
    {
        Complex phasor = 1, step = Complex.FromPolarCoordinates(1, Math.Tau * turnsPerSample);
        for (int n = 0; n < input.Length; n++, phasor *= step)
        {
            output[n] = input[n] * (Iq)phasor;
        }
    }

    private static void SubtractMean(Span<Iq> step)
    {
        Iq sum = default;
        foreach (var sample in step)
        {
            sum += sample;
        }

        var mean = sum * (1f / step.Length);
        foreach (ref var sample in step)
        {
            sample -= mean;
        }
    }

    // Most occasions hold no tone, and a part of the samples shows that. The part is held to half of what Find asks of the whole.
    private bool MayHoldTone(CleanSamples samples)
    {
        Complex lasting = 0;
        double energy = 0;
        int length = LookLength * unit, lag = HopLag * unit;
        for (int antenna = 0; antenna < samples.Antennas; antenna++)
        {
            var all = samples.Antenna(antenna);
            for (int start = 0; start + lag + length <= all.Length; start += LookPeriod * unit)
            {
                var look = all.Slice(start, length);
                lasting += IqMath.Correlate(all.Slice(start + lag, length), look);
                energy += IqMath.Correlate(look, look).I;
            }
        }

        return lasting.Magnitude > LeastShare / 2 / unit * energy;
    }

    private (double TurnsPerSample, double Power)? Find(CleanSamples samples)
    {
        double lasting = Autocorrelation(samples, HopLag * unit).Magnitude;
        double byChance = 5 / Math.Sqrt(samples.Antenna(0).Length);
        if (!(lasting > Math.Max(LeastShare / unit, byChance) * Autocorrelation(samples, 0).Real))
        {
            return null;
        }

        // Each longer lag refines the frequency, whose whole turns the one before has settled.
        var first = Autocorrelation(samples, unit);
        double turnsPerSample = first.Phase / Math.Tau / unit;
        for (int lag = HalfSymbol * unit; lag <= 4 * HalfSymbol * unit; lag *= 2)
        {
            var next = Autocorrelation(samples, lag);
            double error = (next.Phase / Math.Tau) - (turnsPerSample * lag);
            turnsPerSample += next.Magnitude > lasting / 3 ? (error - Math.Round(error)) / lag : 0;
        }

        return lasting > LeastPurity * first.Magnitude ? (turnsPerSample, first.Magnitude) : null;
    }

    // Adds, at each sample, the power of the difference between the mean from there on and the mean before.
    private void AddJumps(ReadOnlySpan<Iq> staircase, Span<float> jumps)
    {
        int run = HalfSymbol * unit;
        Complex difference = 0;
        for (int n = 0; n < run; n++)
        {
            difference += staircase[run + n] - staircase[n];
        }

        for (int n = run; n + run < staircase.Length; n++)
        {
            jumps[n] += ((Iq)difference).Power / (run * run);
            difference += staircase[n + run] - (staircase[n] * 2) + staircase[n - run];
        }
    }

    // A jump raises the measure for a run on each side, and lies where it is highest.
    private int EndOfStep(ReadOnlySpan<float> jumps, int start, double least)
    {
        int run = HalfSymbol * unit, last = Math.Min(jumps.Length, start + (LongestStep * unit));
        for (int n = start + run; n < last; n++)
        {
            if (jumps[n] > least)
            {
                return n + TensorPrimitives.IndexOfMax(jumps.Slice(n, Math.Min(run, jumps.Length - n)));
            }
        }

        return last;
    }
}
