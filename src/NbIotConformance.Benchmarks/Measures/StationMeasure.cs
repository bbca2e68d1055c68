using System.Globalization;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Benchmarks.Measures;

/// <summary>
/// Streams at a station's own rate to a C receiver that does nothing, beside a bare pipe with the same bytes. All share one core.
/// It counts the processor time of whole commands, with their start and their reports, and of both ends of the pipe.
/// </summary>
internal static class StationMeasure
{
    private const string Source = "../shared/bench/null_station.c";

    // int16 I and Q at 7.68 MHz, on two antennas.
    private const double BytesPerSecond = 7_680_000 * 4 * 2;

    private static readonly string[] OnOneCore = ["--cpu-list", "0"];

    // Each is about six minutes of air time. The NPRACH row takes longer than that to pass.
    private static readonly (string Id, int Trials)[] Rows = [("36.104/nprach/fdd-f0-r8-epa1", 2250), ("36.104/npusch1/a16-5-r16-etu1", 400)];

    public static void Run(Measuring bench)
    {
        string station = bench.Compile("gcc", Path.GetFullPath(Source));
        foreach (var (id, trials) in Rows)
        {
            var (shorter, longer) = (Stream(bench, station, id, trials / 10), Stream(bench, station, id, trials));
            var (_, pipeS) = WithProcessorTime([.. OnOneCore, "sh", "-c", "\"$0\" source \"$1\" | \"$0\" sink", station, $"{longer.Bytes}"]);
            double airS = longer.Bytes / BytesPerSecond;
            Measuring.Print(
                $"Stream {airS:0} s of {id.Split('/')[^1]} at 7.68 MHz",
                $"{longer.ProcessorS:0.0} s of processor time, {airS / longer.ProcessorS:0} times real time; "
                + $"a bare pipe takes {pipeS:0.0} s: {longer.ProcessorS / pipeS:0.0} times; "
                + $"{longer.PeakMegabytes:0} MB, against {shorter.PeakMegabytes:0} MB for a tenth",
                "4 times, in the same memory");
        }
    }

    private static (long Bytes, double ProcessorS, double PeakMegabytes) Stream(Measuring bench, string station, string id, int trials)
    {
        string counts = bench.PathOf($"bytes{trials}");
        string[] run =
            ["run", id, "--trials", $"{trials}", "--jobs", "1", "--receiver", $"exec:\"{station}\" \"{counts}\"", "--out", bench.PathOf("station")];

        // A receiver that receives nothing fails the row.
        var (timed, processorS) = WithProcessorTime([.. OnOneCore, "dotnet", Measuring.NbiotAssembly, .. run], ExitCodes.Failed);
        return (File.ReadLines(counts).Sum(line => long.Parse(line, CultureInfo.InvariantCulture)), processorS, timed.PeakMegabytes);
    }

    private static (Timed Timed, double ProcessorS) WithProcessorTime(string[] tasksetArguments, int exitCode = 0)
    {
        double beforeS = EndedChildrenS();
        return (Measuring.Time("taskset", tasksetArguments, exitCode), EndedChildrenS() - beforeS);
    }

    // cutime and cstime of proc_pid_stat(5), in hundredths of a second.
    private static double EndedChildrenS() =>
        File.ReadAllText("/proc/self/stat").Split(") ")[^1].Split(' ')[13..15].Sum(ticks => long.Parse(ticks, CultureInfo.InvariantCulture)) / 100.0;
}
