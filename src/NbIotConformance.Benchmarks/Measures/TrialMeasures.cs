using System.Diagnostics;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Hosting;
using NbIotConformance.Library;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Benchmarks.Measures;

/// <summary>Whole trials through the engine, half with a preamble and half noise, on the case that the NumPy baseline runs.</summary>
internal static class TrialMeasures
{
    private const string BaselineCase = "36.104/nprach/fdd-f0-r8-epa1";

    public static void WholeTrials(Measuring bench)
    {
        Measuring.Print("Baseline, one core, 1.92 MHz", $"{bench.BaselineRate:0} trials/s");
        (string, int, string)[] runs = [("differential", 1_920_000, "4 times"), ("differential", 240_000, "25 times"), ("reference", 240_000, "")];
        foreach (var (receiver, rateHz, target) in runs)
        {
            double rate = TrialsPerSecond(receiver, rateHz, jobs: 1);
            Measuring.Print(
                $"{receiver}, one core, {rateHz / 1e6} MHz", $"{rate:0} trials/s, {rate / bench.BaselineRate:0.0} times the baseline", target);
        }
    }

    public static void Cores(Measuring bench)
    {
        double ratio = TrialsPerSecond("reference", SampleRates.LowestHz, jobs: 2) / TrialsPerSecond("reference", SampleRates.LowestHz, jobs: 1);
        Measuring.Print("Two cores against one", $"{ratio:0.00} times", "1.7 times");
    }

    public static void Scale(Measuring bench)
    {
        Timed Run(string trials) =>
            Measuring.Nbiot("run", BaselineCase, "--receiver", "differential", "--trials", trials, "--out", bench.PathOf("scale"));
        var (few, many) = (Run("50000"), Run("500000"));
        Measuring.Print(
            "500,000 trials a check against 50,000",
            $"{many.Seconds:0.0} s against {few.Seconds:0.0} s; {many.PeakMegabytes:0} MB against {few.PeakMegabytes:0} MB",
            "ten times the time, the same memory");
    }

    /// <summary>The best of three runs, after one that warms up.</summary>
    private static double TrialsPerSecond(string receiver, int rateHz, int jobs)
    {
        var source = ReceiverSpecs.Open(receiver, new HostingOptions(rateHz, ReceiverSource.DefaultTimeout));
        var options = new RunOptions(new CaseSelection(Product.Catalog, [BaselineCase]), source) { Jobs = jobs };
        double Rate(long trials)
        {
            var clock = Stopwatch.StartNew();
            var results = ConformanceRun.Execute(options with { Trials = trials });
            return results.ExitCode == ExitCodes.ReceiverBroke
                ? throw new MeasureException(results.Cases[0].Reason!)
                : results.Cases.Sum(result => result.Checks.Sum(check => check.Trials)) / clock.Elapsed.TotalSeconds;
        }

        long aboutTwoSeconds = (long)Rate(2000);
        return Enumerable.Range(0, 3).Max(_ => Rate(aboutTwoSeconds));
    }
}
