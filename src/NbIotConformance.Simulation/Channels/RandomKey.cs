using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Simulation.Channels;

/// <summary>A configuration key that a case may give as a word, to have it drawn from its allowed values in each trial.</summary>
public sealed record RandomKey(string Name, Func<SignalConfig, RandomStream, SignalConfig> Draw)
{
    public const string Random = "random";

    /// <summary>For a key of which a scheduler can grant only some values: all that the waveform allows.</summary>
    public const string Any = "any";

    public string Word { get; init; } = Random;

    /// <summary>Its part in the name of noise-only trials. Stored exports depend on it.</summary>
    public string StreamName { get; init; } = Name;
}
