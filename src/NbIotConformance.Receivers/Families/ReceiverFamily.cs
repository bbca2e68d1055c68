using System.Diagnostics.CodeAnalysis;

namespace NbIotConformance.Receivers.Families;

/// <summary>A built-in receiver by name.</summary>
[Experimental("NBIOT001")]
public abstract class ReceiverFamily
{
    /// <summary>What users give to --receiver.</summary>
    public abstract string Name { get; }

    /// <summary>One line for `nbiot list --receivers`.</summary>
    public abstract string Summary { get; }

    public abstract IReadOnlyList<PhysicalChannel> Channels { get; }

    public virtual IReadOnlyList<ReceiverSetting> Settings => [];

    /// <summary>Makes an instance. <paramref name="settings"/> holds a checked value for each of <see cref="Settings"/>.</summary>
    public abstract IReceiver Create(ReceiverInfo info, IReadOnlyDictionary<string, string> settings);
}

/// <summary>A setting, written as name:key=value,key=value. It is one of <see cref="Choices"/>, or a number if it has a range.</summary>
[Experimental("NBIOT001")]
public sealed record ReceiverSetting(string Name, string Default, string Summary)
{
    public IReadOnlyList<string> Choices { get; init; } = [];

    public double Lowest { get; init; }

    public double Highest { get; init; }

    /// <summary>Keeps it out of the resolved keys of a case that does not give it, so that cases older than the setting stay the same.</summary>
    public bool OmitsDefault { get; init; }

    public bool TakesNumbers => Lowest < Highest;

    public string Allowed => Wording.Or(TakesNumbers ? [.. Choices, FormattableString.Invariant($"{Lowest} to {Highest}")] : Choices);
}
