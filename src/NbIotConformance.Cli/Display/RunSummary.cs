using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Figures;

namespace NbIotConformance.Cli.Display;

/// <summary>The table and the verdict with which a run ends.</summary>
internal static class RunSummary
{
    private const int VerdictColumn = 1;

    public static string Word(Verdict verdict) => verdict.ToString().ToUpperInvariant();

    public static void Print(RunResults results, Terminal terminal)
    {
        var output = terminal.Output;
        bool colour = terminal.IsInteractive && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));
        if (results.Cases.Count > 0)
        {
            Table(results).Write(output, colour ? (column, cell) => column == VerdictColumn ? Paint(cell) : cell : null);
            output.WriteLine();
        }

        foreach (var result in results.Cases.Where(result => result.Applicable))
        {
            PrintRemarks(result, output);
        }

        foreach (var notice in results.Notices)
        {
            output.WriteLine(PlainText.Line($"{notice.Topic}. {notice.Text}"));
        }

        foreach (string deviation in results.Deviations)
        {
            output.WriteLine($"Not a conformance run. {PlainText.Line(deviation)}");
        }

        if (!results.Complete)
        {
            output.WriteLine(results.Settings.Shard is { } shard
                ? $"This is shard {shard.Index} of {shard.Count}. Merge the shards with `nbiot report` for the run's verdict."
                : "The run is incomplete.");
        }

        var counts = results.Cases.OrderBy(result => (!result.Applicable, result.Verdict))
            .CountBy(result => result.Applicable ? Word(result.Verdict).ToLowerInvariant() : "not applicable")
            .Select(pair => $"{pair.Value} {pair.Key}");
        string receiver = new Overview(results).TestsReceiver
            ? PlainText.Line($"receiver {results.Receiver.Name} {results.Receiver.Version}").Trim()
            : "no receiver tested";
        output.WriteLine(
            $"{(colour ? Paint(Word(results.Verdict)) : Word(results.Verdict))}: {NumberText.Count(results.Cases.Count, "case")} "
            + $"({string.Join(", ", counts.DefaultIfEmpty("none ran"))}), {receiver}, seed {results.Settings.Seed}"
            + (new ClaimCount(results.Cases).Text is { } claims ? $"; {claims}" : ""));
    }

    private static TextTable Table(RunResults results)
    {
        var table = new TextTable("Case", "Verdict", ">SNR, dB", "Margin, dB", ">Change, dB", "Claims reproduced", "Measured (trials)");
        foreach (var result in results.Cases)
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

    private static string? Quantities(CaseResult result) => result.Verdict == Verdict.Fail && result.Details.Quantities.Count > 0
        ? string.Join("; ", result.Details.Quantities.Select(quantity =>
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
