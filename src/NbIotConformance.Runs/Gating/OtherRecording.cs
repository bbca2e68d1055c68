using System.Text.Json;
using NbIotConformance.Cases.Kinds.Transmitters;
using NbIotConformance.Cases.Suites;

namespace NbIotConformance.Runs.Gating;

/// <summary>Says in what two `device-transmitter` cases may differ and still measure the same thing on one device.</summary>
internal static class OtherRecording
{
    // The power of a case's bursts is measured against the capture's strongest, so it never comes out quite the same.
    private const double SamePowerDb = 0.25;

    // A preamble hops within its block of twelve tones (TS 36.211 V19.3.0 10.1.6.1).
    private const int PreamblesPerBlock = 12;

    private static readonly string[] CarriedKeys = ["payload", "payloadSha256", "harqAck", "rv", "rnti", "frame", "slot"];

    private static readonly string[] AllocationKeys = ["channel", "format", "spacingKhz", "tones", "firstTone", "modulation", "subcarrierOffset"];

    /// <summary>The keys to ignore: where the capture is, and what its bursts carried, as long as they lie on the same tones.</summary>
    /// <param name="before">The baseline's definition.</param>
    /// <param name="today">Today's.</param>
    public static IEnumerable<string> FreeKeys(JsonElement before, JsonElement today)
    {
        const string Power = DeviceTransmitterKind.PowerKey;
        bool isSamePower = (Number(before, Power) - Number(today, Power)) is { } changeDb && Math.Abs(changeDb) <= SamePowerDb;
        string[] ofTones = Allocations(before).SetEquals(Allocations(today)) ? [DeviceTransmitterKind.BurstsKey, "signal.preamble"] : [];
        string[] ofPower = isSamePower ? [Power] : [];
        return [TestCase.CaptureKey, .. CarriedKeys.Select(key => $"signal.{key}"), .. ofTones, .. ofPower];
    }

    private static HashSet<string> Allocations(JsonElement definition)
    {
        JsonElement[] further = Member(definition, DeviceTransmitterKind.BurstsKey) is { ValueKind: JsonValueKind.Array } bursts
            ? [.. bursts.EnumerateArray()]
            : [];
        return [.. further.Append(definition).Select(burst => Member(burst, "signal")).Select(signal => string.Join(
            ' ', AllocationKeys.Select(key => Member(signal, key).ToString()).Append(BlockOf(signal))))];
    }

    private static string BlockOf(JsonElement signal) =>
        Number(signal, "preamble") is { } preamble ? NumberText.Exact(Math.Floor(preamble / PreamblesPerBlock)) : "";

    private static double? Number(JsonElement keys, string name) =>
        Member(keys, name) is { ValueKind: JsonValueKind.Number } number ? number.GetDouble() : null;

    private static JsonElement Member(JsonElement keys, string name) =>
        keys.ValueKind == JsonValueKind.Object && keys.TryGetProperty(name, out var value) ? value : default;
}
