using NbIotConformance.Captures.Storage;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Shaping;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Measurements.Quality;

/// <summary>A pulse-shaped burst as it would go on the air: on its tones, with its pilots, and with each symbol at its true time.</summary>
/// <remarks>The shaping is that of <see cref="EnvelopeSampler"/>, which keeps only the envelope.</remarks>
internal static class ShapedWaveform
{
    // Symbols on either side of a pulse's peak. Its outer part fades out, since a cut would add emissions that the filter does not have.
    private const int PulseReach = 16, FadeSymbols = 6;

    /// <param name="burst">It must stay on the same tones throughout.</param>
    /// <param name="shape">Null for the standard's waveform.</param>
    /// <param name="rateHz">It must divide 30.72 MHz.</param>
    public static Iq[] Sample(Burst burst, PulseShape? shape, int rateHz)
    {
        var samples = new Iq[burst.DurationTs / BasicTime.TsPerSample(rateHz)];
        if (shape is not null && burst.Tones == 1)
        {
            AddPulses(burst, shape, rateHz, samples);
        }
        else
        {
            new BurstTrack(shape is null ? burst : Windowed(burst, shape), rateHz).Read(0, samples);
        }

        return samples;
    }

    private static Burst Windowed(Burst burst, PulseShape shape)
    {
        var (gains, windowed) = (shape.ToneGains(burst.Tones), new Burst());
        int tones = burst.Tones, extra = (gains.Length - tones) / 2;
        windowed.Reset(burst.SpacingHz, gains.Length, burst.DurationTs);
        for (int i = 0; i < burst.Symbols.Length; i++)
        {
            var to = windowed.Add(burst.Symbols[i] with { LowestTone = burst.Symbols[i].LowestTone - extra });
            for (int m = 0; m < to.Length; m++)
            {
                to[m] = burst.Amplitudes(i)[(m - extra + tones) % tones] * gains[m];
            }
        }

        return windowed;
    }

    // Each pulse peaks in the middle of its symbol, where it has the value of the standard's waveform.
    private static void AddPulses(Burst burst, PulseShape shape, int rateHz, Span<Iq> samples)
    {
        int tsPerSample = BasicTime.TsPerSample(rateHz), periodTs = burst.Symbols[1].LengthTs, reach = PulseReach * periodTs / tsPerSample;
        double toneHz = (burst.Symbols[0].LowestTone + 0.5) * burst.SpacingHz;
        var pulses = new Dictionary<long, Iq[]>();
        for (int i = 0; i < burst.Symbols.Length; i++)
        {
            var symbol = burst.Symbols[i];
            var (peak, restTs) = Math.DivRem(symbol.StartTs + (symbol.LengthTs / 2), tsPerSample);
            int first = (int)Math.Max(0, peak - reach), end = (int)Math.Min(samples.Length, peak + reach);
            if (first >= end)
            {
                break;
            }

            if (!pulses.TryGetValue(restTs, out var pulse))
            {
                pulses[restTs] = pulse =
                    [.. Enumerable.Range(-reach, 2 * reach).Select(n => Faded(shape, ((n * tsPerSample) - restTs) / (double)periodTs))];
            }

            var value = burst.Amplitudes(i)[0] * Iq.FromTurns(-toneHz * (symbol.StartTs + symbol.PrefixTs) / BasicTime.TsPerSecond);
            IqMath.MultiplyAdd(pulse.AsSpan((int)(first - peak + reach), end - first), value, samples[first..end]);
        }

        new Mixer(toneHz / rateHz).Shift(samples, 0);
    }

    private static Iq Faded(PulseShape shape, double symbols)
    {
        double fade = Math.Sin(Math.PI / 2 * Math.Clamp((PulseReach - Math.Abs(symbols)) / FadeSymbols, 0, 1));
        return new((float)(shape.Pulse(symbols) * fade * fade), 0);
    }
}
