using System.Globalization;
using System.Numerics;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Tests.Phy.Nprach;

[Category(Categories.Simd)]
internal sealed class NprachWaveformTests
{
    // TS 36.211 Tables 10.1.6.1-1 and -2, written out again so that the test shares nothing with the transmitter.
    // The last column is where the runs of G groups start within 10 ms of subframe 2, in TDD.
    private static readonly object[][] Formats =
    [
        [Duplex.Fdd, NprachFormat.Format0, 1, 4, 2048, 40960, 3750, Array.Empty<int>()],
        [Duplex.Fdd, NprachFormat.Format1, 1, 4, 8192, 40960, 3750, Array.Empty<int>()],
        [Duplex.Fdd, NprachFormat.Format2, 1, 6, 24576, 73728, 1250, Array.Empty<int>()],
        [Duplex.Tdd, NprachFormat.Format0, 1, 2, 4768, 8192, 3750, new[] { 0, 1, 5, 6 }],
        [Duplex.Tdd, NprachFormat.Format0, 2, 2, 4768, 8192, 3750, new[] { 0, 5 }],
        [Duplex.Tdd, NprachFormat.Format0, 3, 2, 4768, 8192, 3750, new[] { 0, 1, 2 }],
        [Duplex.Tdd, NprachFormat.Format1, 1, 2, 8192, 16384, 3750, new[] { 0, 5 }],
        [Duplex.Tdd, NprachFormat.Format2, 3, 2, 8192, 32768, 3750, new[] { 0 }],
        [Duplex.Tdd, NprachFormat.Format0A, 5, 3, 1536, 8192, 3750, new[] { 0 }],
        [Duplex.Tdd, NprachFormat.Format1A, 4, 3, 3072, 16384, 3750, new[] { 0 }],
    ];

    [Test]
    public void Hopping_equals_the_check_table()
    {
        var rows = Needs.SharedTable("spec/phy/check_nprach_hopping.csv");
        rows.Should().HaveCount(8);
        foreach (var (row, format) in rows.SelectMany(row => row["formats"].Split(' '), (row, format) => (row, format)))
        {
            var layout = new NprachLayout(new NprachConfig
            {
                Duplex = Enum.Parse<Duplex>(row["duplex"], ignoreCase: true),
                Format = Enum.Parse<NprachFormat>("Format" + format.Replace("-", ""), ignoreCase: true),
                UlDlConfiguration = row["duplex"] == "TDD" && format == "2" ? 3 : 1,
                Repetitions = 8,
                CellId = int.Parse(row["n_cell_id"], CultureInfo.InvariantCulture),
            });
            int preamble = int.Parse(row["n_init"], CultureInfo.InvariantCulture);
            string.Join(' ', Enumerable.Range(0, layout.Groups).Select(group => layout.Subcarrier(preamble, group)))
                .Should().Be(row["subcarriers_8_repetitions"]);
        }
    }

    [Test]
    public void The_second_repetition_hops_by_f_of_1_and_a_preamble_stays_in_its_band()
    {
        var layout = new NprachLayout(new NprachConfig { Repetitions = 2, Subcarriers = 48 });
        Enumerable.Range(0, 8).Select(group => layout.Subcarrier(24, group)).Should().Equal(24, 25, 31, 30, 27, 26, 32, 33);
    }

    [Test]
    public void No_two_preambles_ever_share_a_subcarrier([Range(0, 7)] int row)
    {
        var format = PreambleFormat.All[row];
        var config = new NprachConfig { Duplex = format.Duplex, Format = format.Format, Repetitions = 16, CellId = 301 };
        var layout = new NprachLayout(config with { UlDlConfiguration = format.UlDlConfigurations.FirstOrDefault(1) });
        for (int group = 0; group < layout.Groups; group++)
        {
            Enumerable.Range(0, format.HopBand).Select(preamble => layout.Subcarrier(preamble, group)).Order()
                .Should().Equal(Enumerable.Range(0, format.HopBand));
        }
    }

    [TestCaseSource(nameof(Formats))]
    public void Samples_equal_the_formula_at_every_rate(
        Duplex duplex, NprachFormat format, int ulDl, int run, int prefixTs, int sequenceTs, int spacingHz, int[] startsMs)
    {
        int offset = spacingHz == 3750 ? 34 : 102;
        var layout = new NprachLayout(
            new NprachConfig { Duplex = duplex, Format = format, UlDlConfiguration = ulDl, Repetitions = 2, CellId = 66, SubcarrierOffset = offset });
        var burst = new Burst();
        layout.Transmit(5, burst);
        long groupTs = prefixTs + sequenceTs;
        long[] startsTs = [.. Enumerable.Range(0, layout.Groups).Select(i => duplex == Duplex.Fdd
            ? i * groupTs
            : (30720L * ((10 * (i / run / startsMs.Length)) + startsMs[i / run % startsMs.Length])) + (i % run * groupTs))];

        foreach (int rateHz in SampleRates.All)
        {
            var samples = Synthesizer.Render(burst, rateHz);
            int tsPerSample = 30_720_000 / rateHz;
            samples.Length.Should().Be((int)Math.Ceiling((double)(startsTs[^1] + groupTs) / tsPerSample));
            double worst = 0;
            for (int n = 0; n < samples.Length; n += rateHz > 1_920_000 ? 37 : 1)
            {
                int i = Array.FindLastIndex(startsTs, start => start <= (long)n * tsPerSample);
                long t = ((long)n * tsPerSample) - startsTs[i];
                double toneHz = (offset + layout.Subcarrier(5, i) - (spacingHz == 3750 ? 24 : 72) + 0.5) * spacingHz;
                var expected = t < groupTs ? Complex.FromPolarCoordinates(1, Math.Tau * toneHz * (t - prefixTs) / 30.72e6) : 0;
                worst = Math.Max(worst, (samples[n] - expected).Magnitude);
            }

            worst.Should().BeLessThan(1e-5, $"at {rateHz} Hz");
        }
    }

    [TestCase(NprachFormat.Format0, 128, 256, 358.4, 756.8)]
    [TestCase(NprachFormat.Format2, 32, 96, 307.2, 654.4)]
    public void A_long_preamble_pauses_for_40_ms(NprachFormat format, int repetitions, int groupAfterGap, double sentMs, double durationMs)
    {
        var layout = new NprachLayout(new NprachConfig { Format = format, Repetitions = repetitions });
        (layout.GroupStartsTs[groupAfterGap] / 30720.0).Should().BeApproximately(sentMs + 40, 1e-9);
        (layout.DurationTs / 30720.0).Should().BeApproximately(durationMs, 1e-9);
    }
}
