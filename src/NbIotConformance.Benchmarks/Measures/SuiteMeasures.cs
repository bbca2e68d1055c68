using System.Text.Json;

namespace NbIotConformance.Benchmarks.Measures;

/// <summary>Whole commands, from the start of the process to its last report.</summary>
internal static class SuiteMeasures
{
    public static void ColdStart(Measuring bench)
    {
        double[] seconds = [.. Enumerable.Range(0, 9).Select(_ => Measuring.Nbiot("list").Seconds).Order()];
        Measuring.Print("nbiot list, median of nine new processes", $"{seconds[4]:0.00} s", "0.5 s");
    }

    public static void Conformance(Measuring bench)
    {
        // A shared machine changes its speed by the minute, so each run has a baseline of its own.
        var runs = Enumerable.Range(0, 3)
            .Select(_ => (Rate: bench.MeasureBaselineRate(), Run: Measuring.Nbiot("run", "36.104", "--out", bench.PathOf("suite")))).ToList();
        double[] seconds = [.. runs.Select(pair => pair.Run.Seconds).Order()];
        double[] trials = [.. runs.Select(pair => pair.Run.Seconds * pair.Rate).Order()];
        double megabytes = runs.Max(pair => pair.Run.PeakMegabytes);
        Measuring.Print("All 51 rows of 36.104, median of three", $"{seconds[1]:0.0} s, {megabytes:0} MB", "250 MB");
        Measuring.Print("The same, in baseline trials", $"{trials[1]:0} ({trials[0]:0} to {trials[2]:0})", "5000");
    }

    public static void Downlink(Measuring bench)
    {
        var runs = Enumerable.Range(0, 3)
            .Select(_ => (Rate: bench.MeasureBaselineRate(), Run: Measuring.Nbiot("run", "36.101", "36.102", "--out", bench.PathOf("downlink"))))
            .OrderBy(pair => pair.Run.Seconds * pair.Rate).ToList();
        double megabytes = runs.Max(pair => pair.Run.PeakMegabytes);
        Measuring.Print("All 18 rows of 36.101 and 36.102, median of three", $"{runs[1].Run.Seconds:0.0} s, {megabytes:0} MB", "300 MB");
        Measuring.Print("The same, in baseline trials", $"{runs[1].Run.Seconds * runs[1].Rate:0}", "15000");
    }

    public static void SatelliteAndSelectivity(Measuring bench)
    {
        foreach (var (suite, target) in new[] { ("36.108", "60 s"), ("36.181", "60 s"), ("selectivity", "180 s") })
        {
            var run = Measuring.Nbiot("run", suite, "--out", bench.PathOf(suite));
            Measuring.Print($"Suite {suite}", $"{run.Seconds:0} s, {run.PeakMegabytes:0} MB", $"{target}, 500 MB");
        }
    }

    public static void MarginsAndGate(Measuring bench)
    {
        var plain = Measuring.Nbiot("run", "36.104", "--seed", "2", "--out", bench.PathOf("plain"));
        var full = Measuring.Nbiot("run", "36.104", "--margin", "--out", bench.PathOf("margins"));
        Measuring.Print("All 51 rows with --margin", $"{full.Seconds:0} s, {full.PeakMegabytes:0} MB", "250 MB");
        Measuring.Print("The same, in baseline trials", $"{full.Seconds * bench.BaselineRate:0}", "32000");
        var gate = Measuring.Nbiot("run", "36.104", "--seed", "2", "--baseline", bench.PathOf("margins"), "--out", bench.PathOf("gate"));
        Measuring.Print("All 51 rows gated against that run", $"{gate.Seconds:0} s, {gate.PeakMegabytes:0} MB", "250 MB");
        Measuring.Print("The same, against a plain run of that seed", $"{gate.Seconds / plain.Seconds:0.00} times", "1.5");
    }

    /// <summary>Each trial of these rows is one request.</summary>
    public static void MarginRequests(Measuring bench)
    {
        const int Seeds = 10;
        foreach (var (row, target) in new[] { ("nprach/fdd-f0-r8-epa1", 8000), ("npusch2/15khz-r1-epa5", 8000), ("nprach/fdd-f0-r8-awgn", 6000) })
        {
            var requests = Enumerable.Range(1, Seeds).Select(seed => SearchTrials(bench, $"36.104/{row}", seed)).ToList();
            Measuring.Print(
                $"Requests for the margin of {row}", $"{requests.Average():0} ({requests.Min()} to {requests.Max()} in {Seeds} seeds)", $"{target}");
        }
    }

    public static void Papers(Measuring bench)
    {
        var run = Measuring.Nbiot("run", "papers", "--out", bench.PathOf("papers"));
        Measuring.Print("Suite papers", $"{run.Seconds:0} s, {run.PeakMegabytes:0} MB", "300 s");
    }

    private static long SearchTrials(Measuring bench, string row, int seed)
    {
        string folder = bench.PathOf("requests");
        Measuring.Nbiot("run", row, "--margin", "--seed", $"{seed}", "--out", folder);
        using var results = JsonDocument.Parse(File.ReadAllText(Path.Combine(folder, "results.json")));
        var curve = results.RootElement.GetProperty("cases")[0].GetProperty("margin").GetProperty("curve");
        return curve.EnumerateArray().Sum(point => point.GetProperty("trials").GetInt64());
    }
}
