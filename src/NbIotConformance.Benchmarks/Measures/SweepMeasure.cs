namespace NbIotConformance.Benchmarks.Measures;

/// <summary>A whole sweep with its search for a range and its pictures, and its memory at two counts of trials.</summary>
internal static class SweepMeasure
{
    private const string Row = "36.104/npusch1/a16-5-r2-etu1";

    public static void Run(Measuring bench)
    {
        string folder = bench.PathOf("sweep");
        double[] seconds = [.. Enumerable.Range(0, 3).Select(_ => Measuring.Nbiot("sweep", Row, "--out", folder).Seconds).Order()];
        var points = File.ReadLines(Path.Combine(folder, "sweep.csv")).Select(line => line.Split(',')).Where(cells => cells[3] == "firstBler")
            .ToList();
        Measuring.Print($"Sweep of {Row}, median of three", $"{seconds[1]:0.0} s", "15 s");
        Measuring.Print("The same, in baseline trials", $"{seconds[1] * bench.BaselineRate:0}");
        Measuring.Print("Its points, and the last BLER of first transmissions", $"{points.Count}, {Numbers.Parse(points[^1][4]):0.0000}", "10, 0.01");
        foreach (string trials in (string[])["1000", "20000"])
        {
            var run = Measuring.Nbiot("sweep", Row, "--snr", "-4,0", "--trials", trials, "--out", folder);
            Measuring.Print($"Two points of {trials} trials each", $"{run.PeakMegabytes:0} MB", "the same for both");
        }
    }
}
