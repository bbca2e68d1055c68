using System.Numerics.Tensors;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Tests.Downlink;

[Category(Categories.Simd)]
internal sealed class ViterbiDecoderTests
{
    [Test]
    public void It_is_as_good_as_trying_every_code_word()
    {
        const int Length = 12, Trials = 1500;
        float[][] codeWords = [.. Enumerable.Range(0, 1 << Length).Select(word => Signs(BitsOf(word, Length)))];
        var (random, decoder, decoded) = (new RandomStream(seed: 3), new ViterbiDecoder(), new byte[Length]);
        var (errors, bestErrors) = (0, 0);
        for (int trial = 0; trial < Trials; trial++)
        {
            int sent = random.Next(codeWords.Length);
            float[] soft = Array.ConvertAll(codeWords[sent], sign => sign + (1.15f * (float)random.NextNormal()));
            decoder.Decode(soft, decoded);
            float own = TensorPrimitives.Dot<float>(soft, codeWords[sent]);
            errors += decoded.SequenceEqual(BitsOf(sent, Length)) ? 0 : 1;
            bestErrors += Array.Exists(codeWords, other => TensorPrimitives.Dot<float>(soft, other) > own) ? 1 : 0;
        }

        bestErrors.Should().BeInRange(Trials / 50, Trials / 5);
        ((double)errors / bestErrors).Should().BeInRange(0.95, 1.5);
    }

    [TestCase(31, 1e-20f)]
    [TestCase(40, 1f)]
    [TestCase(4992, 1e20f)]
    public void It_corrects_scattered_errors_at_any_length_and_scale(int length, float scale)
    {
        var random = new RandomStream(seed: length);
        byte[] sent = [.. Enumerable.Range(0, length).Select(_ => (byte)random.Next(2))], decoded = new byte[length];
        float[] soft = [.. Signs(sent).Select((sign, index) => (index % 23 == 0 ? -sign : sign) * scale)];

        new ViterbiDecoder().Decode(soft, decoded).Should().BeTrue();

        decoded.Should().Equal(sent);
    }

    [TestCase(0f)]
    [TestCase(float.NaN)]
    public void Silence_is_no_block(float value) =>
        new ViterbiDecoder().Decode([.. Enumerable.Repeat(value, 120)], new byte[40]).Should().BeFalse();

    private static byte[] BitsOf(int word, int length) => [.. Enumerable.Range(0, length).Select(bit => (byte)((word >> bit) & 1))];

    private static float[] Signs(byte[] block)
    {
        var coded = new byte[3 * block.Length];
        ConvolutionalCode.Encode(block, coded);
        return Array.ConvertAll(coded, bit => 1f - (2 * bit));
    }
}
