using MathNet.Numerics.Statistics;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Tuning;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Measurements.Alignment;

/// <summary>A recorded burst's power and the noise in its subcarriers, on one antenna, both measured after the FFT.</summary>
public readonly record struct BurstLevel(double SignalPower, double NoisePower)
{
    private const int MostSymbols = 4096;
    private const double QuietS = 0.1;
    private const double NearbyHz = 120_000;
    private const int ValuesPerGroup = 64;

    /// <param name="capture">The recording.</param>
    /// <param name="tuning">With the burst's own frequency offset included.</param>
    /// <param name="antenna">Which antenna.</param>
    /// <param name="startSample">Where the burst arrives.</param>
    /// <param name="outline">Any burst on the same subcarriers at the same times.</param>
    public static BurstLevel Measure(Capture capture, CarrierTuning tuning, int antenna, long startSample, Burst outline)
    {
        var meter = new Meter(capture, tuning, antenna, startSample, outline);
        var (onTones, beside) = meter.DuringBurst();

        // Each estimate is too high in its own way: beside the burst by its skirts, and around it by other bursts.
        double noise = outline.Tones * Math.Min(beside, meter.AroundBurst());
        return new BurstLevel(Math.Max(0, onTones - noise), noise);
    }

    private sealed class Meter
    {
        private readonly Capture capture;
        private readonly int antenna;
        private readonly long startSample;
        private readonly Burst outline;
        private readonly CarrierExtractor extractor;
        private readonly Iq dc;
        private readonly Iq[] window;
        private readonly int[] nearby;
        private readonly Iq[][] tones;
        private readonly double samplesPerTs;

        public Meter(Capture capture, CarrierTuning tuning, int antenna, long startSample, Burst outline)
        {
            (this.capture, this.antenna, this.startSample, this.outline) = (capture, antenna, startSample, outline);

            // A generated file is orthogonal only at its own rate, where it is not filtered.
            int rateHz = SampleRates.All.FirstOrDefault(rate => rate == tuning.SampleRateHz, SampleRates.StandardHz);
            extractor = new CarrierExtractor(capture, tuning, rateHz);
            samplesPerTs = (double)rateHz / BasicTime.TsPerSecond;
            dc = DcEstimator.Measure(capture, antenna, startSample, (long)(outline.DurationTs * samplesPerTs * extractor.Step));
            window = new Iq[rateHz / outline.SpacingHz];
            int half = (int)(NearbyHz / outline.SpacingHz);
            nearby = [.. Enumerable.Range(-half, 2 * half)];
            tones = Array.ConvertAll(nearby, k =>
            {
                var tone = new Iq[window.Length];
                IqMath.FillTone(tone, (k + 0.5) / tone.Length);
                IqMath.Scale(tone, 1f / tone.Length);
                return tone;
            });

            // Outside the capture's band there is no noise to measure.
            nearby = Array.FindAll(nearby, k => rateHz == tuning.SampleRateHz
                || Math.Abs(tuning.CarrierOffsetHz + ((k + 0.5) * outline.SpacingHz)) < 0.4 * tuning.SampleRateHz);
        }

        /// <summary>The mean power on the burst's tones together, and that of one quiet tone beside them.</summary>
        public (double OnTones, double Beside) DuringBurst()
        {
            var beside = new List<double>();
            var own = new List<double>();
            for (int i = 0; i < outline.Symbols.Length; i += 1 + (outline.Symbols.Length / MostSymbols))
            {
                var symbol = outline.Symbols[i];
                if (symbol.IsSilent)
                {
                    continue;
                }

                ReadWindow(Math.Round((symbol.StartTs + (symbol.PrefixTs / 2.0)) * samplesPerTs));
                own.Add(Enumerable.Range(symbol.LowestTone, outline.Tones).Sum(Power));
                beside.AddRange(nearby.Where(k => k < symbol.LowestTone || k >= symbol.LowestTone + outline.Tones).Select(Power));
            }

            // The median of exponentially distributed powers is ln 2 of their mean.
            return (own.Average(), beside.Count > 0 ? beside.Median() / Math.Log(2) : double.PositiveInfinity);
        }

        /// <summary>The power of one tone of the carrier in the quiet times before and after the burst.</summary>
        public double AroundBurst()
        {
            int windows = (int)(QuietS * outline.SpacingHz), first = outline.Symbols[0].LowestTone;
            double end = Math.Ceiling(outline.DurationTs * samplesPerTs);
            var powers = new List<double>();
            foreach (int i in Enumerable.Range(-windows - 1, windows).Concat(Enumerable.Range(1, windows)))
            {
                double at = ((double)i * window.Length) + (i > 0 ? end : 0);
                if (startSample + (at * extractor.Step) >= 0 && startSample + ((at + window.Length) * extractor.Step) <= capture.Samples)
                {
                    ReadWindow(at);
                    powers.AddRange(Enumerable.Range(first, outline.Tones).Select(Power));
                }
            }

            // Padding is not noise. The lower quartile of such means lies 0.67 standard deviations under their mean.
            var means = powers.Chunk(ValuesPerGroup).Where(group => group.Length == ValuesPerGroup && group.Min() > 0)
                .Select(group => group.Average()).ToList();
            return means.Count > 0 ? means.LowerQuartile() / (1 - (0.67 / Math.Sqrt(ValuesPerGroup))) : double.PositiveInfinity;
        }

        private void ReadWindow(double at) => extractor.Extract(antenna, startSample + (at * extractor.Step), dc, window);

        private double Power(int k) => IqMath.Correlate(window, tones[k + (tones.Length / 2)]).Power;
    }
}
