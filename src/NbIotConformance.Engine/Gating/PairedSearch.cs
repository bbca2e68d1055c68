using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Gating;

/// <summary>
/// Sends a baseline's own trials again. If the first few fare as before, nothing has changed. Otherwise it looks for the shift
/// in level at which the receiver errs as often as the baseline did, with as many of the trials as the gate's decision needs.
/// </summary>
public sealed class PairedSearch
{
    // Further out, the baseline's slope may say little of today's curve, and fresh trials are precise enough.
    // Both are in tolerances, of no less than the usual one.
    private const double WidestShift = 2.5, WidestChange = 3, UsualToleranceDb = 0.5;
    private const int MostShifts = 8;
    private const double ShiftSigmas = 2, ShiftLogOdds = 0.7, SureSigmas = 6;
    private const int FewestForVariance = 24, MostExamples = 10, EnoughExamples = 3;

    private static readonly double[] Parts = [0, 0.25, 0.5, 1];

    private readonly PairedSample sample;
    private readonly MarginGate gate;
    private readonly ISearchTrials trials;
    private readonly long seed;
    private readonly Dictionary<double, Dictionary<BaselineTrial, TrialOutcome>> byShift = [];
    private readonly Dictionary<double, Tally> tallies = [];

    internal PairedSearch(PairedSample sample, MarginGate gate, ISearchTrials trials, long seed) =>
        (this.sample, this.gate, this.trials, this.seed) = (sample, gate, trials, seed);

    private double WidestShiftDb => WidestShift * Math.Max(UsualToleranceDb, gate.ToleranceDb);

    private double WidestChangeDb => WidestChange * Math.Max(UsualToleranceDb, gate.ToleranceDb);

    /// <summary>Whether the trials that lay closest to the receiver's threshold fare as before.</summary>
    public bool AreClosestSame() => IsSame(sample.Closest);

    /// <summary>The comparison, or null if fresh trials would decide it better.</summary>
    /// <param name="lowestDb">The lowest level that the case can run at.</param>
    /// <param name="highestDb">The highest.</param>
    public BaselineComparison? Run(double lowestDb, double highestDb)
    {
        if (AreClosestSame() && IsSame(sample.Look(part: 0)))
        {
            var same = Look(part: 0, shiftDb: 0);
            return gate.Compare(WithSpotChecks(same), isClear: same.Trials < sample.Trials);
        }

        double shiftDb = 0;
        for (int look = 1, shifts = 0; shifts <= MostShifts;)
        {
            var paired = Look(Parts[look], shiftDb);
            var loss = Loss.Of(paired);
            if (IsOffCentre(paired, loss))
            {
                double nextDb = Math.Clamp(Math.Round(loss.Db, 2), -WidestShiftDb, WidestShiftDb);
                if (nextDb == shiftDb || sample.Look(part: 1).Any(trial => trial.AxisDb + nextDb < lowestDb || trial.AxisDb + nextDb > highestDb))
                {
                    return null;
                }

                (shiftDb, shifts) = (nextDb, shifts + 1);
            }
            else if (paired.Trials == sample.Trials)
            {
                var found = gate.WantsFreshTrials(loss) ? null : Accepted(paired, isClear: false);
                return found is { Outcome: BaselineOutcome.Regressed } && MayBeChance(loss) ? null : found;
            }
            else if (paired.Trials >= FewestForVariance && gate.IsDecided(loss) && Accepted(paired, isClear: true) is { } early)
            {
                return early;
            }
            else
            {
                look++;
            }
        }

        return null;
    }

    /// <summary>Whether the receiver errs clearly more often on all the baseline's trials, at their own levels.</summary>
    public bool ErrsMoreOften() => Look(part: 1, shiftDb: 0) is var all && all.RateChange >= MarginGate.ChanceSigmas * all.StandardError;

    /// <summary>Trials of one level that go worse than in the baseline: where there are any, those in which the baseline had no error.</summary>
    public (double AxisDb, long[] Numbers)? Examples()
    {
        var worse = Worse(trial => trial.Outcome.Errors == 0) is [_, ..] wereRight ? wereRight : Worse(_ => true);
        var most = worse.GroupBy(trial => trial.AxisDb).MaxBy(group => (group.Count(), group.Key));
        return most is null ? null : (most.Key, [.. most.Select(trial => trial.Outcome.Number).Order().Take(MostExamples)]);
    }

    private bool IsSame(IEnumerable<BaselineTrial> wanted) => Send(wanted, shiftDb: 0).All(pair => pair.Key.Outcome == pair.Value);

    private List<BaselineTrial> Worse(Func<BaselineTrial, bool> isWanted)
    {
        List<BaselineTrial> worse = [];
        foreach (double part in Parts.TakeWhile(_ => worse.Count < EnoughExamples))
        {
            var sent = Send(sample.Look(part).Where(isWanted), shiftDb: 0);
            worse = [.. sent.Where(pair => isWanted(pair.Key) && pair.Key.IsWorse(pair.Value)).Select(pair => pair.Key)];
        }

        return worse;
    }

    private BaselineComparison? Accepted(PairedTrials paired, bool isClear)
    {
        var comparison = gate.Compare(WithSpotChecks(paired), isClear);
        bool isSafe = comparison.Outcome == BaselineOutcome.Regressed || sample.RulesOutFloor(paired, comparison.TripsAtDb!.Value);
        return isSafe && Math.Abs(comparison.ChangeDb!.Value) <= WidestChangeDb ? comparison : null;
    }

    // A baseline whose slope is steep by luck makes a loss look surer than it is. At the baseline's own levels the errors speak without a slope.
    private bool MayBeChance(Loss loss) => loss.Db < SureSigmas * loss.ErrorDb && !ErrsMoreOften();

    // Small corrections are not worth sending the trials again.
    private bool IsOffCentre(PairedTrials paired, Loss loss)
    {
        double smallestDb = Math.Min(Math.Clamp(0.4 * gate.ToleranceDb, 0.05, 0.25), ShiftLogOdds / paired.SteepnessPerDb);
        return Math.Abs(loss.Db - paired.ShiftDb) > Math.Max(smallestDb, ShiftSigmas * Loss.SamplingErrorDb(paired));
    }

    private PairedTrials Look(double part, double shiftDb) => sample.Compare(part, shiftDb, Send(sample.Look(part), shiftDb)) with { Seed = seed };

    private PairedTrials WithSpotChecks(PairedTrials paired)
    {
        var (axisDb, tally) = tallies.MaxBy(point => (point.Value.Trials, -point.Key));
        return paired with { SpotCheckSnrDb = axisDb, SpotChecks = tally.ToEvidence("", firstTrial: 0).SpotChecks };
    }

    // Returns all that has been sent at this shift. No trial is sent twice at the same one.
    private Dictionary<BaselineTrial, TrialOutcome> Send(IEnumerable<BaselineTrial> wanted, double shiftDb)
    {
        var known = byShift.GetValueOrDefault(shiftDb) ?? (byShift[shiftDb] = []);
        foreach (var point in wanted.Distinct().Where(trial => !known.ContainsKey(trial)).GroupBy(trial => trial.AxisDb).ToList())
        {
            double axisDb = Math.Round(point.Key + shiftDb, 6);
            var sent = point.OrderBy(trial => trial.Outcome.Number).ToList();
            tallies.TryAdd(axisDb, new Tally());
            foreach (var (trial, outcome) in sent.Zip(trials.Run(axisDb, [.. sent.Select(trial => trial.Outcome.Number)], tallies[axisDb])))
            {
                known[trial] = outcome;
            }
        }

        return known;
    }
}
