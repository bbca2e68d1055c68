using NbIotConformance.Phy;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Runs;

/// <summary>Puts the parts of a run together. No trial is counted twice, and a missing part is never a pass.</summary>
internal static class ResultsMerge
{
    public static RunResults Merge(IReadOnlyList<(string Path, RunResults Results)> files)
    {
        if (files is [{ Results.Settings.Shard: null } whole])
        {
            return whole.Results;
        }

        RefuseForeignParts(files);
        var parts = files.Select(file => file.Results).ToList();
        var shard = parts.Select(part => part.Settings.Shard).FirstOrDefault(known => known is not null);
        var missing = Enumerable.Range(1, shard?.Count ?? 0).Except(parts.Select(part => part.Settings.Shard?.Index ?? 0)).ToList();
        string lack = Lack(missing, shard);

        var versions = parts.SelectMany(part => part.Cases).ToLookup(result => result.Id);
        var ids = (shard?.CaseIds ?? []).Union(versions.Select(group => group.Key));
        var environments = parts.DistinctBy(part => (part.Settings.Shard?.Index, part.Environment))
            .Select(part => part.Environment).OfType<RunEnvironment>().ToList();
        return RunVerdict.Conclude(
            parts[0] with
            {
                Settings = parts[0].Settings with { Shard = null, Cases = shard?.CaseIds.Count ?? ids.Count() },
                Cases = [.. ids.Select(id => new CaseMerge(parts[0], lack).Merge(id, [.. versions[id]]))],
                Resumed = parts.SelectMany(part => part.Resumed ?? []).Distinct().Order().ToList() is [_, ..] dates ? dates : null,
                Inputs = [.. parts.SelectMany(part => part.Inputs).Distinct()],
                Readings = [.. parts.SelectMany(part => part.Readings).Distinct()],
                Lab = parts.Select(part => part.Lab).FirstOrDefault(lab => lab is not null),
                Environment = environments.Count == 0
                    ? null
                    : environments.MinBy(part => part.Started)! with { Seconds = environments.Sum(part => part.Seconds) },
            },
            partsMissing: missing.Count > 0 || parts.Any(RunVerdict.LacksParts));
    }

    private static string Lack(List<int> missing, Shard? shard) => missing.Count switch
    {
        0 => "A part of the run is unfinished.",
        1 => $"Shard {missing[0]} of {shard!.Count} is missing.",
        <= 10 => $"Shards {Wording.And(missing)} of {shard!.Count} are missing.",
        _ => $"{missing.Count} of the {shard!.Count} shards are missing, the first being shard {missing[0]}.",
    };

    private static void RefuseForeignParts(IReadOnlyList<(string Path, RunResults Results)> files)
    {
        var firstShard = files.FirstOrDefault(file => file.Results.Settings.Shard is not null);
        var seen = files[0].Results;
        foreach (var (path, part) in files)
        {
            var (one, other) = (firstShard.Results?.Settings.Shard, part.Settings.Shard);
            string? difference = Differences.InRun(seen, part)
                ?? (other is null ? null
                    : one!.Count != other.Count ? $"one run was split in {one.Count} and the other in {other.Count}"
                    : !one.CaseIds.SequenceEqual(other.CaseIds) ? "they were given different cases"
                    : null);
            if (difference is not null)
            {
                throw new InputException(
                    $"{path} is not part of the same run as {files[0].Path}: {difference}. To set different runs side by side, use compare.");
            }

            seen = seen with { Cases = [.. seen.Cases.UnionBy(part.Cases, result => result.Id)], Inputs = [.. seen.Inputs.Union(part.Inputs)] };
        }
    }
}
