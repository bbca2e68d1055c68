using System.Numerics;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Phy.Shaping;

/// <summary>A burst's symbols back to back, without gaps or guards, sampled finely enough to show their peaks.</summary>
public readonly ref struct Envelope(ReadOnlySpan<Iq> samples, int symbols, double errorPower)
{
    /// <summary>At an arbitrary level. They last until the sampler's next call.</summary>
    public ReadOnlySpan<Iq> Samples { get; } = samples;

    public int Symbols { get; } = symbols;

    /// <summary>The square of the EVM: what a receiver that knows nothing of the filter finds on the tones, after one best complex gain.</summary>
    public double ErrorPower { get; } = errorPower;
}

/// <summary>Samples bursts with or without pulse shaping. It keeps its storage, so it is for one thread.</summary>
/// <remarks>
/// Several tones are shaped as is usual for SC-FDMA: each symbol's spectrum is extended cyclically and multiplied by the filter's gain.
/// One tone has no spectrum to window, so its symbols drive the filter as a train of pulses.
/// </remarks>
public sealed class EnvelopeSampler
{
    private const int LeastOversampling = 10;
    private const int SamplesPerPulse = 16;

    // Symbols on either side of a pulse's peak.
    private const int PulseReach = 16;

    private readonly Synthesizer synthesizer = new();
    private readonly FadingChannel ideal = FadingChannel.Ideal();
    private readonly Burst packed = new();
    private readonly Iq[] pulse = new Iq[2 * PulseReach * SamplesPerPulse];
    private PulseShape? pulseOf;
    private ScratchBuffer<Iq> sent;
    private ScratchBuffer<Iq> train;
    private ScratchBuffer<Iq> output;

    /// <summary>The first rate of 15 kHz times a power of two that is ten times the occupied bandwidth or more.</summary>
    public static int RateHz(int occupiedHz) =>
        15_000 * (int)BitOperations.RoundUpToPowerOf2((uint)Math.Ceiling(LeastOversampling * occupiedHz / 15_000.0));

    /// <param name="burst">With a filter, it must stay on the same tones throughout.</param>
    /// <param name="shape">Null for the standard's waveform.</param>
    /// <param name="withPilots">False leaves out the samples of reference symbols.</param>
    public Envelope Sample(Burst burst, PulseShape? shape, bool withPilots) =>
        shape is not null && burst.Tones == 1 ? SamplePulses(burst, shape, withPilots) : SampleTones(burst, shape, withPilots);

    private Envelope SampleTones(Burst burst, PulseShape? shape, bool withPilots)
    {
        int tones = burst.Tones, extra = shape?.ExtraTones(tones) ?? 0;
        Span<float> gains = stackalloc float[tones + (2 * extra)];
        gains.Fill(1);
        shape?.FillToneGains(tones, gains);

        var fit = default(GainFit);
        long endTs = 0;
        packed.Reset(burst.SpacingHz, gains.Length, burst.DurationTs);
        for (int i = 0; i < burst.Symbols.Length; i++)
        {
            var symbol = burst.Symbols[i];
            if (symbol.IsSilent || (symbol.IsPilot && !withPilots))
            {
                continue;
            }

            var from = burst.Amplitudes(i);
            var to = packed.Add(symbol with { StartTs = endTs, LowestTone = symbol.LowestTone - extra });
            for (int m = 0; m < to.Length; m++)
            {
                to[m] = from[(m - extra + tones) % tones] * gains[m];
            }

            for (int m = 0; m < tones; m++)
            {
                fit.Add(from[m], to[m + extra]);
            }

            endTs += symbol.LengthTs;
        }

        int rateHz = RateHz(burst.OccupiedHz);
        var samples = output.TakeCleared(BasicTime.SamplesBefore(endTs, rateHz));
        synthesizer.Add(packed, new Arrival(ideal), rateHz, samples);
        return new Envelope(samples, packed.Symbols.Length, fit.ErrorPower);
    }

    private Envelope SamplePulses(Burst burst, PulseShape shape, bool withPilots)
    {
        var values = AtToneCentre(burst);
        var filtered = Filter(values, shape);
        var samples = output.Take(filtered.Length);
        var fit = default(GainFit);
        int kept = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (burst.Symbols[i].IsSilent || (burst.Symbols[i].IsPilot && !withPilots))
            {
                continue;
            }

            var own = filtered.Slice((i + PulseReach) % values.Length * SamplesPerPulse, SamplesPerPulse);
            own.CopyTo(samples[(kept++ * SamplesPerPulse)..]);

            // A receiver drops a sixteenth of the symbol as prefix, and sums the rest.
            Iq sum = default;
            foreach (var sample in own[1..])
            {
                sum += sample;
            }

            fit.Add(values[i], sum);
        }

        return new Envelope(samples[..(kept * SamplesPerPulse)], kept, fit.ErrorPower);
    }

    // The tone's phase runs on from symbol to symbol (TS 36.211 V19.3.0 10.1.5). Without it, the rotated constellation is left.
    private Span<Iq> AtToneCentre(Burst burst)
    {
        var values = sent.Take(burst.Symbols.Length);
        long startTs = 0;
        for (int i = 0; i < values.Length; i++)
        {
            var symbol = burst.Symbols[i];
            double turns = (symbol.LowestTone + 0.5) * burst.SpacingHz * (startTs + symbol.PrefixTs) / BasicTime.TsPerSecond;
            values[i] = burst.Amplitudes(i)[0] * Iq.FromTurns(-turns);
            startTs += symbol.LengthTs;
        }

        return values;
    }

    // The train is closed into a ring, so that no ramp at its ends lowers the mean power. The result is late by the pulse's reach.
    private Span<Iq> Filter(ReadOnlySpan<Iq> values, PulseShape shape)
    {
        for (int n = 0; pulseOf != shape && n < pulse.Length; n++)
        {
            pulse[n] = new Iq((float)shape.Pulse(((double)n / SamplesPerPulse) - PulseReach - 0.5), 0);
        }

        pulseOf = shape;
        int length = values.Length * SamplesPerPulse;
        var sum = train.TakeCleared(length + pulse.Length);
        for (int i = 0; i < values.Length; i++)
        {
            IqMath.MultiplyAdd(pulse, values[i], sum.Slice(i * SamplesPerPulse, pulse.Length));
        }

        for (int n = length; n < sum.Length; n++)
        {
            sum[n % length] += sum[n];
        }

        return sum[..length];
    }

    private struct GainFit
    {
        private double sentEnergy, receivedEnergy;
        private Complex product;

        /// <summary>Over the power of the part that fits.</summary>
        public readonly double ErrorPower => Math.Max(0, (sentEnergy * receivedEnergy / Math.Pow(product.Magnitude, 2)) - 1);

        public void Add(Iq sent, Iq received)
        {
            sentEnergy += sent.Power;
            receivedEnergy += received.Power;
            product += received * sent.Conjugate();
        }
    }
}
