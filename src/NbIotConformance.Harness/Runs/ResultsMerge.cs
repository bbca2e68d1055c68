using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Statistics;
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
                Settings = parts[0].Settings with { Shard = null },
                Cases = [.. ids.Select(id => MergeCase(id, [.. versions[id]], parts[0], lack))],
                Inputs = [.. parts.SelectMany(part => part.Inputs).Distinct()],
                Readings = [.. parts.SelectMany(part => part.Readings).Distinct()],
                Lab = parts.Select(part => part.Lab).FirstOrDefault(lab => lab is not null),
                Environment = environments.Count == 0
                    ? null
                    : environments.MinBy(part => part.Started)! with { Seconds = environments.Sum(part => part.Seconds) },
            },
            partsMissing: missing.Count > 0
                || parts.Any(part => part is { Complete: false, Settings.Shard: null } && part.Cases.All(result => result.Finished)));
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

    private static CaseResult MergeCase(string id, List<CaseResult> versions, RunResults run, string lack)
    {
        if (versions.Count == 0)
        {
            var row = Suites.Load(Suites.NameOf(id)).FirstOrDefault(known => known.Id == id);
            var absent = new CaseResult { Id = id, Verdict = Verdict.Inconclusive, Kind = row?.Kind ?? "", Source = row?.Source ?? "" };
            return CaseJudge.AsUnfinished(
                absent with { StandardRow = row is not null && run.Settings.SnrDb is null && Suites.IsStandardRow(row) }, lack);
        }

        // A case that broke, or has no counts to add, stands as one part has it.
        var best = versions.OrderByDescending(result =>
            (result.Verdict == Verdict.Error, result.Evidence.Count == 0, result.Finished, result.Verdict == Verdict.Fail)).First();
        return run.Settings.Trials is { } trials && best is { Verdict: not Verdict.Error, Evidence.Count: > 0, Definition: not null }
            ? AddRanges(best, versions, run, trials, lack)
            : best;
    }

    private static CaseResult AddRanges(CaseResult any, List<CaseResult> versions, RunResults run, long trials, string lack)
    {
        var definition = YamlReader.Read($"the definition of case {any.Id}", any.Definition!.Value.GetRawText());
        var testCase = TestCase.Read(definition, Path.GetDirectoryName(any.CaseFile) ?? "") with
        {
            IsBuiltIn = any.CaseFile is null,
            File = any.CaseFile is null ? null : new InputFile(any.CaseFile, ""),
        };
        var ranges = testCase.Plan.Series.Select(series =>
            WithoutOverlap(versions.SelectMany(result => result.Evidence).Where(part => part.Series == series.Name))).ToList();
        var tallies = ranges.ConvertAll(Sum);
        double? noiseFigureDb = any.Definition.Value.TryGetProperty("level", out var level) && level.TryGetProperty("noiseFigureDb", out var figure)
            ? figure.GetDouble()
            : null;
        var result = CaseJudge.Judge(testCase, any.SnrDb, tallies, new ReplayCommand(run.Settings.Seed, run.Receiver, noiseFigureDb));

        bool whole = tallies.All(tally => tally.Trials == trials);
        string? noMargin = run.Settings.Margin ? CaseJudge.WhyNoMargin(testCase.Plan, result.Checks) : null;
        result = result with
        {
            Margin = noMargin is null ? versions.Select(part => part.Margin).FirstOrDefault(margin => margin is not null) : null,
            NoMarginReason = noMargin ?? versions.Select(part => part.NoMarginReason).FirstOrDefault(reason => reason is not null),
            Evidence = whole
                ? [.. testCase.Plan.Series.Zip(tallies, (series, tally) => tally.ToEvidence(series.Name, 0))]
                : [.. ranges.SelectMany(parts => parts)],
            Seconds = versions.DistinctBy(part => part.Evidence[0].FirstTrial).Sum(part => part.Seconds),
        };

        // A shard that was stopped in its margin search has all its trials, and is still unfinished.
        bool finished = whole && versions.GroupBy(part => part.Evidence[0].FirstTrial).All(copies => copies.Any(part => part.Finished));
        return finished
            ? CaseJudge.WithBaseline(result, versions.Select(part => part.Baseline).FirstOrDefault(comparison => comparison is not null))
            : CaseJudge.AsUnfinished(result, lack);
    }

    private static List<SeriesEvidence> WithoutOverlap(IEnumerable<SeriesEvidence> parts)
    {
        var kept = new List<SeriesEvidence>();
        foreach (var part in parts.OrderBy(part => (part.FirstTrial, -part.Trials)))
        {
            if (kept.Count == 0 || part.FirstTrial >= kept[^1].FirstTrial + Math.Max(1, kept[^1].Trials))
            {
                kept.Add(part);
            }
        }

        return kept;
    }

    private static Tally Sum(List<SeriesEvidence> parts)
    {
        var sum = new Tally();
        parts.ForEach(part => sum.Merge(Tally.From(part)));
        return sum;
    }
}
