using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Simulation.Signals;
using NbIotConformance.Text.Keys;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Vectors.Export.Answers;

/// <summary>Answers as a spreadsheet saves them: any separator, decimal mark, letter case and order of columns, below any title.</summary>
internal sealed class CsvAnswers
{
    private const int MostTitleLines = 50;
    private const string Separators = ",;\t|";

    // A spreadsheet writes its truth values in its user's language.
    private static readonly string[] TrueWords = ["true", "1", "yes", "y", "ok", "wahr", "vrai", "verdadero", "vero", "waar", "sant"];
    private static readonly string[] FalseWords = ["false", "0", "no", "n", "falsch", "faux", "falso", "onwaar", "falskt"];

    private readonly char separator;
    private readonly List<string> header;
    private List<string> cells = [];
    private Place place;

    private CsvAnswers(char separator, List<string> header) => (this.separator, this.header) = (separator, header);

    public static IReadOnlyList<string> AnswerColumns { get; } = ["preamble", "toaUs", "crcOk", "payload", "harqAck", "unsupported"];

    public static void Read(string file, IEnumerable<(Place Place, string Text)> lines, AnswerSheet sheet)
    {
        CsvAnswers? table = null;
        int titleLines = 0;
        foreach (var (place, line) in lines.TakeWhile(_ => titleLines <= MostTitleLines))
        {
            table?.ReadRow(place, line, sheet);
            table ??= WithHeader(place, line);
            titleLines += table is null ? 1 : 0;
        }

        if (table is null)
        {
            throw new InputException(
                $"{file}: no answers found. Use JSON lines, or CSV whose header has the column trial and one of {Wording.Or(AnswerColumns)}.");
        }
    }

    /// <summary>No value here reaches the thousands, so a comma can only be a decimal mark.</summary>
    public static double? Number(string text) => Numbers.Parse(text.Replace(',', '.'));

    private static CsvAnswers? WithHeader(Place place, string line)
    {
        foreach (char separator in Separators)
        {
            var names = CsvLine.Split(line, separator)?.ConvertAll(NameOf) ?? [];
            if (names.Contains("trial") && names.Intersect(AnswerColumns).Any())
            {
                return names.Where(name => name != "").CountBy(name => name).FirstOrDefault(pair => pair.Value > 1).Key is { } twice
                    ? throw place.Error($"the header has the column {twice} twice. Keep one.")
                    : new CsvAnswers(separator, names);
            }
        }

        return null;
    }

    // "ToA (µs)" is toaUs. A column of the vendor's own has no name here.
    private static string NameOf(string heading)
    {
        string letters = string.Concat(heading.Replace('\u00B5', 'u').Replace('\u03BC', 'u').Where(char.IsLetterOrDigit));
        return Same(letters, "trialId") ? "trial" : AnswerColumns.Concat(["trial", "transmission"]).FirstOrDefault(name => Same(name, letters)) ?? "";
    }

    private static bool Same(string left, string right) => left.Equals(right, StringComparison.OrdinalIgnoreCase);

    private void ReadRow(Place at, string line, AnswerSheet sheet)
    {
        place = at;
        if (line.AsSpan().ContainsAnyExcept(separator, ' ', '"'))
        {
            cells = CsvLine.Split(line, separator) ?? throw place.Error("a quote is never closed. Keep each answer on one line.");
            RefuseSpill();
            sheet.Add(place, Cell("trial"), Cell("transmission"), ReadReply);
        }
    }

    private void RefuseSpill()
    {
        int afterToa = header.IndexOf("toaUs") + 1;
        bool splitNumber = separator == ',' && cells.Count > header.Count && afterToa > 0 && Fields.IsDecimalFraction(cells[afterToa]);
        if (splitNumber || cells.Skip(header.Count).Any(cell => cell != ""))
        {
            throw place.Error(
                $"the row has more cells than the header.{(splitNumber ? " Between commas, write a decimal point or quote the number." : "")}");
        }
    }

    private string Cell(string column) => header.IndexOf(column) is >= 0 and int index && index < cells.Count ? cells[index] : "";

    private string[] Values(string column) => Cell(column).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    private InputException Invalid(string column, string allowed) =>
        place.Error($"{column} is {(Cell(column) == "" ? "empty" : Quoting.Quote(Cell(column)))}. Use {allowed}.");

    private ReceiverReply? ReadReply(SignalConfig signal)
    {
        var reply = new ReceiverReply();
        string[] own = signal.Channel switch
        {
            UplinkChannel.Nprach => ["preamble", "toaUs"],
            UplinkChannel.Npusch1 => ["crcOk", "payload"],
            UplinkChannel.Npusch2 => ["harqAck"],
        };
        if (Cell("unsupported") != "")
        {
            reply.Decline(PlainText.Shortened(Cell("unsupported"), ProtocolLimits.TextLength));
        }
        else if (AnswerColumns.Except(own).FirstOrDefault(column => Cell(column) != "") is { } stray)
        {
            throw Invalid(stray, $"only {string.Join(" and ", own)} for this {SignalNames.Of(signal.Channel)} trial");
        }
        else if (own.All(column => Cell(column) == ""))
        {
            return null;
        }
        else if (signal is NprachConfig)
        {
            ReadDetections(reply);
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

        return reply;
    }

    private void ReadDetections(ReceiverReply reply)
    {
        if (Same(Cell("preamble"), "none"))
        {
            return;
        }

        const string Preambles = "whole numbers from 0 with spaces between them, or none";
        const string Times = "one time in microseconds for each preamble";
        string[] preambles = Values("preamble"), times = Values("toaUs");
        for (int i = 0; i < Math.Max(1, preambles.Length); i++)
        {
            int preamble = Number(preambles.ElementAtOrDefault(i) ?? "") is >= 0 and <= int.MaxValue and double whole && double.IsInteger(whole)
                ? (int)whole
                : throw Invalid("preamble", Preambles);
            reply.AddDetection(preamble, (times.Length == preambles.Length ? Number(times[i]) : null) ?? throw Invalid("toaUs", Times));
        }
    }

    private void ReadBlocks(ReceiverReply reply, int hexDigits)
    {
        string[] flags = Values("crcOk"), payloads = Values("payload");
        for (int i = 0; i < Math.Max(1, flags.Length); i++)
        {
            string flag = flags.ElementAtOrDefault(i) ?? "";
            bool crcOk = TrueWords.Any(word => Same(word, flag));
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
