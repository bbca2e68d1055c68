using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using NbIotConformance.Captures.Formats.Arrays;

namespace NbIotConformance.Runs.Replaying;

/// <summary>Writes the truth of each transmission of a replayed trial, once for NumPy and once for MATLAB.</summary>
public static partial class StageFiles
{
    private const string IndexName = "transmissions.json";

    /// <summary>Returns the names of the files. Those of an earlier trial in the folder are deleted, since it may have had more.</summary>
    public static IReadOnlyList<string> Write(TrialReplay replay, string folder)
    {
        var (names, index) = (new List<string>(), new JsonArray());
        foreach (var request in replay.Requests)
        {
            string stem = FormattableString.Invariant($"transmission-{index.Count:00}");
            NamedArrays.WriteNpz(Path.Combine(folder, $"{stem}.npz"), request.Truth!.Arrays);
            NamedArrays.WriteMat(Path.Combine(folder, $"{stem}.mat"), request.Truth.Arrays);
            names.AddRange([$"{stem}.npz", $"{stem}.mat"]);
            index.Add(new JsonObject
            {
                ["file"] = stem,
                ["newData"] = request.IsNewData,
                ["right"] = request.IsRight,
                ["signal"] = request.Keys.DeepClone(),
                ["reply"] = request.Reply?.DeepClone(),
            });
        }

        OutputFile.WriteText(Path.Combine(folder, IndexName), index.ToJsonString(new() { WriteIndented = true }) + "\n");
        var stale = Directory.GetFiles(folder).Select(Path.GetFileName).OfType<string>().Where(name => OwnName().IsMatch(name)).Except(names);
        stale.ToList().ForEach(name => OutputFile.Delete(Path.Combine(folder, name)));
        return [IndexName, .. names];
    }

    [GeneratedRegex(@"^transmission-\d\d+\.(npz|mat)$")]
    private static partial Regex OwnName();
}
