using System.Text;
using System.Text.Json;
using NbIotConformance.Engine.Ports;
using NbIotConformance.Simulation.Signals;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Hosting.Protocol;

/// <summary>The first line that an outside program writes.</summary>
internal static class Greeting
{
    public const int ProtocolVersion = 1;

    /// <exception cref="ReceiverException">The line is not a greeting of this protocol.</exception>
    public static ReceiverInfo Parse(ReadOnlySpan<byte> line)
    {
        line = line.StartsWith(Encoding.UTF8.Preamble) ? line[Encoding.UTF8.Preamble.Length..] : line;
        try
        {
            var greeting = JsonElement.Parse(line, new JsonDocumentOptions { MaxDepth = ProtocolLimits.Nesting });
            var protocol = Value(greeting, "protocol");
            return Is(protocol, ProtocolVersion)
                ? new ReceiverInfo(
                    Text(greeting, "name"), Text(greeting, "version"), Channels(Value(greeting, "channels")), Rate(Value(greeting, "sampleRateHz")))
                : throw new ReceiverException(
                    $"The receiver speaks protocol version {Shown(protocol)}, but this harness speaks version {ProtocolVersion}.");
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new ReceiverException(
                $"The receiver's first line must be its greeting, one JSON object, but it is {ReplyParser.Quote(line)}.");
        }
    }

    private static JsonElement Value(JsonElement greeting, string key) =>
        greeting.TryGetProperty(key, out var value) ? value : throw new ReceiverException($"The receiver's greeting lacks \"{key}\".");

    private static string Text(JsonElement greeting, string key) =>
        Value(greeting, key) is { ValueKind: JsonValueKind.String or JsonValueKind.Number } text
            ? PlainText.Shortened(text.ToString(), ProtocolLimits.TextLength)
            : throw new ReceiverException($"The receiver's greeting must give \"{key}\" as text.");

    private static UplinkChannel[] Channels(JsonElement given)
    {
        var known = Enum.GetValues<UplinkChannel>().ToDictionary(SignalNames.Of, StringComparer.OrdinalIgnoreCase);
        JsonElement[] names = given.ValueKind == JsonValueKind.Array ? [.. given.EnumerateArray()] : [given];
        return [.. names.Select(name => ChannelOf(name.ToString())).Distinct()];

        UplinkChannel ChannelOf(string name) => known.TryGetValue(name, out var channel)
            ? channel
            : throw new ReceiverException($"The receiver offers the channel {Quoting.Quote(name)}; it must be {Wording.Or(known.Keys)}.");
    }

    private static int Rate(JsonElement given) => SampleRates.All.FirstOrDefault(rateHz => Is(given, rateHz)) is > 0 and int found
        ? found
        : throw new ReceiverException($"The receiver asks for a sample rate of {Shown(given)} Hz; it must be {Wording.Or(SampleRates.All)}.");

    private static bool Is(JsonElement value, int number) =>
        value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double read) && read == number;

    private static string Shown(JsonElement value) => PlainText.Shortened(value.GetRawText(), 40);
}
