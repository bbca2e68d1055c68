using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Sequences;

namespace NbIotConformance.Tests.Phy;

internal sealed class GoldSequenceTests
{
    [TestCase(0, 0x021A127Au)]
    [TestCase(35, 0xBA6EA507u)]
    public void The_first_bits_equal_the_recursion_of_the_standard(int cInit, uint expected)
    {
        var bits = new byte[32];
        new GoldSequence(cInit).Fill(bits);
        bits.Aggregate(0u, (word, bit) => (word << 1) | bit).Should().Be(expected);
    }

    [Test]
    public void It_equals_the_vector_published_by_OTP4LTE()
    {
        byte[] expected = [.. File.ReadAllText(Needs.Shared("vectors/otp4lte/test_gold.outfile.ground"))
            .Where(char.IsAsciiDigit).Select(digit => (byte)(digit - '0'))];
        var bits = new byte[16_800];
        new GoldSequence(5).Fill(bits);
        bits.Should().Equal(expected);
    }
}
