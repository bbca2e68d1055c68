using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Results.Json;

namespace NbIotConformance.Runs.Merging;

/// <summary>Finds two results files that tell different stories of the same trials. To keep either would drop the evidence of the other.</summary>
internal static class PartConflicts
{
    /// <exception cref="InputException">Two of the files conflict.</exception>
    public static void Refuse(IReadOnlyList<(string Path, RunResults Results)> files)
    {
        var copies = files.SelectMany(file => file.Results.Cases, (file, result) => new Copy(file.Path, file.Results.Settings.Shard, result));
        foreach (var ofCase in copies.GroupBy(copy => copy.Result.Id).Select(group => group.ToList()))
        {
            // Different shards hold different trials, so each copy is held only against those that may hold its own.
            var byShard = ofCase.ToLookup(copy => copy.Shard?.Index);
            var declined = ofCase.Find(copy => copy.Result is { Verdict: Verdict.Skipped, Applicable: true });
            foreach (var copy in ofCase)
            {
                foreach (var other in byShard[copy.Shard?.Index].Concat(byShard[null]).Append(declined).OfType<Copy>())
                {
                    RefuseConflict(other, copy);
                }
            }
        }
    }

    private static void RefuseConflict(Copy one, Copy other)
    {
        if (!ReferenceEquals(one, other) && Conflict(one, other) is { } conflict)
        {
            string both = one.Shard is { } shard && shard.Index == other.Shard?.Index
                ? $"{one.Path} and {other.Path} are both shard {shard.Index} of {shard.Count}, but they conflict"
                : $"{one.Name} and {other.Name} conflict";
            throw new InputException(
                $"{both}: in case {Quoting.Quote(one.Result.Id)}, {conflict}. "
                + "The receiver changed between them, or its answers depend on chance. Find out which, and run that part again.");
        }
    }

    private static string? Conflict(Copy one, Copy other)
    {
        var (mine, theirs) = (one.Result, other.Result);
        if (mine.Verdict == Verdict.Skipped && theirs.Evidence.Any(part => part.Trials > 0))
        {
            return "the receiver declined it in one and answered it in the other";
        }

        if (one.Shard?.Index == other.Shard?.Index && mine.Finished && theirs.Finished)
        {
            return mine.Verdict != theirs.Verdict ? $"the verdict is {Word(mine)} in one and {Word(theirs)} in the other"
                : mine.Verdict != Verdict.Error && Findings(mine) != Findings(theirs) ? "their counts differ"
                : null;
        }

        // A break leaves gaps among the trials that were counted, and outweighs every other copy.
        return mine.Verdict == Verdict.Error || theirs.Verdict == Verdict.Error
            ? null
            : mine.Evidence.Join(theirs.Evidence, part => part.Series, part => part.Series, Disagreement).FirstOrDefault(found => found is not null);
    }

    private static string? Disagreement(SeriesEvidence one, SeriesEvidence other)
    {
        long first = Math.Max(one.FirstTrial, other.FirstTrial), end = Math.Min(one.EndOfKnownFailures(), other.EndOfKnownFailures());
        var failedInOne = one.FailedTrials.ToHashSet();
        failedInOne.SymmetricExceptWith(other.FailedTrials);
        return failedInOne.Where(trial => trial >= first && trial < end).Order().ToList() is [var trial, ..]
            ? FormattableString.Invariant($"trial {trial} of {one.Series} failed in one and not in the other")
            : null;
    }

    private static string Word(CaseResult result) => result.Verdict.ToString().ToLowerInvariant();

    private static string Findings(CaseResult result) =>
        ResultsJson.ToJson(new { result.Checks, MarginDb = result.Margin?.Db, result.Baseline?.Outcome, result.Baseline?.ChangeDb }).GetRawText();

    private sealed record Copy(string Path, Shard? Shard, CaseResult Result)
    {
        public string Name => Shard is null ? Path : $"{Path} (shard {Shard.Index} of {Shard.Count})";
    }
}
