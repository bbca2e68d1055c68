namespace NbIotConformance.Engine.Results;

/// <summary>A case beside the same case in an earlier results file.</summary>
public sealed record BaselineComparison
{
    public required BaselineOutcome Outcome { get; init; }

    /// <summary>The outcome as a sentence.</summary>
    public required string Text { get; init; }

    /// <summary>Today's margin less the baseline's: negative is a loss.</summary>
    public double? ChangeDb { get; init; }

    /// <summary>The lower end of the 95 % interval on <see cref="ChangeDb"/>.</summary>
    public double? LowDb { get; init; }

    public double? HighDb { get; init; }

    /// <summary>The SNR that the baseline needed.</summary>
    public double? BaselineSnrDb { get; init; }

    /// <summary>The baseline's margin, against today's SNR. With <see cref="ChangeDb"/> it gives today's.</summary>
    public double? BaselineMarginDb { get; init; }

    /// <summary>Half the width of that margin's 95 % interval.</summary>
    public double? BaselineReachDb { get; init; }

    /// <summary>The loss over which the case regresses: the tolerance, or more if the baseline is too coarse for that.</summary>
    public double? TripsAtDb { get; init; }

    /// <summary>Set if the change was measured on the baseline's own trials.</summary>
    public PairedTrials? Paired { get; init; }

    /// <summary>Set if it was measured on fresh trials: today's margin, only as finely as the decision needed.</summary>
    public Margin? Measured { get; init; }

    /// <summary>In a regressed case, trials that went better in the baseline.</summary>
    public Replay? Replay { get; init; }

    /// <summary>Each check at the case's own conditions. <see cref="Outcome"/> is the gravest of theirs and the crossing's.</summary>
    public IReadOnlyList<CheckChange>? Checks { get; init; }

    /// <summary>Of the crossing alone, where that differs from <see cref="Outcome"/>.</summary>
    public BaselineOutcome? CrossingOutcome { get; init; }

    /// <summary>Set if a quick gate stopped after this many trials, since all were answered as before.</summary>
    public long? QuickTrials { get; init; }

    public static BaselineComparison Of(BaselineOutcome outcome, string text) => new() { Outcome = outcome, Text = text };
}

/// <summary>A check, or a figure such as the timing bias, at the case's own conditions in the baseline and today.</summary>
/// <param name="Name">The limit's key, or the figure's.</param>
/// <param name="Outcome">Of this one alone.</param>
/// <param name="Before">Its value in the baseline.</param>
/// <param name="Today">Its value today.</param>
/// <param name="Unit">Empty for a proportion from 0 to 1.</param>
/// <param name="Trials">Today's.</param>
public sealed record CheckChange(string Name, BaselineOutcome Outcome, double? Before, double? Today, string Unit, long Trials)
{
    /// <summary>True if the baseline holds too few of its trials one by one, so that only a larger change can show.</summary>
    public bool? Unpaired { get; init; }

    /// <summary>"detection went from 99 % to 76 %".</summary>
    public override string ToString() => $"{Name} went from {Shown(Before)} to {Shown(Today)}";

    private string Shown(double? value) => value is not { } known ? "no value"
        : Unit == "" ? $"{NumberText.Decimals(100 * known, Math.Min(known, 1 - known) < 0.01 ? 2 : 1)} %"
        : NumberText.WithUnit(NumberText.Decimals(known, 2), Unit);
}

/// <summary>A baseline's trials, sent again. Rates are weighted rates of errors, as a mean over the SNRs near the baseline's crossing.</summary>
public sealed record PairedTrials
{
    /// <summary>The baseline's, whatever the run's is.</summary>
    public required long Seed { get; init; }

    /// <summary>What was added to the SNR of every trial.</summary>
    public required double ShiftDb { get; init; }

    public required long Trials { get; init; }

    /// <summary>The trials with a greater share of errors than in the baseline.</summary>
    public required long Worse { get; init; }

    public required long Better { get; init; }

    public required double BaselineRate { get; init; }

    /// <summary>Today's rate, at the shifted SNRs, less the baseline's.</summary>
    public required double RateChange { get; init; }

    /// <summary>Of <see cref="RateChange"/>.</summary>
    public required double StandardError { get; init; }

    /// <summary>The fall in the baseline's log-odds of an error per dB.</summary>
    public required double SteepnessPerDb { get; init; }

    /// <summary>The SNR at which the <see cref="SpotChecks"/> ran.</summary>
    public double SpotCheckSnrDb { get; init; }

    /// <inheritdoc cref="SeriesEvidence.SpotChecks"/>
    public long[][]? SpotChecks { get; init; }
}

public enum BaselineOutcome
{
    /// <summary>No change beyond chance.</summary>
    Unchanged,
    Gained,

    /// <summary>Worse beyond chance, but not by enough to regress.</summary>
    Lost,

    /// <summary>Worse by more than the tolerance, or it no longer runs. The case fails.</summary>
    Regressed,

    /// <summary>The case is new or differs from the baseline's, or one side has no margin. It is then inconclusive at best.</summary>
    NotCompared,
}
