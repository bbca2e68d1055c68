using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Bringup;

/// <summary>What one step of a bring-up showed.</summary>
/// <param name="Channel">The channel that it belongs to.</param>
/// <param name="Key">The case key that it changes, or null for the easiest burst.</param>
/// <param name="Title">The change, for people.</param>
/// <param name="Verdict">Skipped if it was declined or could not be tried.</param>
/// <param name="Detail">The counts, or the reason.</param>
public sealed record StepResult(PhysicalChannel Channel, string? Key, string Title, Verdict Verdict, string Detail);

/// <summary>Something that breaks the receiver, with the smallest case that shows it.</summary>
/// <param name="Key">Null if no key is to blame.</param>
/// <param name="Sentences">What fails, and what cures it.</param>
/// <param name="Case">The case that fails.</param>
/// <param name="Trial">Its first trial that does.</param>
public sealed record Breakage(string? Key, IReadOnlyList<string> Sentences, TestCase Case, long Trial)
{
    public PhysicalChannel Channel => Case.Plan.Signal!.PhysicalChannel;

    /// <summary>The name of the interface fault that cures it, if one does.</summary>
    public string? InterfaceFault { get; init; }

    /// <summary>The receiver's last reply in that trial. Null if it broke.</summary>
    public JsonObject? Reply { get; init; }

    /// <summary>Whether a fresh instance of the receiver failed the case again, run as its command runs it.</summary>
    public bool IsConfirmed { get; init; }

    /// <summary>A case that the same instance must be sent first.</summary>
    public TestCase? Before { get; init; }

    /// <summary>The trials that it takes, if a run would stop too soon.</summary>
    public long? Trials { get; init; }

    public bool FollowsFrameClock { get; init; }
}

/// <summary>All that a bring-up found.</summary>
public sealed record BringupResult(ReceiverInfo Receiver, long Seed, IReadOnlyList<StepResult> Steps, IReadOnlyList<Breakage> Breakages)
{
    public IReadOnlyList<string> BrokenBy => [.. Breakages.Select(breakage => breakage.Key).OfType<string>().Distinct()];

    /// <summary>The titles of the steps that change a finding's key, and have this verdict.</summary>
    public IReadOnlyList<string> StepsOf(Breakage breakage, params Verdict[] verdicts) =>
    [
        .. Steps.Where(step => step.Channel == breakage.Channel && step.Key is not null && step.Key == breakage.Key)
            .Where(step => verdicts.Contains(step.Verdict)).Select(step => step.Title),
    ];

    /// <summary>Inconclusive if the receiver declined everything.</summary>
    public Verdict Verdict => Breakages.Count > 0 ? Verdict.Fail
        : Steps.Any(step => step.Verdict == Verdict.Pass) ? Verdict.Pass
        : Verdict.Inconclusive;
}
