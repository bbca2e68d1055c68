using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Runs.Stored;

/// <summary>Works a stored margin out again from its curve.</summary>
internal static class MarginAudit
{
    private const double RoundingDb = 0.002;

    // A search widens the fitted interval by up to this much, for curvature. An error floor adds more towards lower SNRs.
    private const double WidestAllowanceDb = 0.05, WidestWithFloorDb = 0.09;

    /// <param name="margin">As stored.</param>
    /// <param name="testCase">Its case.</param>
    /// <param name="snrDb">The SNR at which the case ran.</param>
    /// <param name="needsCounts">False for the first release, which stored the curve's values but not its counts.</param>
    public static void Check(Margin margin, TestCase testCase, double? snrDb, bool needsCounts)
    {
        double? originDb = snrDb is { } ranAtDb ? testCase.Plan.MarginAxis(ranAtDb).OriginDb : null;
        bool holds = testCase.Plan.MarginCheck is { } check && originDb is { } db && margin.Curve.Count > 0 && FitsInterferer(margin, testCase)
            && Math.Abs(db - margin.RequiredSnrDb - margin.Db) <= RoundingDb && margin.LowDb <= margin.Db && margin.Db <= margin.HighDb
            && (margin.Record is not null ? FollowsFromRecord(margin, check, db)
                : needsCounts ? FollowsFromCounts(margin, check, db)
                : LiesOnCurve(margin, check));
        if (!holds)
        {
            throw new DisagreementException("the margin does not follow from its curve");
        }
    }

    /// <summary>The gate measures throughput with the baseline's kind of fading, and the results do not say which that was.</summary>
    public static void CheckOfGate(Margin measured, TestCase testCase, double? snrDb)
    {
        try
        {
            Check(measured, testCase, snrDb, needsCounts: true);
        }
        catch (DisagreementException) when (testCase.FadesPerBlock || testCase.Plan.Series[0].Source?.HarqWindow is not null)
        {
            Check(measured, testCase.WithOtherFading(), snrDb, needsCounts: true);
        }
    }

    private static bool FitsInterferer(Margin margin, TestCase testCase) => testCase.Plan.Scenario?.Blocker is { } blocker
        ? Math.Abs(blocker.LevelDbm + margin.Db - margin.InterfererDbm ?? double.NaN) <= RoundingDb
        : margin.InterfererDbm is null;

    private static bool FollowsFromRecord(Margin margin, RateCheck check, double snrDb)
    {
        if (CurvePacking.Unpack(margin, check) is not { } curve)
        {
            return false;
        }

        DisagreementException.Require("margin.curve", margin.Curve, curve.ToCurvePoints());
        return IsAt(margin, snrDb, margin.FittedDb is [var fromDb, var toDb] ? curve.Fit(fromDb, toDb).Crossing : curve.Bracket());
    }

    private static bool FollowsFromCounts(Margin margin, RateCheck check, double snrDb)
    {
        var curve = new PlainCurve(check);
        foreach (var point in margin.Curve)
        {
            var counts = new Dictionary<string, long[][]> { [check.Name] = point.Counts ?? [] };
            if (!check.Fits(curve.Add(point.SnrDb, Tally.From(new SeriesEvidence(check.Name, 0, point.Trials, counts, [])))))
            {
                return false;
            }
        }

        DisagreementException.Require("margin.curve", margin.Curve, curve.Points());
        var crossing = margin.FittedDb is [var fromDb, var toDb]
            ? CrossingFit.OfPlainTrials(
                curve.Rates().FindAll(point => point.AxisDb >= fromDb && point.AxisDb <= toDb), check.AllowedErrorRate).Crossing
            : curve.Bracket();
        return IsAt(margin, snrDb, crossing);
    }

    private static bool IsAt(Margin margin, double snrDb, Crossing? crossing) =>
        crossing is { } found && Math.Abs(found.AxisDb - margin.RequiredSnrDb) <= RoundingDb
        && IsAllowance(snrDb - found.HighDb - margin.LowDb, WidestAllowanceDb)
        && IsAllowance(margin.HighDb - (snrDb - found.LowDb), WidestWithFloorDb);

    private static bool IsAllowance(double db, double widestDb) => db >= -RoundingDb && db <= widestDb;

    // The values and trials of the busiest points give a rougher fit, which must still lead to the same place.
    private static bool LiesOnCurve(Margin margin, RateCheck check)
    {
        const double SlackDb = 0.5;
        ErrorRate RateAt(CurvePoint point)
        {
            long errors = (long)Math.Round(point.Trials * check.ValueOf(point.Value));
            return new ErrorRate([(1, 1, errors), (0, 1, point.Trials - errors)], mostUnits: 1);
        }

        var busiest = margin.Curve.Where(point => 8 * point.Trials >= margin.Curve.Max(other => other.Trials)).ToList();
        var fit = CrossingFit.OfPlainTrials([.. busiest.Select(point => (point.SnrDb, RateAt(point)))], check.AllowedErrorRate).Crossing;
        var (lowDb, highDb) = fit is { } found ? (found.LowDb, found.HighDb) : (margin.Curve[0].SnrDb, margin.Curve[^1].SnrDb);
        return margin.RequiredSnrDb >= lowDb - SlackDb && margin.RequiredSnrDb <= highDb + SlackDb;
    }
}
