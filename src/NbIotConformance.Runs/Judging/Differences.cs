using NbIotConformance.Engine.Results;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Runs.Judging;

/// <summary>Names the first thing that keeps two sets of counts from being put together.</summary>
internal static class Differences
{
    /// <summary>Null if the two are parts of one run.</summary>
    public static string? InRun(RunResults one, RunResults other)
    {
        static (string Name, object? Value)[] Facts(RunResults run) =>
        [
            ("the command", run.Settings.Purpose switch { Purpose.Gate => "gate", Purpose.Record => "gate --record", _ => "run" }),
            ("--quick", run.Settings.Quick),
            ("--label", run.Settings.Label),
            ("the seed", run.Settings.Seed),
            ("the receiver", run.Receiver.Spec),
            ("the receiver's name", run.Receiver.Name),
            ("the receiver's version", run.Receiver.Version),
            ("the sample rate", run.Receiver.SampleRateHz),
            ("the front end", FrontEndKeys.Describe(run.Receiver.FrontEnd)),
            ("--trials", run.Settings.Trials),
            ("--snr", run.Settings.SnrDb),
            ("--margin", run.Settings.Margin),
            ("--allow-skips", run.Settings.AllowSkips),
            ("--baseline", run.Settings.Baseline),
            ("--tolerance", run.Settings.ToleranceDb),
            ("--decision", run.Settings.Decision == Decision.SharedRisk ? "shared-risk" : "confident"),
            ("the declaration", run.Settings.Declaration?.ToString()),
            ("--set", run.Settings.Set is { } keys ? string.Join(' ', keys) : null),
            ("the tool's version", run.ToolVersion),
            ("the tool's commit", run.ToolCommit),
        ];

        var earlier = one.Cases.Where(result => result.Definition is not null).ToDictionary(result => result.Id, result => result.Definition!.Value);
        var facts = Facts(one).Zip(Facts(other)).Where(pair => !Equals(pair.First.Value, pair.Second.Value))
            .Select(pair => Contrast(pair.First.Name, pair.First.Value, pair.Second.Value));
        var definitions = other.Cases.Where(result => result.Definition is not null && earlier.ContainsKey(result.Id))
            .Select(result => CaseDifference.InDefinition(earlier[result.Id], result.Definition!.Value) is { } difference
                ? $"in case {result.Id}, {difference}"
                : null);
        var files = one.Inputs.Join(other.Inputs, file => file.Name, file => file.Name, (a, b) =>
            a.Sha256 == b.Sha256 ? null : $"the file {a.Name} has changed");
        return facts.Concat(definitions).Concat(files).FirstOrDefault(difference => difference is not null);
    }

    private static string Contrast(string name, object? one, object? other) =>
        FormattableString.Invariant($"{name} is {Show(one)} in one and {Show(other)} in the other");

    private static object Show(object? value) => value switch { null or false => "not set", true => "set", _ => value };
}
