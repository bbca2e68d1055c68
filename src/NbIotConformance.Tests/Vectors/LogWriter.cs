using System.Text.Json.Nodes;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Vectors.Playback;

namespace NbIotConformance.Tests.Vectors;

/// <summary>What a station received at one occasion. It is made up from the truth, with no samples.</summary>
internal sealed record Reception(
    Occasion Occasion, List<(int Preamble, int Advance)> Detections, List<(bool CrcOk, byte[] Payload)> Blocks, string? HarqAck);

/// <summary>Writes a station's answers in a random mixture of the forms that logs have. Without a source of chance it writes the plainest.</summary>
internal sealed class LogWriter(Random? random)
{
    private readonly int clock = random?.Next(7) ?? 0, list = random?.Next(3) ?? 0, hex = random?.Next(4) ?? 0, flag = random?.Next(5) ?? 0;
    private readonly int numbering = random?.Next(3) ?? 0, shiftMs = random?.GetItems([0, 0, 0, 3, 370, -20], 1)[0] ?? 0;
    private readonly int[] ends = [.. Enumerable.Range(0, 3).Select(_ => random?.Next(3) ?? 0)];
    private readonly bool isJson = random?.Next(2) == 0, hasUnits = random?.Next(2) == 0, logsSilence = random?.Next(4) == 0;
    private readonly bool hasOwnNames = random?.Next(3) == 0, isInNanoseconds = random?.Next(2) == 0;

    /// <summary>What its user knows to give from the start.</summary>
    public List<string> Columns { get; } = [];

    public string Write(IEnumerable<Reception> receptions)
    {
        var rows = receptions.SelectMany(Rows).ToList();
        string[] names = [.. rows.SelectMany(row => row.Select(cell => cell.Key)).Distinct()];
        random?.Shuffle(names);
        string Heading(string name) => hasOwnNames && name is not ("detections" or "blocks") ? $"ul.{name[..2]}{name.Length}" : name;
        Columns.AddRange(names.Where(name => Heading(name) != name).Select(name => $"{name}={Heading(name)}"));
        if (isJson)
        {
            return string.Join('\n', rows.Select(row =>
                new JsonObject(row.Select(cell => KeyValuePair.Create(Heading(cell.Key), cell.Value?.DeepClone()))).ToJsonString()));
        }

        string Cell(JsonNode? value) =>
            value is JsonArray ? $"\"{value.ToJsonString().Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : $"{value}";
        string Unit(string name) => name switch { "timeMs" => "ms", "toaUs" => "[ns]", "timingAdvance" => "16 Ts", "payload" => "hex", _ => "-" };
        return string.Join('\n', [
            string.Join(';', names.Select(Heading)),
            .. hasUnits ? [string.Join(';', names.Select(Unit))] : Array.Empty<string>(),
            .. rows.Select(row => string.Join(';', names.Select(name => Cell(row[name])))),
        ]);
    }

    public override string ToString() =>
        $"clock {clock}, ends {string.Concat(ends)}, shift {shiftMs}, list {list}, hex {hex}, flag {flag}, numbering {numbering}, json {isJson}, "
        + $"units {hasUnits}, silence {logsSilence}, names {hasOwnNames}";

    private IEnumerable<JsonObject> Rows(Reception found)
    {
        int offset = numbering > 0 && found.Occasion.Config is NprachConfig resource ? resource.SubcarrierOffset : 0;
        string preamble = numbering == 2 ? "rapid" : "preamble", crc = flag == 4 ? "crcError" : "crcOk";
        var detections = found.Detections.ConvertAll(one => hasUnits && !isJson && isInNanoseconds && list == 0
            ? new JsonObject { [preamble] = one.Preamble + offset, ["toaUs"] = one.Advance * 16_000 / 30.72 }
            : new JsonObject { [preamble] = one.Preamble + offset, ["timingAdvance"] = one.Advance });
        var blocks = found.Blocks.ConvertAll(one => new JsonObject { [crc] = Flag(one.CrcOk), ["payload"] = Hex(one.Payload) });
        List<JsonObject> rows = found.Occasion.Shape switch
        {
            ReplyShape.HarqAck => found.HarqAck is not null || logsSilence ? [new() { ["harqAck"] = found.HarqAck ?? "dtx" }] : [],
            ReplyShape.Blocks => list == 1 && !hasOwnNames ? [new() { ["blocks"] = new JsonArray([.. blocks]) }] : blocks,
            _ when detections.Count == 0 && !logsSilence => [],
            _ when list == 1 && !hasOwnNames => [new() { ["detections"] = new JsonArray([.. detections]) }],
            _ when list == 2 => [new(new[] { preamble, "timingAdvance" }.Select(name =>
                KeyValuePair.Create<string, JsonNode?>(name, new JsonArray([.. detections.Select(one => one[name]!.DeepClone())]))))],
            _ => detections.Count > 0 ? detections : [new() { [preamble] = "none" }],
        };
        rows.ForEach(row => Stamp(row, found.Occasion));
        return rows;
    }

    private void Stamp(JsonObject row, Occasion occasion)
    {
        const long CycleMs = 1024 * 10_240;
        double lengthMs = Transmitter.DurationTs(occasion.Config) / 30_720.0;
        long ms = occasion.TimeMs + shiftMs
            + ends[(int)occasion.Shape] switch { 0 => 0, 1 => (long)Math.Ceiling(lengthMs), _ => (long)Math.Ceiling(lengthMs) - 1 };
        if (clock < 4)
        {
            row["timeMs"] = clock switch { 0 => ms, 1 => ms % 10_240, 2 => ms % 65_536, _ => ms / 1000.0 };
            return;
        }

        (row["frame"], row["subframe"]) = (ms / 10 % 1024, ms % 10);
        if (clock == 4)
        {
            row["hyperframe"] = ms % CycleMs / 10_240;
        }
    }

    private JsonNode Flag(bool crcOk) => flag switch { 0 => crcOk, 1 => crcOk ? "OK" : "KO", 2 => crcOk ? 1 : 0, _ => crcOk ? 0 : 1 };

    private string Hex(byte[] payload) => hex switch
    {
        0 => "0x" + Convert.ToHexString(payload),
        1 => string.Join(' ', payload.Select(bits => $"{bits:x2}")),
        2 => string.Join(' ', payload.Select(bits => $"0x{bits:X2}")),
        _ => string.Join(' ', payload.Chunk(4).Select(Convert.ToHexStringLower)),
    };
}
