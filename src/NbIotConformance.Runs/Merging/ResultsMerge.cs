using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Runs.Stored.Releases;

namespace NbIotConformance.Runs.Merging;

/// <summary>Puts the parts of a run together. No trial is counted twice, and a missing part is never a pass.</summary>
public static class ResultsMerge
{
    public static RunResults Merge(Catalog catalog, IReadOnlyList<(string Path, RunResults Results)> files)
    {
        if (files is [{ Results.Settings.Shard: null } whole])
        {
            return whole.Results;
        }

        RefuseForeignParts(files);
        PartConflicts.Refuse(files);
        var parts = files.Select(file => file.Results).ToList();
        var shards = parts.Select(part => part.Settings.Shard).OfType<Shard>().ToList();
        var split = shards.FirstOrDefault();
        var missing = Enumerable.Range(1, split?.Count ?? 0).Except(shards.Select(shard => shard.Index)).ToList();

        // The shards name every case of the run, so one that no part holds is still reported.
        var versions = parts.SelectMany(part => part.Cases).ToLookup(result => result.Id);
        var ids = (split?.CaseIds ?? []).Union(versions.Select(group => group.Key));
        var merge = new CaseMerge(catalog, parts[0], Lack(missing, split));
        var resumed = parts.SelectMany(part => part.Resumed ?? []).Distinct().Order().ToList();
        var merged = parts[0] with
        {
            Settings = parts[0].Settings with { Shard = null, Cases = split?.CaseIds.Count ?? ids.Count(), RandomSeed = SecrecyOf(parts) },
            Cases = [.. ids.Select(id => merge.Merge(id, [.. versions[id]]))],
            Resumed = resumed.Count > 0 ? resumed : null,
            Inputs = [.. parts.SelectMany(part => part.Inputs).Distinct()],
            Readings = [.. parts.SelectMany(part => part.Readings).Distinct()],
            Lab = parts.Select(part => part.Lab).FirstOrDefault(lab => lab is not null),
            Environment = EnvironmentOf(parts),
        };
        return RunVerdict.Conclude(catalog, ReleaseNotices.AddTo(merged), partsMissing: missing.Count > 0 || parts.Any(RunVerdict.LacksParts));
    }

    // A part that was given the seed as a number shows that it was known.
    private static bool? SecrecyOf(List<RunResults> parts) =>
        parts.Exists(part => part.Settings.RandomSeed is not null) ? parts.TrueForAll(part => part.Settings.RandomSeed == true) : null;

    // That of the part that started first, with the time of all. A part that is given twice counts once.
    private static RunEnvironment? EnvironmentOf(List<RunResults> parts)
    {
        var known = parts.DistinctBy(part => (part.Settings.Shard?.Index, part.Environment)).Select(part => part.Environment)
            .OfType<RunEnvironment>();
        return known.MinBy(part => part.Started) is { } first ? first with { Seconds = known.Sum(part => part.Seconds) } : null;
    }

    private static string? SplitDifference(Shard? one, Shard? other) =>
        one is null || other is null ? null
        : one.Count != other.Count ? $"one run was split in {one.Count} and the other in {other.Count}"
        : !one.CaseIds.SequenceEqual(other.CaseIds) ? "they were given different cases"
        : null;

    private static string Lack(List<int> missing, Shard? shard) => missing.Count switch
    {
        0 => "A part of the run is unfinished.",
        1 => $"Shard {missing[0]} of {shard!.Count} is missing.",
        <= 10 => $"Shards {Wording.And(missing)} of {shard!.Count} are missing.",
        _ => $"{missing.Count} of the {shard!.Count} shards are missing, the first being shard {missing[0]}.",
    };

    private static void RefuseForeignParts(IReadOnlyList<(string Path, RunResults Results)> files)
    {
        var split = files.Select(file => file.Results.Settings.Shard).FirstOrDefault(shard => shard is not null);
        var seen = files[0].Results;
        foreach (var (path, part) in files)
        {
            if ((Differences.InRun(seen, part) ?? SplitDifference(split, part.Settings.Shard)) is { } difference)
            {
                throw new InputException(
                    $"{path} is not part of the same run as {files[0].Path}: {difference}. To set different runs side by side, use compare.");
            }

            seen = seen with { Cases = [.. seen.Cases.UnionBy(part.Cases, result => result.Id)], Inputs = [.. seen.Inputs.Union(part.Inputs)] };
        }
    }
}
