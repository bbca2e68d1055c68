using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Bringup;

/// <summary>Where a bring-up starts, and what it may send.</summary>
public sealed record BringupOptions
{
    /// <summary>Cases whose signals take the place of the easiest bursts. Only their channels are tested.</summary>
    public CaseSelection? From { get; init; }

    /// <summary>KEY=VALUE texts that are laid over those cases, or else over the easiest bursts.</summary>
    public IReadOnlyList<string> Set { get; init; } = [];

    /// <summary>What does not apply to it is never sent.</summary>
    public Declaration? Declaration { get; init; }

    /// <summary>Told the conditions of each case that is being sent.</summary>
    public Action<string>? Working { get; init; }
}
