using System.Numerics;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Papers.Downlink.Iterative;
using NbIotConformance.Papers.Downlink.PhaseNoise;

namespace NbIotConformance.Tests.Papers;

/// <summary>The grid against the formulas of TS 36.211, written out bit by bit.</summary>
internal sealed class GridTests
{
    [TestCase(1, 0, 0, 5, 0)]
    [TestCase(1, 503, 0, 13, 3)]
    [TestCase(6, 0, 0, 0, 0)]
    [TestCase(6, 7, 1, 4, 0)]
    [TestCase(15, 301, 0, 11, 3)]
    [TestCase(15, 301, 1, 7, 3)]
    public void Reference_signals_follow_the_standard(int blocks, int cellId, int port, int symbol, int shift)
    {
        const int Subframe = 3;
        var carrier = blocks == 1 ? Carrier.NbIot(cellId) : Carrier.Lte(blocks, cellId: cellId);
        var grid = new Grid(carrier.Ports, carrier.Subcarriers);
        carrier.WritePilots(grid, Subframe);

        int slot = (2 * Subframe) + (symbol / 7);
        var c = Gold((1024 * ((7 * (slot + 1)) + (symbol % 7) + 1) * ((2 * cellId) + 1)) + (2 * cellId) + 1);
        var expected = new Iq[12 * blocks];
        for (int m = 0; m < 2 * blocks; m++)
        {
            int at = 2 * (m + 110 - blocks);
            expected[(6 * m) + ((shift + cellId) % 6)] = new Iq(1 - (2 * c[at]), 1 - (2 * c[at + 1])) * MathF.Sqrt(0.5f);
        }

        grid.Row(port, symbol).ToArray().Should().Equal(expected);
    }

    [Test]
    public void A_subframe_lasts_a_millisecond_and_leaves_dc_empty()
    {
        var carrier = Carrier.Lte(6);
        new[] { carrier.StartOf(0), carrier.StartOf(1), carrier.StartOf(7), carrier.Samples }.Should().Equal(10, 147, 970, 1920);
        new[] { carrier.Tone(0), carrier.Tone(35), carrier.Tone(36), carrier.Tone(71) }.Should().Equal(-36, -1, 1, 36);
        carrier.Data.Should().HaveCount(912);
        SpatialLink.Carrier.Samples.Should().Be(3840);
        Carrier.NbIot().Pilots.Single().Should().HaveCount(8);
    }

    // Rows of Tables 7.1.2-1, 7.1.3-1 and 7.1.4-1.
    [TestCase("01", 1, -1, 2)]
    [TestCase("0010", 3, 1, 10)]
    [TestCase("1101", -1, -3, 10)]
    [TestCase("000000", 3, 3, 42)]
    [TestCase("001011", 7, 1, 42)]
    [TestCase("101100", -5, 5, 42)]
    public void Symbols_follow_the_tables(string bits, int i, int q, int power)
    {
        var symbol = new Qam(bits.Length, 1).Map([.. bits.Select(bit => bit == '0' ? 1f : -1f)]);
        (symbol - (new Iq(i, q) * (1 / MathF.Sqrt(power)))).Power.Should().BeLessThan(1e-12f);
    }

    [Test]
    public void A_soft_symbol_is_the_mean_over_the_constellation([Values(2, 4, 6)] int bits)
    {
        var qam = new Qam(bits, 1);
        float[] expectations = [0.9f, -0.3f, 0.5f, 0.1f, -0.7f, 0.6f];
        var mean = Complex.Zero;
        for (int label = 0; label < 1 << bits; label++)
        {
            float[] signs = [.. Enumerable.Range(0, bits).Select(bit => 1f - (2 * ((label >> bit) & 1)))];
            mean += (Complex)qam.Map(signs) * signs.Select((sign, bit) => (1 + (sign * expectations[bit])) / 2.0).Aggregate((a, b) => a * b);
        }

        ((Complex)qam.Map(expectations) - mean).Magnitude.Should().BeLessThan(1e-6);
    }

    [TestCase(4, 544)]
    [TestCase(7, 1344)]
    [TestCase(10, 2496)]
    public void A_block_has_the_nearest_turbo_size(int cqi, int bits) => new CodedSubframe(cqi).BlockBits.Should().Be(bits);

    private static int[] Gold(int cInit)
    {
        const int Length = 1600 + 440;
        List<int> x1 = [1, .. new int[30]], x2 = [.. Enumerable.Range(0, 31).Select(bit => (cInit >> bit) & 1)];
        for (int n = 0; n < Length; n++)
        {
            x1.Add(x1[n + 3] ^ x1[n]);
            x2.Add(x2[n + 3] ^ x2[n + 2] ^ x2[n + 1] ^ x2[n]);
        }

        return [.. x1.Zip(x2, (a, b) => a ^ b).Skip(1600)];
    }
}
