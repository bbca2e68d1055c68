using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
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
    private const long FirstSearchTrial = 1_000_000_000_000;
    private const double SearchBelowDb = 50;
    private const double SearchAboveDb = 30;

    /// <summary>The case's final result.</summary>
    public CaseResult Finish()
    {
        var result = run.Judged();
        if (!run.OwnsMargin)
        {
            return result;
        }

        var gate = options.Baseline?.GateFor(run.Case);
        SearchOutcome? own = null, gated = null;
        if (!run.HasFault && run.Case.Plan.MarginCheck is not null)
        {
            var barred = Barred(result);
            own = options.Margin ? barred ?? Search(run.Case, gate: null) : null;
            if (gate is not null && !run.HasFault)
            {
                var asGated = options.Baseline!.AsGated(run.Case);
                gated = barred ?? (ReferenceEquals(asGated, run.Case) ? own : null) ?? Search(asGated, gate);
            }

            result = run.HasFault ? run.Judged() : result;
        }

        if (own is not null && !run.HasFault)
        {
            double? idealSnrDb = run.Case.FadesPerBlock || own.WantedDbm is not null ? null : run.Case.IdealSnrDb;
            result =
                result with { Margin = own.ToMargin(run.Case.Plan.MarginOriginDb(result.SnrDb!.Value), idealSnrDb), NoMarginReason = own.Reason };
        }

        return judge.WithBaseline(result, options.Baseline?.Compare(run.Case, result, gated));
    }

    // The search starts from the case's own SNR, so --snr changes the margin's reference and nothing else.
    private static (MarginSearch Search, double StartDb) OverSnr(CasePlan plan, FreshTrials trials)
    {
        double ownDb = plan.SnrDb!.Value;
        double lowestDb = Math.Min(ownDb, 0) - SearchBelowDb, highestDb = Math.Min(plan.HighestSnrDb, Math.Max(ownDb, 0) + SearchAboveDb);
        return (new MarginSearch(plan.MarginCheck!, trials.Measure, lowestDb, highestDb), ownDb);
    }

    // The axis is the wanted level less the interferer's. It runs from as strong as the generator keeps clean to as weak as the noise.
    private static (MarginSearch Search, double StartDb) OverInterferer(CasePlan plan, FreshTrials trials, double snrDb, double wantedDbm)
    {
        Tally Measure(double pointDb, long count) => trials.Measure(plan.AtMarginPoint(pointDb, snrDb).Series, snrDb, count);

        var (blocker, check) = (plan.Scenario!.Blocker!, plan.MarginCheck!);
        double strongestDbm = Math.Floor(blocker.HighestLevelDbm(snrDb));
        var search = new MarginSearch(check, Measure, Math.Ceiling(wantedDbm - strongestDbm), Math.Ceiling(wantedDbm - blocker.NoiseDbm))
        {
            IfNeverMet = new(null, $"The {check.Name} limit is not reached even with the interferer as weak as the noise."),
            IfAlwaysMet = new(
                null,
                $"The margin is over {Numbers.Show(Math.Floor(strongestDbm - 1 - blocker.LevelDbm))} dB. "
                + "A stronger interferer would measure its own leakage onto the carrier.")
            { IsUndecided = true },
        };
        return (search, plan.MarginOriginDb(snrDb));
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

    private SearchOutcome Search(TestCase testCase, MarginGate? gate)
    {
        var plan = testCase.Plan;
        var trials = new FreshTrials(plan.Series[0], FirstSearchTrial, order => runOrder(testCase, order));
        double snrDb = judge.SnrOf(testCase)!.Value;
        double? wantedDbm = plan.Scenario?.Blocker?.WantedDbm(snrDb, plan.Scenario.OccupiedHz);
        var (search, startDb) = wantedDbm is null ? OverSnr(plan, trials) : OverInterferer(plan, trials, snrDb, wantedDbm.Value);
        try
        {
            var outcome = gate is null ? search.Run(startDb, firstStepDb: 3) : search.Run(gate.BaselineSnrDb, firstStepDb: 1, gate.IsClear);
            return outcome with { WantedDbm = wantedDbm };
        }
        catch (Exception error) when (error == trials.Latest?.Fault?.Error)
        {
            double? interfererDbm = trials.Latest.Series.Source?.Scenario.Blocker?.LevelDbm;
            run.Close(new CaseFault(testCase, plan.Series[0].Name, trials.Latest.Fault, trials.Latest.SnrDb, interfererDbm));
            return new SearchOutcome(null, error.Message);
        }
    }
}
