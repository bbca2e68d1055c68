using BenchmarkDotNet.Attributes;
using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Benchmarks.Stages;

public class TurboStage
{
    private readonly TurboDecoder decoder = new() { StopOnCrc = false };
    private byte[] block = [];
    private float[] soft = [];

    [Params(160, 1024)]
    public int Bits { get; set; }

    [GlobalSetup]
    public void Prepare() => (block, soft) = NoisyBlock(Bits, ebN0Db: 1, new RandomStream(1));

    [Benchmark]
    public void SixIterations() => decoder.Decode(soft, block);

    /// <summary>Random bits, and the log-likelihood ratios of their code word after BPSK in AWGN.</summary>
    internal static (byte[] Sent, float[] Soft) NoisyBlock(int bits, double ebN0Db, RandomStream random)
    {
        byte[] sent = [.. Enumerable.Range(0, bits).Select(_ => (byte)random.Next(2))], coded = new byte[TurboEncoder.CodedBits(bits)];
        TurboEncoder.Encode(sent, coded);
        double variance = coded.Length / (2.0 * bits * Decibels.ToPower(ebN0Db));
        return (sent, [.. coded.Select(bit => (float)(2 / variance * (1 - (2 * bit) + (Math.Sqrt(variance) * random.NextNormal()))))]);
    }
}
