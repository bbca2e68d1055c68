using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Hosting;
using NbIotConformance.Harness.Margins;
using NbIotConformance.Harness.Statistics;
using NbIotConformance.Harness.Trials;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Runs;

/// <summary>One case on its way through a run.</summary>
internal sealed class CaseRun(TestCase testCase, double? snrDb, IReadOnlyList<SeriesRun> series, bool searchesMargin)
{
    // A margin search takes its trials from here on, so that they are fresh and can still be replayed by number.
    private const long FirstSearchTrial = 1_000_000_000_000;
    private const double SearchBelowDb = 50;
    private const double SearchAboveDb = 30;

    private (Exception Error, long Trial, double SnrDb)? searchFault;
    private MarginSearch? marginSearch;
    private CaseResult? untouched;

    public TestCase Case { get; } = testCase;

    public IReadOnlyList<SeriesRun> Series { get; } = series;

    /// <summary>Null until the case is finished.</summary>
    public CaseResult? Result { get; set; }

    public bool HasFault => Series.Any(run => run.Fault is not null);

    /// <summary>What is known so far of a case that is not finished.</summary>
    public CaseResult Snapshot(ReplayCommand replay)
    {
        const string Reason = "The run was interrupted before this case was finished; --resume continues it.";
        return Series.Any(run => run.Tally.Trials > 0)
            ? CaseJudge.AsUnfinished(Judge(replay), Reason)
            : untouched ??= CaseJudge.AsUnfinished(Judge(replay), Reason);
    }

    /// <summary>The final result, once the series are done. It looks for the margin if that is wanted.</summary>
    /// <exception cref="OperationCanceledException">The run was interrupted.</exception>
    public CaseResult Finish(RunOptions options, ReplayCommand replay, Action<TrialOrder> run)
    {
        var result = Judge(replay);
        var gate = options.Baseline?.GateFor(Case);
        SearchOutcome? search = null;
        if (!HasFault && searchesMargin && (options.Margin || gate is not null) && snrDb is { } caseSnrDb
            && Series[0].Series is { HasSnr: true, Checks: [RateCheck check, ..] })
        {
            search = CaseJudge.WhyNoMargin(Case.Plan, result.Checks) is { } reason
                ? new SearchOutcome(null, reason)
                : Search(check, options.Margin ? null : gate, run);
            result = options.Margin ? WithMargin(result, search, caseSnrDb, check) : result;
        }

        result = WithFault(result, replay);
        return CaseJudge.WithBaseline(result, searchesMargin ? options.Baseline?.Compare(Case, result, search) : null);
    }

    private CaseResult Judge(ReplayCommand replay) =>
        CaseJudge.Judge(Case, snrDb, [.. Series.Select(run => run.Tally)], replay) with { Evidence = [.. Series.Select(run => run.ToEvidence())] };

    private SearchOutcome Search(RateCheck check, MarginGate? gate, Action<TrialOrder> run)
    {
        long next = FirstSearchTrial;
        Tally Measure(double atDb, long trials)
        {
            var tally = new Tally();
            while (tally.Trials < trials)
            {
                var order = new TrialOrder(Series[0].Series, atDb, next, trials - tally.Trials);
                run(order);
                if (order.Fault is var (error, trial))
                {
                    searchFault = (error, trial, atDb);
                    throw error;
                }

                tally.Merge(order.Tally);
                next += order.Tally.Trials;
            }

            return tally;
        }

        // The search starts from the case's own SNR, so --snr changes the margin's reference and nothing else.
        double ownDb = Case.Plan.SnrDb!.Value;
        marginSearch = new MarginSearch(
            check, Measure, Math.Min(ownDb, 0) - SearchBelowDb, Math.Min(Case.Plan.HighestSnrDb, Math.Max(ownDb, 0) + SearchAboveDb));
        try
        {
            return gate is null ? marginSearch.Run(ownDb, firstStepDb: 3) : marginSearch.Run(gate.BaselineSnrDb, firstStepDb: 1, gate.IsClear);
        }
        catch (Exception error) when (error == searchFault?.Error)
        {
            return new SearchOutcome(null, error.Message);
        }
    }

    private CaseResult WithMargin(CaseResult result, SearchOutcome search, double caseSnrDb, Check check) => search.Crossing is not { } crossing
        ? result with { NoMarginReason = search.Reason }
        : result with
        {
            Margin = new Margin
            {
                RequiredSnrDb = Math.Round(crossing.SnrDb, 3),
                Db = Math.Round(caseSnrDb - crossing.SnrDb, 3),
                LowDb = Math.Round(caseSnrDb - crossing.HighDb, 3),
                HighDb = Math.Round(caseSnrDb - crossing.LowDb, 3),
                IdealSnrDb = Case.IdealSnrDb,
                Check = check.Name,
                Curve = marginSearch!.Curve(),
            },
        };

    private CaseResult WithFault(CaseResult result, ReplayCommand replay)
    {
        var faults = Series.Where(run => run.Fault is not null)
            .Select(run => (run.Series.Name, run.Fault!.Value.Error, run.Fault.Value.Trial, SnrDb: snrDb)).ToList();
        if (searchFault is { } inSearch)
        {
            faults.Add((Series[0].Series.Name, inSearch.Error, inSearch.Trial, inSearch.SnrDb));
        }

        if (faults.Count == 0)
        {
            return result;
        }

        var (name, error, trial, atDb) = faults.MinBy(fault => fault.Error is DeclinedException);
        return error is DeclinedException
            ? result with { Verdict = Verdict.Skipped, Reason = error.Message, Checks = [], Details = new(), Replays = [], Evidence = [] }
            : result with
            {
                Verdict = Verdict.Error,
                Reason = FormattableString.Invariant($"On trial {trial} of {name}: {error.Message}"),
                Replays = [replay.For(Case, name, [trial], atDb), .. result.Replays],
            };
    }
}
