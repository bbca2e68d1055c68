using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Nprach;

namespace NbIotConformance.Tests.Cases;

/// <summary>The built-in rows against the tables of the standard.</summary>
internal sealed class SuiteTests
{
    private static readonly Lazy<JsonSchema> Schema = new(() =>
    {
        // Loading a schema lets another refer to it. Under a file: address the library loses a reference's fragment.
        static JsonSchema Load(string name) =>
            JsonSchema.FromText(File.ReadAllText(Repository.PathOf($"testcases/{name}")), baseUri: new Uri($"nbiot://testcases/{name}"));
        Load("method-comparison.schema.json");
        return Load("case-file.schema.json");
    });

    [Test]
    public void Each_specification_has_its_51_rows([Values("36.104", "36.141")] string suite)
    {
        var rows = Product.Catalog.Load(suite);
        rows.CountBy(row => row.Id.Split('/')[1]).Should().Equal(new Dictionary<string, int> { ["nprach"] = 28, ["npusch1"] = 17, ["npusch2"] = 6 });
        rows.Count(row => row.Optional).Should().Be(2 + 16, "two blocks, 16QAM and the TDD rows are optional");
        rows.Should().OnlyContain(row => row.IsStandardRow());
    }

    [Test]
    public void Nprach_rows_equal_their_tables([Values("36.104", "36.141")] string suite)
    {
        var halfPrefixes = Needs.SharedTable("spec/requirements/nprach_timing_offsets.csv");
        foreach (var (row, testCase) in Beside(suite, "nprach", "nprach"))
        {
            var scenario = testCase.Plan.Scenario!;
            var config = (NprachConfig)scenario.Signal.Config;
            (SignalNames.Of(config.Duplex), NprachChannel.NameOf(config.Format)).Should()
                .Be((row["duplex"].ToLowerInvariant(), row["preamble_format"]));
            scenario.Propagation.FrequencyOffsetHz.Should().Be(new Interval(Number(row["freq_offset_hz"]), Number(row["freq_offset_hz"])));
            Limits(testCase).Should().Equal(Number(row["min_pd"]), Number(row["max_pfa"]), Number(row["timing_tolerance_us"]));
            double halfUs = Number(
                halfPrefixes.Single(half => half["duplex"] == row["duplex"] && half["preamble_format"] == row["preamble_format"])["offset_us"]);
            double longestUs = Math.Min(2 * halfUs, (config.Subcarriers == 36 ? 800 : 266.667) - (2 * 3.646));
            scenario.Propagation.DelayUs.Lowest.Should().Be(suite == "36.141" ? halfUs : 0);
            scenario.Propagation.DelayUs.Highest.Should().BeApproximately(suite == "36.141" ? halfUs : longestUs, 0.002);
        }
    }

    [Test]
    public void Npusch_rows_equal_their_tables([Values("36.104", "36.141")] string suite)
    {
        foreach (var (row, testCase) in Beside(suite, "npusch_format1", "npusch1"))
        {
            ShouldBeReferenceChannel(testCase, row["frc"]);
            Limits(testCase).Should().Equal(Number(row["fraction_max_throughput"]));
            (testCase.Optional, testCase.Definition.GetProperty("harqTransmissions").GetInt32()).Should()
                .Be((row["note"].StartsWith("optional", StringComparison.Ordinal), 4));
        }

        foreach (var (row, testCase) in Beside(suite, "npusch_format2", "npusch2"))
        {
            testCase.Plan.Scenario!.OccupiedHz.Should().Be((int)(1000 * Number(row["spacing_khz"])));
            Limits(testCase).Should().Equal(Number(row["max_ack_miss"]), Number(row["max_dtx_to_ack"]));
        }
    }

    [Test]
    public void Clause_7_rows_equal_their_tables(
        [Values("36.104", "36.141")] string suite, [Values("reference_sensitivity", "dynamic_range")] string table)
    {
        var rows = Needs.SharedTable($"spec/requirements/{suite.Replace(".", "")}_{table}.csv");
        var cases = new CaseSelection(Product.Catalog, [$"sensitivity/{suite}/{table[..7]}*"]).Cases;
        cases.Should().HaveCount(rows.Count);
        foreach (var row in rows)
        {
            string bandwidthKhz = row.GetValueOrDefault("channel_bandwidth_khz", "");
            var testCase = cases.Single(known => known.Source == Source(row) && known.Id.EndsWith(row["frc"], StringComparison.OrdinalIgnoreCase)
                && (bandwidthKhz == "" || known.Definition.GetProperty("level").GetProperty("noiseBandwidthKhz").GetRawText() == bandwidthKhz));
            double noiseDbmPerHz = bandwidthKhz == ""
                ? -174 + (row["station_class"] switch { "Wide Area" => 5, "Medium Range" => 10, _ => 13 })
                : Number(row["awgn_dbm_in_channel_bandwidth"]) - (10 * Math.Log10(1000 * Number(bandwidthKhz)));
            double signalDbm = Number(row[bandwidthKhz == "" ? "level_dbm" : "wanted_dbm"]);
            testCase.Plan.SnrDb.Should().BeApproximately(signalDbm - noiseDbmPerHz - (10 * Math.Log10(testCase.Plan.Scenario!.OccupiedHz)), 0.001);
            ShouldBeReferenceChannel(testCase, row["frc"]);
            (testCase.Plan.Scenario.Antennas, Limits(testCase).Single()).Should().Be((1, 0.95));
        }
    }

    [Test]
    public void The_noise_figure_is_a_stated_input()
    {
        const string Id = "sensitivity/36.104/reference/wide-area-a14-1";
        var plan = new CaseSelection(Product.Catalog, [Id], noiseFigureDb: 3).Cases.Single().Plan;
        plan.SnrDb.Should().BeApproximately(new CaseSelection(Product.Catalog, [Id]).Cases.Single().Plan.SnrDb!.Value + 2, 1e-9);
        plan.Readings.Should().Contain(reading => reading.Text.Contains("noise figure of 3 dB"));
    }

    [Test]
    public void Every_resolved_case_reads_back_as_itself_and_fits_the_schema()
    {
        foreach (var testCase in new CaseSelection(Product.Catalog, ["*"]).Cases)
        {
            testCase.Id.Should().StartWith(testCase.File!.Name.Split('/')[1] + "/");
            var again = TestCase.Read(Product.Catalog, YamlReader.Read("resolved", testCase.Definition.GetRawText()), new());
            again.Definition.GetRawText().Should().Be(testCase.Definition.GetRawText());
            Fits($$"""{"cases": [{{testCase.Definition}}]}""").Should().BeTrue(testCase.Id);
        }
    }

    [Test]
    public void Every_case_file_fits_the_schema_and_a_typo_does_not()
    {
        foreach (string path in Directory.EnumerateFiles(Repository.PathOf("testcases"), "*.yaml", SearchOption.AllDirectories))
        {
            Fits(ToJson(YamlReader.Read(path, File.ReadAllText(path)))!.ToJsonString()).Should().BeTrue(path);
        }

        Fits("""{"cases": [{"id": "a", "signal": {"cellID": 1}}]}""").Should().BeFalse();
        Schema.Value.Root.Source.GetProperty("$defs").GetProperty("kind").GetProperty("enum").EnumerateArray().Select(kind => kind.GetString())
            .Should().BeEquivalentTo(Product.Catalog.Kinds.Select(kind => kind.Name));
    }

    private static bool Fits(string json) => Schema.Value.Evaluate(JsonElement.Parse(json)).IsValid;

    private static JsonNode? ToJson(Node node) => node switch
    {
        MapNode map => new JsonObject(map.Entries.Select(entry => KeyValuePair.Create(entry.Key, ToJson(entry.Value.Value)))),
        ListNode list => new JsonArray([.. list.Items.Select(ToJson)]),
        ScalarNode { Text: "true" or "false" } flag => flag.Text == "true",
        ScalarNode { Text: { } text } => Numbers.Parse(text) is { } number ? number : text,
        _ => null,
    };

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string Source(Dictionary<string, string> row) => row["source"].Replace(" (Rel-19)", "").Replace(" (Rel-18)", "");

    private static IEnumerable<double> Limits(TestCase testCase) =>
        testCase.Definition.GetProperty("limits").EnumerateObject().Select(limit => limit.Value.GetDouble());

    private static void ShouldBeReferenceChannel(TestCase testCase, string name)
    {
        var frc = Needs.SharedTable("spec/requirements/36104_frc.csv").Single(row => row["frc"] == name);
        var grant = (Npusch1Config)testCase.Plan.Scenario!.Signal.Config;
        new double[] { grant.SpacingHz / 1e3, grant.Tones, grant.TbsBits, grant.ResourceUnits }
            .Should().Equal(new[] { "spacing_khz", "subcarriers", "payload_bits", "resource_units" }.Select(column => Number(frc[column])));
        frc["modulation"].Should().EndWithEquivalentOf(SignalNames.Of(grant.Modulation));
    }

    // Pairs the rows of a table with the cases, and checks the columns that all tables have.
    private static IEnumerable<(Dictionary<string, string> Row, TestCase Case)> Beside(string suite, string table, string folder)
    {
        var rows = Needs.SharedTable($"spec/requirements/{suite.Replace(".", "")}_{table}.csv");
        var cases = new CaseSelection(Product.Catalog, [$"{suite}/{folder}"]).Cases;
        cases.Should().HaveCount(rows.Count);
        foreach (var (row, testCase) in rows.Zip(cases))
        {
            var scenario = testCase.Plan.Scenario!;
            (testCase.Source, testCase.Plan.SnrDb, scenario.Antennas, scenario.Signal.Config.Repetitions,
                scenario.Propagation.Profile.Name, scenario.Propagation.DopplerHz)
                .Should().Be((Source(row), Number(row["snr_db"]), 2, (int)Number(row["repetitions"]),
                row["channel"].ToLowerInvariant(), Number(row["doppler_hz"])));
        }

        return rows.Zip(cases);
    }
}
