using System.Runtime.ExceptionServices;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Runs.Running;

/// <summary>The saved state of an interrupted run, and the file that it came from.</summary>
public sealed record SavedRun(RunResults Results, string Path)
{
    /// <summary>Whether its random seed has not been printed or stored where a receiver could find it.</summary>
    public bool IsSeedUnseen { get; init; }

    /// <summary>Whether all trials of these cases, those still to run included, are made before the seed is shown.</summary>
    public bool KeepsSeedSecret(IEnumerable<string> caseIds) => Results.Settings.RandomSeed == true
        && (IsSeedUnseen || !caseIds.Except(Results.Cases.Where(result => result.Finished).Select(result => result.Id)).Any());
}

/// <summary>Takes up a saved run, once it is sure that the command and the receiver are the same as before.</summary>
internal sealed class Resumption(SavedRun saved, TrialPool pool, CaseJudge judge, Baseline? baseline)
{
    // Nearly any receiver answers noise with nothing, so those trials tell little.
    private const int NoiseSpotChecks = 8;

    private readonly HashSet<SeriesRun> repeated = [];

    /// <summary>Gives each case its saved state, and returns the header of the resumed run.</summary>
    /// <param name="today">The results of this run before any trial.</param>
    /// <param name="runs">Its cases.</param>
    /// <param name="cancellation">Interrupts the spot checks, which leaves the saved run as it is.</param>
    /// <exception cref="InputException">The saved run is another one, or the receiver answers differently now.</exception>
    public RunResults TakeUp(RunResults today, IReadOnlyList<CaseRun> runs, CancellationToken cancellation)
    {
        RequireSameRun(today);
        var environment = today.Environment!;
        var results = saved.Results.Cases.ToDictionary(result => result.Id);
        foreach (var run in runs.Where(run => results.ContainsKey(run.Case.Id)))
        {
            var result = results[run.Case.Id];
            var sittings = result.MeasuredOn
                ?? (run.Series.Count > 0 && HasTrials(result) ? [saved.Results.Environment?.Started ?? environment.Started] : null);
            run.Resume(result with { MeasuredOn = sittings });
            AskAgain(run, result with { MeasuredOn = sittings }, cancellation);
        }

        foreach (var run in runs)
        {
            run.ResumedOn = environment.Started;
        }

        return today with
        {
            Resumed = [.. saved.Results.Resumed ?? [], environment.Started],
            Environment = environment with { Started = saved.Results.Environment?.Started ?? environment.Started },
        };
    }

    private static bool HasTrials(CaseResult result) => result.Finished || result.Evidence.Any(part => part.Trials > 0);

    private static long TrialsToRepeat(TrialSeries series) =>
        series.Checks.OfType<RateCheck>().Select(check => check.TrialsToNoticeTenfold).DefaultIfEmpty(0).Max();

    // Cases that share noise-only trials ask them once.
    private IEnumerable<Question> FirstTrialsOf(SeriesRun series, SeriesEvidence evidence)
    {
        long count = Math.Min(TrialsToRepeat(series.Series), evidence.EndOfKnownFailures() - evidence.FirstTrial);
        if (count > 0 && repeated.Add(series))
        {
            var before = evidence.FailedTrials.Where(trial => trial < evidence.FirstTrial + count).ToList();
            yield return new Question(
                series.OrderFor(evidence.FirstTrial, count), tally => before.Union(tally.FailedTrials).Except(before.Intersect(tally.FailedTrials)));
        }
    }

    private IEnumerable<Question> QuestionsOn(CaseRun run, CaseResult result)
    {
        if (result is { Verdict: Verdict.Error } or { AsksReceiver: false })
        {
            return [];
        }

        // A case that was declined must be declined again.
        if (result is { Finished: true, Checks: [] } && (run.Series.Count > 0 || result is { Watched: null, Verdict: not Verdict.Inconclusive }))
        {
            return [Question.OfDigest(new TrialOrder(run.Case.Plan.Series[0], result.SnrDb ?? 0, first: 0, count: 1), digest: null)];
        }

        var ofVerdict = run.Series.Zip(result.Evidence).SelectMany(pair => Tally.From(pair.Second).SpotChecks
            .Take(pair.First.Series.HasSnr ? int.MaxValue : NoiseSpotChecks)
            .Select(spot => Question.OfDigest(pair.First.OrderFor(spot.Trial), spot.Digest)));
        var ofFirstTrials = run.Series.Zip(result.Evidence, FirstTrialsOf).SelectMany(questions => questions);
        return ofVerdict.Concat(ofFirstTrials).Concat(run.Series.Count == 0 ? QuestionsOnWatched(run.Case, result) : []).Concat(result switch
        {
            _ when (result.Margin ?? result.WatchedCrossing) is { } own => QuestionsOn(own, run.Case, result),
            { Baseline.Measured: { } gated } => QuestionsOn(gated, baseline!.AsGated(run.Case), result),
            { Baseline.Paired: { } paired } =>
                QuestionsOn(paired.SpotChecks, paired.SpotCheckSnrDb, baseline!.AsGated(run.Case), result, paired.Seed),
            _ => [],
        });
    }

    // A gate sent the baseline's trials, and a recording its own.
    private IEnumerable<Question> QuestionsOnWatched(TestCase testCase, CaseResult result)
    {
        var row = baseline?.RowFor(testCase, result.SnrDb);
        return from evidence in result.Watched ?? []
               from spot in evidence.SpotChecks ?? []
               let order = new TrialOrder((row?.Case ?? testCase).SeriesOf(evidence.Series), (row?.Before ?? result).SnrDb ?? 0, spot[0], count: 1)
               {
                   Seed = baseline?.Seed,
               }
               select Question.OfDigest(order, spot[2]);
    }

    private static IEnumerable<Question> QuestionsOn(Margin margin, TestCase testCase, CaseResult result) =>
        QuestionsOn(margin.SpotChecks, margin.Curve.MaxBy(point => point.Trials)?.SnrDb ?? 0, testCase, result, seed: null);

    private static IEnumerable<Question> QuestionsOn(long[][]? spotChecks, double pointDb, TestCase testCase, CaseResult result, long? seed) =>
        from spot in spotChecks ?? []
        let point = testCase.Plan.MarginAxis(result.SnrDb!.Value).At(pointDb)
        select Question.OfDigest(new TrialOrder(point.Series, point.SnrDb, spot[0], count: 1) { Seed = seed }, spot[2]);

    private void RequireSameRun(RunResults today)
    {
        var (before, now) = (saved.Results.Settings.Shard, today.Settings.Shard);
        var dropped = saved.Results.Cases.ExceptBy(today.Cases.Select(result => result.Id), result => result.Id).FirstOrDefault();
        string? difference = Differences.InRun(saved.Results, today)
            ?? (before?.Index == now?.Index && before?.Count == now?.Count ? null : "it is of another --shard")
            ?? (dropped is null ? null : $"it has the case {dropped.Id}, which this run lacks");
        if (difference is not null)
        {
            throw Refusal(difference, "Repeat its command, or use another --out.");
        }
    }

    private void AskAgain(CaseRun run, CaseResult result, CancellationToken cancellation)
    {
        var questions = QuestionsOn(run, result).ToList();
        var orders = questions.ConvertAll(question => question.Order);
        while (orders.Exists(order => order.Left > 0))
        {
            pool.Run(orders);
            cancellation.ThrowIfCancellationRequested();
        }

        foreach (var (order, changedTrials) in questions.OrderBy(question => question.Order.Fault?.Error is not ReceiverException))
        {
            if (order.Fault is { Error: ReceiverException } broken)
            {
                run.Result = new CaseFault(run.Case, order.Series.Name, broken, order.Series.HasSnr ? order.SnrDb : result.SnrDb, Seed: order.Seed)
                    .LaidOver(result, judge.Replay);
                return;
            }

            if (order.Fault?.Error is { } error and not DeclinedException)
            {
                ExceptionDispatchInfo.Throw(error);
            }

            if (changedTrials(order.Tally).Order().ToList() is [var trial, ..])
            {
                throw Refusal(
                    FormattableString.Invariant($"the receiver now answers trial {trial} of {order.Series.Name} in {run.Case.Id} differently"),
                    "It has changed, or its answers depend on earlier requests or on chance. Run it again without --resume.");
            }
        }
    }

    private InputException Refusal(string reason, string remedy) => new($"{saved.Path}: this run cannot resume that one, since {reason}. {remedy}");

    /// <param name="Order">Earlier trials.</param>
    /// <param name="ChangedTrials">Those that today's counts show to be answered differently.</param>
    private sealed record Question(TrialOrder Order, Func<Tally, IEnumerable<long>> ChangedTrials)
    {
        public static Question OfDigest(TrialOrder order, long? digest) =>
            new(order, tally => digest == (tally.SpotChecks is [var spot] ? spot.Digest : null) ? [] : [order.First]);
    }
}
