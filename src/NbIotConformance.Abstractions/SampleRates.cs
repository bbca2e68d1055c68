namespace NbIotConformance;

/// <summary>The sample rates of the built-in receivers and of protocol 1: 240 kHz times a power of two.</summary>
public static class SampleRates
{
    /// <summary>The lowest rate, and the fastest to simulate.</summary>
    public const int LowestHz = 240_000;

    /// <summary>The lowest rate at which every symbol and prefix is a whole number of samples.</summary>
    public const int StandardHz = 1_920_000;

    /// <summary>The highest rate, 1 / Ts of TS 36.211 clause 4.</summary>
    public const int HighestHz = 30_720_000;

    /// <summary>Every rate, in rising order.</summary>
    public static IReadOnlyList<int> All { get; } = [.. Enumerable.Range(0, 8).Select(power => LowestHz << power)];
}
