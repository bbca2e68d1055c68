using System.Globalization;
using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Library;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Trials;
using static NbIotConformance.Tests.Downlink.Carriers;

namespace NbIotConformance.Tests.Downlink;

/// <summary>The suites 36.101 and 36.102 against the tables of the standard.</summary>
internal sealed class DownlinkSuiteTests
{
    private static IEnumerable<TestCase> Rows => Product.Catalog.Load("36.101").Concat(Product.Catalog.Load("36.102"));

    [Test]
    public void There_are_18_standard_rows_on_one_antenna() =>
        Rows.Should().HaveCount(18).And.OnlyContain(row => row.IsStandardRow() && row.Plan.Scenario!.Antennas == 1);

    [TestCase("36.101", "npdsch", "fraction_max_throughput")]
    [TestCase("36.102", "npdsch", "fraction_max_throughput")]
    [TestCase("36.101", "npdcch", "max_pm_dsg")]
    [TestCase("36.101", "npbch", "max_pm_bch")]
    public void Rows_equal_their_table(string suite, string channel, string limit)
    {
        var table = Table($"{suite.Replace(".", "", StringComparison.Ordinal)}_{channel}").FindAll(row => row["duplex"] == "FDD");
        var cases = Rows.Where(row => row.Id.StartsWith($"{suite}/{channel}/", StringComparison.Ordinal)).ToList();
        cases.Should().HaveSameCount(table);
        foreach (var (row, testCase) in table.Zip(cases))
        {
            var (config, propagation) = ((DownlinkConfig)testCase.Plan.Signal!, testCase.Plan.Scenario!.Propagation);
            var frc = Table("reference_channels")
                .Single(frc => (frc["specification"], frc["reference_channel"]) == (suite, row["reference_channel"]));
            var format = CodeWordFormat.Of(config);
            (string Column, object? Value)[] cells =
            [
                ("snr_db", testCase.Plan.SnrDb), (limit, testCase.Plan.Series.Single().Checks.Single().Limit), ("doppler_hz", propagation.DopplerHz),
                ("nrs_ports", config.Ports), ("crs_ports", config.CrsPorts), ("control_region", config.ControlSymbols),
                ("repetitions", config.Repetitions), ("blocks", BlockSizes.Of(config).Count), ("ttis_per_trial", BlockSizes.Of(config).Count),
                ("max_harq_transmissions", testCase.HarqTransmissions),
            ];
            cells.Where(cell => row.ContainsKey(cell.Column)).Should()
                .OnlyContain(cell => Reals(row[cell.Column])[0] == Convert.ToDouble(cell.Value, CultureInfo.InvariantCulture), testCase.Id);
            testCase.Source.Should().Contain(row["clause"] + "-").And.EndWith($"test {row["test"]}");
            propagation.Profile.Name.Should().BeEquivalentTo(row["channel"]);
            (config.Anchor, testCase.Optional).Should().Be((row.GetValueOrDefault("carrier") != "Non-anchor", row["ue_category"] == "NB2"));
            $"{format.PayloadBits}".Should().Be(frc["payload_bits"]);
            frc["channel_bits_per_subframe"].Should().BeOneOf("", $"{format.PartBits}");
        }
    }

    [Test]
    public void Grants_follow_each_other_at_the_tabled_mean_cycle()
    {
        var table = Table("air_time").FindAll(row => row["kind"] is "NPDSCH" or "sensitivity");
        table.Should().HaveCount(11);
        foreach (var row in table)
        {
            var testCase = Rows.Single(known => known.Source.Contains($" {row["clause"]}-", StringComparison.Ordinal)
                && (row["kind"] == "sensitivity" || known.Source.EndsWith($"test {row["test"]}", StringComparison.Ordinal)));
            var keys = testCase.Definition.GetProperty("schedule");
            int Of(string key) => keys.GetProperty(key).GetInt32();
            var spaces = new SearchSpaces(
                Of("rMax"), keys.GetProperty("g").GetDouble(), keys.GetProperty("offset").GetDouble(), Of("npdcchRepetitions"));

            int[] starts = [.. spaces.Transmissions((NpdschConfig)testCase.Plan.Signal!, Of("delayIndex"), Of("kOffsetMs")).Take(1001)];

            ((starts[^1] - starts[0]) / 1000.0).Should().BeApproximately(Whole(row["mean_cycle_ms"]), 1, testCase.Id);
        }
    }

    [Test]
    public void Trials_join_the_schedule_anywhere_and_their_fading_runs_on_through_the_waiting()
    {
        var source = SourceOf(Product.Catalog.Find("36.101/npdsch/nb5-r1-epa5")!);
        var firstTimes = new HashSet<int>();
        for (int number = 0; number < 100; number++)
        {
            var trial = new Trial().Draw(source, 1, number, atSnrDb: 0);
            int firstMs = new CarrierSchedule((DownlinkConfig)trial.Config).StartMs;
            trial.BeginBlock(transmission: 9);
            trial.Retransmit();
            trial.MakeRequest(SampleRates.LowestHz);

            int elapsedMs = CarrierSchedule.InHyperframe(new CarrierSchedule((DownlinkConfig)trial.Config).StartMs - firstMs);
            elapsedMs.Should().BeCloseTo(640, 8);
            trial.Arrival.StartS.Should().BeApproximately(elapsedMs / 1000.0, 1e-9);
            firstTimes.Add(firstMs);
        }

        firstTimes.Should().HaveCountGreaterThan(60).And.Contain(timeMs => timeMs > 9000);
    }

    [Test]
    public void Two_processes_are_counted_apart()
    {
        // Block 0 is delivered at once, and block 1 on its second transmission: 12 + 6 of 24.
        var testCase =
            Case("channel: npdsch, cellId: 0, rnti: 1, tbs: 56, subframes: 1, repetitions: 1, transportBlocks: 2", "snrDb: 0, harqTransmissions: 4");
        var series = testCase.Plan.Series[0] with { Responder = Answer };
        var bench = new Bench(new ReceiverConnection(ReceiverSource.None));
        foreach (int number in Enumerable.Range(0, 8))
        {
            testCase.Plan.MarginCheck!.OfOneTrial(bench.Run(series, seed: 1, number, snrDb: 0)).Should().Be((6, 24));
        }

        static ReceiverReply Answer(Bench bench)
        {
            var reply = new ReceiverReply();
            reply.AddBlock(crcOk: true, bench.Trial.Truth.Block(0));
            reply.AddBlock(crcOk: bench.Trial.Attempt == 1, bench.Trial.Truth.Block(1));
            return reply;
        }
    }

    [TestCase("category: nb1", "nb7 nb8 nb9")]
    [TestCase("{category: nb2, twoBlocks: false}", "nb8")]
    [TestCase("{category: nb2, qam16: false, operation: standalone}", "nb9")]
    [TestCase("orbit: geostationary", "nb1 nb2")]
    public void A_declaration_selects_by_category_and_feature(string yaml, string excused)
    {
        var declaration = FakeRuns.Declared(yaml);

        Rows.Where(row => !Applicability.Applies(row, declaration)).Select(row => row.Id.Split('/', '-')[2]).Should().Equal(excused.Split(' '));
        new Coverage(Product.Catalog, Rows.Select(row => row.Id), declaration).Gaps.Should().BeEmpty();
    }

    [Test]
    public void A_declared_category_makes_its_own_row_mandatory_and_leaves_the_options_optional() =>
        Rows.Where(row => Applicability.IsOptional(row, FakeRuns.Declared("category: nb2"))).Select(row => row.Id.Split('/', '-')[2])
            .Should().Equal("nb8", "nb9");

    [Test]
    public void A_device_for_tdd_alone_cannot_pass() =>
        new Coverage(Product.Catalog, Rows.Select(row => row.Id), FakeRuns.Declared("duplex: tdd")).Gaps.Should().NotBeEmpty();

    [Test]
    public void An_option_of_nb2_cannot_be_declared_for_nb1() =>
        FluentActions.Invoking(() => FakeRuns.Declared("{category: nb1, qam16: true}")).Should().Throw<InputException>().WithMessage("*qam16*nb2*");

    [TestCase("channel: npdsch, tbs: 100, subframes: 1, repetitions: 1", "", "*tbs*16, 24, 32, 40, 56*224 with qpsk on 1 subframe*")]
    [TestCase("channel: npdsch, tbs: 176, subframes: 1, repetitions: 1, operation: in-band", "", "*tbs*144 with qpsk on 1 subframe in-band*")]
    [TestCase("channel: npdsch, tbs: 56, subframes: 7, repetitions: 1", "", "*subframes*6, 8 or 10*")]
    [TestCase("channel: npdsch, tbs: 56, subframes: 1, repetitions: 3", "", "*repetitions*128, 192, 256*2048*")]
    [TestCase("channel: npdsch, tbs: 256, subframes: 1, repetitions: 2, modulation: 16qam", "", "*repetitions*1 with 16qam*")]
    [TestCase("channel: npdcch, repetitions: 192", "", "*repetitions*128, 256*")]
    [TestCase("channel: npdcch, repetitions: 1, ports: 4", "", "*ports*1 or 2*")]
    [TestCase("channel: npdcch, repetitions: 1, ports: 2, operation: in-band, crsPorts: 1", "", "*crsPorts*2 or 4 with two ports*")]
    [TestCase("channel: npdcch, repetitions: 1, crsPorts: 4", "", "*crsPorts*in-band only*")]
    [TestCase("channel: npdcch, repetitions: 1, durationMs: 1", "", "*durationMs*2 to*")]
    [TestCase("channel: npdcch, repetitions: 8", ", schedule: {g: 3}", "*schedule.g*1.5, 2, 4*")]
    [TestCase("channel: npdcch, repetitions: 8", ", schedule: {g: 1.5}", "*schedule.g*may ignore them all*")]
    [TestCase("channel: npdcch, repetitions: 8, frame: 3", ", schedule: {g: 4}", "*schedule*both set the time*")]
    public void What_the_standard_forbids_is_refused_with_what_it_allows(string signal, string otherKeys, string message) =>
        FluentActions.Invoking(() => Case($"{signal}, cellId: 0, rnti: 1", $"snrDb: 0{otherKeys}")).Should().Throw<InputException>()
            .WithMessage(message);
}
