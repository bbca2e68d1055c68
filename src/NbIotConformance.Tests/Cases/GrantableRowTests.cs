using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Runs.Stored;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Tests.Cases;

/// <summary>A row is a thing that a scheduler can grant (TS 36.213 16.4.2 and 16.5.1), and what the standard leaves free is the station's.</summary>
internal sealed class GrantableRowTests
{
    private const string NarrowAck = "36.104/npusch2/3.75khz-r1-epa5", Data = "36.104/npusch1/a16-3-r2-etu1";

    private static IEnumerable<string> Suites => Product.Catalog.Names.Except(["papers"]);

    [TestCaseSource(nameof(Suites))]
    public void Every_built_in_row_can_be_granted_whatever_it_draws(string suite)
    {
        var sizes = Needs.SharedTable("spec/phy/npusch_tbs.csv");
        var random = new RandomStream(seed: 1);
        var signals = Product.Catalog.Load(suite).SelectMany(SignalsOf, (row, signal) => (row.Id, Signal: signal)).ToList();
        var faults =
            from row in signals
            from draw in Enumerable.Range(0, row.Signal.RandomKeys.Count > 0 ? 200 : 1)
            let config = row.Signal.DrawConfig(random)
            where !(config is DownlinkConfig downlink ? DownlinkRules.Check(downlink) is null : CanBeGranted(config, sizes))
            select $"{row.Id}: {config}";

        signals.Should().NotBeEmpty();
        faults.Should().BeEmpty();
    }

    [TestCase("3.75", "random", 38, 45)]
    [TestCase("15", "random", 0, 3)]
    [TestCase("3.75", "any", 0, 47)]
    public void A_random_subcarrier_of_format_2_takes_every_value_that_it_may(string spacingKhz, string word, int lowest, int highest)
    {
        var signal = Product.Catalog.Find(NarrowAck)!.With($"signal.spacingKhz={spacingKhz}", $"signal.firstTone={word}").Plan.Scenario!.Signal;
        var random = new RandomStream(seed: 1);
        Enumerable.Range(0, 1000).Select(_ => ((Npusch2Config)signal.DrawConfig(random)).FirstTone).Distinct()
            .Should().BeEquivalentTo(Enumerable.Range(lowest, highest - lowest + 1));
    }

    [TestCase(NarrowAck, "signal.rnti=4660", true)]
    [TestCase(NarrowAck, "signal.firstTone=45", true)]
    [TestCase(Data, "signal.cellId=145", true)]
    [TestCase(Data, "signal.firstTone=9", true)]
    [TestCase(NarrowAck, "signal.firstTone=0", false)]
    [TestCase(NarrowAck, "signal.firstTone=46", false)]
    [TestCase(NarrowAck, "signal.rnti=0", false)]
    [TestCase(NarrowAck, "signal.rnti=65535", false)]
    [TestCase(NarrowAck, "signal.repetitions=2", false)]
    [TestCase(Data, "signal.baseSequence=3", false)]
    [TestCase("36.104/nprach/fdd-f0-r8-awgn", "signal.cellId=145", false)]
    [TestCase("selectivity/36.108/adjacent-channel/geo-a14-1-300khz-below", "signal.firstTone=6", false)]
    public void Only_a_free_key_keeps_the_standing(string id, string set, bool isKept)
    {
        using var folder = new TempFolder();
        Nbiot.Run("run", id, "--set", set, "--trials", "2", "--out", folder.Root);

        RunOutcome.Read(folder.Root).IsConformanceRun.Should().Be(isKept);
        File.ReadAllText(folder.PathOf("summary.md")).Should().Contain(isKept ? $"{set[7..].Replace('=', ' ')} in 1 row" : "were replaced");
    }

    [Test]
    public void An_RNTI_passes_over_the_rows_of_NPRACH_and_their_replay_commands()
    {
        using var folder = new TempFolder();
        string[] rows = [NarrowAck, "36.104/nprach/fdd-f0-r8-awgn"];
        Nbiot.Run(["run", .. rows, "--set", "signal.rnti=100", "--trials", "2", "--out", folder.Root]);
        RunOutcome.Read(folder.Root).IsConformanceRun.Should().BeTrue();

        Nbiot.Run(["run", .. rows, "--set", "signal.rnti=100", "--snr", "-30", "--trials", "2", "--out", folder.Root]);
        StoredResults.Read(Product.Catalog, folder.Root).Cases.Select(result => result.Replays[0].Command.Contains("rnti")).Should()
            .Equal(true, false);
        Nbiot.Run("run", rows[1], "--set", "signal.rnti=100", "--out", folder.Root).Error.Should().Contain("unknown key 'signal.rnti'");
    }

    [Test]
    public void A_pattern_limits_a_choice_to_some_rows()
    {
        using var folder = new TempFolder();
        string[] run = ["run", NarrowAck, Data, "36.104/nprach/fdd-f0-r8-awgn", "--trials", "2", "--out", folder.Root];
        Nbiot.Run([.. run, "--set", "*/npusch*:signal.cellId=17", "--set", "*/3.75khz-*:signal.firstTone=41"]);
        var results = StoredResults.Read(Product.Catalog, folder.Root);
        results.ConformanceRun.Should().BeTrue();
        results.Cases.Select(result => string.Join(", ", result.Choices ?? [])).Should().Equal("cellId 17, firstTone 41", "cellId 17", "");
        Nbiot.Run([.. run, "--set", "npusch:signal.cellId=17"]).Error.Should().Contain("matches none of the cases");
    }

    [Test]
    public void No_row_at_3_MHz_applies_to_guard_band_operation()
    {
        var left = Product.Catalog.Load("sensitivity").Where(row => row.AppliesTo.Operation?.Contains("in-band") == true)
            .Where(row => !Applicability.Applies(row, FakeRuns.Declared("operation: guard-band")));
        left.Should().HaveCount(16).And.OnlyContain(row => row.Id.Contains("-3mhz-"));
    }

    private static IEnumerable<SignalSpec> SignalsOf(TestCase row) => row.Plan.Scenario is { } scenario
        ? scenario.Impairments.Interferers.Select(interferer => interferer.Signal).Prepend(scenario.Signal)
        : [SignalReader.Read(new Fields(YamlReader.Read(row.Id, row.Definition.GetProperty("signal").GetRawText())), allowRandom: true)];

    private static bool CanBeGranted(SignalConfig config, List<Dictionary<string, string>> sizes) =>
        config.Repetitions is 1 or 2 or 4 or 8 or 16 or 32 or 64 or 128 && config switch
        {
            NprachConfig resource =>
                resource.SubcarrierOffset + resource.Subcarriers <= (resource is { Duplex: Duplex.Fdd, Format: NprachFormat.Format2 } ? 144 : 48),
            NpuschConfig { SpacingHz: 15_000 } wide when wide.Slot % 2 == 1 => false,
            Npusch2Config ack => ack.SpacingHz == 15_000 ? ack.FirstTone is >= 0 and <= 3 : ack.FirstTone is >= 38 and <= 45,
            Npusch1Config grant => HasGrantableTones(grant) && HasGrantableSize(grant, sizes),
            _ => false,
        };

    private static bool HasGrantableTones(Npusch1Config grant) => (grant.SpacingHz, grant.Tones, grant.FirstTone)
        is (3750, 1, >= 0 and <= 47) or (15_000, 1, >= 0 and <= 11) or (15_000, 3, 0 or 3 or 6 or 9) or (15_000, 6, 0 or 6) or (15_000, 12, 0);

    private static bool HasGrantableSize(Npusch1Config grant, List<Dictionary<string, string>> sizes)
    {
        var rows = (grant.Tones, grant.Modulation) switch
        {
            (1, Modulation.Bpsk) => [0, 2],
            (1, Modulation.Qpsk) => Enumerable.Range(3, 8).Append(1),
            (_, Modulation.Qpsk) => Enumerable.Range(0, 14),
            ( > 1, Modulation.Qam16) when grant.Repetitions == 1 => Enumerable.Range(14, 8),
            _ => [],
        };
        int column = Array.IndexOf([1, 2, 3, 4, 5, 6, 8, 10], grant.ResourceUnits);
        return column >= 0 && rows.Any(row => sizes[row].Values.ElementAt(column + 1) == $"{grant.TbsBits}");
    }
}
