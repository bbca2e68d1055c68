using System.Xml.Linq;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Writers;
using static NbIotConformance.Reports.Writers.JUnitFile;

namespace NbIotConformance.Reports.Gating;

/// <summary>A gate's junit.xml. Only a regression is a failure. What keeps the gate from an answer is an error, so that it is not green.</summary>
internal static class GateJUnit
{
    private const string Suite = "nbiot gate";

    public static string Write(GateReport gate)
    {
        List<XElement> tests = [.. gate.Rows.Select(row => Test(Suite, row.Id, row.Result.Seconds, Outcome(row)))];
        if (gate.Results.Verdict == Verdict.Inconclusive)
        {
            string message = $"{gate.Answer.Word}: {gate.TallyText}. {gate.Caveat}".TrimEnd();
            tests.Add(Test(Suite, "The gate as a whole", 0, Mark("error", "inconclusive", message, message)));
        }

        (string, string)[] properties =
        [
            ("receiver", gate.Subject), ("settings", gate.Byline), ("conformanceRun", "false"), ("notices", new Overview(gate.Results).NoticeText),
        ];
        return JUnitFile.Write(Suite, gate.Results.Environment, properties, tests);
    }

    private static XElement Outcome(GateRow row)
    {
        string[] lines =
            [row.Finding, row.Margin == "" ? "" : $"Margin: {row.Margin}", .. row.Replays.Select(replay => $"{replay.Label}: {replay.Command}")];
        string details = string.Join('\n', lines.Where(line => line.Length > 0));
        return row.Result switch
        {
            { Verdict: Verdict.Error } => Mark("error", "error", row.Finding, details),
            { Baseline.Outcome: BaselineOutcome.Regressed } => Mark("failure", "regression", row.Finding, details),
            { Verdict: Verdict.Skipped } or { Finished: false } or { Baseline.Outcome: BaselineOutcome.NotCompared } =>
                Mark("skipped", null, row.Finding, details),
            _ => new XElement("system-out", details),
        };
    }
}
