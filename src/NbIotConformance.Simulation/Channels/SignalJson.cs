using System.Text.Json.Nodes;

namespace NbIotConformance.Simulation.Channels;

/// <summary>Writes signal keys, with every default filled in.</summary>
public static class SignalJson
{
    /// <summary>Every key but the truth: what a receiver is told.</summary>
    public static JsonObject ToJson(SignalConfig config)
    {
        var json = new JsonObject { ["channel"] = config.PhysicalChannel.Name };
        ChannelModule.Of(config).Write(config, json);
        json["repetitions"] = config.Repetitions;
        json["cellId"] = config.CellId;
        return json;
    }

    /// <summary>The configuration and the truth that the user fixed.</summary>
    public static JsonObject ToJson(SignalSpec signal)
    {
        var json = ToJson(signal.Config);
        foreach (var key in signal.RandomKeys)
        {
            json[key.Name] = key.Word;
        }

        foreach (string key in ChannelModule.Of(signal.Config).DerivedKeys(signal))
        {
            json.Remove(key);
        }

        AddIfKnown(json, "preamble", signal.Preamble);
        AddIfKnown(json, "payload", signal.Payload is null ? null : Convert.ToHexStringLower(signal.Payload));
        AddIfKnown(json, "payloadSha256", signal.PayloadSha256 is null ? null : Convert.ToHexStringLower(signal.PayloadSha256));
        AddIfKnown(json, "harqAck", signal.HarqAck is { } harqAck ? SignalNames.Of(harqAck) : null);
        return json;
    }

    /// <summary>The configuration and the whole truth of one burst.</summary>
    public static JsonObject ToJson(SignalConfig config, Truth truth) => ToJson(Replies.FormOf(config).WithTruth(config, truth));

    private static void AddIfKnown(JsonObject json, string key, JsonNode? value)
    {
        if (value is not null)
        {
            json[key] = value;
        }
    }
}
