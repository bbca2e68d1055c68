namespace NbIotConformance.Measurements.Fixtures;

/// <summary>What is wrong with a made-up transmitter, in the order of its chain. Levels in dBc count from the ideal burst's power.</summary>
public sealed record TransmitterFaults
{
    private const double LowestDbc = -120, HighestDbc = 10;

    public static IReadOnlyList<string> Keys { get; } =
        ["clockErrorPpm", "noiseDbc", "imageDbc", "leakageDbc", "backoffDb", "spurDbc", "spurOffsetHz", "linewidthHz", "frequencyErrorHz"];

    /// <summary>How much faster its sample clock runs.</summary>
    public double ClockErrorPpm { get; init; }

    /// <summary>White noise ahead of the transmit filter, in 180 kHz.</summary>
    public double? NoiseDbc { get; init; }

    /// <summary>The mirror image that IQ imbalance adds: x + e conj(x).</summary>
    public double? ImageDbc { get; init; }

    /// <summary>A constant, which lies on the carrier.</summary>
    public double? LeakageDbc { get; init; }

    /// <summary>How far the mean input of an amplifier lies under its saturation. It is Rapp's model with p = 2.</summary>
    public double? BackoffDb { get; init; }

    /// <summary>A steady tone at <see cref="SpurOffsetHz"/> from the carrier.</summary>
    public double? SpurDbc { get; init; }

    public double SpurOffsetHz { get; init; }

    /// <summary>The two-sided 3 dB width of its oscillator's Wiener phase noise.</summary>
    public double LinewidthHz { get; init; }

    public double FrequencyErrorHz { get; init; }

    /// <param name="keys">Any of <see cref="Keys"/>.</param>
    /// <param name="roomHz">How far from the carrier the file reaches, on both sides.</param>
    public static TransmitterFaults Read(Fields keys, double roomHz)
    {
        double? Level(string key) => keys.OptionalNumber(key, LowestDbc, HighestDbc);
        if (keys.Only(Keys).Keys.FirstOrDefault(key => !keys.Has(key)) is { } blank)
        {
            throw keys.Invalid(blank, "a number");
        }

        bool hasSpur = keys.Has("spurDbc") || keys.Has("spurOffsetHz");
        return new()
        {
            ClockErrorPpm = keys.Number("clockErrorPpm", -1000, 1000, 0),
            NoiseDbc = Level("noiseDbc"),
            ImageDbc = Level("imageDbc"),
            LeakageDbc = Level("leakageDbc"),
            BackoffDb = keys.OptionalNumber("backoffDb", -20, 60),
            SpurDbc = hasSpur ? keys.Number("spurDbc", LowestDbc, HighestDbc) : null,
            SpurOffsetHz = hasSpur ? keys.Number("spurOffsetHz", -roomHz, roomHz) : 0,
            LinewidthHz = keys.Number("linewidthHz", 0, 10_000, 0),
            FrequencyErrorHz = keys.Number("frequencyErrorHz", -SignalLimits.HighestOffsetHz, SignalLimits.HighestOffsetHz, 0),
        };
    }
}
