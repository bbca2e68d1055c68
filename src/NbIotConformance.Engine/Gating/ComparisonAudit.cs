using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Engine.Gating;

/// <summary>Works a stored comparison with a baseline out again from its own figures.</summary>
public static class ComparisonAudit
{
    private const double RoundingDb = 0.005;

    // Comparisons that state no threshold regressed at this many standard errors over the tolerance.
    private const double EarlierRegressionSigmas = 2.5;

    /// <summary>Whether a stored outcome is the one that its figures call for, as far as their rounding shows.</summary>
    public static bool Fits(BaselineComparison stored, double toleranceDb)
    {
        var parts = (stored.Checks ?? []).Select(check => check.Outcome).Append(stored.CrossingOutcome ?? stored.Outcome);
        if (parts.Contains(BaselineOutcome.Regressed) != (stored.Outcome == BaselineOutcome.Regressed))
        {
            return false;
        }

        if (stored is not { ChangeDb: { } changeDb, LowDb: { } lowDb, HighDb: { } highDb })
        {
            return stored is { ChangeDb: null, LowDb: null, HighDb: null, Measured: null, Paired: null };
        }

        var loss = new Loss(-changeDb, (highDb - lowDb) / (2 * CrossingFit.Z95));
        double excessDb = loss.Db - (stored.TripsAtDb ?? (toleranceDb + (EarlierRegressionSigmas * loss.ErrorDb)));
        return IsClose(changeDb, (lowDb + highDb) / 2)
            && (stored.Measured is not { } today || IsClose(changeDb, stored.BaselineSnrDb - today.RequiredSnrDb ?? double.NaN))
            && (stored.Paired is not { } paired || (stored.TripsAtDb is not null && Gives(paired, loss)))
            && (stored.TripsAtDb is not { } thresholdDb || IsThreshold(thresholdDb, toleranceDb, loss))
            && ((stored.CrossingOutcome ?? stored.Outcome) == BaselineOutcome.Regressed ? excessDb > -RoundingDb : excessDb < RoundingDb);
    }

    private static bool IsClose(double db, double otherDb) => Math.Abs(db - otherDb) < RoundingDb;

    private static bool Gives(PairedTrials paired, Loss loss) =>
        paired is { Trials: > 0, Worse: >= 0, Better: >= 0, BaselineRate: > 0 and < 1, StandardError: > 0, SteepnessPerDb: > 0 }
        && paired.Worse <= paired.Trials - paired.Better && (paired.Worse + paired.Better > 0 || paired.RateChange == 0)
        && IsClose(Loss.Of(paired).Db, loss.Db) && IsClose(Loss.Of(paired).ErrorDb, loss.ErrorDb);

    private static bool IsThreshold(double thresholdDb, double toleranceDb, Loss loss)
    {
        double coarsestDb = double.Hypot(loss.ErrorDb, MarginGate.FreshWidthFor(toleranceDb) / (2 * CrossingFit.Z95));
        return thresholdDb >= toleranceDb && thresholdDb < MarginGate.ThresholdFor(toleranceDb, coarsestDb) + RoundingDb;
    }
}
