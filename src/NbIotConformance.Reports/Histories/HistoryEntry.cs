using System.Text.Json;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Gating;

namespace NbIotConformance.Reports.Histories;

/// <summary>One row in one results file.</summary>
/// <param name="Id">The row.</param>
/// <param name="Word">Its verdict, or its outcome in a gate, as results.json spells them.</param>
/// <param name="MarginDb">Null if it has none.</param>
internal sealed record HistoryPoint(string Id, string Word, double? MarginDb)
{
    /// <summary>The hash of the results whose search the margin rests on: its own, or its baseline's.</summary>
    public string Basis { get; init; } = "";

    /// <summary>The standard error of that search.</summary>
    public double BasisErrorDb { get; init; }

    /// <summary>The standard error of the change since that search.</summary>
    public double ChangeErrorDb { get; init; }

    public double ErrorDb => double.Hypot(BasisErrorDb, ChangeErrorDb);

    public double? SnrDb { get; init; }

    /// <summary>Pass or fail, if a run gave either of its own.</summary>
    public Verdict? Verdict { get; init; }

    /// <summary>Whether a search was made, whatever it found.</summary>
    public bool WasSearched { get; init; }

    /// <summary>Whether a quick gate stopped early.</summary>
    public bool IsGlance { get; init; }

    /// <summary>Whether its gate found a change that a quick look need not see: one in a check alone, or a small one in the crossing.</summary>
    public bool EludesGlance { get; init; }

    /// <summary>Set if it was compared with a baseline.</summary>
    public (BaselineOutcome Outcome, string Text, string Baseline)? Gate { get; init; }
}

/// <summary>What a history keeps of one results file. It is small, so that hundreds fit in memory.</summary>
public sealed class HistoryEntry
{
    /// <param name="file">Where the results were read from.</param>
    /// <param name="results">Of a run, a gate or a recorded baseline.</param>
    public HistoryEntry(InputFile file, RunResults results)
    {
        var settings = results.Settings;
        Path = PlainText.Capped(file.Name);
        Label = PlainText.Shortened(settings.Label ?? NameOf(file.Name), 200);
        Started = results.Environment?.Started;
        Receiver = new Overview(results).Receiver;
        Answer = settings.Purpose == Purpose.Conformance ? new Overview(results).Verdict : new GateReport(results).Answer;
        string baseline = results.Inputs.FirstOrDefault(input => input.Name == settings.Baseline)?.Sha256 ?? "";
        Points = [.. results.Cases.Where(result => result.Applicable).Select(result => PointOf(result, settings.Purpose, file.Sha256, baseline))];
    }

    public string Path { get; }

    /// <summary>That of --label, or else the name of the file or of its folder.</summary>
    public string Label { get; }

    public DateTimeOffset? Started { get; }

    public string Time => Started is { } time ? NumberText.Time(time) : "";

    public string Receiver { get; }

    public Badge Answer { get; }

    internal IReadOnlyList<HistoryPoint> Points { get; }

    private static string NameOf(string path) => System.IO.Path.GetFileName(path) == ResultsJson.FileName
        ? new FileInfo(path).Directory!.Name
        : System.IO.Path.GetFileNameWithoutExtension(path);

    private static HistoryPoint PointOf(CaseResult result, Purpose purpose, string ownHash, string baselineHash)
    {
        bool hasVerdict = purpose == Purpose.Conformance || result is { Verdict: Verdict.Error or Verdict.Skipped } or { Finished: false };
        string word = hasVerdict ? result.Verdict.ToString() : result.Baseline?.Outcome.ToString() ?? "Recorded";
        var ownVerdict = result.Checks.Any(check => check.Verdict == Verdict.Fail) ? Verdict.Fail
            : result.Checks.Count > 0 && result.Checks.All(check => check.Verdict == Verdict.Pass) ? Verdict.Pass
            : (Verdict?)null;
        var point = new HistoryPoint(result.Id, JsonNamingPolicy.CamelCase.ConvertName(word), GateRow.MarginDb(result))
        {
            SnrDb = result.SnrDb,
            Verdict = result.Finished ? ownVerdict : null,
            WasSearched = result.Margin is not null || result.NoMarginReason is not null,
            Gate = result.Baseline is { Outcome: not BaselineOutcome.NotCompared } gate ? (gate.Outcome, gate.Text, baselineHash) : null,
            IsGlance = result.Baseline?.QuickTrials is not null,
            EludesGlance = result.Baseline is { Outcome: not BaselineOutcome.Unchanged }
                and ({ CrossingOutcome: not null } or { ChangeDb: null } or { Outcome: BaselineOutcome.Lost }),
        };
        return result switch
        {
            { Margin: { } margin } => point with { Basis = ownHash, BasisErrorDb = (margin.HighDb - margin.LowDb) / (2 * CrossingFit.Z95) },
            { Baseline: { BaselineReachDb: { } reachDb } change } => point with
            {
                Basis = baselineHash,
                BasisErrorDb = change.Measured is null ? reachDb / CrossingFit.Z95 : 0,
                ChangeErrorDb = change.Paired is { ShiftDb: 0, Worse: 0, Better: 0 } ? 0
                    : (change.HighDb - change.LowDb) / (2 * CrossingFit.Z95) ?? 0,
            },
            _ => point,
        };
    }
}
