using System.Globalization;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Nprach;
using Row = System.Collections.Generic.Dictionary<string, string>;

namespace NbIotConformance.Tests.Cases;

/// <summary>The satellite and selectivity rows against the tables of the standard.</summary>
internal sealed class SatelliteSuiteTests
{
    private static readonly string[] Suites = ["36.108", "36.181"];

    private static readonly Dictionary<string, double> NoiseFiguresDb =
        new() { ["wide-area"] = 5, ["medium-range"] = 10, ["local-area"] = 13, ["home"] = 13, ["geo"] = 7.4, ["leo"] = 4.3 };

    [TestCase("36.108", 20)]
    [TestCase("36.181", 20)]
    [TestCase("selectivity", 272)]
    public void A_suite_holds_its_mandatory_rows(string suite, int count) =>
        Product.Catalog.Load(suite).Should().HaveCount(count).And.OnlyContain(row => row.IsStandardRow() && !row.Optional);

    [TestCaseSource(nameof(Suites))]
    public void Nprach_rows_equal_their_table(string suite)
    {
        foreach (var (row, testCase) in Beside(suite, "nprach", "nprach"))
        {
            var (signal, _, propagation, _) = testCase.Plan.Scenario!;
            var config = (NprachConfig)signal.Config;
            (NprachChannel.NameOf(config.Format), $"{config.SegmentRepetitions}", config.Duplex, signal.Preamble)
                .Should().Be((row["preamble_format"], row["segment_repetitions"], Duplex.Fdd, 0));
            propagation.FrequencyOffsetHz.Should().Be(new Interval(Number(row["freq_offset_hz"]), Number(row["freq_offset_hz"])));
            Limits(testCase).Should().Equal(Number(row["min_pd"]), Number(row["max_pfa"]), Number(row["timing_tolerance_us"]));
            double halfPrefixUs = config.Format == NprachFormat.Format0 ? 33.333 : 133.333;
            propagation.DelayUs.Lowest.Should().Be(suite == "36.181" ? halfPrefixUs : 0);
            (propagation.DelayUs.Highest == halfPrefixUs).Should().Be(suite == "36.181");
        }
    }

    [Test]
    public void Npusch_rows_equal_their_tables([ValueSource(nameof(Suites))] string suite, [Values(1, 2)] int format)
    {
        // TS 36.108 names no step of delay, and takes that of TS 36.181.
        foreach (var ((row, testCase), withStep) in Beside(suite, $"npusch_format{format}", $"npusch{format}")
            .Zip(Table("36.181", $"npusch_format{format}")))
        {
            var (signal, _, propagation, _) = testCase.Plan.Scenario!;
            var layout = new NpuschLayout((NpuschConfig)signal.Config);
            double segmentMs = Number(row["segment_ms"]), unitS = (double)layout.SlotsPerUnit * layout.SlotTs / BasicTime.TsPerSecond;
            (layout.Config.SpacingHz / 1e3, (double)layout.Config.SegmentMs!, (double)layout.DurationTs / BasicTime.TsPerMs)
                .Should().Be((Number(row["spacing_khz"]), segmentMs, segmentMs));
            (propagation.Drift.FrequencyHzPerS * segmentMs / 1000, propagation.Drift.IsOffsetConstant).Should()
                .Be((Number(row["freq_offset_hz"]), false));
            (propagation.Drift.DelayUsPerS * unitS).Should().BeApproximately(Number(withStep["timing_step_us_per_ru"]), 1e-9);
            string[] limits = format == 1 ? ["fraction_max_throughput"] : ["max_ack_miss", "max_dtx_to_ack"];
            Limits(testCase).Should().Equal(limits.Select(column => Number(row[column])));
            if (format == 1)
            {
                ShouldBeReferenceChannel(testCase, row["same_as_36104_frc"]);
                testCase.Plan.Series[0].Source!.HarqTransmissions.Should().Be(4);
            }
        }
    }

    [Test]
    public void Clause_7_rows_equal_their_tables(
        [ValueSource(nameof(Suites))] string suite, [Values("reference_sensitivity", "dynamic_range")] string table)
    {
        var (rows, cases) = (Table(suite, table), Select($"sensitivity/{suite}/{table[..7]}*"));
        cases.Should().HaveCount(rows.Count);
        foreach (var (row, testCase) in rows.Zip(cases))
        {
            ShouldBeOfClause7(testCase, row, row.GetValueOrDefault("level_dbm") ?? row["wanted_dbm"]);
            testCase.Plan.SnrDb.Should().BeApproximately(Number(row["derived_snr_db"]), 0.006);
        }
    }

    [TestCase("36.104", "adjacent_channel_selectivity")]
    [TestCase("36.141", "adjacent_channel_selectivity")]
    [TestCase("36.108", "adjacent_channel_selectivity")]
    [TestCase("36.181", "adjacent_channel_selectivity")]
    [TestCase("36.104", "narrowband_blocking")]
    [TestCase("36.141", "narrowband_blocking")]
    public void Selectivity_rows_equal_their_tables_on_both_sides(string suite, string table)
    {
        var all = Select($"selectivity/{suite}/{table[..8]}*").ToHashSet();
        foreach (var row in Table(suite, table).Where(row => row["mode"] == "standalone"))
        {
            var cases = all.Where(known => known.Id.Contains($"/{ClassOf(row)}-{row["frc"]}-", StringComparison.OrdinalIgnoreCase)).ToList();
            all.ExceptWith(cases);
            double[] fromEdgeKhz = row.TryGetValue("steps_m", out string? steps)
                ? [.. steps.Split(' ').Select(m => Number(row["first_offset_from_edge_khz"]) + (Number(m) * Number(row["step_khz"])))]
                : [Number(row["offset_from_edge_khz"])];
            var blockers = cases.ConvertAll(testCase => testCase.Plan.Scenario!.Blocker!);
            blockers.Select(blocker => blocker.OffsetHz / 1e3).Should().BeEquivalentTo(
                fromEdgeKhz.Select(khz => khz + Number(row["carrier_to_edge_khz"])).SelectMany(khz => new[] { khz, -khz }));
            blockers.Select(blocker => (double)blocker.LowestRateHz).Distinct().Order().Where((_, i) => i != 1).Should()
                .Equal(row.Where(cell => cell.Key.StartsWith("derived_sample_rate", StringComparison.Ordinal)).Select(cell => Number(cell.Value)));
            foreach (var (testCase, blocker) in cases.Zip(blockers))
            {
                ShouldBeOfClause7(testCase, row, row["wanted_dbm"]);
                var grant = (Npusch1Config)testCase.Plan.Signal!;
                (blocker.LevelDbm, grant.FirstTone).Should()
                    .Be((Number(row["interferer_dbm"]), blocker.OffsetHz < 0 ? 0 : (180_000 / grant.SpacingHz) - 1));
                blocker.NoiseDbm.Should().BeApproximately(-174 + NoiseFiguresDb[ClassOf(row)] + (10 * Math.Log10(180_000)), 0.001);
            }
        }

        all.Should().BeEmpty();
    }

    [Test]
    [Category(Categories.Long)]
    public void The_reference_receiver_passes_the_satellite_rows_and_those_of_one_class_beside_an_interferer()
    {
        using var folder = new TempFolder();
        Nbiot.Run("run", "36.108", "selectivity/36.181", "selectivity/36.104/*/home-*below", "--out", folder.Root).ExitCode.Should().Be(0);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static IReadOnlyList<TestCase> Select(string pattern) => new CaseSelection(Product.Catalog, [pattern]).Cases;

    private static List<Row> Table(string suite, string table) =>
        Needs.SharedTable($"spec/{(Suites.Contains(suite) ? "satellite" : "selectivity")}/{suite.Replace(".", "")}_{table}.csv");

    private static string ClassOf(Row row) => row["station_class"].ToLowerInvariant().Replace(' ', '-');

    private static string Source(Row row) => row["source"].Replace(" (Rel-19)", "").Replace(" (Rel-18)", "").Split(" and Tables")[0];

    private static IEnumerable<double> Limits(TestCase testCase) =>
        testCase.Definition.GetProperty("limits").EnumerateObject().Select(limit => limit.Value.GetDouble());

    private static void ShouldBeOfClause7(TestCase testCase, Row row, string wantedDbm)
    {
        double signalDbm = testCase.Definition.GetProperty("level").GetProperty("signalDbm").GetDouble();
        (testCase.Source, testCase.AppliesTo.Class!.Single(), signalDbm, Limits(testCase).Single(), testCase.Plan.Scenario!.Antennas)
            .Should().Be((Source(row), ClassOf(row), Number(wantedDbm), Number(row["fraction_max_throughput"]), 1));
        ShouldBeReferenceChannel(testCase, row["frc"]);
    }

    private static void ShouldBeReferenceChannel(TestCase testCase, string name)
    {
        var frc = Table("36.108", "frc").Single(row => row["same_as_36104_frc"] == name);
        var grant = (Npusch1Config)testCase.Plan.Signal!;
        (grant.SpacingHz / 1e3, $"{grant.Tones} {grant.TbsBits} {grant.ResourceUnits}")
            .Should().Be((Number(frc["spacing_khz"]), $"{frc["subcarriers"]} {frc["payload_bits"]} {frc["resource_units"]}"));
        frc["modulation"].Should().EndWithEquivalentOf(SignalNames.Of(grant.Modulation));
    }

    // Pairs the rows of a table with the cases, and checks the columns that all tables have.
    private static List<(Row Row, TestCase Case)> Beside(string suite, string table, string folder)
    {
        var (rows, cases) = (Table(suite, table), Select($"{suite}/{folder}"));
        cases.Should().HaveCount(rows.Count);
        foreach (var (row, testCase) in rows.Zip(cases))
        {
            var (signal, antennas, propagation, _) = testCase.Plan.Scenario!;
            (testCase.Source, testCase.Plan.SnrDb, $"{antennas}", testCase.AppliesTo.Antennas!.Single(), $"{signal.Config.Repetitions}")
                .Should().Be((Source(row), Number(row["snr_db"]), row["rx"], row["rx"], row["repetitions"]));
            (propagation.Profile.Name, propagation.DopplerHz).Should().Be((row["channel"].ToLowerInvariant(), Number(row["doppler_hz"])));
        }

        return [.. rows.Zip(cases)];
    }
}
