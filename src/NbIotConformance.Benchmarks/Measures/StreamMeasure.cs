using System.Globalization;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Benchmarks.Measures;

/// <summary>
/// Streams of two lengths to a C receiver that does nothing, beside a bare pipe with the same blocks and one reply for each.
/// Both ends share one core, and the time is that of the whole command.
/// </summary>
internal static class StreamMeasure
{
    private const string Row = "36.104/nprach/fdd-f0-r8-epa1";

    // 1 ms of int16 I and Q at 1.92 MHz, on two antennas.
    private const int BlockBytes = 1920 * 4 * 2;

    private static readonly string[] OnOneCore = ["--cpu-list", "0"];

    public static void Run(Measuring bench)
    {
        string receiver = bench.Compile("gcc", "null_stream.c"), barePipe = bench.Compile("gcc", "bare_blocks.c");
        foreach (int trials in new[] { 200, 2000 })
        {
            string counts = bench.PathOf($"blocks{trials}");
            string[] run =
                ["run", Row, "--trials", $"{trials}", "--jobs", "1", "--receiver", $"exec:\"{receiver}\" \"{counts}\"", "--out",
                    bench.PathOf("stream")];

            // A receiver that receives nothing fails the row.
            var stream = Measuring.Time("taskset", [.. OnOneCore, "dotnet", Measuring.NbiotAssembly, .. run], ExitCodes.Failed);
            long blocks = File.ReadLines(counts).Sum(line => long.Parse(line, CultureInfo.InvariantCulture));
            var baseline = Measuring.Time("taskset", [.. OnOneCore, barePipe, $"{blocks}", $"{BlockBytes}"]);

            double airS = blocks / 1000.0;
            Measuring.Print(
                $"Stream {airS:0} s in 1 ms blocks, two antennas at 1.92 MHz",
                $"{stream.Seconds:0.0} s, {airS / stream.Seconds:0.0} times real time, {stream.PeakMegabytes:0} MB; "
                + $"a bare pipe takes {baseline.Seconds:0.0} s",
                "10 times, in the same memory");
        }
    }
}
