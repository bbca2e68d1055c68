using System.Diagnostics;
using System.Text.Json;
using NbIotConformance.Benchmarks.Stages;
using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Benchmarks.Measures;

/// <summary>The turbo decoder beside IT++'s: six whole iterations each, at an Eb/N0 where both still make errors.</summary>
internal static class TurboMeasure
{
    public static void Run(Measuring bench)
    {
        string itpp = bench.Compile("g++", "itpp_turbo.cpp", "-litpp");
        foreach (var (bits, ebN0Db, blocks) in new[] { (160, 1.25, 6000), (1024, 0.75, 2000) })
        {
            var theirs = JsonElement.Parse(Measuring.Time(itpp, [$"{bits}", $"{ebN0Db}", $"{blocks}"]).Output);
            double theirUs = theirs.GetProperty("microsecondsPerBlock").GetDouble();
            Decode(bits, ebN0Db, blocks);
            var (us, errorRate) = Decode(bits, ebN0Db, blocks);
            Measuring.Print(
                $"Turbo decoder, K = {bits}, against IT++",
                $"{us:0.0} us against {theirUs:0} us, {theirUs / us:0.0} times; "
                + $"block errors {errorRate:0.000} against {theirs.GetProperty("blockErrorRate").GetDouble():0.000}",
                "15 times");
        }
    }

    private static (double Microseconds, double ErrorRate) Decode(int bits, double ebN0Db, int blocks)
    {
        var (decoder, random, clock, decoded) = (new TurboDecoder { StopOnCrc = false }, new RandomStream(1), new Stopwatch(), new byte[bits]);
        int errors = 0;
        for (int i = 0; i < blocks; i++)
        {
            var (sent, soft) = TurboStage.NoisyBlock(bits, ebN0Db, random);
            clock.Start();
            decoder.Decode(soft, decoded);
            clock.Stop();
            errors += decoded.SequenceEqual(sent) ? 0 : 1;
        }

        return (clock.Elapsed.TotalMicroseconds / blocks, (double)errors / blocks);
    }
}
