using NbIotConformance.Engine.Statistics;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Engine.Margins;

/// <summary>
/// Finds the SNR at which a check's limit is just met. A few short looks locate it; after that every trial goes to a pair of
/// points on either side, whose spacing follows the curve's steepness, until the interval is narrow enough.
/// </summary>
/// <remarks>In fading, the trials at each point are drawn from <see cref="FadeStrata"/>, and their counts are weighted.</remarks>
public sealed class MarginSearch
{
    public const double WidestIntervalDb = 0.6;

    internal const double NarrowestIntervalDb = 0.15;
    internal const long MostTrials = 1_000_000;

    // An interval this many tolerances wide lets the gate trip at its tolerance.
    private const double WidthPerTolerance = 1.2;

    // A line fits the log-odds only near the crossing: the pair sits this far from the limit's, and at most 1 dB from it.
    private const double PairLogOdds = 0.8;
    private const double FirstPairDb = 0.7;
    private const double WidestPairDb = 1;
    private const double ShallowPairDb = 0.8;
    private const double NarrowestPairDb = 0.05;
    private const double FittedPairs = 1.8;

    // On a steep curve of rare errors, the upper point holds few of them. So the pair leans: that point moves in and takes more trials.
    // With less of the trials there, the crossing would hang on the slope, and a slope that is steep by luck flatters the receiver.
    private const double LeanOfRareErrors = 0.45, LeanOfTheirTrials = 0.7;

    // A slope that is too steep by chance makes the interval look narrow. So the search may not stop until the slope is well known
    // and rests on enough errors and trials that such luck is out of reach. A caller that needs less precision may stop on less of both.
    private const double SteepnessSigmas = 3.5;
    private const double FewestErrors = 50;
    private const double FewestDegreesOfFreedom = 32;
    private const double EarlySteepnessSigmas = 3;
    private const double EarlyFewestErrors = 25;
    private const double EarlyFewestDegreesOfFreedom = 16;

    // A bend in the curve shifts the line's crossing by the square of the pair's distance. This allows for the bend of fading and HARQ curves.
    private const double BendAllowancePerDb = 0.03;

    // An error floor bends the curve further, and always puts the line's crossing too high. It shows in the cost: a rare error's
    // search takes the trials that would hold 50 to 100 of them at the limit, and with a floor 300 or more.
    private const double FloorAllowancePerDb = 0.04, ErrorsOfFloor = 250;

    // The shares of the strata may add this part to the variance that the trials leave.
    private const double VarianceOfShares = 0.125;

    private const int FewestDrawsInLook = 4, FewestTurnsInLook = 24, StepsInLook = 4;
    private const double ErrorsInLook = 1.2;

    private readonly RateCheck check;
    private readonly ISearchTrials trials;
    private readonly FadeStrata strata;
    private readonly StratifiedCurve curve;
    private readonly Dictionary<double, long> ordered = [];
    private readonly double lowestDb, highestDb;
    private readonly long shortLook;

    /// <param name="check">The limit.</param>
    /// <param name="trials">Runs the trials.</param>
    /// <param name="firstTrial">The search uses numbers from here on, and none twice.</param>
    /// <param name="lowestDb">The lowest SNR to try.</param>
    /// <param name="highestDb">The highest.</param>
    public MarginSearch(RateCheck check, ISearchTrials trials, long firstTrial, double lowestDb, double highestDb)
    {
        (this.check, this.trials, this.lowestDb, this.highestDb) = (check, trials, lowestDb, highestDb);
        strata = new FadeStrata(trials, firstTrial, check.AllowedErrorRate);
        curve = new StratifiedCurve(check, strata.Draws);
        shortLook = Math.Max(FewestDrawsInLook, (long)Math.Max(FewestTurnsInLook, ErrorsInLook / check.AllowedErrorRate) / check.Turns);
    }

    public long Trials => curve.Trials;

    /// <summary>The widest 95 % interval that will do. If the trials run out first, <see cref="WidestIntervalDb"/> does too.</summary>
    public double WidthDb { get; init; } = WidestIntervalDb;

    /// <summary>What to report if the limit is missed even at the top of the range, where the axis is not an SNR.</summary>
    public SearchOutcome? IfNeverMet { get; init; }

    /// <summary>The same, if it is met even at the bottom.</summary>
    public SearchOutcome? IfAlwaysMet { get; init; }

    /// <summary>How narrow the margins of a baseline must be for a tolerance.</summary>
    public static double WidthFor(double? toleranceDb) =>
        Math.Clamp(WidthPerTolerance * toleranceDb ?? WidestIntervalDb, NarrowestIntervalDb, WidestIntervalDb);

    /// <param name="startDb">Where to look first.</param>
    /// <param name="firstStepDb">How far off that may well be.</param>
    /// <param name="isEnough">Lets the caller stop at a wider interval than <see cref="WidthDb"/>.</param>
    public SearchOutcome Run(double startDb, double firstStepDb, Func<Crossing, bool>? isEnough = null)
    {
        double centreDb = Locate(Math.Clamp(startDb, lowestDb, highestDb), firstStepDb), pairDb = FirstPairDb;
        double budget = Math.Min(MostTrials, 30 * check.TrialCap * WidestIntervalDb / WidthDb);
        for (long more = shortLook; ;)
        {
            centreDb = Math.Clamp(centreDb, lowestDb + pairDb, highestDb - pairDb);
            var (belowDb, aboveDb) = MeasurePair(centreDb, pairDb, more);
            if (OutOfRange() is { } outcome)
            {
                return outcome;
            }

            var near = curve.Within(Math.Min(belowDb, centreDb - (FittedPairs * pairDb)), Math.Max(aboveDb, centreDb + (FittedPairs * pairDb)));
            var variance = new PooledVariance(near, check);
            strata.RateAtLeast(variance.Between * near.Sum(point => 1 / variance.VarianceOf(point)) / VarianceOfShares);
            var fit = curve.Fit(near[0].SnrDb, near[^1].SnrDb);
            bool isSpent = Trials >= budget;
            if (WithBend(fit, belowDb, aboveDb) is { } found
                && (IsPrecise(fit, variance, found, isSpent ? WidestIntervalDb : WidthDb)
                    || (IsUsable(fit, variance) && isEnough?.Invoke(found) == true)))
            {
                return new(found, null) { Curve = curve, FittedDb = [near[0].SnrDb, near[^1].SnrDb] };
            }

            // The gate needs a slope, so a line is preferred for as long as there is hope of one.
            if (curve.Cliff() is { } cliff && (isSpent || IsSheer(cliff)))
            {
                return new(cliff, null) { Curve = curve };
            }

            if (isSpent)
            {
                return new(
                    null, FormattableString.Invariant($"After {Trials} trials the curve near {centreDb:0.0} dB was too flat to place the crossing."));
            }

            (centreDb, pairDb) = NextPair(fit, centreDb, pairDb);
            more = Math.Max(shortLook, near.Sum(point => point.Trials) / 48);
        }
    }

    private Crossing? WithBend(CrossingFit fit, double belowDb, double aboveDb)
    {
        double squareDb = Math.Pow((aboveDb - belowDb) / 2, 2), allowanceDb = BendAllowancePerDb * squareDb;
        bool mayHaveFloor = check.AllowedErrorRate < FadeStrata.RareRate
            && Trials * check.AllowedErrorRate > ErrorsOfFloor * Math.Pow(WidestIntervalDb / WidthDb, 2);
        return fit.Crossing is var (snrDb, lowDb, highDb) && snrDb >= belowDb && snrDb <= aboveDb
            ? new Crossing(snrDb, lowDb - allowanceDb - (mayHaveFloor ? FloorAllowancePerDb * squareDb : 0), highDb + allowanceDb)
            : null;
    }

    // Results are rounded to 0.001 dB, which must not push the interval over its width.
    private static bool IsPrecise(CrossingFit fit, PooledVariance variance, Crossing found, double widthDb) => found.WidthDb <= widthDb - 0.002
        && fit.SteepnessSigmas >= SteepnessSigmas && fit.EffectiveErrors >= FewestErrors && variance.DegreesOfFreedom >= FewestDegreesOfFreedom;

    private static bool IsUsable(CrossingFit fit, PooledVariance variance) => fit.SteepnessSigmas >= EarlySteepnessSigmas
        && fit.EffectiveErrors >= EarlyFewestErrors && variance.DegreesOfFreedom >= EarlyFewestDegreesOfFreedom;

    private bool IsSheer(Crossing cliff) => curve.At(cliff.HighDb).Rate == 0 && curve.At(cliff.LowDb).Rate > (1 + check.AllowedErrorRate) / 2;

    private static (double CentreDb, double PairDb) NextPair(CrossingFit fit, double centreDb, double pairDb)
    {
        if (fit.Crossing is not { } crossing)
        {
            // With no slope to follow yet, move only if both points are clearly on one side.
            return Math.Abs(fit.ExcessSigmas) > 2
                ? (centreDb + (Math.Sign(fit.ExcessSigmas) * pairDb), pairDb)
                : (centreDb, Math.Min(WidestPairDb, pairDb * 1.1));
        }

        // Small corrections are not worth leaving points that already hold trials.
        double wantedDb = Math.Clamp(PairLogOdds / fit.SteepnessPerDb, Math.Max(NarrowestPairDb, pairDb / 2), WidestPairDb);
        double shiftDb = Math.Clamp(crossing.SnrDb - centreDb, -2 * pairDb, 2 * pairDb);
        bool isWorthMoving = Math.Abs(shiftDb) > pairDb / 3, isWorthResizing = Math.Abs(Math.Log(wantedDb / pairDb)) > 0.25;
        return (isWorthMoving ? centreDb + shiftDb : centreDb, isWorthResizing ? wantedDb : pairDb);
    }

    private double OnGrid(double snrDb, double pairDb)
    {
        double gridDb = pairDb >= 0.5 ? 0.25 : pairDb >= 0.2 ? 0.1 : 0.025;
        return Math.Clamp(Math.Round(Math.Round(snrDb / gridDb) * gridDb, 3), lowestDb, highestDb);
    }

    private (double BelowDb, double AboveDb) MeasurePair(double centreDb, double pairDb, long more)
    {
        // Only a point at the very top of the range can show that the limit is never met, and a pair that leans falls short of it.
        bool leans = check.AllowedErrorRate < FadeStrata.RareRate && (pairDb <= ShallowPairDb || !trials.Fades) && centreDb < highestDb - pairDb;
        var (lean, leanOfTrials) = leans ? (LeanOfRareErrors, LeanOfTheirTrials) : (0, 0);
        double belowDb = OnGrid(centreDb - ((1 + lean) * pairDb), pairDb), aboveDb = OnGrid(centreDb + ((1 - lean) * pairDb), pairDb);
        Measure(belowDb, (long)Math.Ceiling((1 - leanOfTrials) * more));
        Measure(aboveDb, (long)Math.Ceiling((1 + leanOfTrials) * more));
        if (pairDb > ShallowPairDb && !leans)
        {
            // A wide pair learns the slope with trials to spare, and those at the centre feel no bend in the curve.
            Measure(OnGrid(centreDb, pairDb), more);
        }

        return (belowDb, aboveDb);
    }

    // Steps until the limit is crossed, then halves the step. A wrong turn here costs trials but not correctness.
    private double Locate(double snrDb, double stepDb)
    {
        bool meets = Meets(snrDb);
        double otherDb = snrDb;
        do
        {
            snrDb = otherDb;
            otherDb = OnGrid(snrDb + (meets ? -stepDb : stepDb), WidestPairDb);
            stepDb = Math.Min(2 * stepDb, 6);
        }
        while (otherDb != snrDb && Meets(otherDb) == meets);

        while (Math.Abs(otherDb - snrDb) > 1)
        {
            double middleDb = OnGrid((snrDb + otherDb) / 2, WidestPairDb);
            (snrDb, otherDb) = Meets(middleDb) == meets ? (middleDb, otherDb) : (snrDb, middleDb);
        }

        return (snrDb + otherDb) / 2;
    }

    // A look ends as soon as it holds twice the errors that the whole of it may.
    private bool Meets(double snrDb)
    {
        int steps = (int)Math.Min(StepsInLook, shortLook / Math.Max(FewestDrawsInLook, strata.Draws.Count));
        var point = Measure(snrDb, shortLook / Math.Max(1, steps));
        for (int step = 1; step < steps && point.Rate * step < 2 * steps * check.AllowedErrorRate; step++)
        {
            Measure(snrDb, shortLook / steps);
        }

        return point.Rate <= check.AllowedErrorRate;
    }

    private StratifiedPoint Measure(double snrDb, long more)
    {
        var point = curve.At(snrDb);
        long total = ordered[snrDb] = ordered.GetValueOrDefault(snrDb) + more;
        var chosen = new List<(long Number, int Stratum)>();
        foreach (var (stratum, sample) in point.Strata.Index())
        {
            for (int count = sample.Trials; count < strata.ShareOf(total, stratum); count++)
            {
                chosen.Add((strata.Next(stratum), stratum));
            }
        }

        chosen.Sort();
        foreach (var (trial, outcome) in chosen.Zip(trials.Run(snrDb, [.. chosen.Select(trial => trial.Number)], point.Tally)))
        {
            point.Strata[trial.Stratum].Add(outcome);
        }

        return point;
    }

    private SearchOutcome? OutOfRange()
    {
        var points = curve.Points;
        if (points[^1].SnrDb > highestDb - 0.25 && points[^1].IsAbove(check.AllowedErrorRate, Check.FailRisk)
            && !points.Exists(point => point.IsBelow(check.AllowedErrorRate, Check.FailRisk)))
        {
            return IfNeverMet ?? new(null, $"The {check.Name} limit is not reached at any SNR up to {Numbers.Show(Math.Round(highestDb, 1))} dB.");
        }

        return points[0].SnrDb < lowestDb + 0.25 && points[0].IsBelow(check.AllowedErrorRate, Check.FailRisk)
            ? IfAlwaysMet ?? new(
                null,
                $"The {check.Name} limit is still met at {Numbers.Show(Math.Round(lowestDb, 1))} dB, so the answers do not depend on the signal.")
            : null;
    }
}
