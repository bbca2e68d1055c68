using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Runs.Merging;

/// <summary>Puts together what the parts of a run found for one case.</summary>
/// <param name="catalog">Reads the cases back.</param>
/// <param name="run">Any of the parts.</param>
/// <param name="lack">The reason to give for a case that the parts do not finish.</param>
internal sealed class CaseMerge(Catalog catalog, RunResults run, string lack)
{
    private readonly CaseJudge judge = new(run);

    public CaseResult Merge(string id, List<CaseResult> versions)
    {
        if (versions.Count == 0)
        {
            var absent = catalog.Find(id) is { } row ? judge.Unmeasured(row) : new CaseResult { Id = id, Verdict = Verdict.Inconclusive };
            return CaseJudge.AsUnfinished(absent with { Definition = null, Applicable = true }, lack);
        }

        // A case that broke, or has no counts to add, stands as one part has it.
        var gravest = versions.OrderByDescending(result => result.Verdict == Verdict.Error)
            .ThenByDescending(result => result.Evidence.Count == 0)
            .ThenByDescending(result => result.Finished)
            .ThenByDescending(result => result.Verdict == Verdict.Fail)
            .First();
        return run.Settings.Trials is { } trials && gravest is { Verdict: not Verdict.Error, Evidence.Count: > 0, Definition: not null }
            ? AddRanges(gravest, versions, trials)
            : gravest;
    }

    private static List<SeriesEvidence> WithoutOverlap(IEnumerable<SeriesEvidence> parts)
    {
        var kept = new List<SeriesEvidence>();
        foreach (var part in parts.OrderBy(part => part.FirstTrial).ThenByDescending(part => part.Trials))
        {
            if (kept.Count == 0 || part.FirstTrial >= kept[^1].FirstTrial + Math.Max(1, kept[^1].Trials))
            {
                kept.Add(part);
            }
        }

        return kept;
    }

    private CaseResult AddRanges(CaseResult any, List<CaseResult> versions, long trials)
    {
        var testCase = StoredCase.Of(catalog, any, run)!;
        var evidence = versions.SelectMany(result => result.Evidence).ToLookup(part => part.Series);
        var ranges = testCase.Plan.Series.Select(series => WithoutOverlap(evidence[series.Name])).ToList();
        var tallies = ranges.ConvertAll(Tally.Sum);
        bool hasAllTrials = tallies.All(tally => tally.Trials == trials);

        // What only the capture could say stands as the parts have it.
        var result = judge.Judge(testCase, tallies);
        result = WithMargin(result, testCase, versions) with
        {
            Conditions = any.Conditions,
            Definition = any.Definition,
            Details = result.Details with { Notes = [.. result.Details.Notes.Union(testCase.HasCapture ? any.Details.Notes : [])] },
            Evidence = hasAllTrials ? result.Evidence : [.. ranges.SelectMany(parts => parts)],
            MeasuredOn = versions.SelectMany(part => part.MeasuredOn ?? []).Distinct().Order().ToList() is [_, ..] sittings ? sittings : null,
            Seconds = versions.DistinctBy(part => part.Evidence[0].FirstTrial).Sum(part => part.Seconds),
            Speed = ReceiverSpeed.Sum(versions.DistinctBy(part => part.Evidence[0].FirstTrial).Select(part => part.Speed ?? default)),
        };

        // A shard that was stopped in its margin search has all its trials, and is still unfinished.
        bool isFinished = hasAllTrials && versions.GroupBy(part => part.Evidence[0].FirstTrial).All(copies => copies.Any(part => part.Finished));
        if (!isFinished)
        {
            return CaseJudge.AsUnfinished(result, lack);
        }

        var comparison = versions.Select(part => part.Baseline).FirstOrDefault(found => found is not null);
        return CaseJudge.WithBaseline(result, comparison);
    }

    private CaseResult WithMargin(CaseResult result, TestCase testCase, List<CaseResult> versions) =>
        run.Settings.Margin && testCase.Plan.MarginCheck is not null && CaseJudge.UnmetNoiseCheck(testCase.Plan, result.Checks) is { } unmet
            ? result with { NoMarginReason = CaseJudge.WhyNoMargin(unmet) }
            : result with
            {
                Margin = versions.Select(part => part.Margin).FirstOrDefault(margin => margin is not null),
                NoMarginReason = versions.Select(part => part.NoMarginReason).FirstOrDefault(reason => reason is not null),
                Curve = versions.Select(part => part.Curve).FirstOrDefault(curve => curve is not null),
            };
}
