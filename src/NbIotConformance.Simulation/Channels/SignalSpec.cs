using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Simulation.Channels;

/// <summary>A set of signal keys: the configuration that a receiver is told, and as much of the truth as the user fixed.</summary>
public sealed record SignalSpec(SignalConfig Config)
{
    public int? Preamble { get; init; }

    /// <summary>Two blocks lie end to end.</summary>
    public byte[]? Payload { get; init; }

    /// <summary>Stands for <see cref="Payload"/> where the burst comes from a capture.</summary>
    public byte[]? PayloadSha256 { get; init; }

    public HarqAck? HarqAck { get; init; }

    /// <inheritdoc cref="Truth.OcngSeed"/>
    public long? OcngSeed { get; init; }

    /// <summary>The keys given as "random". <see cref="Config"/> holds a valid placeholder for each.</summary>
    public IReadOnlyList<RandomKey> RandomKeys { get; init; } = [];

    public bool HasTruth => Preamble is not null || Payload is not null || PayloadSha256 is not null || HarqAck is not null;

    /// <summary>The configuration of one trial.</summary>
    public SignalConfig DrawConfig(RandomStream random)
    {
        var config = Config;
        for (int i = 0; i < RandomKeys.Count; i++)
        {
            config = RandomKeys[i].Draw(config, random);
        }

        return config;
    }

    /// <summary>What receivers can tell apart, as text.</summary>
    public string ViewOfReceiver => $"{SignalJson.ToJson(Config).ToJsonString()} {string.Join(' ', RandomKeys.Select(key => key.StreamName))}";
}
