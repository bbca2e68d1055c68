using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Content;

namespace NbIotConformance.Reports.Histories;

/// <summary>A change in a row, and the results in which it first showed.</summary>
/// <param name="Number">The place of those results in the history, from 1.</param>
/// <param name="Label">Theirs.</param>
/// <param name="Id">The row.</param>
/// <param name="Kind">Better or worse.</param>
/// <param name="Text">What changed.</param>
public sealed record HistoryChange(int Number, string Label, string Id, Badge Kind, string Text);

/// <summary>Goes through one row's points, oldest first, and says of each whether it differs from those before by more than chance.</summary>
/// <param name="sigmas">How many standard errors a margin must move.</param>
internal sealed class ChangeFinder(double sigmas)
{
    private const double SmallestChangeDb = 0.1;

    private static readonly Badge Better = new(Tone.Good, "↑", "Better"), Worse = new(Tone.Bad, "↓", "Worse");

    // A margin is held against the first one since the last change, so that a slow drift shows too.
    private HistoryPoint? anchor, lastJudged, lastSearched, lastGated;

    /// <summary>Null if nothing changed.</summary>
    public (Badge Kind, string Text)? Next(HistoryPoint point)
    {
        if (point.IsGlance && lastGated is { EludesGlance: true } && lastGated.Gate?.Baseline == point.Gate?.Baseline)
        {
            return null;
        }

        var ofMargin = OfMargin(point);
        var findings = new[] { ofMargin, OfVerdict(point), OfSearch(point), ofMargin is null ? OfGate(point) : null }
            .OfType<(Badge Kind, string Text)>().ToList();
        anchor = point.MarginDb is not null && (anchor is null || findings.Count > 0) ? point : anchor;
        lastJudged = point.Verdict is null ? lastJudged : point;
        lastSearched = point.WasSearched ? point : lastSearched;
        lastGated = point.Gate is null ? lastGated : point;
        return findings.Count == 0 ? null : (findings[0].Kind, string.Join(' ', findings.Select(finding => finding.Text)));
    }

    private static int Sign(BaselineOutcome? outcome) => outcome switch { BaselineOutcome.Regressed => -1, BaselineOutcome.Gained => 1, _ => 0 };

    private (Badge, string)? OfMargin(HistoryPoint point)
    {
        if ((anchor?.MarginDb, point.MarginDb) is not (double fromDb, double toDb))
        {
            return null;
        }

        // The error of a search is common to all gates that had it for their baseline.
        double errorDb = anchor!.Basis == point.Basis
            ? double.Hypot(anchor.ChangeErrorDb, point.ChangeErrorDb)
            : double.Hypot(anchor.ErrorDb, point.ErrorDb);
        string caveat = anchor.SnrDb == point.SnrDb ? "" : " The row's SNR changed too.";
        return Math.Abs(toDb - fromDb) > Math.Max(SmallestChangeDb, sigmas * errorDb)
            ? (toDb > fromDb ? Better : Worse, $"The margin went from {NumberText.SignedDb(fromDb)} to {NumberText.SignedDb(toDb)} dB.{caveat}")
            : null;
    }

    private (Badge, string)? OfVerdict(HistoryPoint point) => (lastJudged?.Verdict, point.Verdict) switch
    {
        (Verdict.Pass, Verdict.Fail) => (Worse, "It passed before, and fails."),
        (Verdict.Fail, Verdict.Pass) => (Better, "It failed before, and passes."),
        _ => null,
    };

    private (Badge, string)? OfSearch(HistoryPoint point) => (lastSearched, point) switch
    {
        ({ MarginDb: not null }, { WasSearched: true, MarginDb: null }) => (Worse, "It no longer has a margin."),
        ({ MarginDb: null }, { MarginDb: not null, WasSearched: true }) => (Better, "It now has a margin."),
        _ => null,
    };

    // A gate also sees what no margin does, such as false alarms. Its finding counts once, until the outcome or the baseline is another.
    private (Badge, string)? OfGate(HistoryPoint point)
    {
        if (point.Gate is not var (outcome, text, baseline))
        {
            return null;
        }

        int before = lastGated?.Gate?.Baseline == baseline ? Sign(lastGated.Gate?.Outcome) : 0;
        bool isBack = outcome == BaselineOutcome.Unchanged;
        return Sign(outcome) == before || (Sign(outcome) == 0 && !isBack) ? null
            : (Sign(outcome) > before ? Better : Worse, isBack ? "It is as in the baseline again." : text);
    }
}
