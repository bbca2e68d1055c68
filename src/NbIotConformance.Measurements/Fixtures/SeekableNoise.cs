using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Measurements.Fixtures;

/// <summary>White noise whose sample n is the same however it is read, since a writer may read a track twice.</summary>
internal sealed class SeekableNoise(double power, RandomStream source)
{
    private const int Block = 4096;

    private readonly ulong stream = source.NextBits();
    private readonly RandomStream random = new();
    private readonly Iq[] block = new Iq[Block];

    public void Add(long start, Span<Iq> samples)
    {
        while (power > 0 && !samples.IsEmpty)
        {
            var (number, at) = Math.DivRem(start, Block);
            int count = (int)Math.Min(samples.Length, Block - at);
            random.Restart(0, stream, number);
            GaussianNoise.Fill(block, power, random);
            IqMath.MultiplyAdd(block.AsSpan((int)at, count), new Iq(1, 0), samples);
            start += count;
            samples = samples[count..];
        }
    }
}
