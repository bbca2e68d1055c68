using NbIotConformance.Captures.Storage;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Playback;

namespace NbIotConformance.Benchmarks.Measures;

/// <summary>Writes playbacks of two lengths, beside plain writes of as many bytes.</summary>
internal static class PlaybackMeasure
{
    private const string Row = "36.104/nprach/fdd-f0-r8-epa1";
    private const int RateHz = SampleRates.StandardHz;

    public static void Run(Measuring bench)
    {
        foreach (int trials in new[] { 100, 1000 })
        {
            var settings = ExportSettings.Secret(RateHz) with { Trials = trials };
            var timeline = new Timeline(PlayableCases.Trials(new CaseSelection(Product.Catalog, [Row]), settings));
            string folder = bench.PathOf($"playback{trials}"), plain = bench.PathOf("zeros");
            var play = Measuring.Nbiot("play", Row, "--trials", $"{trials}", "--sample-rate", $"{RateHz}", "--out", folder);
            Directory.Delete(folder, recursive: true);
            long megabytes = new SignalFiles(timeline, SampleType.Ci16, asWaveforms: false).Bytes / 1_000_000;
            var baseline = Measuring.Time("dd", ["if=/dev/zero", $"of={plain}", "bs=1MB", $"count={megabytes}"]);
            File.Delete(plain);

            double airS = timeline.DurationMs / 1000.0;
            Measuring.Print(
                $"Play {airS:0} s on two antennas at 1.92 MHz",
                $"{play.Seconds:0.0} s, {airS / play.Seconds:0} times real time, {play.PeakMegabytes:0} MB; dd takes {baseline.Seconds:0.0} s",
                "10 times, in the same memory");
        }
    }
}
