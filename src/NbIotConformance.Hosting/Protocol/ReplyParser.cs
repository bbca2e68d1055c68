using System.Buffers;
using System.Text;
using System.Text.Json;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Hosting.Protocol;

/// <summary>Reads one reply of the receiver protocol without allocating. Unknown keys are ignored, so that receivers can add their own.</summary>
public ref struct ReplyParser
{
    private readonly ReceiverReply reply;
    private Utf8JsonReader json;

    private ReplyParser(ReadOnlySpan<byte> line, ReceiverReply reply)
    {
        json = new Utf8JsonReader(line, new JsonReaderOptions { MaxDepth = ProtocolLimits.Nesting });
        this.reply = reply;
    }

    /// <summary>Fills an empty reply from a line of UTF-8.</summary>
    /// <exception cref="ReceiverException">The line is not a reply of this form.</exception>
    public static void Parse(ReadOnlySpan<byte> line, ReplyForm form, ReceiverReply reply)
    {
        if (TryParse(line, form, reply) is { } problem)
        {
            throw new ReceiverException($"The receiver's reply {problem}: {Quote(line)}.");
        }
    }

    /// <summary>Returns what is wrong with the line, as the end of a sentence about it, or null.</summary>
    public static string? TryParse(ReadOnlySpan<byte> line, ReplyForm form, ReceiverReply reply)
    {
        try
        {
            new ReplyParser(line, reply).ReadReply(form);
            return null;
        }
        catch (FormatException error)
        {
            return error.Message;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return line.IndexOf("NaN"u8) >= 0 || line.IndexOf(":nan"u8) >= 0
                ? "holds NaN, which is not a number"
                : "is not one JSON object on one line";
        }
    }

    /// <summary>The start of a line, as an error message quotes it.</summary>
    public static string Quote(ReadOnlySpan<byte> line) => Quoting.Quote(Encoding.UTF8.GetString(line[..Math.Min(line.Length, 400)]).TrimEnd());

    private static void Require(bool holds, string problem)
    {
        if (!holds)
        {
            throw new FormatException(problem);
        }
    }

    private void ReadReply(ReplyForm form)
    {
        Require(json.Read() && json.TokenType == JsonTokenType.StartObject, "is not a JSON object");
        bool answered = false, declined = false;
        while (NextKey())
        {
            if (TakeKey(form.Key, ref answered))
            {
                ReadAnswer(form);
            }
            else if (TakeKey("unsupported", ref declined))
            {
                Require(json.TokenType is JsonTokenType.String or JsonTokenType.Null, "must give its reason for \"unsupported\" as text");
                if (json.GetString() is { } reason)
                {
                    reply.Decline(PlainText.Shortened(reason, ProtocolLimits.TextLength));
                }
            }
            else
            {
                json.Skip();
            }
        }

        // The reader throws if anything follows the object.
        json.Read();
        if (!answered && reply.Unsupported is null)
        {
            throw new FormatException($"has neither \"{form.Key}\" nor \"unsupported\"");
        }
    }

    private void ReadAnswer(ReplyForm form)
    {
        if (form.Shape == ReplyShape.HarqAck)
        {
            bool isKnown = json.TokenType == JsonTokenType.String && (Is("ack") || Is("nack") || Is("dtx"));
            Require(isKnown, "must give \"harqAck\" as \"ack\", \"nack\" or \"dtx\"");
            reply.HarqAck = Is("ack") ? HarqAck.Ack : Is("nack") ? HarqAck.Nack : HarqAck.Dtx;
        }
        else if (json.TokenType == JsonTokenType.StartArray)
        {
            while (json.Read() && json.TokenType != JsonTokenType.EndArray)
            {
                ReadItem(form);
            }
        }
        else
        {
            // MATLAB's jsonencode writes a list of one as the item alone.
            ReadItem(form);
        }
    }

    private void ReadItem(ReplyForm form)
    {
        Require(json.TokenType == JsonTokenType.StartObject, "must give its detections or blocks as a list of objects");
        if (form.Shape == ReplyShape.Detections)
        {
            ReadDetection();
            return;
        }

        ReadBlock();
    }

    private void ReadDetection()
    {
        (bool hasPreamble, bool hasToa, double preamble, double toaUs) = (false, false, double.NaN, double.NaN);
        while (NextKey())
        {
            if (TakeKey("preamble", ref hasPreamble))
            {
                preamble = Number();
            }
            else if (TakeKey("toaUs", ref hasToa))
            {
                toaUs = Number();
            }
            else
            {
                json.Skip();
            }
        }

        Require(double.IsInteger(preamble) && Math.Abs(preamble) <= int.MaxValue, "must give each detection a whole number as \"preamble\"");
        Require(double.IsFinite(toaUs), "must give each detection a finite number as \"toaUs\"");
        reply.AddDetection((int)preamble, toaUs);
    }

    private void ReadBlock()
    {
        const string NotHex = "must give each block's \"payload\" as pairs of hexadecimal digits";
        (bool hasCrc, bool hasPayload, bool crcOk) = (false, false, false);
        ReadOnlySpan<byte> digits = [];
        while (NextKey())
        {
            if (TakeKey("crcOk", ref hasCrc))
            {
                hasCrc = json.TokenType is JsonTokenType.True or JsonTokenType.False;
                Require(hasCrc, "must give each block true or false as \"crcOk\"");
                crcOk = json.GetBoolean();
            }
            else if (TakeKey("payload", ref hasPayload))
            {
                Require(json.TokenType is JsonTokenType.String or JsonTokenType.Null, NotHex);
                digits = json.TokenType == JsonTokenType.Null ? [] : json.ValueSpan;
            }
            else
            {
                json.Skip();
            }
        }

        Require(hasCrc, "must give each block true or false as \"crcOk\"");
        Require(hasPayload || !crcOk, "claims a good CRC without a \"payload\"");
        digits = digits is [(byte)'0', (byte)'x' or (byte)'X', ..] ? digits[2..] : digits;
        byte[] payload = ArrayPool<byte>.Shared.Rent(digits.Length);
        Require(Convert.FromHexString(digits, payload, out _, out int length) == OperationStatus.Done, NotHex);
        reply.AddBlock(crcOk, payload.AsSpan(0, length));
        ArrayPool<byte>.Shared.Return(payload);
    }

    private bool NextKey() => json.Read() && json.TokenType == JsonTokenType.PropertyName;

    // Moves on to the value if the reader is at this key.
    private bool TakeKey(string key, ref bool seen)
    {
        if (!Is(key))
        {
            return false;
        }

        if (seen)
        {
            throw new FormatException($"gives \"{key}\" twice");
        }

        return seen = json.Read();
    }

    private readonly bool Is(string text) => json.ValueIsEscaped ? json.ValueTextEquals(text) : Ascii.EqualsIgnoreCase(json.ValueSpan, text);

    private double Number()
    {
        double number = json.TokenType == JsonTokenType.Number && json.TryGetDouble(out double value) ? value : double.NaN;
        json.Skip();
        return number;
    }
}
