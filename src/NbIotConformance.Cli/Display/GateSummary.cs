using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Gating;

namespace NbIotConformance.Cli.Display;

/// <summary>The table and the answer with which a gate, or the recording of its baseline, ends.</summary>
internal static class GateSummary
{
    public static string Word(CaseResult result) => new GateRow(result).Outcome.Word.ToUpperInvariant();

    public static void Print(GateReport gate, TextWriter output)
    {
        var table = new TextTable("Case", "Outcome", "Change", "Margin", "Measured (trials)");
        foreach (var row in gate.Rows)
        {
            table.Add(row.Id, Word(row.Result), row.Change, row.Margin, row.Counts);
        }

        if (gate.Rows.Count > 0)
        {
            table.Write(output);
            output.WriteLine();
        }

        foreach (var row in gate.IsRecording ? gate.Rows.Where(row => row.Result.Applicable && row.Finding != "") : gate.Notable)
        {
            output.WriteLine($"{row.Id}: {Word(row.Result)}");
            string[] lines = [row.Finding, .. row.Replays.Select(replay => $"{replay.Label}: {replay.Command}")];
            Array.ForEach(lines, line => output.WriteLine($"    {line}"));
            output.WriteLine();
        }

        foreach (var notice in gate.Results.Notices)
        {
            output.WriteLine(PlainText.Line($"{notice.Topic}. {notice.Text}"));
        }

        if (gate.Caveat != "")
        {
            output.WriteLine(gate.Caveat);
        }

        RunSummary.PrintAnswer([], gate.NextStep, output);
        output.WriteLine(
            $"{gate.Answer.Word.ToUpperInvariant()}: {NumberText.Count(gate.Rows.Count, "case")} ({gate.TallyText}), "
            + $"{(new Overview(gate.Results).TestsReceiver ? "receiver " : "")}{gate.Subject}");
    }
}
