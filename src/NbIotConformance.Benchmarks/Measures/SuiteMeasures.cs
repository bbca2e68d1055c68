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
        var run = Measuring.Nbiot("run", "36.104", "--out", bench.PathOf("suite"));
        Measuring.Print("All 51 rows of 36.104", $"{run.Seconds:0.0} s, {run.PeakMegabytes:0} MB", "60 s");
        Measuring.Print("The same, in baseline trials", $"{run.Seconds * bench.BaselineRate:0}", "16000");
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
        var full = Measuring.Nbiot("run", "36.104", "--margin", "--out", bench.PathOf("margins"));
        Measuring.Print("All 51 rows with --margin", $"{full.Seconds:0} s, {full.PeakMegabytes:0} MB", "900 s");
        var gate = Measuring.Nbiot("run", "36.104", "--seed", "2", "--baseline", bench.PathOf("margins"), "--out", bench.PathOf("gate"));
        Measuring.Print("All 51 rows gated against that run", $"{gate.Seconds:0} s, {gate.Seconds / full.Seconds:0.00} of its time", "0.5");
    }

    public static void Papers(Measuring bench)
    {
        var run = Measuring.Nbiot("run", "papers", "--out", bench.PathOf("papers"));
        Measuring.Print("Suite papers", $"{run.Seconds:0} s, {run.PeakMegabytes:0} MB", "300 s");
    }
}
