using System.Text.Json;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Hosting.Protocol;

/// <summary>Reads the line with which a receiver answers a block of a stream, without allocating.</summary>
internal static class ResultsLine
{
    /// <param name="line">UTF-8.</param>
    /// <param name="open">The latest grant. Results for others are listed and left empty, since the timeline refuses them.</param>
    /// <param name="results">Empty on entry.</param>
    /// <exception cref="ReceiverException">The line is not a list of results.</exception>
    public static void Parse(ReadOnlySpan<byte> line, StreamGrant open, StreamResults results)
    {
        try
        {
            var json = new Utf8JsonReader(line, new JsonReaderOptions { MaxDepth = ProtocolLimits.Nesting });
            int lists = 0;
            Require(json.Read() && json.TokenType == JsonTokenType.StartObject, "is not a JSON object", line);
            while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
            {
                if (json.ValueTextEquals("results"u8) && json.Read())
                {
                    lists++;
                    ReadList(ref json, line, open, results);
                }
                else
                {
                    json.Skip();
                }
            }

            // The reader throws if anything follows the object.
            json.Read();
            Require(lists == 1, "must give \"results\" once, as [] if none is ready", line);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            Require(false, "is not one JSON object on one line", line);
        }
    }

    private static void Require(bool holds, string problem, ReadOnlySpan<byte> line)
    {
        if (!holds)
        {
            throw new ReceiverException($"The receiver's answer to a block {problem}: {ReplyParser.Quote(line)}.");
        }
    }

    private static void ReadList(ref Utf8JsonReader json, ReadOnlySpan<byte> line, StreamGrant open, StreamResults results)
    {
        // MATLAB's jsonencode writes a list of one as the item alone.
        if (json.TokenType != JsonTokenType.StartArray)
        {
            ReadResult(ref json, line, open, results);
            return;
        }

        while (json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            ReadResult(ref json, line, open, results);
        }
    }

    private static void ReadResult(ref Utf8JsonReader json, ReadOnlySpan<byte> line, StreamGrant open, StreamResults results)
    {
        const string NoGrant = "must give each result one whole number as \"grant\"";
        Require(json.TokenType == JsonTokenType.StartObject, "must give its results as a list of objects", line);
        int start = (int)json.TokenStartIndex;
        double? grant = null;
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            if (json.ValueTextEquals("grant"u8) && json.Read())
            {
                Require(grant is null && json.TokenType == JsonTokenType.Number, NoGrant, line);
                grant = json.TryGetDouble(out double number) ? number : double.NaN;
            }

            json.Skip();
        }

        Require(grant is { } given && double.IsInteger(given), NoGrant, line);
        var reply = results.Add((long)grant!.Value);
        if (grant == open.Number && open.Signal is not null)
        {
            ReplyParser.Parse(line[start..(int)json.BytesConsumed], Replies.FormOf(open.Signal), reply);
        }
    }
}
