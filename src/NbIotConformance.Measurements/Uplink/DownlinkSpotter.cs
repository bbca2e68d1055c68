using NbIotConformance.Measurements.Activity;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>Tells an NB-IoT downlink by its NPSS, whose eleven symbols are equal but for their signs (TS 36.211 V19.3.0 10.2.7.1).</summary>
internal static class DownlinkSpotter
{
    // At this rate a symbol with its prefix is 30 samples, to a thousandth.
    private const int RateHz = 420_000, SymbolSamples = 30;

    // A downlink has a signal in every fifth subframe or more often, and an NPSS in every tenth.
    private const double LongestPauseS = 5.5e-3, LookedS = 45e-3, LeastWidthHz = 120_000, LeastMatch = 0.5;

    // Table 10.2.7.1.1-1.
    private static readonly int[] Cover = [1, 1, 1, 1, -1, -1, 1, 1, 1, -1, 1];

    /// <summary>Each downlink, with the regions that it consists of.</summary>
    public static IEnumerable<(Region Whole, List<Region> Parts)> Find(Recording recording, List<Region> regions)
    {
        var runs = new List<(Region Whole, List<Region> Parts)>();
        foreach (var region in regions)
        {
            int run = runs.FindLastIndex(each => each.Whole.SharesBandWith(region) && region.StartS < each.Whole.EndS + LongestPauseS);
            if (run < 0)
            {
                runs.Add((region, [region]));
                continue;
            }

            runs[run].Parts.Add(region);
            runs[run] = (runs[run].Whole.Spanning(region), runs[run].Parts);
        }

        // Something much stronger that happens to follow a downlink is no part of it.
        return from run in runs
               let widest = run.Parts.MaxBy(part => (part.WidthHz >= LeastWidthHz, part.Seconds))
               where widest.WidthHz >= LeastWidthHz && HasNpss(recording, widest with { StartS = run.Whole.StartS, EndS = run.Whole.EndS })
               let parts = run.Parts.FindAll(part => part.SharesBandWith(widest) && (part.Power < 4 * widest.Power || part.IsSteady))
               select (widest with { StartS = parts.Min(part => part.StartS), EndS = parts.Max(part => part.EndS) }, parts);
    }

    private static bool HasNpss(Recording recording, Region region)
    {
        var samples = recording.Read(region.CentreHz, RateHz, region.StartS, Math.Min(region.EndS, region.StartS + LookedS)).Samples;
        for (int start = 0; start + (Cover.Length * SymbolSamples) <= samples.Length; start += SymbolSamples / 10)
        {
            Iq sum = default;
            for (int symbol = 0, at = start; symbol + 1 < Cover.Length; symbol++, at += SymbolSamples)
            {
                sum += IqMath.Correlate(samples.AsSpan(at, SymbolSamples), samples.AsSpan(at + SymbolSamples)) * (Cover[symbol] * Cover[symbol + 1]);
            }

            // A strong burst that fills only a few of the symbols could match by chance.
            double strongest = Enumerable.Range(0, Cover.Length)
                .Max(symbol => IqMath.Energy(samples.AsSpan(start + (symbol * SymbolSamples), SymbolSamples)));
            if (Math.Sqrt(sum.Power) > LeastMatch * (Cover.Length - 1) * strongest && IsWide(samples.AsSpan(start, Cover.Length * SymbolSamples)))
            {
                return true;
            }
        }

        return false;
    }

    // The random symbols of one tone or three often match too. They change little in this lag, at which the NPSS's 165 kHz have a null.
    private static bool IsWide(ReadOnlySpan<Iq> samples)
    {
        const int Lag = 5;
        const double MostAlike = 0.3;
        return Math.Sqrt(IqMath.Correlate(samples[..^Lag], samples[Lag..]).Power) < MostAlike * IqMath.Energy(samples);
    }
}
