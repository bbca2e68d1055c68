using NbIotConformance.Engine.Results;
using static System.FormattableString;

namespace NbIotConformance.Runs.Judging;

/// <summary>Says how the rows of a gated run were compared, and how small a loss that could show.</summary>
internal static class GateNotice
{
    public static string? Of(RunResults run)
    {
        var measured = run.Cases.Select(result => result.Baseline).OfType<BaselineComparison>().Where(row => row.TripsAtDb is not null).ToList();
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
            Threshold(measured.FindAll(row => !IsBeyondPairing(row)), toleranceDb),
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
                + Invariant($"{coarse.Max(row => row.TripsAtDb):0.00} dB. A baseline made with --margin and a smaller --tolerance is finer.");
    }

    private static string Rows(List<BaselineComparison> rows) => NumberText.Count(rows.Count, "row");
}
