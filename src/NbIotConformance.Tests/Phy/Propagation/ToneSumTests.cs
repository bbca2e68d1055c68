using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Tests.Phy.Propagation;

[Category(Categories.Simd)]
internal sealed class ToneSumTests
{
    private const int Stride = 90;

    [Test]
    public void It_rounds_exactly_as_one_tone_after_another([Values(1, 3, 6, 12)] int tones)
    {
        Iq[] table = Noise((tones * Stride) + ToneSum.Overrun, 1), amplitudes = Noise(tones, 2), arrived = Noise(tones, 3), gone = Noise(tones, 4);
        var gains = new Iq[tones];
        ToneSum.Weigh(amplitudes, arrived, gone, gains);
        for (int length = 1; length <= Stride; length++)
        {
            Iq[] together = Noise(Stride, 5), inTurn = Noise(Stride, 5);
            ToneSum.Add(table, Stride, gains, together.AsSpan(0, length));
            for (int m = 0; m < tones; m++)
            {
                IqMath.MultiplyAdd(table.AsSpan(m * Stride, length), amplitudes[m] * (arrived[m] - gone[m]), inTurn);
            }

            together.Should().Equal(inTurn);
        }
    }

    private static Iq[] Noise(int length, long seed)
    {
        var samples = new Iq[length];
        GaussianNoise.Fill(samples, 1, new RandomStream(seed));
        return samples;
    }
}
