using NbIotConformance.Engine.Results;
using static System.FormattableString;

namespace NbIotConformance.Runs.Judging;

/// <summary>Says how the rows of a gated run were compared, what that could have missed, and how to renew the baseline.</summary>
internal static class GateNotices
{
    public static (string Topic, string? Text)[] Of(RunResults run) =>
        [("Gate", Crossings(run)), ("Quick look", QuickLook(run)), ("Not visible", BlindSpots(run)), ("Baseline", Renewal(run))];

    private static List<BaselineComparison> RowsWhere(RunResults run, Func<BaselineComparison, bool> holds) =>
        [.. run.Cases.Select(result => result.Baseline).OfType<BaselineComparison>().Where(holds)];

    // The trials of a quick look at the row's own conditions notice such a share of errors 99 times in 100.
    private static string? QuickLook(RunResults run) => RowsWhere(run, row => row.QuickTrials is not null) is [_, ..] quick
        ? $"In {Rows(quick)} it stopped after {NumberText.Count(quick.Sum(row => row.QuickTrials!.Value), "trial")}, since those closest to the "
            + "receiver's threshold were answered as before. That can miss a loss of under 0.8 dB, up to a quarter of strong bursts being lost, "
            + "and a rise in false alarms to as much as 25 %. The gate without --quick sees those."
        : null;

    private static string? BlindSpots(RunResults run)
    {
        var unpaired = RowsWhere(run, row => row.Checks?.Any(check => check.Unpaired == true) == true);
        var byCounts = run.Cases.Where(result => result is { SnrDb: not null, Verdict: not (Verdict.Skipped or Verdict.Error) })
            .Select(result => result.Baseline).OfType<BaselineComparison>()
            .Where(row => row is { ChangeDb: null, BaselineMarginDb: null, Outcome: BaselineOutcome.Unchanged, QuickTrials: null }).ToList();
        var unranked = RowsWhere(run, row => run.Settings.Quick == true && row is { Measured: not null, Outcome: BaselineOutcome.Unchanged });
        string?[] sentences =
        [
            byCounts.Count == 0 ? null : $"In {Rows(byCounts)} the baseline has no margin, so only counts were compared, and no loss in dB can show.",
            unpaired.Count == 0 ? null : $"In {Rows(unpaired)} the baseline holds few trials at the row's own conditions, or only their sums. "
                + "A fall in strong signals, or a rise in false alarms, shows there only if it is large.",
            unranked.Count == 0 ? null : $"In {Rows(unranked)} the baseline's own trials could not decide, so --quick saved nothing.",
        ];
        return sentences.Any(sentence => sentence is not null) ? string.Join(' ', sentences.OfType<string>()) : null;
    }

    private static string? Renewal(RunResults run)
    {
        var gained = RowsWhere(run, row => row.Outcome == BaselineOutcome.Gained);
        bool isStale =
            RowsWhere(run, row => row.Outcome != BaselineOutcome.Unchanged || row.Checks?.Any(check => check.Unpaired == true) == true).Count > 0;
        string why = RowsWhere(run, row => row.Outcome == BaselineOutcome.Regressed).Count > 0 ? "Renew it only if the loss is intended"
            : gained.Count > 0 ? $"Renew it, or the gain in {Rows(gained)} can be lost again unnoticed"
            : "Once it is renewed, the gate compares every row in full with today's receiver";
        return isStale && run.Settings.RenewCommand is { } command ? $"{why}: {command}" : null;
    }

    private static string? Crossings(RunResults run)
    {
        var measured = RowsWhere(run, row => row.TripsAtDb is not null);
        if (measured.Count == 0 || run.Settings.ToleranceDb is not { } toleranceDb)
        {
            return null;
        }

        var paired = measured.FindAll(row => row.Paired is not null);
        var fresh = measured.FindAll(row => row.Paired is null);
        string?[] sentences =
        [
            paired.Count == 0 ? null : Invariant($"It sent the baseline's own trials, of seed {paired[0].Paired!.Seed}, in {Rows(paired)}."),
            paired.Count > 0 && (run.Settings.BaselineFrontEnd ?? run.Settings.BaselineProcessor) is { } origin
                ? $"The baseline was made with {origin}, so their noise may differ here. "
                    + "That can cost trials and precision, and the intervals allow for it."
                : null,
            fresh.Count == 0 ? null : $"It sent fresh trials in {Rows(fresh)}, which is coarser: "
                + Invariant($"those changes are good to ±{fresh.Max(row => row.HighDb - row.ChangeDb):0.0#} dB."),
            Threshold(measured.FindAll(row => (row.CrossingOutcome ?? row.Outcome) != BaselineOutcome.Gained && !IsBeyondPairing(row)), toleranceDb),
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    // Only a baseline with trials gives examples. Such a row lost too much for them to measure, which says nothing of its finest threshold.
    private static bool IsBeyondPairing(BaselineComparison row) => row is { Paired: null, Replay: not null };

    private static string? Threshold(List<BaselineComparison> measured, double toleranceDb)
    {
        const double ShownDb = 0.005;
        if (measured.Count == 0)
        {
            return null;
        }

        var coarse = measured.FindAll(row => row.TripsAtDb > toleranceDb + ShownDb);
        return coarse.Count == 0
            ? Invariant($"It trips at a loss of over {toleranceDb} dB.")
            : Invariant($"In {Rows(coarse)} the baseline is too coarse for the tolerance of {toleranceDb} dB, and it trips only at a loss of up to ")
                + Invariant($"{coarse.Max(row => row.TripsAtDb):0.00} dB. A baseline recorded with a smaller --tolerance is finer.");
    }

    private static string Rows(List<BaselineComparison> rows) => NumberText.Count(rows.Count, "row");
}
