namespace NbIotConformance.Benchmarks.Measures;

/// <summary>The self-contained file: its start beside that of release 0.1.0, and its main run beside the SDK's build.</summary>
internal static class SingleFileMeasure
{
    private const int Starts = 21;

    public static void Run(Measuring bench)
    {
        if (bench is not { SingleFile: { } file, FirstRelease: { } firstRelease })
        {
            throw new MeasureException("Give the single file with --file, and nbiot.dll of release 0.1.0 with --first-release.");
        }

        // The two take turns, so that a change in the machine's load reaches both.
        var starts = Enumerable.Range(0, Starts)
            .Select(_ => (File: Measuring.Time(file, ["list"]).Seconds, First: Measuring.Time("dotnet", [firstRelease, "list"]).Seconds)).ToList();
        double now = Median(starts.Select(pair => pair.File)), before = Median(starts.Select(pair => pair.First));
        Measuring.Print("nbiot list from the single file, against 0.1.0", $"{now:0.00} s against {before:0.00} s, {now / before:0.00} times", "0.6");

        double single = Measuring.Time(file, ["run", "36.104", "--out", bench.PathOf("file")]).Seconds;
        double sdk = Measuring.Nbiot("run", "36.104", "--out", bench.PathOf("sdk")).Seconds;
        Measuring.Print("All 51 rows from it, against the SDK's build", $"{single:0.0} s against {sdk:0.0} s, {single / sdk:0.00} times", "1");
    }

    private static double Median(IEnumerable<double> seconds) => seconds.Order().ElementAt(Starts / 2);
}
