using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Content;

namespace NbIotConformance.Reports.Writers;

/// <summary>results.csv: a line for each check, and one for each row without checks. Each line stands alone, so files can be joined.</summary>
internal static class CsvWriter
{
    public static string Write(Report report)
    {
        var ran = report.Results.Cases.SelectMany(result => result.Checks.DefaultIfEmpty(), (result, check) => new Line(result, check, null));
        var (receiver, conformance, notices) = (report.Overview.Receiver, report.Overview.Conformance, report.Overview.NoticeText);
        bool complete = report.Overview.Complete;
        return Csv.Table(
            ran.Concat(report.Results.NotTested.Select(row => new Line(null, null, row))),
            [
                ("id", line => line.Case?.Id ?? line.Untested!.Id),
                ("verdict", line => line.Case is null ? "notTested" : line.Case.Verdict),
                ("snrDb", line => line.Case?.SnrDb),
                ("check", line => line.Check?.Name),
                ("bound", line => line.Check?.Bound),
                ("limit", line => line.Check?.Limit),
                ("value", line => line.Check?.Value),
                ("low", line => line.Check?.Low),
                ("high", line => line.Check?.High),
                ("unit", line => line.Check?.Unit),
                ("trials", line => line.Check?.Trials),
                ("checkVerdict", line => line.Check?.Verdict),
                ("marginDb", line => line.Case?.Margin?.Db),
                ("marginLowDb", line => line.Case?.Margin?.LowDb),
                ("marginHighDb", line => line.Case?.Margin?.HighDb),
                ("requiredSnrDb", line => line.Case?.Margin is { InterfererDbm: null } margin ? margin.RequiredSnrDb : null),
                ("idealSnrDb", line => line.Case?.Margin?.IdealSnrDb),
                ("baseline", line => line.Case?.Baseline?.Outcome),
                ("changeDb", line => line.Case?.Baseline?.ChangeDb),
                ("reason", line => line.Case?.Reason ?? line.Case?.NoMarginReason ?? line.Untested?.Reason),
                ("kind", line => line.Case?.Kind),
                ("source", line => line.Case is null ? line.Untested!.Source : new CaseView(line.Case).Source),
                ("standardRow", line => line.Case?.StandardRow),
                ("receiver", line => line.Case is { AsksReceiver: false } ? null : receiver),
                ("seed", _ => report.Results.Settings.Seed),
                ("conformanceRun", _ => conformance),
                ("complete", _ => complete),
                ("applicable", line => line.Case?.Applicable ?? line.Untested!.Applicable),
                ("noiseFigureDb", line => line.Case?.NoiseFigureDb),
                ("decision", _ => report.Decision),
                ("sharedRisk", line => line.Check is null ? null : line.Check.SharedRisk == true),
                ("notices", _ => notices),
                ("claims", line => ClaimsOf(line)?.Total),
                ("claimsReproduced", line => ClaimsOf(line)?.With(ClaimStatus.Reproduced)),
                ("claimsNotReproduced", line => ClaimsOf(line)?.With(ClaimStatus.NotReproduced)),
                ("claimsUndecided", line => ClaimsOf(line)?.With(ClaimStatus.Undecided)),
                ("claimsPastBound", line => ClaimsOf(line)?.With(ClaimStatus.PastBound)),
                ("claimsNotTested", line => ClaimsOf(line)?.With(ClaimStatus.NotTested)),
                ("hypotheses", line => ClaimsOf(line)?.Hypotheses),
                ("timesRealTime", line => line.Case?.Speed is { } speed ? Math.Round(speed.TimesRealTime(), 4) : null),
                ("slowestReplySeconds", line => line.Case?.Speed?.SlowestReplySeconds),
            ]);
    }

    private static ClaimCount? ClaimsOf(Line line) => line.Case is { Details.Claims.Count: > 0 } result ? new ClaimCount([result]) : null;

    private sealed record Line(CaseResult? Case, CheckResult? Check, UntestedRow? Untested);
}
