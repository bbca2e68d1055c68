using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Phy;
using NbIotConformance.Simulation.Signals;
using NbIotConformance.Text.Keys;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Vectors.Export.Answers;

/// <summary>One row of a vendor's answers or of a station's log, with values as a spreadsheet saves them.</summary>
internal sealed class AnswerRow(Place place, Dictionary<string, string> cells)
{
    public const string TimingAdvance = "timingAdvance";

    // TS 36.213 V19.3.0 16.1.2: a step of the timing advance is 16 Ts.
    private const double TimingAdvanceStepUs = 16 / BasicTime.TsPerUs;

    // A spreadsheet writes its truth values in its user's language.
    private static readonly string[] TrueWords = ["true", "1", "yes", "y", "ok", "wahr", "vrai", "verdadero", "vero", "waar", "sant"];
    private static readonly string[] FalseWords = ["false", "0", "no", "n", "falsch", "faux", "falso", "onwaar", "falskt"];

    public static IReadOnlyList<string> AnswerColumns { get; } = ["preamble", "toaUs", "crcOk", "payload", "harqAck", "unsupported"];

    public Place Place => place;

    /// <summary>The channel whose cells are filled, or null if none are. A station may log a timing advance on any channel.</summary>
    public UplinkChannel? Channel =>
        Enum.GetValues<UplinkChannel>().Cast<UplinkChannel?>().FirstOrDefault(channel => ColumnsOf(channel!.Value).Any(column => Cell(column) != ""))
        ?? (Cell(TimingAdvance) != "" ? UplinkChannel.Nprach : null);

    /// <summary>Whether it reports a preamble, an ACK or a good CRC.</summary>
    public bool ClaimsSomething =>
        (Cell("preamble") != "" && !Same(Cell("preamble"), "none")) || Same(Cell("harqAck"), "ack") || Values("crcOk").Any(IsTrue);

    /// <summary>A comma is taken for a decimal mark.</summary>
    public static double? Number(string text) => Numbers.Parse(text.Replace(',', '.'));

    public string Cell(string column) => cells.GetValueOrDefault(column, "");

    public InputException Invalid(string column, string allowed) =>
        place.Error($"{column} is {(Cell(column) == "" ? "empty" : Quoting.Quote(Cell(column)))}. Use {allowed}.");

    /// <summary>Whether what it claims was sent. It never throws, so it may be held against any trial of its channel.</summary>
    public bool Names(Truth truth) => Channel switch
    {
        UplinkChannel.Nprach => Number(Cell("preamble")) == truth.Preamble,
        UplinkChannel.Npusch1 => Cell("payload").Contains(Convert.ToHexString(truth.Block(0)).TrimStart('0'), StringComparison.OrdinalIgnoreCase)
            || Cell("payload").EndsWith(Convert.ToHexString(truth.Payload[^2..]), StringComparison.OrdinalIgnoreCase),
        UplinkChannel.Npusch2 => truth.HarqAck == HarqAck.Ack,
        null => false,
    };

    /// <summary>Null if the row is blank.</summary>
    public ReceiverReply? ReadReply(SignalConfig signal)
    {
        var reply = new ReceiverReply();
        if (Cell("unsupported") != "")
        {
            reply.Decline(PlainText.Shortened(Cell("unsupported"), ProtocolLimits.TextLength));
        }
        else if (Channel is null)
        {
            return null;
        }
        else
        {
            AddTo(reply, signal, cableDelayUs: 0);
        }

        return reply;
    }

    public void AddTo(ReceiverReply reply, SignalConfig signal, double cableDelayUs)
    {
        string[] own = ColumnsOf(signal.Channel);
        if (AnswerColumns.Except(own).FirstOrDefault(column => Cell(column) != "") is { } stray)
        {
            throw Invalid(stray, $"only {string.Join(" and ", own)} for this {SignalNames.Of(signal.Channel)} trial");
        }

        if (signal is NprachConfig)
        {
            ReadDetections(reply, cableDelayUs);
        }
        else if (signal is Npusch1Config grant)
        {
            ReadBlocks(reply, grant.TbsBits / 4);
        }
        else
        {
            var answers = Enum.GetValues<HarqAck>().Where(answer => Same(SignalNames.Of(answer), Cell("harqAck"))).ToList();
            reply.HarqAck = answers is [var given] ? given : throw Invalid("harqAck", "ack, nack or dtx");
        }
    }

    private static string[] ColumnsOf(UplinkChannel channel) => channel switch
    {
        UplinkChannel.Nprach => ["preamble", "toaUs"],
        UplinkChannel.Npusch1 => ["crcOk", "payload"],
        UplinkChannel.Npusch2 => ["harqAck"],
    };

    private static bool Same(string left, string right) => left.Equals(right, StringComparison.OrdinalIgnoreCase);

    private static bool IsTrue(string flag) => TrueWords.Any(word => Same(word, flag));

    private string[] Values(string column) => Cell(column).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private void ReadDetections(ReceiverReply reply, double cableDelayUs)
    {
        if (Same(Cell("preamble"), "none"))
        {
            return;
        }

        const string Preambles = "whole numbers from 0 with spaces between them, or none";
        var (column, unitUs, allowed) = Cell("toaUs") == "" && Cell(TimingAdvance) != ""
            ? (TimingAdvance, TimingAdvanceStepUs, "one number of steps of 16 Ts for each preamble")
            : ("toaUs", 1, "one time in microseconds for each preamble");
        string[] preambles = Values("preamble"), times = Values(column);
        for (int i = 0; i < Math.Max(1, preambles.Length); i++)
        {
            int preamble = Number(preambles.ElementAtOrDefault(i) ?? "") is >= 0 and <= int.MaxValue and double whole && double.IsInteger(whole)
                ? (int)whole
                : throw Invalid("preamble", Preambles);
            double time = (times.Length == preambles.Length ? Number(times[i]) : null) ?? throw Invalid(column, allowed);
            reply.AddDetection(preamble, (time * unitUs) - cableDelayUs);
        }
    }

    private void ReadBlocks(ReceiverReply reply, int hexDigits)
    {
        string[] flags = Values("crcOk"), payloads = Values("payload");
        for (int i = 0; i < Math.Max(1, flags.Length); i++)
        {
            string flag = flags.ElementAtOrDefault(i) ?? "";
            bool crcOk = IsTrue(flag);
            if (!crcOk && !FalseWords.Any(word => Same(word, flag)))
            {
                throw Invalid("crcOk", "true or false for each block, with a space between them");
            }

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
