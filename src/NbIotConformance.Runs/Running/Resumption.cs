using System.Runtime.ExceptionServices;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Ports;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Runs.Running;

/// <summary>The saved state of an interrupted run, and the file that it came from.</summary>
public sealed record SavedRun(RunResults Results, string Path)
{
    /// <summary>False once a run that was left unfinished has shown its random seed.</summary>
    public bool KeptSeedSecret { get; init; } = Results is { Settings.RandomSeed: true, Complete: true };
}

/// <summary>Takes up a saved run, once it is sure that the command and the receiver are the same as before.</summary>
internal sealed class Resumption(SavedRun saved, TrialPool pool, CaseJudge judge, Baseline? baseline)
{
    // Nearly any receiver answers noise with nothing, so those trials tell little.
    private const int NoiseSpotChecks = 8;

    /// <summary>Gives each case its saved state, and returns the header of the resumed run.</summary>
    /// <param name="today">The results of this run before any trial.</param>
    /// <param name="runs">Its cases.</param>
    /// <param name="cancellation">Interrupts the spot checks, which leaves the saved run as it is.</param>
    /// <exception cref="InputException">The saved run is another one, or the receiver answers differently now.</exception>
    public RunResults TakeUp(RunResults today, IReadOnlyList<CaseRun> runs, CancellationToken cancellation)
    {
        RequireSameRun(today);
        var results = saved.Results.Cases.ToDictionary(result => result.Id);
        foreach (var run in runs.Where(run => results.ContainsKey(run.Case.Id)))
        {
            run.Resume(results[run.Case.Id]);
            AskAgain(run, results[run.Case.Id], cancellation);
        }

        var environment = today.Environment!;
        return today with
        {
            Resumed = [.. saved.Results.Resumed ?? [], environment.Started],
            Environment = environment with { Started = saved.Results.Environment?.Started ?? environment.Started },
        };
    }

    private IEnumerable<Question> QuestionsOn(CaseRun run, CaseResult result)
    {
        if (result is { Verdict: Verdict.Error } or { AsksReceiver: false })
        {
            return [];
        }

        // A case that was declined must be declined again.
        if (result is { Finished: true, Checks: [] })
        {
            return [new Question(run.Series[0].OrderFor(0), Digest: null)];
        }

        var ofVerdict = run.Series.Zip(result.Evidence).SelectMany(pair => Tally.From(pair.Second).SpotChecks
            .Take(pair.First.Series.HasSnr ? int.MaxValue : NoiseSpotChecks)
            .Select(spot => new Question(pair.First.OrderFor(spot.Trial), spot.Digest)));
        return ofVerdict.Concat(result switch
        {
            { Margin: { } own } => QuestionsOn(own, run.Case, result),
            { Baseline.Measured: { } gated } => QuestionsOn(gated, baseline!.AsGated(run.Case), result),
            { Baseline.Paired: { } paired } =>
                QuestionsOn(paired.SpotChecks, paired.SpotCheckSnrDb, baseline!.AsGated(run.Case), result, paired.Seed),
            _ => [],
        });
    }

    private static IEnumerable<Question> QuestionsOn(Margin margin, TestCase testCase, CaseResult result) =>
        QuestionsOn(margin.SpotChecks, margin.Curve.MaxBy(point => point.Trials)?.SnrDb ?? 0, testCase, result, seed: null);

    private static IEnumerable<Question> QuestionsOn(long[][]? spotChecks, double pointDb, TestCase testCase, CaseResult result, long? seed) =>
        from spot in spotChecks ?? []
        let point = testCase.Plan.AtMarginPoint(pointDb, result.SnrDb!.Value)
        select new Question(new TrialOrder(point.Series, point.SnrDb, spot[0], count: 1) { Seed = seed }, spot[2]);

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
        while (questions.Select(question => question.Order).Where(order => order.Left > 0).ToList() is [_, ..] orders)
        {
            pool.Run(orders);
            cancellation.ThrowIfCancellationRequested();
        }

        foreach (var (order, digest) in questions.OrderBy(question => question.Order.Fault?.Error is not ReceiverException))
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

            if (digest != (order.Tally.SpotChecks is [var spot] ? spot.Digest : null))
            {
                throw Refusal(
                    FormattableString.Invariant($"the receiver now answers trial {order.First} of {order.Series.Name} in {run.Case.Id} differently"),
                    "It has changed, or its answers depend on earlier requests or on chance. Run it again without --resume.");
            }
        }
    }

    private InputException Refusal(string reason, string remedy) => new($"{saved.Path}: this run cannot resume that one, since {reason}. {remedy}");

    private sealed record Question(TrialOrder Order, long? Digest);
}
