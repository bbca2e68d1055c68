using NbIotConformance.Cases.Suites;
using NbIotConformance.Hosting;
using NbIotConformance.Library;
using NbIotConformance.NUnit;
using NbIotConformance.Reports.Content;
using NbIotConformance.Runs.Running;
using NbIotConformance.Runs.Stored;
using NbIotConformance.Tests.Vectors;

namespace NbIotConformance.Tests.Runs;

/// <summary>Where the harness saw nothing, release 0.2.0 assumed that all was well. A pass must show what it covers.</summary>
internal sealed class CoveredPassTests
{
    private const string Ack = "36.104/npusch2/15khz-r1-epa5", Data = "36.104/npusch1/a16-5-r2-etu1";

    private static readonly string Yaml = MatchedFilter.Yaml(60, "detection: 0.99, falseAlarm: 0.001");

    [TestCase("{duplex: [tdd], nprachFormats: ['2']}", $"36.104/nprach/* {Ack}", "*no row of NPRACH in TS 36.104*")]
    [TestCase("{duplex: [tdd], nprachFormats: ['2']}", Ack, "*no row of NPRACH in TS 36.104*")]
    [TestCase("{antennas: 4}", "36.108 sensitivity/36.108/reference/geo-a14-1", "*no row of NPRACH in TS 36.108*antennas*")]
    [TestCase("{nprachFormats: ['0-a']}", "36.108/nprach/* 36.108/npusch2/15khz-2rx-*", "*no row of NPRACH in TS 36.108*nprachFormats*")]
    [TestCase("{class: geo}", $"{Ack} sensitivity/36.104/*", "*no row of dynamic range in TS 36.104*class*")]
    public void A_declaration_that_leaves_a_mandatory_clause_no_row_never_passes(string declaration, string cases, string message)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run(["run", .. cases.Split(' '), "--declare", folder.Write("station.yaml", declaration), "--out", folder.Root]);

        (outcome.ExitCode, RunOutcome.Read(folder.Root).IsConformanceRun).Should().Be((3, false), outcome.ToString());
        new[] { outcome.Error, outcome.Output, File.ReadAllText(folder.PathOf("summary.md")) }.Should()
            .AllSatisfy(text => text.Should().Match(message));
    }

    [TestCase("{class: home, operation: standalone, spacingKhz: 15}", "sensitivity/*/reference/*-a14-1", "leaves out TS 36.108 and TS 36.181")]
    [TestCase("{duplex: [fdd, tdd], nprachFormats: ['2']}", Ack, "No row applies that tests TDD")]
    public void A_declaration_that_leaves_out_only_what_it_may_passes_and_says_so(string declaration, string cases, string message)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("run", cases, "--declare", folder.Write("station.yaml", declaration), "--out", folder.Root);
        (outcome.ExitCode, outcome.Output.Contains(message)).Should().Be((0, true), outcome.ToString());
    }

    [TestCase("36.104/nprach/fdd-f0-r8-awgn")]
    [TestCase(Ack)]
    public void No_NUnit_test_passes_or_is_ignored_under_such_a_declaration(string id)
    {
        using var folder = new TempFolder();
        var options = new ConformanceOptions { DeclarationFile = folder.Write("station.yaml", "{duplex: [tdd], nprachFormats: ['2']}") };
        var result = ConformanceCase.Load(id)[0].Run("reference", options);
        (result.Verdict, result.ToString().Contains("no row of NPRACH")).Should().Be((ConformanceVerdict.Inconclusive, true));
    }

    [Test]
    public void Resuming_notices_false_alarms_at_ten_times_the_limit()
    {
        int noticed = Enumerable.Range(1, 20).Count(seed =>
        {
            // The detection check sees the same answers either way, since its bursts are strong.
            var options = FakeRuns.Of(Yaml, new MatchedFilter(1e-6).Answer) with { Seed = seed, Trials = 500 };
            var changed =
                FakeRuns.Of(Yaml, new MatchedFilter(0.01).Answer) with { Seed = seed, Trials = 500, ResumeFrom = new(options.Execute(), "old") };
            try
            {
                changed.Execute();
                return false;
            }
            catch (InputException refusal)
            {
                return refusal.Message.Contains("of falseAlarm");
            }
        });
        noticed.Should().BeInRange(19, 20);
    }

    [Test]
    public void A_resumed_run_says_what_its_questions_show_and_when_each_row_was_measured()
    {
        var answer = new MatchedFilter(1e-6);
        var first = FakeRuns.Of(MatchedFilter.Yaml(60, "detection: 0.9", "t/old"), answer.Answer).Execute();
        var earlier = first with { Environment = first.Environment! with { Started = new DateTimeOffset(2020, 1, 2, 3, 4, 0, TimeSpan.Zero) } };
        var both = FakeRuns.Of(MatchedFilter.Yaml(60, "detection: 0.9", "t/old", "t/new"), answer.Answer) with { ResumeFrom = new(earlier, "old") };

        var results = both.Execute();

        results.Notices.Single(notice => notice.Topic == "Resumed").Text.Should()
            .Match("*1 row from 2020-01-02 03:04 UTC; 1 row from*ten times its limit*");
        results.Cases.Select(result => new CaseView(result).Figures.Any(fact => fact.Text.Contains("2020-01-02"))).Should().Equal(true, false);
    }

    [Test]
    public void A_playback_without_HARQ_is_no_conformance_run()
    {
        using var folder = new TempFolder();
        var outcome = Station.Score(folder, Station.Play(folder, Data));

        (outcome.ExitCode, RunOutcome.Read(folder.PathOf("out")).IsConformanceRun).Should().Be((0, false));
        outcome.Output.Should().Contain("Only first transmissions were tested");
    }

    [Test]
    public void Conflicting_copies_of_a_shard_are_refused_in_either_order([Values] bool fixedTrials)
    {
        using var folder = new TempFolder();
        var cases = new CaseSelection(Product.Catalog, [folder.Write("cases.yaml", MatchedFilter.Yaml(60, "detection: 0.9", "t/a", "t/b"))]);
        string Shard(string name, int index, Answer answer)
        {
            ResultsFile.Write(
                (FakeRuns.Of(cases, answer) with { Shard = (index, 2), Trials = fixedTrials ? 200 : null }).Execute(), folder.PathOf(name));
            return folder.PathOf(name);
        }

        var good = new MatchedFilter(1e-6);
        string one = Shard("one.json", 1, good.Answer), two = Shard("two.json", 2, good.Answer), deaf = Shard("deaf.json", 2, (_, _) => { });

        foreach (string[] files in new[] { [one, two, deaf], (string[])[deaf, two, one] })
        {
            var outcome = Nbiot.Run(["report", .. files, "--out", folder.PathOf("out")]);
            (outcome.ExitCode, outcome.Error.Contains("both shard 2 of 2")).Should().Be((2, true), outcome.ToString());
        }

        Nbiot.Run("report", one, two, two, "--out", folder.PathOf("out")).ExitCode.Should().Be(0, "an equal copy is no conflict");
    }

    [Test]
    public void A_seed_that_was_given_is_public() =>
        (FakeRuns.Of(Yaml, (_, _) => { }) with { Seed = 2 }).Execute().Notices.Should().Contain(notice => notice.Text.Contains("trials were public"));

    [Test]
    public void A_random_seed_is_secret_only_until_it_is_printed()
    {
        using var folder = new TempFolder();
        bool IsCalledSecret(params string[] arguments)
        {
            Nbiot.Run(["run", .. arguments, "--seed", "random", "--trials", "5", "--out", folder.Root]).ExitCode.Should().Be(3);
            return File.ReadAllText(folder.PathOf("report.html")).Contains("secret during the run");
        }

        new[] { IsCalledSecret(Ack), IsCalledSecret(Ack, "--resume"), IsCalledSecret(Ack, Data, "--resume"), IsCalledSecret(Ack, Data, "--resume") }
            .Should().Equal(true, true, false, false);
    }

    [TestCase("front end")]
    [TestCase("sample rate")]
    [TestCase("version")]
    public void An_instance_that_greets_unlike_the_first_breaks_the_protocol(string difference)
    {
        var first = new ReceiverInfo("fake", "1", Enum.GetValues<UplinkChannel>(), SampleRates.LowestHz);
        var second = difference switch
        {
            "front end" => first with { FrontEnd = new ReceiverFrontEnd { LeadInMs = 5 } },
            "sample rate" => first with { SampleRateHz = 480_000 },
            _ => first with { Version = "2" },
        };
        int instances = 0;
        using var secondHasStarted = new ManualResetEventSlim();
        IReceiver Create()
        {
            bool isFirst = Interlocked.Increment(ref instances) == 1;
            if (!isFirst)
            {
                secondHasStarted.Set();
            }

            return new FakeReceiver((_, _) => secondHasStarted.Wait(TimeSpan.FromSeconds(20))) { Info = isFirst ? first : second };
        }

        var results = new RunOptions(FakeRuns.Cases(Yaml), new("fake", Create)) { Jobs = 2, Trials = 20 }.Execute();

        results.ExitCode.Should().Be(4);
        results.Cases[0].Reason.Should().Contain($"gave its {difference} as");
    }

    [Test]
    public void A_receiver_with_arguments_has_its_own_name_and_no_command_that_runs_another()
    {
        using var folder = new TempFolder();
        new Runner { Jobs = 1 }.Run(HarnessCase.Load(Ack), () => new FakeReceiver((_, _) => { })).WriteReports(folder.Root);

        File.ReadAllText(folder.PathOf("report.html")).Should().Contain("FakeReceiver").And.NotContain("nbiot replay");
        Nbiot.Results(folder.Root).GetProperty("cases")[0].GetProperty("replays")[0].GetProperty("command").GetString()
            .Should().Be($"HarnessCase.Load(\"{Ack}\")[0].Draw(0, \"missedAck\", seed: 1)");
    }

    [Test]
    public void Only_a_bare_constructor_call_is_replayed_as_a_plug_in()
    {
        static string SpecOf(Func<IReceiver> create) => ReceiverSpecs.InProcess(create, TimeSpan.FromSeconds(1)).Spec;
        static IReceiver Configured(IReceiver receiver) => receiver;
        SpecOf(() => new Example.ExampleReceiver()).Should().StartWith("dotnet:");
        SpecOf(() => Configured(new Example.ExampleReceiver())).Should().StartWith("in-process:");
    }
}
