using System.Text.Json;
using NbIotConformance.Measurements.Quality;
using NbIotConformance.Measurements.Uplink;
using NbIotConformance.Tests.Measurements;

namespace NbIotConformance.Benchmarks.Measures;

/// <summary>How fast `analyse` is, and how weak a burst it recovers.</summary>
internal static class AnalysisMeasures
{
    private const string Recording = "../shared/captures/over-the-air/V16-beacon-NB-IoT-uplink.sigmf-data";
    private const int RecordedBursts = 10, RandomBursts = 100;

    /// <summary>The real modem's recording, and the same ten times over.</summary>
    public static void Speed(Measuring bench)
    {
        byte[] samples = File.Exists(Recording) ? File.ReadAllBytes(Recording) : throw new MeasureException($"It needs {Recording}.");
        double once = 0;
        foreach (int copies in (int[])[1, 10])
        {
            string capture = bench.PathOf("modem.sc16");
            File.WriteAllBytes(capture, [.. Enumerable.Repeat(samples, copies).SelectMany(copy => copy)]);
            var run = Measuring.Nbiot("analyse", capture, "--sample-rate", "640000", "--json", "--out", bench.PathOf("analysis"));
            int bursts = JsonElement.Parse(run.Output).GetProperty("bursts").GetArrayLength();
            if (bursts != copies * RecordedBursts)
            {
                throw new MeasureException($"{bursts} of {copies * RecordedBursts} bursts were recovered.");
            }

            once = copies == 1 ? run.Seconds : once;
            Measuring.Print(
                $"Analyse {bursts} bursts of the real modem", $"{run.Seconds:0.0} s: {run.Seconds / once:0.0} times; {run.PeakMegabytes:0} MB",
                copies == 1 ? "3 s" : "10 times, 300 MB");
        }
    }

    /// <summary>The same random bursts at each SNR, a tenth of them of each channel and allocation.</summary>
    public static void Recovery()
    {
        foreach (int snrDb in (int[])[30, 5, 0, -5, -10, -15, -20])
        {
            var results = new (string Class, RandomBurst.Outcome Outcome)[RandomBursts];
            AllCores.For(RandomBursts, index =>
            {
                var burst = RandomBurst.Draw(2000 + index);
                using var capture = burst.Record(snrDb);
                var (outcome, why) = burst.Judge(new BlindAnalysis(capture, 0, capture.Samples));
                results[index] = (burst.Class.Replace(" 16qam", ""), outcome);
                Console.Write(outcome == RandomBurst.Outcome.Wrong ? $"Wrong: {burst}: {why}\n" : "");
            });
            var classes = results.GroupBy(
                result => result.Class, (name, own) => $"{name}: {own.Count(result => result.Outcome == RandomBurst.Outcome.Recovered)}");
            Measuring.Print(
                $"{RandomBursts} random bursts at {snrDb} dB in 180 kHz",
                $"{string.Join(", ", results.CountBy(result => result.Outcome).OrderBy(count => count.Key))} ({string.Join(", ", classes)})",
                "none wrong");
        }
    }
}
