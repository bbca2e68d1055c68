using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Runs.Running;

/// <summary>What follows a case's verdict: the search for its margin, and the comparison with the baseline.</summary>
/// <param name="run">A closed case.</param>
/// <param name="options">Say what is wanted.</param>
/// <param name="judge">Of the run.</param>
/// <param name="runOrder">Runs trials. It throws if the run is interrupted.</param>
internal sealed class MarginStep(CaseRun run, RunOptions options, CaseJudge judge, Action<TestCase, TrialOrder> runOrder)
{
    // A search takes its trials from here on, so that they are fresh and can still be replayed by number.
    // The gate's fresh trials lie apart from those, which a baseline of the same seed has used.
    private const long FirstSearchTrial = 1_000_000_000_000, FirstGateTrial = 2_000_000_000_000;
    private const double SearchBelowDb = 50;
    private const double SearchAboveDb = 30;

    // After an exception, the order whose fault it was.
    private (TestCase Case, TrialOrder Order)? latest;

    private double SnrDb => judge.SnrOf(run.Case)!.Value;

    private double OriginDb => run.Case.Plan.MarginOriginDb(SnrDb);

    private double? WantedDbm => run.Case.Plan.Scenario?.Blocker?.WantedDbm(SnrDb, run.Case.Plan.Scenario.OccupiedHz);

    /// <summary>The case's final result.</summary>
    public CaseResult Finish()
    {
        var result = run.Judged();
        if (!run.OwnsMargin)
        {
            return result;
        }

        BaselineComparison? ofMargins = null;
        try
        {
            if (!run.HasFault && run.Case.Plan.MarginCheck is not null)
            {
                var barred = Barred(result);
                var own = options.Margin ? barred ?? OwnSearch() : null;
                if (options.Baseline?.GateFor(run.Case, SnrDb) is { } gate)
                {
                    ofMargins = barred is null ? Gate(gate, options.Baseline, own) : Baseline.Compare(gate, barred, OriginDb);
                }

                double? idealSnrDb = run.Case.FadesPerBlock || WantedDbm is not null ? null : run.Case.IdealSnrDb;
                result = result with { Margin = own?.ToMargin(OriginDb, idealSnrDb), NoMarginReason = own?.Reason };
            }
        }
        catch (Exception error) when (latest is (var testCase, { Fault: { } fault } order) && error == fault.Error)
        {
            double? interfererDbm = order.Series.Source?.Scenario.Blocker?.LevelDbm;
            run.Close(new CaseFault(testCase, order.Series.Name, fault, order.SnrDb, interfererDbm, order.Seed));
            result = run.Judged();
        }

        return CaseJudge.WithBaseline(result, options.Baseline?.Compare(run.Case, result, ofMargins));
    }

    // The search starts from the case's own SNR, so --snr changes the margin's reference and nothing else.
    private SearchOutcome OwnSearch()
    {
        double widthDb = MarginSearch.WidthFor(options.Baseline?.ToleranceDb ?? options.ToleranceDb);
        double startDb = WantedDbm is null ? run.Case.Plan.SnrDb!.Value : OriginDb;
        return Search(run.Case, FirstSearchTrial, widthDb).Run(startDb, firstStepDb: 3) with { WantedDbm = WantedDbm };
    }

    // The baseline's own trials decide if they can. Otherwise today's margin does, measured as finely as the decision needs.
    private BaselineComparison Gate(MarginGate gate, Baseline baseline, SearchOutcome? own)
    {
        var asGated = baseline.AsGated(run.Case);
        var (lowestDb, highestDb) = Range(asGated.Plan);
        var paired = gate.Pair(TrialsOf(asGated, baseline.Seed), baseline.Seed);
        var comparison = paired?.Run(lowestDb, highestDb);
        if (comparison is null)
        {
            bool ownDecides = own is not null && ReferenceEquals(asGated, run.Case) && (own.Crossing is not { } found || gate.IsDecided(found));
            var fresh = ownDecides
                ? own!
                : Search(asGated, FirstGateTrial, gate.FreshWidthDb).Run(gate.BaselineSnrDb, firstStepDb: 1, gate.IsDecided);
            comparison = Baseline.Compare(gate, fresh with { WantedDbm = WantedDbm }, OriginDb);
        }

        if (comparison.Outcome != BaselineOutcome.Regressed || paired?.Examples() is not var (pointDb, numbers))
        {
            return comparison;
        }

        var (series, snrDb) = asGated.Plan.AtMarginPoint(pointDb, SnrDb);
        double? interfererDbm = series.Source?.Scenario.Blocker?.LevelDbm;
        return comparison with { Replay = judge.Replay.For(asGated, series.Name, numbers, snrDb, interfererDbm, baseline.Seed) };
    }

    // Beside an interferer, the axis is the wanted level less its level. That runs from as strong as the generator keeps clean to as weak as the
    // noise.
    private (double LowestDb, double HighestDb) Range(CasePlan plan) => (plan.Scenario?.Blocker, WantedDbm) is ({ } blocker, { } wantedDbm)
        ? (Math.Ceiling(wantedDbm - Math.Floor(blocker.HighestLevelDbm(SnrDb))), Math.Ceiling(wantedDbm - blocker.NoiseDbm))
        : (Math.Min(plan.SnrDb!.Value, 0) - SearchBelowDb, Math.Min(plan.HighestSnrDb, Math.Max(plan.SnrDb.Value, 0) + SearchAboveDb));

    private MarginSearch Search(TestCase testCase, long firstTrial, double widthDb)
    {
        var (check, blocker) = (testCase.Plan.MarginCheck!, testCase.Plan.Scenario?.Blocker);
        var (lowestDb, highestDb) = Range(testCase.Plan);
        return new MarginSearch(check, TrialsOf(testCase, options.Seed), firstTrial, lowestDb, highestDb)
        {
            WidthDb = widthDb,
            IfNeverMet = blocker is null ? null : new(null, $"The {check.Name} limit is not reached even with the interferer as weak as the noise."),
            IfAlwaysMet = blocker is null ? null : OverRange(Math.Floor(Math.Floor(blocker.HighestLevelDbm(SnrDb)) - 1 - blocker.LevelDbm)),
        };
    }

    private static SearchOutcome OverRange(double marginDb) =>
        new(null, $"The margin is over {Numbers.Show(marginDb)} dB. A stronger interferer would measure its own leakage onto the carrier.")
        {
            IsOverRange = true,
        };

    private SeriesTrials TrialsOf(TestCase testCase, long seed)
    {
        void Run(TrialOrder order)
        {
            latest = (testCase, order);
            runOrder(testCase, order);
        }

        return new SeriesTrials(testCase.Plan.Series[0], seed, options.Jobs, Run)
        {
            AtPoint = pointDb => testCase.Plan.AtMarginPoint(pointDb, SnrDb),
        };
    }

    private SearchOutcome? Barred(CaseResult result)
    {
        // A shard holds too few of the noise-only trials to decide them, so it searches, and the merge judges.
        bool holdsPartOfTrials = options is { Trials: not null, Shard.Count: > 1 };
        var unmet = CaseJudge.UnmetNoiseCheck(run.Case.Plan, result.Checks);
        return unmet is null || (unmet.Verdict == Verdict.Inconclusive && holdsPartOfTrials)
            ? null
            : new SearchOutcome(null, CaseJudge.WhyNoMargin(unmet)) { IsUndecided = unmet.Verdict == Verdict.Inconclusive };
    }
}
