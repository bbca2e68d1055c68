using System.Text.Json;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Runs.Merging;
using NbIotConformance.Runs.Running;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Runs;

/// <summary>Threads, order, shards and interruptions must not change a count.</summary>
internal sealed class RepeatabilityTests
{
    private const string Rows = """
        cases:
          - {id: t/a}
          - {id: t/b, snrDb: 18}
          - {id: t/c, antennas: 2}
          - {id: t/d, antennas: 3, snrDb: 12}
          - {id: t/e, impairments: {iqGainDb: 1}}
        """;

    private static readonly MatchedFilter Filter = new(falseAlarmRate: 0.004);
    private static readonly string Yaml = MatchedFilter.Yaml(16, "detection: 0.95, falseAlarm: 0.01").Split("cases:")[0] + Rows;
    private static readonly RunOptions Options = FakeRuns.Of(Yaml, Filter.Answer);

    [Test]
    [Category(Categories.Long)]
    public void Any_number_of_jobs_gives_the_same_checks_and_margins([Values(2, 9)] int jobs) =>
        Counts((Options with { Jobs = jobs, Margin = true }).Execute()).Should().Equal(Counts((Options with { Margin = true }).Execute()));

    [Test]
    public void A_case_gives_the_same_alone_as_in_company_and_another_seed_does_not()
    {
        var alone = FakeRuns.Of(Yaml.Split("cases:")[0] + "cases: [{id: t/b, snrDb: 18}]", Filter.Answer);
        Counts(alone.Execute()).Should().Equal(Counts(Options.Execute())[1]);
        Counts((alone with { Seed = 2 }).Execute()).Should().NotEqual(Counts(alone.Execute()));
    }

    [Test]
    public void Cases_that_look_alike_share_their_noise_only_trials_and_these_are_mixed_with_signal()
    {
        var hasSignal = new List<bool>();
        var options = FakeRuns.Of(MatchedFilter.Yaml(90, "detection: 0.9, falseAlarm: 0.1", "t/a", "t/b"), (request, _) =>
            hasSignal.Add(request.Antenna(0)[5].Power > 50));
        (options with { Trials = 300 }).Execute();
        hasSignal.Count(signal => !signal).Should().Be(300);
        hasSignal.Should().HaveCount(900);
        hasSignal.Zip(hasSignal.Skip(1)).Count(pair => pair.First != pair.Second).Should().BeInRange(340, 460);
    }

    [Test]
    public void Merged_shards_equal_the_whole_run([Values(1, 3, 8)] int count, [Values(null, 5L, 700L)] long? trials)
    {
        var options = Options with { Trials = trials, Margin = count == 3 };
        var whole = options.Execute();
        var shards = Shards(options, count);
        var merged = Saved(Merge([.. shards, shards[0]]));
        Counts(merged).Should().Equal(Counts(whole));
        (merged.ExitCode, merged.Complete).Should().Be((whole.ExitCode, true));
        shards.Where(shard => shard.Cases.Count == 0).Select(shard => shard.ExitCode).Should()
            .HaveCount(count == 8 && trials != 700 ? 3 : 0).And.NotContain(code => code != 0);
    }

    [Test]
    public void A_missing_shard_is_never_a_pass_even_if_it_was_empty([Values(null, 4000L)] long? trials)
    {
        var shards = Shards(FakeRuns.Of(MatchedFilter.Yaml(40, "detection: 0.9", "t/a", "t/b"), Filter.Answer) with { Trials = trials }, 3);
        Merge(shards).ExitCode.Should().Be(0);
        foreach (var absent in shards)
        {
            var partial = Saved(Merge([.. shards.Where(shard => !ReferenceEquals(shard, absent))]));
            (partial.ExitCode, partial.Complete, partial.Cases.Count).Should().Be((3, false, 2));
            Merge([partial, partial]).ExitCode.Should().Be(3);
        }
    }

    [Test]
    public void Whole_cases_are_shared_out_by_cost()
    {
        var options = FakeRuns.Of(new CaseSelection(Product.Catalog, ["36.104"]), Filter.Answer);
        var judge = new CaseJudge(RunHeader.Of(options, ReceiverDescription.None));
        double[] loads = [.. Enumerable.Range(1, 3).Select(index => RunPlan.Groups(options with { Shard = (index, 3) }, judge)
            .SelectMany(group => group).SelectMany(run => run.Series).Distinct().Sum(run => run.Series.Cost * run.Series.Checks[0].UsualTrials))];
        (loads.Max() / loads.Min()).Should().BeInRange(1, 1.05);
    }

    [Test]
    public void Parts_of_different_runs_are_refused_with_the_difference_named()
    {
        var first = Shards(Options with { Trials = 10 }, 2)[0];
        var second = Options with { Trials = 10, Shard = (2, 2) };
        (RunOptions Other, string Named)[] others =
        [
            (second with { Seed = 7 }, "*seed is 1 in one and 7*"),
            (second with { Receiver = second.Receiver with { Spec = "other" } }, "*receiver is fake*other*"),
            (second with { Selection = FakeRuns.Cases(Yaml.Replace("snrDb: 12", "snrDb: 13")) }, "*t/d*snrDb*12*13*"),
            (second with { Shard = (2, 3) }, "*"),
        ];
        foreach (var (other, named) in others)
        {
            FluentActions.Invoking(() => Merge([first, other.Execute()])).Should().Throw<InputException>().WithMessage(named);
            FluentActions.Invoking(() => (other with { ResumeFrom = new(first, "old") }).Execute())
                .Should().Throw<InputException>().WithMessage(named);
        }
    }

    [Test]
    public void A_run_interrupted_again_and_again_ends_as_one_that_never_was([Values(null, 900L)] long? trials)
    {
        RunResults? state = null;
        int interruptions = 0;
        for (; state?.Complete != true; interruptions++)
        {
            using var interrupt = new CancellationTokenSource();
            int requests = 0;
            var options = FakeRuns.Of(Options.Selection, (request, reply) =>
            {
                Filter.Answer(request, reply);
                if (Interlocked.Increment(ref requests) == 777)
                {
                    interrupt.Cancel();
                }
            });
            state = Saved(ConformanceRun.Execute(
                options with { Jobs = 2, Trials = trials, ResumeFrom = state is null ? null : new(state, "old") }, interrupt.Token));
            state.Cases.Where(result => !result.Finished).Should().NotContain(result => result.Verdict != Verdict.Inconclusive);
        }

        interruptions.Should().BeGreaterThan(5);
        Counts(state).Should().Equal(Counts((Options with { Trials = trials }).Execute()));
    }

    private static List<RunResults> Shards(RunOptions options, int count) =>
        [.. Enumerable.Range(1, count).Select(index => Saved((options with { Shard = (index, count) }).Execute()))];

    private static RunResults Merge(List<RunResults> parts) =>
        ResultsMerge.Merge(Product.Catalog, [.. parts.Select((part, index) => ($"part{index}", part))]);

    private static RunResults Saved(RunResults results)
    {
        using var folder = new TempFolder();
        ResultsFile.Write(results, folder.PathOf("results.json"));
        return StoredResults.Read(Product.Catalog, folder.Root);
    }

    private static List<string> Counts(RunResults results) =>
        [.. results.Cases.Select(result =>
            JsonSerializer.Serialize(new { result.Id, result.Verdict, result.Checks, result.Margin, result.Details }))];
}
