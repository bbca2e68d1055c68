using System.Xml.Linq;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Figures;
using static NbIotConformance.Reports.Writers.JUnitFile;

namespace NbIotConformance.Reports.Writers;

/// <summary>
/// junit.xml: a test for each row. It shows a failure whenever the run did not pass, since CI servers treat skipped tests as
/// green.
/// </summary>
internal static class JUnitWriter
{
    public static string Write(Report report)
    {
        // Many servers show a test's class and name only, so the class carries the warning.
        string suite = report.Overview.Conformance ? "nbiot" : $"nbiot ({report.Overview.Standing.ToLowerInvariant()})";
        List<XElement> tests =
        [
            .. report.Cases.Select(view => Test(suite, view.Id, view.Result.Seconds, Outcome(view))),
            .. report.Results.NotTested.Select(row => Test(suite, PlainText.Capped(row.Id), 0, Mark("skipped", null, PlainText.Capped(row.Reason)))),
        ];
        if (RunOutcome(report, tests) is { } outcome)
        {
            tests.Add(Test(suite, "The run as a whole", 0, outcome));
        }

        return JUnitFile.Write(suite, report.Results.Environment, Properties(report), tests);
    }

    private static XElement Outcome(CaseView view)
    {
        var unmet = view.Result.Checks.Where(check => check.Verdict == view.Result.Verdict).Select(CheckText.Describe);
        string message = view.Reason.Length > 0 ? view.Reason : string.Join("; ", unmet.DefaultIfEmpty(view.Verdict.Word));
        string failure = view.Result.Baseline?.Outcome == BaselineOutcome.Regressed ? "regression" : "fail";
        return view.Result.Verdict switch
        {
            Verdict.Pass => new XElement("system-out", Details(view)),
            Verdict.Skipped => Mark("skipped", null, message, message),
            Verdict.Fail => Mark("failure", failure, message, Details(view)),
            Verdict.Inconclusive => Mark("failure", "inconclusive", message, Details(view)),
            _ => Mark("error", "error", message, Details(view)),
        };
    }

    /// <summary>What the rows alone would hide: a missing part, a mandatory row skipped, or no row at all.</summary>
    private static XElement? RunOutcome(Report report, List<XElement> tests)
    {
        var overview = report.Overview;
        string message = string.Join(' ', [$"{overview.Verdict.Word}: {overview.TallyText}.", .. overview.Caveats]);
        var explanation = report.Explanation;
        string text = string.Join('\n', [message, .. explanation.Reasons.Select(reason => $"{reason.Label}: {reason.Text}"), explanation.NextStep]);
        bool red = tests.Elements("failure").Any() || tests.Elements("error").Any();
        return (overview.Complete, report.Results.Verdict) switch
        {
            (false, Verdict.Pass) when report.Results.Settings.Shard is not null => Mark("skipped", null, message),
            (false, _) => Mark("failure", "incomplete", message, text),
            (true, not Verdict.Pass) when !red => Mark("failure", overview.Verdict.Word.ToLowerInvariant(), message, text),
            _ => null,
        };
    }

    private static string Details(CaseView view)
    {
        string[] lines =
        [
            // GitLab shows an element's text and not its message.
            view.Reason,
            view.Source,
            view.Conditions,
            view.Snr.Length > 0 ? $"SNR {view.Snr}" : "",
            .. view.Result.Checks.Select(check => $"{Badge.Of(check).Word}: {CheckText.Describe(check)}"),
            .. view.Checks.Where(limit => limit.Verdict is null).Select(limit => $"{limit.Label}: limit {limit.Limit}, {limit.Value}"),
            .. view.Figures.Select(figure => $"{figure.Label}: {figure.Text}"),
            view.NoMarginReason.Length > 0 ? $"No margin: {view.NoMarginReason}" : "",
            view.BaselineText.Length > 0 ? $"Baseline: {view.BaselineText}" : "",
            .. view.Claims.Select(
                claim => $"{claim.Status.Word}: {claim.Text}: published {claim.Claimed}, measured {claim.Measured}. {claim.Cause}".Trim()),
            .. view.Diagnoses.Select(diagnosis => $"Diagnosis: {diagnosis}"),
            .. view.Notes.Select(note => $"Note: {note}"),
            .. view.Replays.Select(replay => $"{replay.Label}: {replay.Command}"),
        ];
        return string.Join('\n', lines.Where(line => line.Length > 0));
    }

    private static (string Name, string Value)[] Properties(Report report) =>
    [
        ("receiver", report.Overview.Receiver),
        ("tool", report.Tool),
        ("seed", report.Seed),
        ("conformanceRun", report.Overview.Conformance ? "true" : "false"),
        ("standing", string.Join(' ', [report.Overview.Standing + ".", .. report.Overview.Caveats])),
        ("subject", report.Overview.Subject),
        ("decision", report.Decision),
        ("notices", report.Overview.NoticeText),
        .. report.Overview.Claims is { } claims ? [("claims", claims)] : Array.Empty<(string, string)>(),
    ];
}
