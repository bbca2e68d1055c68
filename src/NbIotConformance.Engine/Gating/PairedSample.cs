using MathNet.Numerics;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Engine.Gating;

/// <summary>One of a baseline's trials.</summary>
/// <param name="AxisDb">At which it ran.</param>
/// <param name="Outcome">How it fared.</param>
/// <param name="Rate">The baseline's error rate at that level.</param>
/// <param name="Weight">What each of its errors adds to the mean rate, when all trials of its stratum are counted.</param>
internal sealed record BaselineTrial(double AxisDb, TrialOutcome Outcome, double Rate, double Weight)
{
    public bool Equals(BaselineTrial? other) => (AxisDb, Outcome) == (other?.AxisDb, other?.Outcome);

    public override int GetHashCode() => HashCode.Combine(AxisDb, Outcome);

    public double ExcessErrors(TrialOutcome today) => today.Errors - Outcome.Errors - (Rate * (today.Units - Outcome.Units));

    public bool IsWorse(TrialOutcome today) => (long)today.Errors * Outcome.Units > (long)Outcome.Errors * today.Units;
}

/// <summary>The trials that a baseline's crossing rests on, and the part of them that a look of the gate sends.</summary>
internal sealed class PairedSample
{
    // A loss of this many tolerances must not get past the first look.
    private const double CaughtTolerances = 1.6;

    // The first look is so large that such a loss would change this many of its trials. Three are missed 5 times in 100, and five 7 times
    // in 1,000. So few are left only by errors that come at any strength, since any other loss changes the closest trials too.
    // Those count towards the look, and so do the first trials at the case's own conditions.
    private const double ChangedIfRare = 3, ChangedOtherwise = 5, RareRate = 0.05;
    private const int FewestInRareStratum = 24, FewestInFirstLook = 4;
    private const double FloorSigmas = 2;

    private readonly List<BaselineTrial>[] strata;
    private readonly double[] shares;
    private readonly int[] firstLook;
    private readonly double allowedRate, errorsInCluster;

    public PairedSample(StratifiedCurve curve, double fromDb, double toDb, double toleranceDb)
    {
        var points = curve.Within(fromDb, toDb);
        var variance = new PooledVariance(points, curve.Check);
        var fit = curve.Fit(fromDb, toDb);
        (allowedRate, SteepnessPerDb) = (curve.Check.AllowedErrorRate, fit.SteepnessPerDb);
        bool areErrorsRare = allowedRate < RareRate;
        Closest = ClosestTrials.Of(curve);
        shares = [.. curve.Draws.Select((_, stratum) => points[0].ShareOf(stratum))];

        // Each point weighs by its trials over the deviation of one, so that the mean speaks of the crossing and not of the lowest point.
        double[] weights = [.. points.Select(point => point.Trials / Math.Sqrt(fit.RateAt(point.AxisDb) * (1 - fit.RateAt(point.AxisDb))))];
        weights = [.. weights.Select(weight => weight / weights.Sum())];
        MeanRate = points.Zip(weights, (point, weight) => point.Rate * weight).Sum();
        errorsInCluster = Math.Max(1, points.Average(point => point.MeanUnits) / variance.UnitsPerPlainTrial);
        strata = [.. shares.Select((_, stratum) => Shuffled(points.Zip(weights).SelectMany(pair => TrialsOf(pair.First, stratum, pair.Second))))];

        double addedRate = FallOf(allowedRate, CaughtTolerances * toleranceDb);
        double plainTrials = (areErrorsRare ? ChangedIfRare : ChangedOtherwise) / (Math.Max(1e-12, addedRate) * variance.UnitsPerPlainTrial);
        plainTrials -= Closest.Count(trial => trial.Outcome.Errors < trial.Outcome.Units) + (areErrorsRare ? WatchedTrials.FewestInFirstLook : 0);
        double InFirstLook(double share) => Math.Max(areErrorsRare ? FewestInRareStratum : 1, share * Math.Max(FewestInFirstLook, plainTrials));
        firstLook = [.. shares.Zip(strata, (share, trials) => (int)Math.Min(trials.Count, Math.Ceiling(InFirstLook(share))))];
    }

    public double SteepnessPerDb { get; }

    public double MeanRate { get; }

    public int Trials => strata.Sum(trials => trials.Count);

    /// <inheritdoc cref="ClosestTrials"/>
    public IReadOnlyList<BaselineTrial> Closest { get; }

    /// <summary>This part of each stratum, and never less than the first look. The choice does not depend on how the trials fared.</summary>
    public IEnumerable<BaselineTrial> Look(double part) => strata.SelectMany((trials, stratum) => trials.Take(CountIn(stratum, part)));

    /// <summary>
    /// The weighted change in the error rate, from the trials of a look. Its variance is the sum of the squared changes, so it is small
    /// if the receiver errs on the same trials as before, and that of two independent runs if it errs on others.
    /// </summary>
    public PairedTrials Compare(double part, double shiftDb, IReadOnlyDictionary<BaselineTrial, TrialOutcome> today)
    {
        double change = 0, variance = 0;
        int sent = 0, worse = 0, better = 0;
        foreach (var (stratum, trials) in strata.Index())
        {
            int count = CountIn(stratum, part);
            double scale = (double)trials.Count / count;
            foreach (var trial in trials.Take(count))
            {
                var outcome = today[trial];
                double added = scale * trial.Weight * trial.ExcessErrors(outcome);
                change += added;
                variance += added * added;
                worse += trial.IsWorse(outcome) ? 1 : 0;
                better += outcome != trial.Outcome && !trial.IsWorse(outcome) ? 1 : 0;
            }

            // A change that no trial has shown may still be there.
            variance += shares[stratum] * Math.Pow(scale * trials.Average(trial => trial.Weight) * errorsInCluster, 2);
            sent += count;
        }

        return new PairedTrials
        {
            Seed = 0,
            ShiftDb = shiftDb,
            Trials = sent,
            Worse = worse,
            Better = better,
            BaselineRate = Estimate.Tidy(MeanRate)!.Value,
            RateChange = Estimate.Tidy(change)!.Value,
            StandardError = Estimate.Tidy(Math.Sqrt(variance))!.Value,
            SteepnessPerDb = Math.Round(SteepnessPerDb, 4),
        };
    }

    /// <summary>
    /// Whether a look rules out an error floor that costs well over the threshold. A floor flattens the curve,
    /// so the baseline's slope would make too little of it.
    /// </summary>
    public bool RulesOutFloor(PairedTrials paired, double thresholdDb) => paired.RateChange + (FloorSigmas * paired.StandardError)
        < FallOf(allowedRate, CaughtTolerances * thresholdDb) - FallOf(MeanRate, paired.ShiftDb);

    private static IEnumerable<BaselineTrial> TrialsOf(StratifiedPoint point, int stratum, double pointWeight)
    {
        double rate = point.Rate, weight = pointWeight * point.ShareOf(stratum) / point.Strata[stratum].Trials / point.MeanUnits;
        return point.Strata[stratum].Outcomes.Select(outcome => new BaselineTrial(point.AxisDb, outcome, rate, weight));
    }

    private static List<BaselineTrial> Shuffled(IEnumerable<BaselineTrial> trials)
    {
        var random = new RandomStream();
        return [.. trials.OrderBy(_ => random.NextBits())];
    }

    // How far an error rate on the baseline's curve falls with so much more level.
    private double FallOf(double rate, double db) => rate - SpecialFunctions.Logistic(SpecialFunctions.Logit(rate) - (SteepnessPerDb * db));

    private int CountIn(int stratum, double part) => Math.Max(firstLook[stratum], (int)Math.Ceiling(part * strata[stratum].Count));
}
