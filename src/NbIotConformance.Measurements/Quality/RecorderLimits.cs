using System.Numerics;
using MathNet.Numerics.Statistics;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Inspection;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Tuning;

namespace NbIotConformance.Measurements.Quality;

/// <summary>What the recorder adds to a burst and takes from it: its noise, its constant, the width of its band, and clipping.</summary>
public sealed class RecorderLimits
{
    /// <summary>How far from the carrier the modulation and the occupied bandwidth need a flat band.</summary>
    public const double NearWidthHz = 200_000;

    // A recorder's band is flat and free of aliases up to this share of its rate, either way.
    private const double FlatShare = 0.4;

    // Silence is looked for this far from the burst's ends, past the device's own ramps.
    private const double NearestS = 0.2e-3, FarthestS = 40e-3;

    // A stretch with this much more power than the quiet ones holds another burst.
    private const double LoudRatio = 1.5;

    // Noise that has fallen by this much shows the edge of a filter. It is compared in bands of this width.
    private const double EdgeRatio = 0.25, BandHz = 30_000;

    // The noise in the burst may be 1 dB over that which was measured beside it.
    private const double Uncertainty = 1.26;

    private readonly PowerSpectrum? silence;
    private readonly double nearDensity, farDensity;

    public RecorderLimits(SentBurst sent)
    {
        var (capture, tuning) = (sent.Capture, sent.Tuning);
        List<(long First, long End)> onTimes = [.. sent.Ideal.OnTimes().Select(on => (sent.SampleAt(on.StartTs), sent.SampleAt(on.EndTs)))];
        var (quiet, hasZeros) = QuietSegments(capture, onTimes);

        // Without a silence, the burst's own leakage cannot be told from a constant that lies on it.
        bool isOnDc = Math.Abs(tuning.CarrierOffsetHz) < sent.Ideal.SpacingHz / 2.0;
        Dc = quiet.Count > 0 ? MeanOf(quiet)
            : hasZeros || isOnDc ? default
            : DcEstimator.Measure(capture, 0, sent.StartSample, onTimes[^1].End - sent.StartSample);
        silence = PowerSpectrum.Measure(capture, tuning, quiet.Select(segment => (segment.First, segment.End)), Dc);
        Spectrum = PowerSpectrum.Measure(capture, tuning, onTimes.Select(on => (Math.Max(0, on.First), Math.Min(capture.Samples, on.End))), Dc);
        WidthHz = Math.Max(0, Math.Min(FlatShare * tuning.SampleRateHz, capture.Contents.BandwidthHz / 2 ?? double.MaxValue)
            - Math.Abs(tuning.CarrierOffsetHz));
        WidthHz = silence is null ? WidthHz : Math.Min(WidthHz, EdgeOf(silence));
        IsClipped = ClippingMeter.IsClipped(capture, onTimes);

        // Rounding adds noise to a burst even where it leaves a silence at zero.
        double step = capture.Contents is { Type.Number: { IsInteger: true } type, IsScaledToFullScale: true } ? 1 / type.FullScale : 0;
        double roundingDensity = step * step / 6 / tuning.SampleRateHz;
        (nearDensity, farDensity) = silence is not null || Spectrum is null ? (roundingDensity, roundingDensity)
            : (LowestDensity(Spectrum, Math.Min(WidthHz, 2 * NearWidthHz)), LowestDensity(Spectrum, WidthHz));
    }

    /// <summary>The constant that is there while the device is silent.</summary>
    public Iq Dc { get; }

    /// <summary>While the burst is on, without that constant. Null if it is too short.</summary>
    public PowerSpectrum? Spectrum { get; }

    /// <summary>How far the band is flat and free of aliases, on both sides of the carrier.</summary>
    public double WidthHz { get; }

    public bool IsClipped { get; }

    /// <summary>False if there is no silence, or only padding. The noise is then taken to be as high as the burst's spectrum allows.</summary>
    public bool IsNoiseMeasured => silence is not null;

    /// <summary>The recorder's noise between two frequencies from the carrier.</summary>
    public double Noise(double fromHz, double toHz) =>
        Math.Max(silence?.Power(fromHz, toHz) ?? 0, (toHz - fromHz) * (Math.Abs(fromHz + toHz) / 2 < NearWidthHz ? nearDensity : farDensity));

    /// <summary>The factor by which the true noise in a band of this width may exceed <see cref="Noise"/>.</summary>
    public double NoiseMargin(double widthHz) => Uncertainty * (1 + (3 / Math.Sqrt(widthHz * ((silence ?? Spectrum)?.Seconds ?? 1))));

    private static (List<Segment> Quiet, bool HasZeros) QuietSegments(Capture capture, List<(long First, long End)> onTimes)
    {
        var samples = new Iq[PowerSpectrum.SegmentSamples(capture.SampleRateHz)];
        long nearest = (long)(NearestS * capture.SampleRateHz), farthest = (long)(FarthestS * capture.SampleRateHz);
        var segments = new List<Segment>();
        bool hasZeros = false;
        for (long distance = nearest; distance < farthest; distance += samples.Length)
        {
            long[] firsts = [onTimes[0].First - distance - samples.Length, onTimes[^1].End + distance];
            foreach (long first in firsts.Where(first => first >= 0 && first + samples.Length <= capture.Samples))
            {
                capture.ReadOrZero(0, first, samples);
                var mean = samples.Aggregate(Complex.Zero, (sum, sample) => sum + sample) / samples.Length;
                double variance = samples.Average(sample => (double)(sample - (Iq)mean).Power);
                bool isPadding = samples.Count(sample => sample == default) > samples.Length / 2;
                hasZeros |= isPadding;
                segments.AddRange(isPadding ? [] : [new Segment(first, first + samples.Length, mean, variance)]);
            }
        }

        // What lies between paddings may as well be another burst.
        double usual = segments.Count == 0 || hasZeros ? -1 : segments.Select(segment => segment.Variance).Quantile(0.1);
        return (segments.FindAll(segment => segment.Variance <= LoudRatio * usual), hasZeros);
    }

    private static Iq MeanOf(List<Segment> quiet)
    {
        var mean = quiet.Aggregate(Complex.Zero, (sum, segment) => sum + segment.Mean) / quiet.Count;
        double errorVariance = quiet.Average(segment => segment.Variance) / quiet.Sum(segment => segment.End - segment.First);
        return ((Iq)mean).Power > 9 * errorVariance ? (Iq)mean : default;
    }

    private static IEnumerable<(double CentreHz, double Density)> Bands(PowerSpectrum spectrum, double reachHz) =>
        from step in Enumerable.Range(0, Math.Max(1, (int)(Math.Min(reachHz, 2e7) / BandHz)))
        from side in (int[])[-1, 1]
        let centreHz = side * (step + 0.5) * BandHz
        select (centreHz, spectrum.Power(centreHz - (BandHz / 2), centreHz + (BandHz / 2)) / BandHz);

    private static double LowestDensity(PowerSpectrum spectrum, double reachHz) => Bands(spectrum, reachHz).Min(band => band.Density);

    private double EdgeOf(PowerSpectrum noise)
    {
        double least = EdgeRatio * LowestDensity(noise, CarrierTuning.HalfCarrierHz);
        return Bands(noise, WidthHz).Where(band => band.Density < least).Select(band => Math.Abs(band.CentreHz) - (BandHz / 2))
            .FirstOrDefault(WidthHz);
    }

    private readonly record struct Segment(long First, long End, Complex Mean, double Variance);
}
