using System.Runtime.InteropServices;
using System.Text.Json;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Benchmarks.Measures;

/// <summary>Inspects and searches a large cf32 capture: noise, with one burst near its end.</summary>
internal static class CaptureMeasure
{
    private const int RateHz = SampleRates.StandardHz;
    private const int ChunkSamples = 1_250_000;

    public static void Run(Measuring bench)
    {
        string signal = bench.PathOf("signal.yaml"), burstFile = bench.PathOf("burst.cf32"), capture = bench.PathOf("long.cf32");
        File.WriteAllText(signal, "{frc: A16-3, repetitions: 4, firstTone: 3, cellId: 7, rnti: 9, payload: '0102030405'}");
        Measuring.Nbiot("generate", signal, "--out", burstFile);
        foreach (int chunks in new[] { 10, 100 })
        {
            long start = Write(capture, chunks, MemoryMarshal.Cast<byte, Iq>(File.ReadAllBytes(burstFile)));
            double seconds = (double)chunks * ChunkSamples / RateHz;
            var inspect = Measuring.Nbiot("inspect", capture, "--sample-rate", $"{RateHz}");
            var search = Measuring.Nbiot("decode", capture, "--sample-rate", $"{RateHz}", "--signal", signal);
            if (Math.Abs(JsonElement.Parse(search.Output).GetProperty("startSample").GetDouble() - start) > 20)
            {
                throw new MeasureException($"The burst at sample {start} was not found: {search.Output}");
            }

            foreach (var (name, run, target) in new[] { ("Inspect", inspect, 20), ("Search", search, 5) })
            {
                Measuring.Print(
                    $"{name} {chunks * 10} MB at 1.92 MHz",
                    $"{run.Seconds:0.0} s, {seconds / run.Seconds:0} times real time, {run.PeakMegabytes:0} MB",
                    chunks == 100 ? $"{target} times, 300 MB" : "");
            }
        }

        File.Delete(capture);
    }

    private static long Write(string path, int chunks, ReadOnlySpan<Iq> burst)
    {
        const int Offset = 1000;
        using var file = File.Create(path);
        var (chunk, random) = (new Iq[ChunkSamples], new RandomStream(1));
        for (int i = 0; i < chunks; i++)
        {
            GaussianNoise.Fill(chunk, power: 1e-3, random);
            IqMath.MultiplyAdd(i == chunks - 1 ? burst : [], new Iq(0.1f, 0), chunk.AsSpan(Offset));
            file.Write(MemoryMarshal.AsBytes(chunk.AsSpan()));
        }

        return ((long)(chunks - 1) * ChunkSamples) + Offset;
    }
}
