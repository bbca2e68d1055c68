using NbIotConformance.Engine.Statistics;
using static System.FormattableString;

namespace NbIotConformance.Engine.Margins;

/// <summary>
/// Finds the point x0 of a <see cref="MarginAxis"/> at which an error rate p equals its limit p0. Near x0 the model is logistic:
/// logit p(x) = logit p0 - s (x - x0), with a slope s per dB. <see cref="CrossingFit"/> fits s and x0, and gives x0 Fieller's interval.
/// </summary>
/// <remarks>
/// A few trials at each of some points bracket x0. After that all trials go to a pair of points x0 ± d, with d = <see cref="PairLogOdds"/> / s,
/// until the interval is narrow enough. In fading, the trials are drawn from <see cref="FadeStrata"/>, and their counts are weighted.
/// </remarks>
public sealed class MarginSearch
{
    public const double WidestIntervalDb = 0.6;

    // Finer margins, or longer searches, would cost more than any gate gains from them.
    internal const double NarrowestIntervalDb = 0.15;
    internal const long MostTrials = 1_000_000;

    // A baseline for a larger tolerance widens faster, since its floors on errors and slope already make it finer than was asked.
    // Beyond the widest it would save few trials: most then go to finding the crossing.
    private const double CoarseWidthPerTolerance = 1.8, WidestRecordedDb = 1.8;

    // An interval this many tolerances wide lets the gate trip at its tolerance.
    private const double WidthPerTolerance = 1.2;

    // The model holds only near the crossing: the pair sits this far from the limit's log-odds, and at most 1 dB from it.
    private const double PairLogOdds = 0.8, WidestPairDb = 1;

    // The values of d: before s is known, which suits a fading curve; above which a curve counts as shallow; and two steps of the finest grid.
    private const double FirstPairDb = 0.7, ShallowPairDb = 0.8, NarrowestPairDb = 0.05;

    // The fit takes in earlier points up to this many d from the centre, so that moving the pair wastes few trials.
    private const double FittedPairs = 1.8;

    // On a steep curve of rare errors, the upper point holds few of them. So it moves in by this part of d, and takes this part more trials.
    // With less of the trials there, the crossing would hang on the slope, and a slope that is steep by luck flatters the receiver.
    private const double AsymmetryOfPoints = 0.45, AsymmetryOfTrials = 0.7;

    // A coarse search must learn the slope from few errors. So its lower point lies this many d further out, where they are common.
    private const double CoarseReachPairs = 1.2;

    // A slope that is too steep by chance makes the interval look narrow. So the search may not stop until the slope is well known
    // and rests on enough errors and trials that such luck is out of reach. A caller that needs less precision may stop on less of both.
    private const double SteepnessSigmas = 3.5;
    private const double FewestErrors = 50;
    private const double FewestDegreesOfFreedom = 32;
    private const double EarlySteepnessSigmas = 3;
    private const double EarlyFewestErrors = 25;
    private const double EarlyFewestDegreesOfFreedom = 16;

    // A coarse search stops on fewer errors, in step with its variance, but on no fewer than this.
    // On an error floor it would stop when its slope is steep by luck, so it must know that slope as well as a fine search does.
    private const double FewestErrorsIfCoarse = 14, SteepnessSigmasOnFloor = 6;

    // A search that has outlasted the usual one, of about 55 errors at the limit or 150 HARQ windows, may be on an error floor.
    // It then tests, this far above the pair and for at most this long, whether the limit is met at all.
    private const double ErrorsBeforeDoubt = 70, TransmissionsBeforeDoubt = 4000;
    private const double FloorTestDb = 4, ErrorsInFloorTest = 90, TransmissionsInFloorTest = 7000;

    // A floor that measures under this share of the limit is worth the long search, although the test has not proved it.
    private const double HopefulShareOfLimit = 0.8;

    // Curvature biases x0 in proportion to d squared. This allows for that of fading and HARQ curves.
    private const double CurvatureAllowancePerDb = 0.03;

    // An error floor adds curvature, and always puts the line's crossing too high. It shows in the cost: a rare error's
    // search takes the trials that would hold 50 to 100 of them at the limit, and with a floor 300 or more.
    private const double FloorAllowancePerDb = 0.04, ErrorsOfFloor = 250;

    // The shares of the strata may add this part to the variance that the trials leave.
    private const double VarianceOfShares = 0.125;

    // A look is the least that is run at a point: enough to hold about one error at the limit, and several fading draws.
    private const int FewestDrawsInLook = 4, FewestTransmissionsInLook = 24, StepsInLook = 4;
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
    /// <param name="lowestDb">The lowest point to try.</param>
    /// <param name="highestDb">The highest.</param>
    public MarginSearch(RateCheck check, ISearchTrials trials, long firstTrial, double lowestDb, double highestDb)
    {
        (this.check, this.trials, this.lowestDb, this.highestDb) = (check, trials, lowestDb, highestDb);
        strata = new FadeStrata(trials, firstTrial, check.AllowedErrorRate);
        curve = new StratifiedCurve(check, strata.Draws);
        shortLook = Math.Max(
            FewestDrawsInLook, (long)Math.Max(FewestTransmissionsInLook, ErrorsInLook / check.AllowedErrorRate) / check.Transmissions);
    }

    public long Trials => curve.Trials;

    /// <summary>The widest 95 % interval that will do. If the trials run out first, <see cref="WidestIntervalDb"/> does too.</summary>
    public double WidthDb { get; init; } = WidestIntervalDb;

    /// <summary>What to report if the limit is missed even at the top of the range, where the axis is not an SNR.</summary>
    public SearchOutcome? IfNeverMet { get; init; }

    /// <summary>The same, if it is met even at the bottom.</summary>
    public SearchOutcome? IfAlwaysMet { get; init; }

    private bool MayHaveFloor => check.AllowedErrorRate < FadeStrata.RareRate
        && Trials * check.AllowedErrorRate > ErrorsOfFloor * Math.Pow(WidestIntervalDb / WidthDb, 2);

    /// <summary>How narrow the margins of a baseline must be for a tolerance.</summary>
    public static double WidthFor(double? toleranceDb) =>
        Math.Clamp(WidthPerTolerance * toleranceDb ?? WidestIntervalDb, NarrowestIntervalDb, WidestIntervalDb);

    /// <summary>The same for a baseline that serves the gate alone, and so may be coarser than any margin of a report.</summary>
    public static double RecordedWidthFor(double toleranceDb) => Math.Min(
        WidestRecordedDb, WidthFor(toleranceDb) + (CoarseWidthPerTolerance * Math.Max(0, toleranceDb - (WidestIntervalDb / WidthPerTolerance))));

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
            bool reaches = WidthDb > WidestIntervalDb && check.AllowedErrorRate < FadeStrata.RareRate && !MayHaveFloor;
            double reachDb = reaches ? CoarseReachPairs * pairDb : 0;
            var (belowDb, aboveDb) = MeasurePair(centreDb, pairDb, reachDb, more);
            if (OutOfRange() is { } outcome)
            {
                return outcome with { Curve = curve };
            }

            var near = curve.Within(
                Math.Min(belowDb, centreDb - reachDb - (FittedPairs * pairDb)), Math.Max(aboveDb, centreDb + (FittedPairs * pairDb)));
            var variance = new PooledVariance(near, check);
            strata.MeasureAtLeast(variance.Between * near.Sum(point => 1 / variance.VarianceOf(point)) / VarianceOfShares);
            var fit = curve.Fit(near[0].AxisDb, near[^1].AxisDb);
            bool isSpent = Trials >= budget;
            if (WithCurvature(fit, belowDb, aboveDb, reachDb) is { } found
                && (IsPrecise(fit, variance, found, isSpent ? Math.Max(WidestIntervalDb, WidthDb) : WidthDb)
                    || (IsUsable(fit, variance) && isEnough?.Invoke(found) == true)))
            {
                return new(found, null) { Curve = curve, FittedDb = [near[0].AxisDb, near[^1].AxisDb] };
            }

            // The gate needs a slope, so a line is preferred for as long as there is hope of one.
            if (curve.Bracket() is { } bracket && (isSpent || IsStep(bracket)))
            {
                return new(bracket, null) { Curve = curve };
            }

            if (isSpent)
            {
                return NotFound(
                    Invariant($"After {Trials} trials the curve near {centreDb:0.0} dB was too flat to place the crossing."), isTooFlat: true);
            }

            if (Trials >= TrialsFor(ErrorsBeforeDoubt, TransmissionsBeforeDoubt) && FloorAbove(centreDb) is { } floor)
            {
                bool isOverLimit = floor.IsAbove(check.AllowedErrorRate, Check.FailRisk);
                string finding = isOverLimit
                    ? $"The {check.Name} limit is not reached at any SNR that was tried"
                    : "The curve is too flat to place the crossing";
                return NotFound(Invariant($"{finding}: at {floor.AxisDb:0.0} dB the error rate is still {100 * floor.Rate:0.##} %."), !isOverLimit);
            }

            (centreDb, pairDb) = NextPair(fit, centreDb, pairDb);
            more = Math.Max(shortLook, near.Sum(point => point.Trials) / 48);
        }
    }

    private SearchOutcome NotFound(string reason, bool isTooFlat) => new(null, reason) { Curve = curve, IsTooFlat = isTooFlat };

    private double TrialsFor(double errorsAtLimit, double transmissions) =>
        Math.Max(errorsAtLimit / check.AllowedErrorRate, transmissions / check.Transmissions);

    // Null once any point is clearly under the limit, and while this one is likely to be.
    private StratifiedPoint? FloorAbove(double centreDb)
    {
        bool IsMet() => curve.Points.Exists(point => point.IsBelow(check.AllowedErrorRate, Check.PassRisk));
        StratifiedPoint? above = null;
        double end = Trials + TrialsFor(ErrorsInFloorTest, TransmissionsInFloorTest);
        while (!IsMet() && Trials < end && above?.IsAbove(check.AllowedErrorRate, Check.FailRisk) != true)
        {
            above = Measure(OnGrid(centreDb + FloorTestDb, WidestPairDb), 2 * shortLook);
        }

        return IsMet() || above?.Rate < HopefulShareOfLimit * check.AllowedErrorRate ? null : above;
    }

    private Crossing? WithCurvature(CrossingFit fit, double belowDb, double aboveDb, double reachDb)
    {
        // A point far below bends the line little at the crossing, since the upper point is so close to that.
        double squareDb = Math.Pow((aboveDb - belowDb - reachDb) / 2, 2), allowanceDb = CurvatureAllowancePerDb * squareDb;
        return fit.Crossing is var (axisDb, lowDb, highDb) && axisDb >= belowDb && axisDb <= aboveDb
            ? new Crossing(axisDb, lowDb - allowanceDb - (MayHaveFloor ? FloorAllowancePerDb * squareDb : 0), highDb + allowanceDb)
            : null;
    }

    // Results are rounded to 0.001 dB, which must not push the interval over its width.
    private bool IsPrecise(CrossingFit fit, PooledVariance variance, Crossing found, double widthDb)
    {
        bool isCoarse = widthDb > WidestIntervalDb;
        double fewestErrors = isCoarse ? Math.Max(FewestErrorsIfCoarse, FewestErrors * Math.Pow(WidestIntervalDb / widthDb, 2)) : FewestErrors;
        return found.WidthDb <= widthDb - 0.002 && fit.EffectiveErrors >= fewestErrors
            && fit.SteepnessSigmas >= (!isCoarse ? SteepnessSigmas : MayHaveFloor ? SteepnessSigmasOnFloor : EarlySteepnessSigmas)
            && variance.DegreesOfFreedom >= (isCoarse ? EarlyFewestDegreesOfFreedom : FewestDegreesOfFreedom);
    }

    private static bool IsUsable(CrossingFit fit, PooledVariance variance) => fit.SteepnessSigmas >= EarlySteepnessSigmas
        && fit.EffectiveErrors >= EarlyFewestErrors && variance.DegreesOfFreedom >= EarlyFewestDegreesOfFreedom;

    private bool IsStep(Crossing bracket) => curve.At(bracket.HighDb).Rate == 0 && curve.At(bracket.LowDb).Rate > (1 + check.AllowedErrorRate) / 2;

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
        double shiftDb = Math.Clamp(crossing.AxisDb - centreDb, -2 * pairDb, 2 * pairDb);
        bool isWorthMoving = Math.Abs(shiftDb) > pairDb / 3, isWorthResizing = Math.Abs(Math.Log(wantedDb / pairDb)) > 0.25;
        return (isWorthMoving ? centreDb + shiftDb : centreDb, isWorthResizing ? wantedDb : pairDb);
    }

    private double OnGrid(double axisDb, double pairDb)
    {
        double gridDb = pairDb >= 0.5 ? 0.25 : pairDb >= 0.2 ? 0.1 : 0.025;
        return Math.Clamp(Math.Round(Math.Round(axisDb / gridDb) * gridDb, 3), lowestDb, highestDb);
    }

    private (double BelowDb, double AboveDb) MeasurePair(double centreDb, double pairDb, double reachDb, long more)
    {
        // Only a point at the very top of the range can show that the limit is never met, and an asymmetric pair falls short of it.
        bool isAsymmetric = check.AllowedErrorRate < FadeStrata.RareRate && (pairDb <= ShallowPairDb || !trials.Fades || reachDb > 0)
            && centreDb < highestDb - pairDb;
        var (ofPoints, ofTrials) = isAsymmetric ? (AsymmetryOfPoints, AsymmetryOfTrials) : (0, 0);
        double belowDb = OnGrid(centreDb - reachDb - ((1 + ofPoints) * pairDb), pairDb);
        double aboveDb = OnGrid(centreDb + ((1 - ofPoints) * pairDb), pairDb);
        Measure(belowDb, (long)Math.Ceiling((1 - ofTrials) * more));
        Measure(aboveDb, (long)Math.Ceiling((1 + ofTrials) * more));
        if (pairDb > ShallowPairDb && !isAsymmetric)
        {
            // A wide pair learns the slope with trials to spare, and those at the centre are not biased by curvature.
            Measure(OnGrid(centreDb, pairDb), more);
        }

        return (belowDb, aboveDb);
    }

    // Steps until the limit is crossed, then halves the step. A wrong step here costs trials but not correctness.
    private double Locate(double axisDb, double stepDb)
    {
        bool meets = Meets(axisDb);
        double otherDb = axisDb;
        do
        {
            axisDb = otherDb;
            otherDb = OnGrid(axisDb + (meets ? -stepDb : stepDb), WidestPairDb);
            stepDb = Math.Min(2 * stepDb, 6);
        }
        while (otherDb != axisDb && Meets(otherDb) == meets);

        while (Math.Abs(otherDb - axisDb) > 1)
        {
            double middleDb = OnGrid((axisDb + otherDb) / 2, WidestPairDb);
            (axisDb, otherDb) = Meets(middleDb) == meets ? (middleDb, otherDb) : (axisDb, middleDb);
        }

        return (axisDb + otherDb) / 2;
    }

    // A look ends as soon as it holds twice the errors that the whole of it may.
    private bool Meets(double axisDb)
    {
        int steps = (int)Math.Min(StepsInLook, shortLook / Math.Max(FewestDrawsInLook, strata.Draws.Count));
        var point = Measure(axisDb, shortLook / Math.Max(1, steps));
        for (int step = 1; step < steps && point.Rate * step < 2 * steps * check.AllowedErrorRate; step++)
        {
            Measure(axisDb, shortLook / steps);
        }

        return point.Rate <= check.AllowedErrorRate;
    }

    private StratifiedPoint Measure(double axisDb, long more)
    {
        var point = curve.At(axisDb);
        long total = ordered[axisDb] = ordered.GetValueOrDefault(axisDb) + more;
        var chosen = new List<(long Number, int Stratum)>();
        foreach (var (stratum, sample) in point.Strata.Index())
        {
            for (int count = sample.Trials; count < strata.ShareOf(total, stratum); count++)
            {
                chosen.Add((strata.Next(stratum), stratum));
            }
        }

        chosen.Sort();
        foreach (var (trial, outcome) in chosen.Zip(trials.Run(axisDb, [.. chosen.Select(trial => trial.Number)], point.Tally)))
        {
            point.Strata[trial.Stratum].Add(outcome);
        }

        return point;
    }

    private SearchOutcome? OutOfRange()
    {
        var points = curve.Points;
        if (points[^1].AxisDb > highestDb - 0.25 && points[^1].IsAbove(check.AllowedErrorRate, Check.FailRisk)
            && !points.Exists(point => point.IsBelow(check.AllowedErrorRate, Check.FailRisk)))
        {
            return IfNeverMet ?? new(null, $"The {check.Name} limit is not reached at any SNR up to {Numbers.Show(Math.Round(highestDb, 1))} dB.");
        }

        return points[0].AxisDb < lowestDb + 0.25 && points[0].IsBelow(check.AllowedErrorRate, Check.FailRisk)
            ? IfAlwaysMet ?? new(
                null,
                $"The {check.Name} limit is still met at {Numbers.Show(Math.Round(lowestDb, 1))} dB, so the answers do not depend on the signal.")
            : null;
    }
}
