namespace NbIotConformance.Benchmarks.Measures;

/// <summary>Whole commands, from the start of the process to its last report.</summary>
internal static class SuiteMeasures
{
    public static void ColdStart(Bench bench)
    {
        double[] seconds = [.. Enumerable.Range(0, 9).Select(_ => Bench.Nbiot("list").Seconds).Order()];
        Bench.Print("nbiot list, median of nine new processes", $"{seconds[4]:0.00} s", "0.5 s");
    }

    public static void Conformance(Bench bench)
    {
        var run = Bench.Nbiot("run", "36.104", "--out", bench.PathOf("suite"));
        Bench.Print("All 51 rows of 36.104", $"{run.Seconds:0.0} s, {run.PeakMegabytes:0} MB", "60 s");
        Bench.Print("The same, in baseline trials", $"{run.Seconds * bench.BaselineRate:0}", "16000");
    }

    public static void MarginsAndGate(Bench bench)
    {
        var full = Bench.Nbiot("run", "36.104", "--margin", "--out", bench.PathOf("margins"));
        Bench.Print("All 51 rows with --margin", $"{full.Seconds:0} s, {full.PeakMegabytes:0} MB", "900 s");
        var gate = Bench.Nbiot("run", "36.104", "--seed", "2", "--baseline", bench.PathOf("margins"), "--out", bench.PathOf("gate"));
        Bench.Print("All 51 rows gated against that run", $"{gate.Seconds:0} s, {gate.Seconds / full.Seconds:0.00} of its time", "0.5");
    }

    public static void Papers(Bench bench)
    {
        var run = Bench.Nbiot("run", "papers", "--out", bench.PathOf("papers"));
        Bench.Print("Suite papers", $"{run.Seconds:0} s, {run.PeakMegabytes:0} MB", "600 s");
    }
}
