using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Content;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Reports.Gating;

/// <summary>A gate, or the recording of its baseline, in words. It answers one question, and says nothing of conformance.</summary>
public sealed class GateReport(RunResults results)
{
    public const string Disclaimer = "A gate asks only whether the receiver got worse. It gives no verdict on conformance: use nbiot run for that.";

    private const int MostReasons = 3;

    public RunResults Results => results;

    public bool IsRecording => results.Settings.Purpose == Purpose.Record;

    public string Title => IsRecording ? "NB-IoT receiver baseline"
        : results.Settings.Quick == true ? "NB-IoT receiver gate, quick" : "NB-IoT receiver gate";

    public IReadOnlyList<GateRow> Rows { get; } = [.. results.Cases.Select(result => new GateRow(result))];

    /// <summary>Failures first, and gains last.</summary>
    public IReadOnlyList<GateRow> Notable => [.. Rows.Where(row => row.IsNotable).OrderBy(Rank)];

    public Badge Answer => (results.Verdict, IsRecording) switch
    {
        (Verdict.Error, _) => new(Tone.Bad, "!", "The receiver broke"),
        (Verdict.Fail, _) => new(Tone.Bad, "✗", "Regressed"),
        (Verdict.Pass, true) => new(Tone.Neutral, "●", "Baseline recorded"),
        (Verdict.Pass, false) when Rows.Any(row => row.Outcome.Tone == Tone.Good) => new(Tone.Good, "↑", "No regression, with gains"),
        (Verdict.Pass, false) => new(Tone.Good, "✓", "No regression"),
        (_, true) => new(Tone.Caution, "?", "Baseline incomplete"),
        _ => new(Tone.Caution, "?", "Cannot tell"),
    };

    /// <summary>The receiver, and the label if there is one.</summary>
    public string Subject => new Overview(results).Item + (results.Settings.Label is { } label ? $" at {PlainText.Shortened(label, 200)}" : "");

    public IReadOnlyList<RowCount> Tallies =>
        [.. Rows.OrderBy(Rank).CountBy(row => row.Outcome).Select(pair => new RowCount(pair.Key, Counted(pair.Key), pair.Value))];

    /// <summary>"1 regressed, 2 gained, 48 unchanged".</summary>
    public string TallyText => string.Join(", ", Tallies.Select(tally => $"{NumberText.Count(tally.Rows)} {tally.Label}").DefaultIfEmpty("no rows"));

    /// <summary>Why the rows alone do not give the answer, or empty.</summary>
    public string Caveat => results switch
    {
        { Settings.Shard: { Count: > 1 } shard } => $"This is part {shard.Index} of {shard.Count}. Merge all parts with 'nbiot report'.",
        { Complete: false } => "The run was interrupted, or a part of it is missing.",
        { Verdict: Verdict.Inconclusive } when Notable.Count == 0 => "The receiver ran none of the rows.",
        _ => "",
    };

    /// <summary>The gravest findings, each under its row's id.</summary>
    public IReadOnlyList<Fact> Reasons => [.. Notable.Take(MostReasons).Select(row => new Fact(PlainText.Shortened(row.Id, 120), row.Finding))];

    public string NextStep => (results.Verdict, IsRecording) switch
    {
        (Verdict.Error, _) => "Replay the trial on which the receiver broke, with the command under that row.",
        _ when !results.Complete => "Finish the run with --resume, or merge all its shards with 'nbiot report'.",
        (Verdict.Fail, _) => "Undo the change, or replay a trial that went better before. Renew the baseline only if the loss is intended.",
        (Verdict.Pass, true) => "Commit the baseline, and give it to 'nbiot gate --baseline' at each change.",
        (Verdict.Pass, false) when Rows.Any(row => row.Outcome.Tone == Tone.Good) => "Renew the baseline, so that the gain is kept.",
        (Verdict.Pass, false) => "",
        _ when Notable.Count == 0 => "Choose rows that the receiver supports.",
        _ => "Renew the baseline, so that it holds these rows as they are now.",
    };

    /// <summary>Without the one that <see cref="Renewal"/> gives.</summary>
    public IReadOnlyList<Fact> Notices =>
        new Overview(results with { Notices = [.. results.Notices.Except([RenewalNotice!])], BackgroundTopics = [] }).Notices;

    public ReplayView? Renewal => RenewalNotice is { } notice
        ? new ReplayView($"{notice.Topic}. {notice.Text[..^results.Settings.RenewCommand!.Length].TrimEnd(':', ' ')}",
            PlainText.Line(results.Settings.RenewCommand))
        : null;

    /// <summary>The baseline, the tolerance, the tool and the time.</summary>
    public string Byline => PlainText.Capped(string.Join("; ", new[]
    {
        results.Settings.Baseline is { } baseline ? $"baseline {baseline}" : FormattableString.Invariant($"seed {results.Settings.Seed}"),
        results.Settings.ToleranceDb is { } db ? $"tolerance {NumberText.Snr(db)} dB" : null,
        $"nbiot {results.ToolVersion}",
        results.Environment is { } run ? NumberText.Time(run.Started) : null,
    }.OfType<string>()));

    private Reading? RenewalNotice => results.Settings.RenewCommand is { } command
        ? results.Notices.FirstOrDefault(notice => notice.Text.EndsWith(command, StringComparison.Ordinal))
        : null;

    private static string Counted(Badge outcome) => outcome == Badge.Of(Verdict.Error) ? "in error" : outcome.Word.ToLowerInvariant();

    private static int Rank(GateRow row) => row.Outcome.Tone switch { Tone.Bad => 0, Tone.Caution => 1, Tone.Good => 2, _ => 3 };
}
