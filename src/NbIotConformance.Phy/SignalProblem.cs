namespace NbIotConformance.Phy;

/// <summary>Why the standard forbids a configuration.</summary>
/// <param name="Key">The signal key at fault, as users write it.</param>
/// <param name="Rule">What that key may be, given the others, or what its <see cref="Choices"/> depend on.</param>
public sealed record SignalProblem(string Key, string Rule)
{
    /// <summary>The allowed values, where they are a list.</summary>
    public IReadOnlyList<int> Choices { get; private init; } = [];

    /// <summary>Null if <paramref name="value"/> is one of <paramref name="allowed"/>; <paramref name="when"/> says what they depend on.</summary>
    public static SignalProblem? UnlessOneOf(string key, int value, IReadOnlyList<int> allowed, string when = "") =>
        allowed.Contains(value) ? null : new(key, when) { Choices = allowed };

    public static SignalProblem? UnlessInRange(string key, int value, int lowest, int highest, string when = "") =>
        value >= lowest && value <= highest ? null : new(key, $"{lowest} to {highest} {when}".TrimEnd());

    /// <summary>The keys that every channel has (TS 36.211 10.2.7; TS 36.213 Table 16.5.1.1-3).</summary>
    public static SignalProblem? InCommonKeys(SignalConfig config) =>
        UnlessInRange("cellId", config.CellId, 0, 503)
        ?? UnlessOneOf("repetitions", config.Repetitions, [1, 2, 4, 8, 16, 32, 64, 128]);
}
