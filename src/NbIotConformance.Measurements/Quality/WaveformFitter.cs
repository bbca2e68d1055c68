using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using NbIotConformance.Captures.Tuning;
using NbIotConformance.Measurements.Search;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Measurements.Quality;

/// <summary>A slot or a preamble after the fit.</summary>
/// <param name="Samples">At 1.92 MHz from its start: on time, on frequency and less the constant.</param>
/// <param name="SignalPower">The mean power of g i(n).</param>
/// <param name="LeakagePower">|c|^2.</param>
/// <param name="FrequencyHz">f, from the nominal carrier.</param>
/// <param name="DelaySamples">d, from the burst's given start.</param>
internal sealed record FittedStretch(Iq[] Samples, double SignalPower, double LeakagePower, double FrequencyHz, double DelaySamples);

/// <summary>
/// The fit before the FFT (TS 36.101 V19.6.0 6.5.2F and F.3): the delay d, frequency f, constant c and gain g that together minimise
/// the sum of |z(n + d) exp(-j 2 pi f n / rate) - c - g i(n)|^2. Stretches are fitted in time order, each starting from the one before.
/// </summary>
/// <remarks>c and g follow linearly. The sums that they need are taken once, by block and whole lag, and interpolated for any d and f.</remarks>
internal sealed class WaveformFitter(SentBurst sent, Iq dc)
{
    public const int RateHz = SampleRates.StandardHz;
    public const int TsPerSample = BasicTime.TsPerSecond / RateHz;

    // Short enough for the rest of a frequency error to turn nothing within it.
    private const int Block = 64;

    // The lags that are tried either way: when the delay is being followed, and after a silence.
    private const int NearLags = 5, FarLags = 24;

    // Lagrange interpolation has no ripple, which would shift the flat top of a narrow signal's correlation.
    private const int Points = 8;

    // The share of each stretch's own estimates that is carried to the next.
    private const double Following = 0.3;

    private static readonly SincKernel Shifter = new(cutoff: 0.5, transition: 0.1);

    private readonly CarrierExtractor extractor = new(sent.Capture, sent.Tuning, RateHz);
    private readonly Synthesizer synthesizer = new();
    private readonly FadingChannel wire = FadingChannel.Ideal();
    private readonly Burst part = new();
    private double delay, frequencyHz;
    private long? lastEndTs;

    public FittedStretch Fit(int firstSymbol, int symbols)
    {
        var ideal = Render(firstSymbol, symbols);
        long startTs = sent.Ideal.Symbols[firstSymbol].StartTs;
        bool follows = startTs - lastEndTs < BasicTime.TsPerMs;
        int lags = follows ? NearLags : FarLags, margin = lags + 2 + Shifter.Taps, whole = (int)Math.Round(delay);
        var received = new Iq[ideal.Length + (2 * margin)];
        extractor.Extract(0, sent.StartSample + (((startTs / TsPerSample) + whole - margin) * extractor.Step), dc, received);
        Derotate(received, frequencyHz);

        var sums = new BlockSums(received, ideal, margin, lags + 2 + (Points / 2));
        double lag = Enumerable.Range(-lags, (2 * lags) + 1).MaxBy(tried => sums.BestAt(tried).Merit);
        lag = Peak.Near(lag, tried => sums.BestAt(tried).Merit, 1, 0.3, 0.05);

        // An unfiltered waveform's correlation has a corner at its top, which the interpolation misses. So the whole lag is tried too.
        var (fitted, restHz, _) = ((double[])[lag, Math.Round(lag)]).Select(At).MinBy(fit => fit.Error);

        delay += (follows ? Following : 1) * (fitted.DelaySamples - delay);
        frequencyHz += Following * restHz;
        lastEndTs = startTs + (ideal.Length * TsPerSample);
        return fitted;

        (FittedStretch Fitted, double RestHz, double Error) At(double tried)
        {
            double hz = sums.BestAt(tried).FrequencyHz;
            var samples = Shifted(received, margin + tried, ideal.Length);
            Derotate(samples, hz);
            var (gain, constant) = sums.Solve(IqMath.Correlate(samples, ideal), Sum(samples));
            DcEstimator.Remove(samples, (Iq)constant);
            double error = Error(samples, ideal, (Iq)gain);
            double signalPower = gain.MagnitudeSquared() * sums.IdealEnergy / ideal.Length;
            return (new(samples, signalPower, constant.MagnitudeSquared(), sent.OffsetHz + frequencyHz + hz, whole + tried), hz, error);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Error(Iq[] samples, Iq[] ideal, Iq gain)
    {
        double error = 0;
        for (int n = 0; n < samples.Length; n++)
        {
            error += (samples[n] - (ideal[n] * gain)).Power;
        }

        return error;
    }

    private static Iq[] Shifted(Iq[] received, double first, int length)
    {
        if (double.IsInteger(first))
        {
            return received.AsSpan((int)first, length).ToArray();
        }

        var samples = new Iq[length];
        for (int n = 0; n < samples.Length; n++)
        {
            samples[n] = Shifter.At(received, first + n);
        }

        return samples;
    }

    private static void Derotate(Span<Iq> samples, double hz) => new Mixer(-hz / RateHz).Shift(samples, 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex Sum(ReadOnlySpan<Iq> samples)
    {
        Complex sum = default;
        foreach (var sample in samples)
        {
            sum += sample;
        }

        return sum;
    }

    private Iq[] Render(int firstSymbol, int symbols)
    {
        var all = sent.Ideal;
        var (first, last) = (all.Symbols[firstSymbol], all.Symbols[firstSymbol + symbols - 1]);
        part.Reset(all.SpacingHz, all.Tones, last.StartTs + last.LengthTs - first.StartTs);
        for (int i = firstSymbol; i < firstSymbol + symbols; i++)
        {
            all.Amplitudes(i).CopyTo(part.Add(all.Symbols[i] with { StartTs = all.Symbols[i].StartTs - first.StartTs }));
        }

        var samples = new Iq[part.DurationTs / TsPerSample];
        synthesizer.Add(part, new Arrival(wire), RateHz, samples);
        return samples;
    }

    /// <summary>For each lag and block, the sums of z conj(i) and of z; and for each lag, the energy of z.</summary>
    private sealed class BlockSums
    {
        private readonly Complex[,] products, plain;
        private readonly Complex[] productsAtLag, plainAtLag;
        private readonly double[] energies;
        private readonly Complex idealSum;
        private readonly int length, reach;

        public BlockSums(Iq[] received, Iq[] ideal, int margin, int reach)
        {
            (length, this.reach, idealSum, IdealEnergy) = (ideal.Length, reach, Sum(ideal), IqMath.Energy(ideal));
            int blocks = (length + Block - 1) / Block, lags = (2 * reach) + 1;
            (products, plain, energies) = (new Complex[lags, blocks], new Complex[lags, blocks], new double[lags]);
            (productsAtLag, plainAtLag) = (new Complex[blocks], new Complex[blocks]);
            for (int lag = 0, origin = margin - reach; lag < lags; lag++, origin++)
            {
                energies[lag] = lag == 0 ? 0 : energies[lag - 1] + received[origin + length - 1].Power - received[origin - 1].Power;
                for (int block = 0, at = 0; block < blocks; block++, at += Block)
                {
                    var samples = received.AsSpan(origin + at, Math.Min(Block, length - at));
                    products[lag, block] = IqMath.Correlate(samples, ideal.AsSpan(at));
                    plain[lag, block] = lag == 0 ? Sum(samples) : plain[lag - 1, block] + samples[^1] - received[origin + at - 1];
                }
            }
        }

        public double IdealEnergy { get; }

        public (Complex Gain, Complex Constant) Solve(Complex product, Complex sum)
        {
            var gain = (product - (sum * idealSum.Conjugate() / length)) / (IdealEnergy - (idealSum.MagnitudeSquared() / length));
            return (gain, (sum - (gain * idealSum)) / length);
        }

        /// <summary>The best frequency at a lag, and the negative of the error that is left, up to a constant.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public (double FrequencyHz, double Merit) BestAt(double lag)
        {
            int first = (int)Math.Floor(lag) - (Points / 2) + 1;
            double energy = 0;
            Array.Clear(productsAtLag);
            Array.Clear(plainAtLag);
            for (int point = first; point < first + Points; point++)
            {
                double weight = 1;
                for (int other = first; other < first + Points; other++)
                {
                    weight *= other == point ? 1 : (lag - other) / (point - other);
                }

                energy += weight * energies[reach + point];
                for (int block = 0; weight != 0 && block < productsAtLag.Length; block++)
                {
                    productsAtLag[block] += weight * products[reach + point, block];
                    plainAtLag[block] += weight * plain[reach + point, block];
                }
            }

            double resolutionHz = (double)RateHz / length;
            double bestHz = Peak.Near(0, Explained, resolutionHz / 4, resolutionHz / 16, resolutionHz / 256);
            return (bestHz, Explained(bestHz) - energy);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private double Explained(double hz)
        {
            Complex product = default, sum = default, phasor = 1, step = Complex.FromPolarCoordinates(1, -Math.Tau * hz * Block / RateHz);
            for (int block = 0; block < productsAtLag.Length; block++, phasor *= step)
            {
                product += productsAtLag[block] * phasor;
                sum += plainAtLag[block] * phasor;
            }

            var (gain, constant) = Solve(product, sum);
            return ((gain.Conjugate() * product) + (constant.Conjugate() * sum)).Real;
        }
    }
}
