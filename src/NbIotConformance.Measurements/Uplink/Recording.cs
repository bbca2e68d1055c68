using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Tuning;
using NbIotConformance.Measurements.Activity;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>A stretch of a capture's first antenna, as it is or mirrored. Times count from the capture's sample 0.</summary>
internal sealed record Recording(Capture Capture, double StartS, double EndS, Iq Dc, bool Mirrored = false)
{
    /// <summary>Where a frequency of the stored samples lies in this view of them.</summary>
    public double Seen(double storedHz) => Mirrored ? -storedHz : storedHz;

    public Recording Flipped() => this with { Mirrored = !Mirrored };

    /// <summary>The band around a frequency of this view. Its phase counts from the capture's sample 0, so that reads join up.</summary>
    public Baseband Read(double centreHz, int rateHz, double fromS, double toS)
    {
        var samples = new Iq[Math.Max(1, (int)Math.Ceiling((toS - fromS) * rateHz))];
        new CarrierExtractor(Capture, new CarrierTuning(Capture.SampleRateHz, centreHz, Mirrored), rateHz)
            .Extract(0, fromS * Capture.SampleRateHz, Dc, samples);
        return new(samples, fromS, rateHz, centreHz);
    }

    /// <summary>The times between which a region starts or ends, from the power in a band of this width.</summary>
    /// <param name="region">Gives the rough time and the levels.</param>
    /// <param name="centreHz">In this view.</param>
    /// <param name="widthHz">Of the signal.</param>
    /// <param name="isStart">False for the end.</param>
    public Edge FindEdge(Region region, double centreHz, int widthHz, bool isStart)
    {
        const double Evidence = 9, HighestSnr = 10, CellS = 1.2e-3;

        // A power ratio gives about half the square of the SNR in evidence for each sample.
        int rateHz = widthHz * 4 / 3;
        double snr = Math.Min(HighestSnr, region.Power / (region.NoiseDensity * rateHz)), noise = region.Power / snr;
        double reachS = CellS + Math.Min(30e-3, 4 * Evidence / (rateHz * (snr - Math.Log(1 + snr)) / (1 + snr)));
        double roughS = isStart ? region.StartS : region.EndS, inwardS = Math.Min(reachS, region.Seconds / 2);
        var band = isStart ? Read(centreHz, rateHz, roughS - reachS, roughS + inwardS) : Read(centreHz, rateHz, roughS - inwardS, roughS + reachS);

        // The evidence that the burst is on up to each sample, or from it on.
        var evidence = new double[band.Samples.Length + 1];
        for (int n = 0; n < band.Samples.Length; n++)
        {
            double ratio = (band.Samples[n].Power / noise * snr / (1 + snr)) - Math.Log(1 + snr);
            evidence[n + 1] = evidence[n] + (isStart ? -ratio : ratio);
        }

        double best = evidence.Max();
        double TimeS(double sample) => Math.Clamp(band.StartS + ((sample - 0.5) / rateHz), StartS - (1.0 / rateHz), EndS + (1.0 / rateHz));
        return new(
            TimeS(Array.FindIndex(evidence, value => value > best - Evidence) - 1), TimeS(Array.IndexOf(evidence, best)),
            TimeS(Array.FindLastIndex(evidence, value => value > best - Evidence) + 1));
    }
}

/// <summary>Samples of the band around <paramref name="CentreHz"/>, of which the first is at <paramref name="StartS"/>.</summary>
internal sealed record Baseband(Iq[] Samples, double StartS, int RateHz, double CentreHz);

internal readonly record struct Edge(double EarliestS, double LikeliestS, double LatestS);
