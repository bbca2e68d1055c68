using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Gating;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Runs.Running;

/// <summary>Searches for a case's margin, and keeps the trials at its own conditions that a later gate sends again.</summary>
/// <param name="testCase">The case.</param>
/// <param name="options">Say what is wanted.</param>
/// <param name="judge">Of the run.</param>
/// <param name="runner">Runs trials.</param>
/// <param name="watchedRuns">Draws from the run's seed.</param>
internal sealed class MarginStep(TestCase testCase, RunOptions options, CaseJudge judge, ITrialRunner runner, WatchedRuns watchedRuns)
{
    // A search takes its trials from here on, so that they are fresh and can still be replayed by number.
    private const long FirstSearchTrial = 1_000_000_000_000;

    /// <summary>After <see cref="Measure"/>, the search for the margin, or why there was none.</summary>
    public SearchOutcome? Search { get; private set; }

    private MarginAxis Axis => testCase.Plan.MarginAxis(judge.SnrOf(testCase)!.Value);

    /// <summary>Why a case gets no margin, if its verdict on a noise-only check forbids one.</summary>
    public static SearchOutcome? Barred(TestCase testCase, CaseResult result, RunOptions options)
    {
        // A shard holds too few of the noise-only trials to decide them, so it searches, and the merge judges.
        bool holdsPartOfTrials = options is { Trials: not null, Shard.Count: > 1 };
        var unmet = CaseJudge.UnmetNoiseCheck(testCase.Plan, result.Checks);
        return unmet is null || (unmet.Verdict == Verdict.Inconclusive && holdsPartOfTrials)
            ? null
            : new SearchOutcome(null, CaseJudge.WhyNoMargin(unmet)) { IsUndecided = unmet.Verdict == Verdict.Inconclusive };
    }

    public static double WidthDb(RunOptions options) => options.Purpose == Purpose.Record
        ? MarginSearch.RecordedWidthFor(options.ToleranceDb ?? Baseline.DefaultToleranceDb)
        : MarginSearch.WidthFor(options.Baseline?.ToleranceDb ?? options.ToleranceDb);

    /// <summary>The series of which a run sends trials for a later gate, unless those of its verdict serve.</summary>
    public static IEnumerable<TrialSeries> WatchedSeries(TestCase testCase, RunOptions options) => testCase.Plan.Series.Where(series =>
        options.Purpose == Purpose.Record || (options.Trials is null && series is { Responder: null, Checks: [RateCheck, ..] }));

    /// <exception cref="SearchFaultException">The receiver broke or declined.</exception>
    public CaseResult Measure(CaseResult result)
    {
        var wanted = WatchedSeries(testCase, options).Where(series => !ServesGate(result, series))
            .Select(series => (series, WatchedTrials.CountFor(series))).ToList();
        var watched = watchedRuns.Send(runner, wanted, result.SnrDb ?? 0);
        result = result with { Watched = watched.Count > 0 ? [.. watched.Select(trials => trials.ToEvidence())] : null };
        return options.Purpose == Purpose.Record ? Recorded(result, watched)
            : testCase.Plan.MarginCheck is null ? result
            : WithMargin(result, Barred(testCase, result, options) ?? RunSearch());
    }

    private static bool ServesGate(CaseResult result, TrialSeries series) =>
        series.Figures.Count == 0 && BaselineRow.WatchedIn(result, series)?.KnownTrials >= WatchedTrials.CountFor(series);

    // Too many false alarms leave a row without a margin. Its crossing still shows a loss.
    private CaseResult Recorded(CaseResult result, List<WatchedTrials> watched)
    {
        var checks = judge.Judge(testCase, watched.ConvertAll(trials => trials.Tally)).Checks;
        result = result with { Checks = [.. checks.Select(check => check with { Verdict = Verdict.Inconclusive })] };
        result = testCase.Plan.MarginCheck is null ? result : WithMargin(result, RunSearch(isMetAtOrigin: checks[0].FailedTrials == 0));
        return result.Margin is not null && CaseJudge.UnmetNoiseCheck(testCase.Plan, checks) is { Verdict: Verdict.Fail } unmet
            ? result with { Margin = null, WatchedCrossing = result.Margin, NoMarginReason = CaseJudge.WhyNoMargin(unmet) }
            : result;
    }

    private CaseResult WithMargin(CaseResult result, SearchOutcome search)
    {
        Search = search;
        double? idealSnrDb = testCase.FadesPerBlock || Axis is not SnrAxis ? null : testCase.IdealSnrDb;
        return result with { Margin = search.ToMargin(Axis, idealSnrDb), NoMarginReason = search.Reason, Curve = search.CurveWithoutCrossing() };
    }

    // The search starts from the case's own SNR, so --snr changes the margin's reference and nothing else.
    private SearchOutcome RunSearch(bool isMetAtOrigin = false)
    {
        const double StepDb = 3;
        double startDb = Axis is SnrAxis ? testCase.Plan.SnrDb!.Value : Axis.OriginDb;
        return Axis.Search(runner, options.Seed, FirstSearchTrial, WidthDb(options)).Run(isMetAtOrigin ? startDb - StepDb : startDb, StepDb);
    }
}
