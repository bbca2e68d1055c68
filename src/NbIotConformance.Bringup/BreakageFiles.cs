using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Runs.Replaying;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Bringup;

/// <summary>The smallest failing burst of a breakage, on disk.</summary>
/// <param name="Folder">Holds all the files.</param>
/// <param name="CaseFile">Runs the case that fails.</param>
/// <param name="Recording">The samples as the receiver got them. Null if a receiver in this process hung on them.</param>
/// <param name="Stages">The names of the files with the transmitter's values. There are none for noise alone.</param>
/// <param name="Sent">The truth of the burst, as a reply would give it. Null for noise alone.</param>
public sealed record BreakageFiles(string Folder, string CaseFile, string? Recording, IReadOnlyList<string> Stages, JsonObject? Sent)
{
    /// <summary>The names of the files that `replay --stages` would write.</summary>
    public IReadOnlyList<string> Arrays { get; private init; } = [];

    /// <summary>Writes into a folder below <paramref name="root"/> that is named after the channel and the key.</summary>
    public static BreakageFiles Write(string root, Breakage breakage, BringupResult result, ReceiverSource receiver, CancellationToken cancellation)
    {
        string folder = Path.Combine(root, FolderName(breakage, result));
        string caseFile = Path.Combine(folder, "case.yaml");
        var (testCase, series) = (breakage.Case, breakage.Case.Plan.Series[0]);
        var entries = new[] { breakage.Before, testCase }.OfType<TestCase>().Select(entry =>
            $"  - {string.Join("\n    ", entry.Definition.EnumerateObject().Select(key => $"{key.Name}: {key.Value.GetRawText()}"))}\n");
        OutputFile.WriteText(caseFile, $"# {PlainText.Line(breakage.Sentences[0])}\ncases:\n{string.Concat(entries)}");

        var replay = TrialReplay.Run(testCase, series, breakage.Trial, result.Seed, snrDb: null, receiver, cancellation, withStages: true);
        string description = FormattableString.Invariant($"Trial {breakage.Trial} of {testCase.Id} in case.yaml, seed {result.Seed}");
        string? recording = ReplayRecording.Save(replay, description, Path.Combine(folder, "burst"));
        var arrays = StageFiles.Write(replay, folder);
        if (!series.HasSnr)
        {
            return new BreakageFiles(folder, caseFile, recording, [], Sent: null) { Arrays = arrays };
        }

        // A stream moves a burst on the frame clock, so the stages are those of the request that was sent.
        var trial = new Trial().Draw(series.Source!, result.Seed, breakage.Trial, testCase.Plan.SnrDb!.Value);
        var form = Replies.FormOf(trial.Config);
        var signal = form.WithTruth(trial.Config, trial.Truth);
        var stages = replay.Requests is [{ Truth: { } truth }, ..] ? truth.Stages : Stage.AllOf(signal, result.Receiver.SampleRateHz);
        foreach (var stage in stages)
        {
            OutputFile.Write(Path.Combine(folder, stage.FileName), stream => stream.Write(stage.Encode()));
        }

        var sent = new JsonObject { [form.TruthKey.Key] = SignalJson.ToJson(signal)[form.TruthKey.Key]!.DeepClone() };
        if (form.Shape == ReplyShape.Detections)
        {
            sent["toaUs"] = Math.Round(trial.TrueToaUs, 2);
        }

        return new BreakageFiles(folder, caseFile, recording, [.. stages.Select(stage => stage.FileName)], sent) { Arrays = arrays };
    }

    // A channel may have two findings without a key, and the second must not replace the files of the first.
    private static string FolderName(Breakage breakage, BringupResult result)
    {
        string name = $"{breakage.Channel.Name}-{breakage.Key ?? (breakage.FollowsFrameClock ? "frame-clock" : "unexplained")}";
        int earlier = result.Breakages.TakeWhile(other => other != breakage)
            .Count(other => other.Channel == breakage.Channel && (other.Key, other.FollowsFrameClock) == (breakage.Key, breakage.FollowsFrameClock));
        return earlier == 0 ? name : FormattableString.Invariant($"{name}-{earlier + 1}");
    }
}
