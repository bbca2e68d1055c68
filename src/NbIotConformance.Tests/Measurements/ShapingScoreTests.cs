using FluentAssertions.Execution;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Measurements.Quality;
using NbIotConformance.Phy.Shaping;
using NbIotConformance.Simulation.Channels;
using static System.FormattableString;

namespace NbIotConformance.Tests.Measurements;

internal sealed class ShapingScoreTests
{
    // The table gives no tolerances, and is itself one draw of random symbols: for one waveform its EVMs of data and pilots differ by 1.4 points.
    // The EVM of one shaped tone scatters by 0.25 points over 240 slots, and by up to 1 over 16. The in-band margin is that of the worst slot,
    // so it falls with the number of slots. The spectrum has the tolerances of check_values.csv.
    [Test]
    [Category(Categories.Long)]
    public void The_scores_agree_with_an_independent_model([Range(0, 29)] int index)
    {
        var rows = Needs.SharedTable("spec/transmitter/shaping_scores.csv");
        var row = rows[index];
        string keys = $"channel: npusch1, spacingKhz: {row["spacing_khz"]}, tones: {row["tones"]}, modulation: {row["modulation"]}, "
            + $"tbs: {row["modulation"] switch { "bpsk" => 16, "qpsk" => 56, _ => 280 }}, resourceUnits: 1, repetitions: 1, "
            + "firstTone: random, cellId: random, rnti: random";
        var signal = SignalReader.Read(new Fields(YamlReader.Read("signal", $"{{{keys}}}")), allowRandom: true);

        var score = ShapingScore.Of(signal, row["filter"] == "none" ? null : new PulseShape(row["filter"] == "rrc", 0.2));

        using var scope = new AssertionScope();
        TestContext.Out.Write($"{row["tones"]} {row["spacing_khz"]} {row["modulation"]} {row["filter"]}:");
        Compare("annex_f_evm_percent", score.EvmPercent, row["tones"] == "1" ? 1.5 : 0.2);
        Compare("annex_f_dmrs_evm_percent", score.DmrsEvmPercent, row["tones"] == "1" ? 1.5 : 0.2);
        Compare("in_band_margin_db", score.InBandMarginDb, 1.5);

        // A spectrum does not depend on the constellation. On six tones the closed form gives 181 kHz, and the table 177 for QPSK
        // but 164 for 16QAM. So the QPSK rows stand for both.
        row = row["modulation"] == "16qam" ? rows[index - 9] : row;
        Compare("occupied_khz", score.OccupiedKhz, 10);
        Compare("gsm_aclr_db", score.GsmAclrDb, 0.5);
        Compare("utra_aclr_db", score.UtraAclrDb, 0.5);
        Compare("mask_margin_db_at_23_dbm", score.MaskMarginDb, 0.7);

        void Compare(string column, double? value, double tolerance)
        {
            TestContext.Out.Write(Invariant($" {value:F1}/{row[column]}"));
            if (Numbers.Parse(row[column]) is { } expected)
            {
                value.Should().BeApproximately(expected, tolerance, column);
            }
            else
            {
                (value is null ? "" : value > 60 ? ">60" : $"{value}").Should().Be(row[column], column);
            }
        }
    }

    [TestCase("rrc/1-tone-15khz-bpsk", "inBandMarginDb", "aclrUtraDb and maskMarginDb")]
    [TestCase("rrc/12-tones-qpsk", "occupiedBandwidthKhz, aclrUtraDb and maskMarginDb", "occupiedBandwidthKhz, aclrUtraDb and maskMarginDb")]
    public void A_papr_case_names_the_limits_that_its_filter_misses(string id, string shaped, string unshaped)
    {
        var options = FakeRuns.Of(new CaseSelection(Product.Catalog, [$"papr/{id}"]), (_, _) => { });

        var details = (options with { Trials = 40 }).Execute().Cases[0].Details;

        details.Notes.Should().ContainMatch($"*this waveform misses the limit of TS 36.101 on {shaped}. Without the filter * on {unshaped}. *");
        details.Quantities.Select(quantity => quantity.Name).Should().ContainInOrder("savedDb", "standardEvmPercent", "maskMarginDb");
    }
}
