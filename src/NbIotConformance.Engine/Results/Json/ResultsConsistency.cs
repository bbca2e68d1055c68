using System.Text.Json;

namespace NbIotConformance.Engine.Results.Json;

/// <summary>What well-formed JSON can still get wrong. Each method gives the first problem as a phrase, or null.</summary>
internal static class ResultsConsistency
{
    /// <summary>The serializer checks members for nulls, but not the items of lists.</summary>
    public static string? NullItem(JsonElement element, string path)
    {
        if (element.ValueKind == JsonValueKind.Object)
        {
            return First(element.EnumerateObject().Where(member => member.Value.ValueKind is JsonValueKind.Object or JsonValueKind.Array)
                .Where(member => !member.NameEquals("definition")).Select(member => NullItem(member.Value, $"{path}.{member.Name}")));
        }

        return First(element.EnumerateArray().Select((item, index) => item.ValueKind switch
        {
            JsonValueKind.Null => $"{path}[{index}] is null",
            JsonValueKind.Object or JsonValueKind.Array => NullItem(item, $"{path}[{index}]"),
            _ => null,
        }));
    }

    public static string? Problem(RunResults results)
    {
        if (Repeated(results.Cases.Select(result => result.Id)) is string id)
        {
            return $"it holds the case '{PlainText.Line(id)}' twice";
        }

        var failed = results.Cases.FirstOrDefault(result => result.Verdict is not (Verdict.Pass or Verdict.Skipped));
        if (results is { Verdict: Verdict.Pass, Settings.Purpose: Purpose.Conformance } && failed is not null)
        {
            return $"its verdict is pass although the case '{PlainText.Line(failed.Id)}' did not pass";
        }

        if (results.Settings.Shard is { } shard && (shard.Index < 1 || shard.Index > shard.Count))
        {
            return $"it calls itself shard {shard.Index} of {shard.Count}";
        }

        return First(results.Cases.Select(result => Problem(result) is string fault ? $"the case '{PlainText.Line(result.Id)}' {fault}" : null));
    }

    private static string? Problem(CaseResult result) => result switch
    {
        { Id: "" } => "has no id",
        _ when Repeated(result.Checks.Select(check => check.Name)) is string name => $"holds the check '{PlainText.Line(name)}' twice",
        _ when result.Checks.Any(check => check.Trials < 0) => "has a negative number of trials",
        { Verdict: Verdict.Pass } when result.Checks.Any(check => check.Verdict == Verdict.Fail) => "is a pass although one of its checks failed",
        { Margin: { } margin } when !double.IsFinite(margin.RequiredSnrDb + margin.Db + margin.LowDb + margin.HighDb) =>
            "has a margin that is not finite",
        { Margin: { } margin } when margin.LowDb > margin.HighDb => "has a margin whose interval is upside down",
        _ when (result.Margin?.SpotChecks ?? []).Concat(result.Baseline?.Measured?.SpotChecks ?? [])
            .Concat(result.Baseline?.Paired?.SpotChecks ?? []).Any(spot => spot is not [>= 0, _, _]) =>
            "has spot checks that are not [trial, rank, digest]",
        _ when !result.Evidence.Concat(result.Watched ?? []).All(IsSound) =>
            "has evidence with a negative trial, or with counts that are not [key, count] pairs",
        _ => null,
    };

    private static bool IsSound(SeriesEvidence evidence) =>
        evidence is { FirstTrial: >= 0, Trials: >= 0 } && evidence.Trials <= long.MaxValue - evidence.FirstTrial
        && evidence.FailedTrials.All(trial => trial >= 0) && evidence.Counts.Values.All(pairs => pairs?.All(pair => pair is [_, _]) == true)
        && (evidence.SpotChecks ?? []).All(spot => spot is [>= 0, _, _]) && !(evidence.NextLook < evidence.Trials);

    private static string? Repeated(IEnumerable<string> names) => names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key;

    private static string? First(IEnumerable<string?> problems) => problems.FirstOrDefault(problem => problem is not null);
}
