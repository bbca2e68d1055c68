using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Figures;

namespace NbIotConformance.Cli.Display;

/// <summary>The table and the verdict with which a run ends.</summary>
internal static class RunSummary
{
    private const int VerdictColumn = 1;

    // More rows that do not apply are counted, not listed. More clauses than those of one suite get their table.
    private const int MostExcused = 12, MostClausesUnlisted = 4;

    public static string Word(Verdict verdict) => verdict.ToString().ToUpperInvariant();

    public static void Print(RunResults results, Terminal terminal)
    {
        var output = terminal.Output;
        bool colour = terminal.IsInteractive && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        bool listsExcused = results.Cases.Count(result => !result.Applicable) <= MostExcused;
        if (results.Cases.Where(result => result.Applicable || listsExcused).ToList() is [_, ..] listed)
        {
            Table(listed).Write(output, colour ? (column, cell) => column == VerdictColumn ? Paint(cell) : cell : null);
            output.WriteLine();
        }

        foreach (var result in results.Cases.Where(result => result.Applicable))
        {
            PrintRemarks(result, output);
        }

        var overview = new Overview(results);
        PrintScope(overview, output);
        if (!listsExcused)
        {
            output.WriteLine("The reports list the rows that do not apply, each with its clause.");
        }

        foreach (string deviation in results.Deviations.Except(results.Uncovered ?? []))
        {
            output.WriteLine($"Not a conformance run. {PlainText.Line(deviation)}");
        }

        var explanation = new Explanation(results);
        PrintAnswer(explanation.Reasons, explanation.NextStep, output);
        var counts = results.Cases.OrderBy(result => (!result.Applicable, result.Verdict))
            .CountBy(result => result.Applicable ? Word(result.Verdict).ToLowerInvariant() : "not applicable")
            .Select(pair => $"{pair.Value} {pair.Key}");
        string receiver = overview.TestsReceiver ? $"receiver {overview.Receiver}"
            : overview.TestsTransmitter ? "a recorded transmitter"
            : "no receiver tested";
        output.WriteLine(
            $"{(colour ? Paint(Word(results.Verdict)) : Word(results.Verdict))}: {NumberText.Count(results.Cases.Count, "case")} "
            + $"({string.Join(", ", counts.DefaultIfEmpty("none ran"))}), {receiver}, seed {results.Settings.Seed}"
            + (new ClaimCount(results.Cases).Text is { } claims ? $"; {claims}" : ""));
    }

    public static void PrintAnswer(IReadOnlyList<Fact> reasons, string nextStep, TextWriter output)
    {
        output.WriteLine(reasons.Count > 0 ? $"{Environment.NewLine}Why:" : "");
        foreach (var reason in reasons)
        {
            output.WriteLine(PlainText.Line($"    {reason.Label}: {reason.Text}"));
        }

        if (nextStep.Length > 0)
        {
            output.WriteLine($"Next: {nextStep}");
        }
    }

    private static void PrintScope(Overview overview, TextWriter output)
    {
        if (overview.Clauses.TestedCount > MostClausesUnlisted)
        {
            var table = new TextTable("Clause", "Requirement", "Result", "Detail");
            foreach (var (name, line) in overview.Clauses.Documents.SelectMany(document => document.Lines, (document, line) => (document.Name, line)))
            {
                table.Add($"{name} {line.Number}", line.Title, line.Status.Word, line.Detail);
            }

            table.Write(output);
            output.WriteLine();
        }

        // The terminal has no other place for the conditions of a run, but a rule that decided nothing needs none.
        var background = overview.Background.Where(notice => notice.Label != "Decision rule").ToList();
        string[] lines =
        [
            .. background.Select(Line), .. background.Take(1).Select(_ => ""),
            .. overview.Subject.Length > 0 ? [$"Tested: {overview.Subject}."] : Array.Empty<string>(), .. overview.Notices.Select(Line),
        ];
        Array.ForEach(lines, output.WriteLine);

        static string Line(Fact notice) => PlainText.Line($"{notice.Label}. {notice.Text}");
    }

    private static TextTable Table(List<CaseResult> cases)
    {
        var table = new TextTable("Case", "Verdict", ">SNR, dB", "Margin, dB", ">Change, dB", "Claims reproduced", "Measured (trials)");
        foreach (var result in cases)
        {
            table.Add(
                result.Id,
                Word(result.Verdict),
                result.SnrDb is { } snrDb ? NumberText.Snr(snrDb) : "",
                result.Margin is { } margin ? $"{NumberText.SignedDb(margin.Db)} ({CheckText.Interval(margin)})" : "",
                result.Baseline?.ChangeDb is { } changeDb ? NumberText.SignedDb(changeDb) : "",
                new ClaimCount([result]) is { Total: > 0 } claims ? $"{claims.With(ClaimStatus.Reproduced)} of {claims.Total}" : "",
                result.Applicable ? string.Join(", ", result.Checks.Where(check => check.Trials > 0).Select(Measured)) : result.Reason ?? "");
        }

        return table;
    }

    private static string Measured(CheckResult check) =>
        $"{check.Name} {CheckText.Value(check)} ({check.Trials}{(check.SharedRisk == true ? ", shared risk" : "")})";

    private static void PrintRemarks(CaseResult result, TextWriter output)
    {
        // A case that only regressed has no failing check to explain.
        bool wanting = result.Finished && (result.Verdict == Verdict.Error || result.Checks.Any(check => check.Verdict != Verdict.Pass));
        string?[] remarks =
        [
            result.Finished ? result.Reason : null,
            .. result.Checks.Where(check => wanting && check.Verdict != Verdict.Pass && result.Verdict != Verdict.Error).Select(CheckText.Describe),
            wanting ? Quantities(result) : null,
            .. result.Details.Diagnoses,
            result.NoMarginReason is { } reason ? $"No margin. {reason}" : null,
            result.Baseline is { Outcome: not BaselineOutcome.Unchanged } comparison ? comparison.Text : null,
            result.Baseline?.Replay is not null && new CaseView(result).Regression is { } worse ? $"{worse.Label}: {worse.Command}" : null,
            .. result.Replays.Where(_ => wanting).Select(replay => $"Replay: {replay.Command}"),
        ];
        if (remarks.OfType<string>().Distinct().ToList() is [_, ..] lines)
        {
            output.WriteLine($"{PlainText.Line(result.Id)}: {Word(result.Verdict)}");
            lines.ForEach(line => output.WriteLine($"    {PlainText.Line(line)}"));
            output.WriteLine();
        }
    }

    private static string? Quantities(CaseResult result) => result.Verdict == Verdict.Fail && result.Details.Quantities.Any(CaseView.Informs)
        ? string.Join("; ", result.Details.Quantities.Where(CaseView.Informs).Select(quantity =>
            $"{quantity.Label} = {NumberText.WithUnit(NumberText.General(quantity.Value), quantity.Unit)}"))
        : null;

    private static string Paint(string cell) => cell.Trim() switch
    {
        "PASS" => $"\e[32m{cell}\e[0m",
        "FAIL" or "ERROR" => $"\e[1;31m{cell}\e[0m",
        "INCONCLUSIVE" or "SKIPPED" => $"\e[33m{cell}\e[0m",
        _ => cell,
    };
}
