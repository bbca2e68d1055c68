using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using static System.FormattableString;

namespace NbIotConformance.Engine.Gating;

/// <summary>
/// Judges a change against a baseline's margin. A loss regresses if it is over the tolerance and beyond chance.
/// Where the baseline is too coarse for both to begin at the same loss, the comparison states the loss at which the gate trips.
/// </summary>
public sealed class MarginGate
{
    /// <summary>3.6 would keep a suite of fifty under 1 % if errors were normal. The rest allows for a slope that is itself an estimate.</summary>
    internal const double ChanceSigmas = 3.8;

    // Over a suite of fifty rows, two sigmas would name a gain or a loss in most runs.
    private const double ChangeSigmas = 3;

    // How far from the threshold a measurement must lie for more trials to be spared.
    private const double EarlyPassSigmas = 2.5, EarlyFailSigmas = 3, SecondOpinionSigmas = 1.5;

    // A change is reported with at most this standard error, unless the baseline has no more trials.
    private const double CoarsestErrorDb = 0.25;

    private readonly Margin baseline;
    private readonly PairedSample? sample;
    private readonly double baselineErrorDb;

    public MarginGate(Margin baseline, RateCheck check, double toleranceDb)
    {
        (this.baseline, ToleranceDb) = (baseline, toleranceDb);
        baselineErrorDb = (baseline.HighDb - baseline.LowDb) / (2 * CrossingFit.Z95);
        if (baseline.FittedDb is [var fromDb, var toDb] && CurvePacking.Unpack(baseline, check) is { } curve
            && curve.Within(fromDb, toDb).Count > 1 && curve.Fit(fromDb, toDb).Crossing is { } fitted)
        {
            // The allowance for curvature is left out, since today's curve has the same.
            (sample, baselineErrorDb) = (new PairedSample(curve, fromDb, toDb, toleranceDb), fitted.StandardErrorDb);
        }
    }

    public double ToleranceDb { get; }

    public double BaselineCrossingDb => baseline.RequiredSnrDb;

    /// <summary>Half the width of its 95 % interval.</summary>
    public double BaselineReachDb => Math.Round((baseline.HighDb - baseline.LowDb) / 2, 3);

    /// <summary>The narrowest interval that a search on fresh trials need reach.</summary>
    public double FreshWidthDb => FreshWidthFor(ToleranceDb);

    private double FreshThresholdDb => ThresholdFor(ToleranceDb, double.Hypot(baselineErrorDb, FreshWidthDb / (2 * CrossingFit.Z95)));

    /// <summary>The trials that an unchanged receiver is sent. Null if the baseline keeps none.</summary>
    public int? FirstLookTrials(bool isQuick = false) => sample?.Closest.Union(isQuick ? [] : sample.Look(part: 0)).Count();

    /// <summary>Null if the baseline keeps no trials.</summary>
    /// <param name="trials">Must draw from <paramref name="seed"/>.</param>
    /// <param name="seed">The baseline's.</param>
    public PairedSearch? Pair(ISearchTrials trials, long seed) => sample is null ? null : new PairedSearch(sample, this, trials, seed);

    /// <summary>Whether more fresh trials are unlikely to change the outcome. The baseline's own error stays whatever is done.</summary>
    public bool IsDecided(Crossing today)
    {
        var loss = LossAt(today);
        return IsClear(today) || (loss.Db - (EarlyFailSigmas * today.StandardErrorDb) > FreshThresholdDb && loss.Db > ChanceSigmas * loss.ErrorDb);
    }

    /// <summary>Compares a crossing from fresh trials.</summary>
    public BaselineComparison Compare(Crossing today)
    {
        var loss = LossAt(today);

        // A search that stopped early, on either side, had not come down to the precision that the gate can reach.
        return Judge(loss, IsDecided(today) ? FreshThresholdDb : ThresholdFor(ToleranceDb, loss.ErrorDb));
    }

    internal static double FreshWidthFor(double toleranceDb) => Math.Max(MarginSearch.NarrowestIntervalDb, MarginSearch.WidthFor(toleranceDb) / 2);

    internal static double ThresholdFor(double toleranceDb, double errorDb) => Math.Max(toleranceDb, ChanceSigmas * errorDb);

    internal bool IsDecided(Loss paired) => paired.ErrorDb <= CoarsestErrorDb
        && (paired.Db + (EarlyPassSigmas * paired.ErrorDb) < ToleranceDb
            || paired.Db - (EarlyFailSigmas * paired.ErrorDb) > ThresholdFor(ToleranceDb, paired.ErrorDb));

    /// <summary>A receiver that errs on other trials than the baseline gains nothing by pairing. Many fresh trials then halve the variance.</summary>
    internal bool WantsFreshTrials(Loss paired) => ChanceSigmas * paired.ErrorDb > FreshThresholdDb
        && paired.Db <= ChanceSigmas * paired.ErrorDb && paired.Db + (SecondOpinionSigmas * paired.ErrorDb) > FreshThresholdDb;

    /// <param name="paired">The last look.</param>
    /// <param name="isClear">True if it decided at the tolerance with trials to spare.</param>
    internal BaselineComparison Compare(PairedTrials paired, bool isClear)
    {
        var loss = Loss.Of(paired);
        double thresholdDb = isClear ? ToleranceDb : Math.Min(FreshThresholdDb, ThresholdFor(ToleranceDb, loss.ErrorDb));
        var comparison = Judge(loss, thresholdDb) with { Paired = paired };
        return paired is { ShiftDb: 0, Worse: 0, Better: 0 }
            ? comparison with { Text = Invariant($"No change from the baseline: {paired.Trials} of its trials fared as before.") }
            : comparison;
    }

    private bool IsClear(Crossing today) => LossAt(today).Db + (EarlyPassSigmas * today.StandardErrorDb) < FreshThresholdDb;

    private Loss LossAt(Crossing today) => new(today.AxisDb - baseline.RequiredSnrDb, double.Hypot(today.StandardErrorDb, baselineErrorDb));

    private BaselineComparison Judge(Loss loss, double thresholdDb)
    {
        var (lossDb, errorDb) = loss;
        double halfWidthDb = CrossingFit.Z95 * errorDb;
        string amount = Invariant($"{Math.Abs(lossDb):0.00} ± {halfWidthDb:0.00} dB");
        var (outcome, text) = lossDb switch
        {
            _ when lossDb > thresholdDb =>
                (BaselineOutcome.Regressed, Invariant($"Lost {amount} against the baseline, more than the tolerance of {ToleranceDb} dB.")),
            _ when lossDb > ChangeSigmas * errorDb => (BaselineOutcome.Lost, Invariant(
                $"Lost {amount} against the baseline, {(lossDb > ToleranceDb ? "not clearly over" : "within")} the tolerance of {ToleranceDb} dB.")),
            _ when lossDb < -ChangeSigmas * errorDb => (BaselineOutcome.Gained, $"Gained {amount} on the baseline."),
            _ => (BaselineOutcome.Unchanged,
                Invariant($"No change from the baseline beyond chance ({-lossDb:+0.00;-0.00} ± {halfWidthDb:0.00} dB).")),
        };
        return new BaselineComparison
        {
            Outcome = outcome,
            Text = text,
            BaselineSnrDb = baseline.RequiredSnrDb,
            ChangeDb = Math.Round(-lossDb, 3) + 0.0,
            LowDb = Math.Round(-lossDb - halfWidthDb, 3),
            HighDb = Math.Round(-lossDb + halfWidthDb, 3),
            TripsAtDb = Math.Max(ToleranceDb, Math.Round(thresholdDb, 3)),
        };
    }
}
