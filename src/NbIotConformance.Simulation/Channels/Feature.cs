namespace NbIotConformance.Simulation.Channels;

/// <summary>A key of a manufacturer's declaration.</summary>
/// <param name="Name">As it is written.</param>
/// <param name="Words">The values that it may list. Null for a key that is true or false.</param>
/// <param name="IsNumeric">Whether results store those as numbers.</param>
public sealed record DeclarationKey(string Name, IReadOnlyList<string>? Words = null, bool IsNumeric = false);

/// <summary>Something that must be declared for a row to apply.</summary>
/// <param name="Key">Of the declaration.</param>
/// <param name="Words">The values of which that key must list one. None for a key that must be true.</param>
/// <param name="Title">For people.</param>
/// <param name="Clause">The rule that ties the row to it.</param>
/// <param name="IsOption">Whether this feature is what makes the row optional.</param>
public sealed record Feature(string Key, IReadOnlyList<string> Words, string Title, string Clause, bool IsOption = false)
{
    /// <summary>Keys that declare it too if they are true, where its own is left out.</summary>
    public IReadOnlyList<string> ImpliedBy { get; init; } = [];
}
