using System.Globalization;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Coding;

namespace NbIotConformance.Tests.Phy.Coding;

/// <summary>The coding chain against vectors published by DPDK and by Microsoft's OTP4LTE-U.</summary>
internal sealed class PublishedVectorTests
{
    [Test]
    public void The_CRC_of_the_usual_check_string_is_CDE703()
    {
        var bits = new byte[72];
        Bits.Unpack("123456789"u8, bits);
        Crc24.Of(bits).Should().Be(0xCDE703);
    }

    [Test]
    public void The_CRC_equals_OTP4LTE()
    {
        var parities = new[] { 83..123, 123..166, 166..3790 }.SelectMany(range => WithCrc(Pattern(3790)[range])[^24..]);
        parities.Should().Equal(Otp4Lte("test_crc.outfile.ground")[32..]);
    }

    [Test]
    public void The_turbo_code_equals_OTP4LTE_and_MATLAB()
    {
        Encode(Pattern(40)).Should().Equal(Otp4Lte("test_turboCode.outfile.ground"));
        Encode(Otp4Lte("test_decodeTurbo.outfile.ground")).Should().Equal(Otp4Lte("test_decodeTurbo.infile"));
    }

    [Test]
    public void The_decoder_reads_the_MATLAB_code_word_without_its_systematic_bits()
    {
        const int K = 5504;
        float[] soft = [.. Otp4Lte("test_decodeTurbo.infile").Select((bit, i) => i < K ? 0 : 1f - (2 * bit))];
        var block = new byte[K];
        new TurboDecoder { StopOnCrc = false }.Decode(soft, block);
        block.Should().Equal(Otp4Lte("test_decodeTurbo.outfile.ground"));
    }

    [Test]
    public void Rate_matching_equals_OTP4LTE()
    {
        byte[] source = Pattern(3000);
        List<byte> output = [];
        foreach (var (d, e, rv) in new[] { (8, 10, 0), (8, 100, 2), (24, 60, 1), (24, 600, 0), (836, 5796, 0) })
        {
            var matched = new byte[e];
            RateMatcher.Select<byte>(source.AsSpan(0, 3 * d), rv, matched);
            output.AddRange(matched);
            source = source[(3 * d)..];
        }

        output.Should().Equal(Otp4Lte("test_rateMatchTurbo.outfile.ground"));
    }

    [TestCase("k40_r0_e272_rm")]
    [TestCase("k40_r0_e1190_rm")]
    [TestCase("k40_r0_e1194_rm")]
    [TestCase("k40_r0_e1196_rm")]
    [TestCase("k6144_r0_e18444")]
    [TestCase("k6144_r0_e18448_crc24a")]
    [TestCase("k6144_r0_e32256_crc24b_rm")]
    public void The_chain_equals_DPDK(string name)
    {
        var fields = File.ReadAllText(Needs.Shared($"vectors/dpdk/turbo_enc_c1_{name}.data")).Split("\n\n").Select(text => text.Split('='))
            .Where(parts => parts.Length == 2).ToDictionary(parts => parts[0].Trim(), parts => parts[1].Trim());
        int Number(string key) => int.Parse(fields[key], CultureInfo.InvariantCulture);
        string flags = fields.GetValueOrDefault("op_flags", "");
        byte[] input = DpdkBits(fields["input0"]);
        byte[] output = Encode(flags.Contains("CRC_24A") ? WithCrc(input) : flags.Contains("CRC_24B") ? WithCrc24B(input) : input);
        if (flags.Contains("RATE_MATCH"))
        {
            var matched = new byte[Number("e")];
            RateMatcher.Select<byte>(output, Number("rv_index"), matched);
            output = matched;
        }

        byte[] expected = DpdkBits(fields["output0"]);
        (expected.Length - output.Length).Should().BeInRange(0, 7);
        output.Should().Equal(expected[..output.Length]);
    }

    [Test]
    public void The_interleaver_follows_the_table_of_the_standard()
    {
        var rows = Needs.SharedTable("spec/phy/turbo_qpp.csv").Select(row => row.ToDictionary(cell => cell.Key, cell => Whole(cell.Value))).ToList();
        TurboInterleaver.BlockSizes.Should().Equal(rows.Select(row => (int)row["K"]));
        rows.Should().OnlyContain(row => Follows(row["K"], row["f1"], row["f2"]));
    }

    private static long Whole(string text) => long.Parse(text, CultureInfo.InvariantCulture);

    private static bool Follows(long k, long f1, long f2) =>
        TurboInterleaver.Order((int)k).ToArray().Select((place, i) => place == ((f1 * i) + (f2 * i * i)) % k).All(same => same);

    private static byte[] Pattern(int length) =>
        [.. Enumerable.Range(0, length).Select(i => (byte)("00101110011011001101000011011110"[i % 32] - '0'))];

    private static byte[] Otp4Lte(string name) =>
        [.. File.ReadAllText(Needs.Shared($"vectors/otp4lte/{name}")).Where(char.IsAsciiDigit).Select(digit => (byte)(digit - '0'))];

    // Each word is little-endian, and the last may be short.
    private static byte[] DpdkBits(string words)
    {
        byte[] bytes =
        [
            .. words.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
                .SelectMany(word => Enumerable.Reverse(Convert.FromHexString(word[2..]))),
        ];
        var bits = new byte[8 * bytes.Length];
        Bits.Unpack(bytes, bits);
        return bits;
    }

    private static byte[] WithCrc(byte[] bits)
    {
        byte[] block = [.. bits, .. new byte[Crc24.Length]];
        Crc24.Attach(block);
        return block;
    }

    // NB-IoT has no use for this CRC, but one vector needs it.
    private static byte[] WithCrc24B(byte[] bits)
    {
        int parity = bits.Aggregate(0, (register, bit) => ((register << 1) & 0xFFFFFF) ^ (((register >> 23) ^ bit) * 0x800063));
        return [.. bits, .. Enumerable.Range(0, 24).Select(i => (byte)((parity >> (23 - i)) & 1))];
    }

    private static byte[] Encode(byte[] block)
    {
        var coded = new byte[TurboEncoder.CodedBits(block.Length)];
        TurboEncoder.Encode(block, coded);
        return coded;
    }
}
