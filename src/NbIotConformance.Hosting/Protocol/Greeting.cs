using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Hosting.Protocol;

/// <summary>The first line that an outside program writes.</summary>
internal sealed record Greeting(int Protocol, ReceiverInfo Info)
{
    /// <summary>In the first version of the protocol that can say it.</summary>
    public static JsonObject ToJson(ReceiverInfo info)
    {
        var json = new JsonObject
        {
            ["protocol"] = info.FrontEnd is null && SampleRates.All.Contains(info.SampleRateHz) ? 1 : 2,
            ["name"] = info.Name,
            ["version"] = info.Version,
            ["channels"] = new JsonArray([.. info.AllChannels().Select(channel => JsonValue.Create(channel.Name))]),
            ["sampleRateHz"] = info.SampleRateHz,
        };
        foreach (var key in info.FrontEnd is { } frontEnd ? ResultsJson.ToJson(frontEnd).EnumerateObject().ToList() : [])
        {
            json[key.Name] = JsonValue.Create(key.Value);
        }

        return json;
    }

    /// <exception cref="ReceiverException">The line is not a greeting of this protocol.</exception>
    /// <exception cref="InputException">It declares a cell that TS 36.331 does not allow.</exception>
    public static Greeting Parse(ReadOnlySpan<byte> line)
    {
        line = line.StartsWith(Encoding.UTF8.Preamble) ? line[Encoding.UTF8.Preamble.Length..] : line;
        try
        {
            var greeting = JsonElement.Parse(line, new JsonDocumentOptions { MaxDepth = ProtocolLimits.Nesting });
            var version = Value(greeting, "protocol");
            int protocol = Is(version, 1) ? 1 : Is(version, 2) ? 2 : throw new ReceiverException(
                $"The receiver speaks protocol version {Shown(version)}, but this harness speaks versions 1 and 2.");
            var info = ReceiverInfo.Offering(
                Text(greeting, "name"), Text(greeting, "version"), Channels(Value(greeting, "channels")), Rate(greeting, protocol));

            // In protocol 1 these keys were the receiver's own.
            var keys = greeting.EnumerateObject().Where(_ => protocol > 1).Select(key => (key.Name, key.Value.ToString())).ToList();
            keys.ForEach(key => RefuseNearMiss(key.Name));
            return new Greeting(protocol, info with { FrontEnd = FrontEndKeys.Read(keys, "The receiver's greeting") });
        }
        catch (FormatException error)
        {
            throw new ReceiverException($"In the receiver's greeting, {error.Message}");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new ReceiverException(
                $"The receiver's first line must be its greeting, one JSON object, but it is {ReplyParser.Quote(line)}.");
        }
    }

    // Other keys are the receiver's own, but a front end's key that lacks its unit would be ignored, and the receiver would score nothing.
    // The name of a channel is a likely key of a receiver's own, so it is not taken for the start of the cell's.
    private static void RefuseNearMiss(string key)
    {
        const int ShortestMeant = 5, ShortestMeantForCell = 9;
        string letters = string.Concat(key.Where(char.IsAsciiLetter));
        if (!FrontEndKeys.IsKey(key) && letters.Length >= ShortestMeant
            && FrontEndKeys.Names.FirstOrDefault(name => name.StartsWith(letters, StringComparison.OrdinalIgnoreCase)) is { } meant
            && (meant != CellKeys.Name || letters.Length >= ShortestMeantForCell))
        {
            throw new FormatException($"there is no key {Quoting.Quote(key)}; write \"{meant}\", or give a key of your own another name.");
        }
    }

    private static JsonElement Value(JsonElement greeting, string key) =>
        greeting.TryGetProperty(key, out var value) ? value : throw new ReceiverException($"The receiver's greeting lacks \"{key}\".");

    private static string Text(JsonElement greeting, string key) =>
        Value(greeting, key) is { ValueKind: JsonValueKind.String or JsonValueKind.Number } text
            ? PlainText.Shortened(text.ToString(), ProtocolLimits.TextLength)
            : throw new ReceiverException($"The receiver's greeting must give \"{key}\" as text.");

    private static PhysicalChannel[] Channels(JsonElement given)
    {
        JsonElement[] names = given.ValueKind == JsonValueKind.Array ? [.. given.EnumerateArray()] : [given];
        return [.. names.Select(name => ChannelOf(name.ToString())).Distinct()];

        static PhysicalChannel ChannelOf(string name) => ChannelModule.Find(name)?.Channel ?? throw new ReceiverException(
            $"The receiver offers the channel {Quoting.Quote(name)}; it must be {Wording.Or(ChannelModule.BuiltIn.Select(known => known.Name))}.");
    }

    private static int Rate(JsonElement greeting, int protocol)
    {
        var given = Value(greeting, "sampleRateHz");
        int rateHz = given.ValueKind == JsonValueKind.Number && given.TryGetDouble(out double read) && Is(given, (int)read) ? (int)read : 0;
        string anyRate = $"a whole number from {FrontEndRules.LowestRateHz} to {FrontEndRules.HighestRateHz}";
        return (protocol == 1 ? SampleRates.All.Contains(rateHz) : FrontEndRules.Problem(rateHz, frontEnd: null) is null)
            ? rateHz
            : throw new ReceiverException($"The receiver asks for a sample rate of {Shown(given)} Hz; it must be "
                + (protocol == 1 ? $"{Wording.Or(SampleRates.All)}, or in protocol 2 {anyRate}." : $"{anyRate}."));
    }

    private static bool Is(JsonElement value, int number) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double read) && read == number;

    private static string Shown(JsonElement value) => PlainText.Shortened(value.GetRawText(), 40);
}
