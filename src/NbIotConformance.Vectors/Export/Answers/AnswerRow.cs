using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Simulation.Channels.ReplyForms;

namespace NbIotConformance.Vectors.Export.Answers;

/// <summary>
/// One row of a vendor's answers or of a station's log, with values as a spreadsheet saves them.
/// The trial that it answers says which cells count, never the cells that happen to be filled.
/// </summary>
/// <param name="place">Where it starts.</param>
/// <param name="cells">Those of the known columns.</param>
/// <param name="others">The filled cells of all other columns.</param>
internal sealed class AnswerRow(Place place, Dictionary<string, string> cells, IReadOnlyList<(string Column, string Text)> others)
{
    public const string TimingAdvance = "timingAdvance";

    // TS 36.213 V19.3.0 16.1.2: a step of the timing advance is 16 Ts.
    public const double TimingAdvanceStepUs = 16 / BasicTime.TsPerUs;

    // A spreadsheet writes its truth values in its user's language.
    private static readonly string[] TrueWords = ["true", "1", "yes", "y", "ok", "wahr", "vrai", "verdadero", "vero", "waar", "sant"];
    private static readonly string[] FalseWords = ["false", "0", "no", "n", "ko", "falsch", "faux", "falso", "onwaar", "falskt"];

    private static readonly string[] DetectionColumns = ["preamble", "toaUs", TimingAdvance];
    private static readonly string[] ReplyColumns = [.. DetectionColumns, "crcOk", "payload", "harqAck"];

    public static IReadOnlyList<string> AnswerColumns { get; } = ["preamble", "toaUs", "crcOk", "payload", "harqAck", "unsupported"];

    public static IReadOnlyList<ReplyShape> Shapes { get; } = Enum.GetValues<ReplyShape>();

    public Place Place => place;

    public IReadOnlyDictionary<string, string> Cells => cells;

    /// <summary>Whether its preambles are numbered within the carrier, as a RAPID is, and not within their resource.</summary>
    public bool IsNumberedInCarrier { get; init; }

    public IReadOnlyList<(string Column, string Text)> Others => others;

    /// <summary>The column that says what was received. The others of that shape only add to it.</summary>
    public static string DecidingColumn(ReplyShape shape) => shape switch
    {
        ReplyShape.Detections => "preamble",
        ReplyShape.Blocks => "crcOk",
        ReplyShape.HarqAck => "harqAck",
    };

    /// <summary>A comma is taken for a decimal mark.</summary>
    public static double? Number(string text) => Numbers.Parse(text.Replace(',', '.'));

    public static bool IsAffirmative(string text) => IsTrue(text) || Same(text, "ack");

    public string Cell(string column) => cells.GetValueOrDefault(column, "");

    public InputException Invalid(string column, string allowed) =>
        place.Error($"{column} is {(Cell(column) == "" ? "empty" : Quoting.Quote(Cell(column)))}. Use {allowed}.");

    public bool Answers(ReplyShape shape) => Cell(DecidingColumn(shape)) != "";

    /// <summary>Whether it reports a preamble, a good CRC or an ACK.</summary>
    public bool Claims(ReplyShape shape) => Answers(shape) && shape switch
    {
        ReplyShape.Detections => !Same(Cell("preamble"), "none"),
        ReplyShape.Blocks => Values("crcOk").Any(IsTrue),
        ReplyShape.HarqAck => Same(Cell("harqAck"), "ack"),
    };

    /// <summary>The values of a cell that holds one for each preamble or block.</summary>
    public string[] Values(string column) => Cell(column).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The row without some of its preambles and their arrivals. It is this very row if it has none of them, or is malformed.</summary>
    public AnswerRow WithoutPreambles(Func<int, bool> isLeftOut)
    {
        bool[] leftOut = [.. Values("preamble").Select(text => PreambleIn(text) is { } preamble && isLeftOut(preamble))];
        var lists = DetectionColumns.Where(column => Cell(column) != "").ToList();
        if (!leftOut.Contains(true) || lists.Exists(column => Values(column).Length != leftOut.Length))
        {
            return this;
        }

        var kept = new Dictionary<string, string>(cells);
        lists.ForEach(column => kept[column] = string.Join(' ', Values(column).Where((_, position) => !leftOut[position])));
        return new(place, kept, others) { IsNumberedInCarrier = IsNumberedInCarrier };
    }

    /// <summary>One text for each block, also where spaces or colons stand between its bytes.</summary>
    public string[] Payloads()
    {
        int blocks = Math.Max(1, Values("crcOk").Length);
        string[] pieces = Cell("payload").Split([' ', '\t', '\n', ':'], StringSplitOptions.RemoveEmptyEntries);
        if (pieces.Length <= blocks)
        {
            return pieces;
        }

        string digits = string.Concat(pieces.Select(piece => WithoutPrefix(piece).PadLeft(2, '0')));
        return [.. digits.Chunk(Math.Max(1, digits.Length / blocks)).Select(block => "0x" + new string(block))];
    }

    /// <summary>For a row that answers no trial: its deciding cell must still say something that can be understood.</summary>
    public void RequireReadable(ReplyShape shape)
    {
        bool isReadable = shape switch
        {
            ReplyShape.Detections => !Claims(shape) || Values("preamble").All(text => PreambleIn(text) is not null),
            ReplyShape.Blocks => Values("crcOk").All(IsFlag),
            ReplyShape.HarqAck => HarqAckIn(Cell("harqAck")) is not null,
        };
        if (!isReadable)
        {
            throw Invalid(DecidingColumn(shape), Allowed(shape));
        }
    }

    /// <summary>Refuses a row that lacks its deciding cell and still holds part of an answer.</summary>
    /// <param name="signal">What was sent then, or null outside every occasion.</param>
    public void RequireBlank(SignalConfig? signal)
    {
        if (Array.Find(ReplyColumns, column => Cell(column) != "") is { } filled)
        {
            throw LacksDecision(signal, filled);
        }
    }

    public InputException LacksDecision(SignalConfig? signal, string filledColumn)
    {
        var channel = signal is null ? null : ChannelModule.Of(signal);
        string[] deciding = channel is null ? [.. Shapes.Select(DecidingColumn)] : [DecidingColumn(channel.Reply.Shape)];
        string typo = others.Select(cell => Wording.DidYouMean(cell.Column, deciding)).FirstOrDefault(hint => hint != "") ?? "";
        return place.Error(
            $"the row has {Quoting.Quote(filledColumn)} but no {Wording.Or(deciding)}, so it does not say what was received.{typo} "
            + (channel is null
                ? "Give one of those, or leave the row out."
                : $"For {channel.Title}, give {deciding[0]} as {Allowed(channel.Reply.Shape)}."));
    }

    /// <summary>Null if the row is blank.</summary>
    public ReceiverReply? ReadReply(SignalConfig signal)
    {
        var reply = new ReceiverReply();
        if (Cell("unsupported") != "")
        {
            reply.Decline(PlainText.Shortened(Cell("unsupported"), ProtocolLimits.TextLength));
        }
        else if (Answers(Replies.FormOf(signal).Shape))
        {
            AddTo(reply, signal, cableDelayUs: 0);
        }
        else
        {
            RequireBlank(signal);
            return null;
        }

        return reply;
    }

    public void AddTo(ReceiverReply reply, SignalConfig signal, double cableDelayUs)
    {
        switch (Replies.FormOf(signal).Shape)
        {
            case ReplyShape.Detections:
                ReadDetections(reply, cableDelayUs, IsNumberedInCarrier ? CellFit.Of(signal).FirstPreambleInCarrier(signal) : 0);
                break;
            case ReplyShape.Blocks:
                ReadBlocks(reply, 2 * BlockSizes.Of(signal).Bytes);
                break;
            case ReplyShape.HarqAck:
                reply.HarqAck = HarqAckIn(Cell("harqAck")) ?? throw Invalid("harqAck", Allowed(ReplyShape.HarqAck));
                break;
        }
    }

    private static string Allowed(ReplyShape shape) => shape switch
    {
        ReplyShape.Detections => "whole numbers from 0 with spaces between them, or none",
        ReplyShape.Blocks => "true or false for each block, with a space between them",
        ReplyShape.HarqAck => "ack, nack or dtx",
    };

    private static HarqAck? HarqAckIn(string text) =>
        Enum.GetValues<HarqAck>().Cast<HarqAck?>().FirstOrDefault(answer => Same(SignalNames.Of(answer!.Value), text));

    public static int? PreambleIn(string text) =>
        Number(text) is >= 0 and <= int.MaxValue and double whole && double.IsInteger(whole) ? (int)whole : null;

    public static bool IsFlag(string flag) => IsTrue(flag) || FalseWords.Any(word => Same(word, flag));

    public static string WithoutPrefix(string hex) => hex.StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? hex[2..] : hex;

    private static bool Same(string left, string right) => left.Equals(right, StringComparison.OrdinalIgnoreCase);

    public static bool IsTrue(string flag) => TrueWords.Any(word => Same(word, flag));

    private void ReadDetections(ReceiverReply reply, double cableDelayUs, int firstPreamble)
    {
        if (Same(Cell("preamble"), "none"))
        {
            return;
        }

        var (column, unitUs, allowed) = Cell("toaUs") == "" && Cell(TimingAdvance) != ""
            ? (TimingAdvance, TimingAdvanceStepUs, "one number of steps of 16 Ts for each preamble")
            : ("toaUs", 1, "one time in microseconds for each preamble");
        string[] preambles = Values("preamble"), times = Values(column);
        for (int i = 0; i < preambles.Length; i++)
        {
            int preamble = PreambleIn(preambles[i]) ?? throw Invalid("preamble", Allowed(ReplyShape.Detections));
            double time = (times.Length == preambles.Length ? Number(times[i]) : null) ?? throw Invalid(column, allowed);
            reply.AddDetection(preamble - firstPreamble, (time * unitUs) - cableDelayUs);
        }
    }

    private void ReadBlocks(ReceiverReply reply, int hexDigits)
    {
        string[] flags = Values("crcOk"), payloads = Payloads();
        for (int i = 0; i < flags.Length; i++)
        {
            bool crcOk = IsFlag(flags[i]) ? IsTrue(flags[i]) : throw Invalid("crcOk", Allowed(ReplyShape.Blocks));
            reply.AddBlock(crcOk, payloads.Length == 0 && !crcOk ? [] : Payload(payloads.Length == flags.Length ? payloads[i] : "", hexDigits));
        }
    }

    private byte[] Payload(string text, int hexDigits)
    {
        // A spreadsheet takes digits alone for a number, and drops their leading zeros.
        string digits = text.StartsWith("0x", StringComparison.OrdinalIgnoreCase)
            ? text[2..]
            : Fields.IsDecimalFraction(text) ? text.PadLeft(hexDigits, '0') : text;
        return digits.Length == hexDigits && digits.All(char.IsAsciiHexDigit)
            ? Convert.FromHexString(digits)
            : throw Invalid("payload", $"{hexDigits} hexadecimal digits for each block, after 0x so that a spreadsheet leaves them alone");
    }
}
