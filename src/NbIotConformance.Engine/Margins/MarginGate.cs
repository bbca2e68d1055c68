using NbIotConformance.Engine.Results;
using static System.FormattableString;

namespace NbIotConformance.Engine.Margins;

/// <summary>Judges today's crossing against a baseline's. Both are estimates, so seeds and machines may differ.</summary>
public sealed class MarginGate(Margin baseline, double toleranceDb)
{
    // With both intervals at their widest, this puts the default gate's threshold at a loss of about 1 dB:
    // nearly five sigmas above no change, and over two below a loss of 1.5 dB.
    private const double RegressionSigmas = 2.5;

    private const double EarlyAcceptSigmas = 2;
    private const double EarlyAcceptSlackDb = 0.5;

    // Over a suite of fifty rows, two sigmas would name a gain or a loss in most runs.
    private const double ChangeSigmas = 3;

    public double BaselineSnrDb => baseline.RequiredSnrDb;

    /// <summary>Whether a stored outcome is the one that its own figures call for, as far as their rounding shows.</summary>
    public static bool Fits(BaselineComparison stored, double toleranceDb)
    {
        const double RoundingDb = 0.005;
        if (stored is not { ChangeDb: { } changeDb, LowDb: { } lowDb, HighDb: { } highDb })
        {
            return stored is { ChangeDb: null, LowDb: null, HighDb: null, Measured: null };
        }

        if (stored.Measured is { } today && !(Math.Abs(stored.BaselineSnrDb - today.RequiredSnrDb - changeDb ?? double.NaN) < RoundingDb))
        {
            return false;
        }

        double excessDb = -changeDb - (RegressionSigmas * (highDb - lowDb) / (2 * CrossingFit.Z95)) - toleranceDb;
        return Math.Abs(changeDb - ((lowDb + highDb) / 2)) < RoundingDb
            && (stored.Outcome == BaselineOutcome.Regressed ? excessDb > -RoundingDb : excessDb < RoundingDb);
    }

    /// <summary>Whether a rough crossing already rules a regression out. A case is failed only at full precision.</summary>
    public bool IsClear(Crossing today)
    {
        var (lossDb, errorDb) = Loss(today);
        return lossDb + (EarlyAcceptSigmas * errorDb) < toleranceDb + EarlyAcceptSlackDb;
    }

    public BaselineComparison Compare(Crossing today)
    {
        var (lossDb, errorDb) = Loss(today);
        double halfWidthDb = CrossingFit.Z95 * errorDb;
        string amount = Invariant($"{Math.Abs(lossDb):0.00} ± {halfWidthDb:0.00} dB");
        var (outcome, text) = lossDb switch
        {
            _ when lossDb - (RegressionSigmas * errorDb) > toleranceDb =>
                (BaselineOutcome.Regressed, Invariant($"Lost {amount} against the baseline, more than the tolerance of {toleranceDb} dB.")),
            _ when lossDb > ChangeSigmas * errorDb =>
                (BaselineOutcome.Lost, Invariant($"Lost {amount} against the baseline, not clearly more than the tolerance of {toleranceDb} dB.")),
            _ when lossDb < -ChangeSigmas * errorDb => (BaselineOutcome.Gained, $"Gained {amount} on the baseline."),
            _ => (BaselineOutcome.Unchanged,
                Invariant($"No change from the baseline beyond chance ({-lossDb:+0.00;-0.00} ± {halfWidthDb:0.00} dB).")),
        };
        return new BaselineComparison
        {
            Outcome = outcome,
            Text = text,
            BaselineSnrDb = baseline.RequiredSnrDb,
            ChangeDb = Math.Round(-lossDb, 3),
            LowDb = Math.Round(-lossDb - halfWidthDb, 3),
            HighDb = Math.Round(-lossDb + halfWidthDb, 3),
        };
    }

    private (double LossDb, double ErrorDb) Loss(Crossing today) =>
        (today.SnrDb - baseline.RequiredSnrDb, double.Hypot(today.StandardErrorDb, (baseline.HighDb - baseline.LowDb) / (2 * CrossingFit.Z95)));
}
