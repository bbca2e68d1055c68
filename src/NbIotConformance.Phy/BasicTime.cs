namespace NbIotConformance.Phy;

/// <summary>The time unit Ts of TS 36.211 V19.3.0 clause 4. Every symbol boundary is a whole number of Ts.</summary>
public static class BasicTime
{
    public const int TsPerSecond = 30_720_000;
    public const int TsPerMs = TsPerSecond / 1000;
    public const double TsPerUs = TsPerSecond / 1e6;

    public static int TsPerSample(int sampleRateHz) => TsPerSecond / sampleRateHz;

    /// <summary>The number of samples at n / rate that lie before <paramref name="timeTs"/>, which is also the first one at or after it.</summary>
    public static int SamplesBefore(long timeTs, int sampleRateHz) =>
        checked((int)Math.Ceiling(timeTs * (double)sampleRateHz / TsPerSecond));
}
