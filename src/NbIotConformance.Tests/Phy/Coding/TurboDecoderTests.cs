using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Tests.Phy.Coding;

internal sealed class TurboDecoderTests
{
    [Test]
    public void Every_block_size_decodes()
    {
        var decoder = new TurboDecoder();
        TurboInterleaver.BlockSizes.Should().HaveCount(188).And.OnlyContain(k => Decodes(decoder, k, 5, k));
    }

    [Test]
    public void Another_size_is_refused() =>
        FluentActions.Invoking(() => new TurboDecoder().Decode(new float[3 * 48], new byte[44])).Should().Throw<ArgumentOutOfRangeException>();

    // AFF3CT's curve for K = 6144, 6 iterations, scaled max-log: 0.561, 0.221, 0.0384 and 0.00389 from 0.4 to 0.7 dB.
    [TestCase(0.5, 200, 0.0384, 0.561)]
    [TestCase(0.6, 3000, 0.00389, 0.221, Category = Categories.Long)]
    public void The_error_rate_is_within_a_tenth_of_a_dB_of_the_published_curve(double ebN0Db, int blocks, double lowest, double highest)
    {
        var decoder = new TurboDecoder { Iterations = 6, StopOnCrc = false };
        double rate = Enumerable.Range(0, blocks).Count(trial => !Decodes(decoder, 6144, ebN0Db, trial)) / (double)blocks;
        rate.Should().BeInRange(lowest, highest);
    }

    [Test]
    [Category(Categories.Simd)]
    public void A_constituent_decoder_equals_a_search_of_all_code_words()
    {
        const int K = 8;
        var random = new RandomStream(3);
        float[] soft = [.. Enumerable.Range(0, (2 * K) + 6).Select(_ => (float)random.NextNormal())];
        var words = Enumerable.Range(0, 1 << K).Select(inputs => CodeWord(inputs, K))
            .Select(bits => (Bits: bits, Metric: bits.Select((bit, i) => (0.5 - bit) * soft[i]).Sum())).ToList();
        double Best(int place, int bit) => words.Where(word => word.Bits[place] == bit).Max(word => word.Metric);
        var expected = Enumerable.Range(0, 2 * K).Select(i => Best(i, 0) - Best(i, 1) - soft[i]);

        var decoder = new ConstituentDecoder();
        var extrinsic = new float[2 * K];
        decoder.Decode(soft.AsSpan(0, K), soft.AsSpan(K, K), soft.AsSpan(2 * K), extrinsic);
        decoder.ParityExtrinsic(soft.AsSpan(0, K), extrinsic.AsSpan(K));
        extrinsic.Should().Equal(expected, (value, exact) => Math.Abs(value - exact) < 1e-4);
    }

    [TestCase(1e-12f)]
    [TestCase(1f)]
    [TestCase(1e12f)]
    [Category(Categories.Simd)]
    public void Posteriors_mend_systematic_and_parity_bits_at_any_scale(float scale)
    {
        var (block, coded, soft) = Receive(160, 3, 1);
        var (decoded, posterior) = (new byte[160], new float[soft.Length]);
        new TurboDecoder { StopOnCrc = false }.Decode([.. soft.Select(value => value * scale)], decoded, posterior).Should().BeTrue();

        int Errors(float[] values) => Enumerable.Range(0, coded.Length).Count(i => i % 164 < 160 && values[i] < 0 != (coded[i] == 1));
        decoded.Should().Equal(block);
        Errors(soft).Should().BeGreaterThan(40);
        Errors(posterior).Should().Be(0);
    }

    [TestCase(true, 10, 0.5)]
    [TestCase(false, 10, 4)]
    [TestCase(true, -5, 4)]
    public void It_stops_on_the_CRC_or_at_the_set_number_of_iterations(bool stopOnCrc, double ebN0Db, double iterations)
    {
        var decoder = new TurboDecoder { Iterations = 4, StopOnCrc = stopOnCrc };
        decoder.Decode(Receive(160, ebN0Db, 1).Soft, new byte[160]).Should().Be(ebN0Db > 0);
        decoder.IterationsUsed.Should().Be(iterations);
    }

    [Test]
    [Category(Categories.Simd)]
    public void Silence_does_not_pass_as_a_block_of_zeros() => new TurboDecoder().Decode(new float[132], new byte[40]).Should().BeFalse();

    [Test]
    public void Soft_combining_is_the_transpose_of_rate_matching([Values(0, 1, 2, 3)] int rv, [Values(50, 132, 400)] int e)
    {
        var places = new int[e];
        RateMatcher.Select<int>([.. Enumerable.Range(0, 132)], rv, places);
        var combined = new float[132];
        RateMatcher.Combine([.. Enumerable.Range(1, e).Select(i => (float)i)], rv, combined);
        combined.Should().Equal(Enumerable.Range(0, 132).Select(place => (float)Enumerable.Range(1, e).Where(i => places[i - 1] == place).Sum()));
    }

    // The inputs, the parities, then each closing step's input and parity.
    private static int[] CodeWord(int inputs, int k)
    {
        var bits = new int[(2 * k) + 6];
        for (int step = 0, s1 = 0, s2 = 0, s3 = 0; step < k + 3; step++)
        {
            int input = step < k ? (inputs >> step) & 1 : s2 ^ s3, fed = input ^ s2 ^ s3;
            bits[step < k ? step : 2 * step] = input;
            bits[step < k ? k + step : (2 * step) + 1] = fed ^ s1 ^ s3;
            (s1, s2, s3) = (fed, s1, s2);
        }

        return bits;
    }

    private static bool Decodes(TurboDecoder decoder, int k, double ebN0Db, int trial)
    {
        var (block, _, soft) = Receive(k, ebN0Db, trial);
        var decoded = new byte[k];
        return decoder.Decode(soft, decoded) && decoded.AsSpan().SequenceEqual(block);
    }

    private static (byte[] Block, byte[] Coded, float[] Soft) Receive(int k, double ebN0Db, int trial)
    {
        var random = new RandomStream(1, 0, trial);
        var (bytes, block, coded) = (new byte[k / 8], new byte[k], new byte[TurboEncoder.CodedBits(k)]);
        random.Fill(bytes);
        Bits.Unpack(bytes, block);
        Crc24.Attach(block);
        TurboEncoder.Encode(block, coded);
        var noise = new Iq[coded.Length / 2];
        GaussianNoise.Fill(noise, coded.Length / (k * Decibels.ToPower(ebN0Db)), random);
        float[] soft = IqMath.Floats(noise.AsSpan()).ToArray();
        for (int i = 0; i < soft.Length; i++)
        {
            soft[i] += 1 - (2 * coded[i]);
        }

        return (block, coded, soft);
    }
}
