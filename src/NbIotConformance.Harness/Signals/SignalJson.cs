using System.Text.Json.Nodes;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Harness.Signals;

/// <summary>Writes signal keys, with every default filled in.</summary>
internal static class SignalJson
{
    /// <summary>Every key but the truth: what a receiver is told.</summary>
    public static JsonObject ToJson(SignalConfig config)
    {
        var json = new JsonObject { ["channel"] = SignalNames.Of(config.Channel) };
        if (config is NprachConfig nprach)
        {
            json["duplex"] = SignalNames.Of(nprach.Duplex);
            json["format"] = SignalNames.Of(nprach.Format);
            json["subcarrierOffset"] = nprach.SubcarrierOffset;
            json["subcarriers"] = nprach.Subcarriers;
            if (nprach.Duplex == Duplex.Tdd)
            {
                json["ulDlConfiguration"] = nprach.UlDlConfiguration;
            }
        }

        if (config is NpuschConfig npusch)
        {
            json["spacingKhz"] = npusch.SpacingHz / 1e3;
            json["firstTone"] = npusch.FirstTone;
            AddGrant(json, config as Npusch1Config);
            json["rnti"] = npusch.Rnti;
            json["frame"] = npusch.Frame;
            json["slot"] = npusch.Slot;
        }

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
            json[key.Name] = RandomKey.Word;
        }

        if (signal.RandomKeys.Any(key => key.Name == "cellId") && signal.Config is Npusch1Config { BaseSequence: null })
        {
            json.Remove("baseSequence");
        }

        AddIfKnown(json, "preamble", signal.Preamble);
        AddIfKnown(json, "payload", signal.Payload is null ? null : Convert.ToHexStringLower(signal.Payload));
        AddIfKnown(json, "payloadSha256", signal.PayloadSha256 is null ? null : Convert.ToHexStringLower(signal.PayloadSha256));
        AddIfKnown(json, "harqAck", signal.HarqAck is { } harqAck ? SignalNames.Of(harqAck) : null);
        return json;
    }

    /// <summary>The configuration and the whole truth of one burst.</summary>
    public static JsonObject ToJson(SignalConfig config, Truth truth) => ToJson(config.Channel switch
    {
        UplinkChannel.Nprach => new SignalSpec(config) { Preamble = truth.Preamble },
        UplinkChannel.Npusch1 => new SignalSpec(config) { Payload = truth.Payload.ToArray() },
        _ => new SignalSpec(config) { HarqAck = truth.HarqAck },
    });

    /// <summary>The base sequence that a cell uses when none is signalled (TS 36.211 V19.3.0 10.1.4.1.1 and 10.1.4.1.2).</summary>
    public static int BaseSequenceOfCell(Npusch1Config grant) => grant.CellId % BaseSequences.Count(grant.Tones);

    private static void AddGrant(JsonObject json, Npusch1Config? grant)
    {
        if (grant is null)
        {
            return;
        }

        json["tones"] = grant.Tones;
        json["modulation"] = SignalNames.Of(grant.Modulation);
        json["tbs"] = grant.TbsBits;
        json["resourceUnits"] = grant.ResourceUnits;
        json["transportBlocks"] = grant.TransportBlocks;
        json["rv"] = grant.Rv;
        json["groupHopping"] = grant.GroupHopping;
        json["groupAssignment"] = grant.GroupAssignment;
        json["baseSequence"] = grant.BaseSequence ?? BaseSequenceOfCell(grant);
        json["cyclicShift"] = grant.CyclicShift;
    }

    private static void AddIfKnown(JsonObject json, string key, JsonNode? value)
    {
        if (value is not null)
        {
            json[key] = value;
        }
    }
}
