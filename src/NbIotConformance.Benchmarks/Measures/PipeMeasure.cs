using System.Diagnostics;
using System.Runtime.InteropServices;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Hosting;

namespace NbIotConformance.Benchmarks.Measures;

/// <summary>How fast the protocol moves samples to a C receiver that does nothing, beside a bare pipe between two dd programs.</summary>
internal static class PipeMeasure
{
    private const int Requests = 4000;

    public static void Run(Measuring bench)
    {
        var samples = new Iq[2 * 86_528];
        long requestBytes = MemoryMarshal.AsBytes(samples.AsSpan()).Length;
        double gigabytes = Requests * requestBytes / 1e9;
        double bare = Enumerable.Range(0, 3).Max(_ =>
            gigabytes / Measuring.Time("sh", ["-c", $"dd if=/dev/zero bs={requestBytes} count={Requests} | dd of=/dev/null bs={requestBytes}"])
                .Seconds);

        string program = bench.Compile("gcc", "null_receiver.c");
        using var connection =
            new ReceiverConnection(ReceiverSpecs.Open($"exec:\"{program}\"", new HostingOptions(null, ReceiverSource.DefaultTimeout)));
        var (signal, rateHz) = (new NprachConfig { Repetitions = 8 }, connection.Info.SampleRateHz);
        double protocol = Enumerable.Range(0, 3).Max(_ =>
        {
            var clock = Stopwatch.StartNew();
            for (int i = 0; i < Requests; i++)
            {
                connection.Ask(new ReceiverRequest(signal, rateHz, antennas: 2, samples));
            }

            return gigabytes / clock.Elapsed.TotalSeconds;
        });
        Measuring.Print(
            "exec: protocol against a bare pipe", $"{protocol:0.0} GB/s against {bare:0.0} GB/s, {protocol / bare:0.00} times", "0.5 times");
    }
}
