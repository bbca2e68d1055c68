using NbIotConformance.Engine.Statistics;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Engine.Margins;

/// <summary>
/// Finds the SNR at which a check's limit is just met. A few short looks locate it; after that every trial goes to a pair of
/// points on either side, whose spacing follows the curve's steepness, until the interval is narrow enough.
/// </summary>
/// <param name="check">The limit.</param>
/// <param name="measure">Runs this many fresh trials at this SNR.</param>
/// <param name="lowestDb">The lowest SNR to try.</param>
/// <param name="highestDb">The highest.</param>
public sealed class MarginSearch(RateCheck check, Func<double, long, Tally> measure, double lowestDb, double highestDb)
{
    public const double WidestIntervalDb = 0.6;

    // A line fits the log-odds only near the crossing: the pair sits this far from the limit's, and at most 1 dB from it.
    private const double PairLogOdds = 0.6;
    private const double FirstPairDb = 0.75;
    private const double WidestPairDb = 1;
    private const double ShallowPairDb = 0.8;
    private const double NarrowestPairDb = 0.05;
    private const double FittedPairs = 1.7;

    // A slope that is too steep by chance makes the interval look narrow. So the search may not stop until the slope is well known
    // and rests on enough errors and trials that such luck is out of reach. A caller that needs less precision may stop on less of both.
    private const double SteepnessSigmas = 5;
    private const double FewestErrors = 200;
    private const double FewestTurns = 1200;
    private const double EarlySteepnessSigmas = 3;
    private const double EarlyFewestErrors = 40;

    // A bend in the curve shifts the line's crossing by the square of the pair's distance. This allows for the bend of fading and HARQ curves.
    private const double BendAllowancePerDb = 0.03;

    // However many transmissions a trial counts, they share one fading draw.
    private const double FewestDraws = 100;
    private const int FewestDrawsInLook = 8, FewestTurnsInLook = 24;

    private readonly MeasuredCurve curve = new(check);
    private readonly double fewestTrials = Math.Max(FewestDraws, FewestTurns / check.Turns);
    private readonly long shortLook = Math.Max(FewestDrawsInLook, (long)Math.Max(FewestTurnsInLook, 2 / check.AllowedErrorRate) / check.Turns);
    private readonly long budget = Math.Min(1_000_000, 30 * check.TrialCap);

    public long Trials => curve.Trials;

    /// <summary>What to report if the limit is missed even at the top of the range, where the axis is not an SNR.</summary>
    public SearchOutcome? IfNeverMet { get; init; }

    /// <summary>The same, if it is met even at the bottom.</summary>
    public SearchOutcome? IfAlwaysMet { get; init; }

    /// <param name="startDb">Where to look first.</param>
    /// <param name="firstStepDb">How far off that may well be.</param>
    /// <param name="isEnough">Lets the caller stop at a wider interval than <see cref="WidestIntervalDb"/>.</param>
    public SearchOutcome Run(double startDb, double firstStepDb, Func<Crossing, bool>? isEnough = null)
    {
        double centreDb = Locate(Math.Clamp(startDb, lowestDb, highestDb), firstStepDb), pairDb = FirstPairDb;
        long trials = shortLook;
        while (Trials < budget)
        {
            centreDb = Math.Clamp(centreDb, lowestDb + pairDb, highestDb - pairDb);
            var (belowDb, aboveDb) = MeasurePair(centreDb, pairDb, trials);
            if (OutOfRange() is { } outcome)
            {
                return outcome;
            }

            var near = curve.Rates().Where(point => Math.Abs(point.SnrDb - centreDb) <= FittedPairs * pairDb).ToList();
            var fit = new CrossingFit(near, check.AllowedErrorRate);
            if (curve.Cliff() is { } cliff)
            {
                return new(cliff, null) { Curve = curve };
            }

            if (Settled(fit, belowDb, aboveDb, isEnough) is { } found)
            {
                return new(found, null) { Curve = curve, FittedDb = [near[0].SnrDb, near[^1].SnrDb] };
            }

            (centreDb, pairDb) = NextPair(fit, centreDb, pairDb);
            trials = Math.Max(shortLook, near.Sum(point => point.Rate.Trials) / 16);
        }

        return new(null, FormattableString.Invariant($"After {Trials} trials the curve near {centreDb:0.0} dB was too flat to place the crossing."));
    }

    private Crossing? Settled(CrossingFit fit, double belowDb, double aboveDb, Func<Crossing, bool>? isEnough)
    {
        if (fit.EffectiveErrors < EarlyFewestErrors || fit.Crossing is not var (snrDb, lowDb, highDb) || snrDb < belowDb || snrDb > aboveDb)
        {
            return null;
        }

        // Results are rounded to 0.001 dB, which must not push the interval over its width.
        double allowanceDb = BendAllowancePerDb * Math.Pow((aboveDb - belowDb) / 2, 2);
        var found = new Crossing(snrDb, lowDb - allowanceDb, highDb + allowanceDb);
        bool isPrecise = found.WidthDb <= WidestIntervalDb - 0.002 && fit.SteepnessSigmas >= SteepnessSigmas
            && fit.EffectiveErrors >= FewestErrors && fit.Trials >= fewestTrials;
        bool suitsCaller = fit.SteepnessSigmas >= EarlySteepnessSigmas && isEnough?.Invoke(found) == true;
        return isPrecise || suitsCaller ? found : null;
    }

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

    private (double BelowDb, double AboveDb) MeasurePair(double centreDb, double pairDb, long trials)
    {
        double belowDb = OnGrid(centreDb - pairDb, pairDb), aboveDb = OnGrid(centreDb + pairDb, pairDb);
        Measure(belowDb, trials);
        Measure(aboveDb, trials);
        if (pairDb > ShallowPairDb)
        {
            // A wide pair learns the slope with trials to spare, and those at the centre feel no bend in the curve.
            Measure(OnGrid(centreDb, pairDb), trials);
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

    private bool Meets(double snrDb) => check.RateIn(Measure(snrDb, shortLook)).Value <= check.AllowedErrorRate;

    private Tally Measure(double snrDb, long trials) => curve.Add(snrDb, measure(snrDb, trials));

    private SearchOutcome? OutOfRange()
    {
        var rates = curve.Rates();
        bool everMet = rates.Any(point => point.Rate.IsBelow(check.AllowedErrorRate, Check.FailRisk));
        if (rates[^1].SnrDb > highestDb - 0.25 && !everMet && rates[^1].Rate.IsAbove(check.AllowedErrorRate, Check.FailRisk))
        {
            return IfNeverMet ?? new(null, $"The {check.Name} limit is not reached at any SNR up to {Numbers.Show(Math.Round(highestDb, 1))} dB.");
        }

        return rates[0].SnrDb < lowestDb + 0.25 && rates[0].Rate.IsBelow(check.AllowedErrorRate, Check.FailRisk)
            ? IfAlwaysMet ?? new(
                null,
                $"The {check.Name} limit is still met at {Numbers.Show(Math.Round(lowestDb, 1))} dB, so the answers do not depend on the signal.")
            : null;
    }
}
