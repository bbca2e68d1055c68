using System.Globalization;
using System.Text.RegularExpressions;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Vectors.Export.Answers;

namespace NbIotConformance.Vectors.Playback.Logs;

/// <summary>One thing that the station received.</summary>
/// <param name="TimeMs">On the station's clock.</param>
/// <param name="CycleMs">After which its counters repeat. It is 0 for a row with a time of its own.</param>
/// <param name="Cells">What was received, in the columns that an export's answers have too.</param>
internal sealed record LogRow(double TimeMs, int CycleMs, AnswerRow Cells);

/// <summary>Reads the rows of a station's log, from JSON lines or CSV, whatever it calls its columns and whatever their units.</summary>
internal sealed partial class StationLog
{
    private readonly IEnumerable<AnswerRow> written;
    private readonly LogUnits units;
    private readonly bool areGrouped;

    // The columns that are read. One that can stand for another is the station's own in a log that has that other.
    private readonly HashSet<string> read;

    /// <exception cref="InputException">The file is no log.</exception>
    public StationLog(TextFile file, LogOptions options)
    {
        Columns = new LogColumns(options.Columns);
        var lines = AnswerSheet.Lines(file);
        bool isJson = file.Text.AsSpan().TrimStart() is ['{', ..] or [];
        var rows = isJson
            ? lines.Select(line => LogLists.RowOf(line.Place, line.Text, Columns))
            : CsvTable.Read(lines, heading => Columns.NameOf(heading, isJson: false), IsHeader) ?? throw NoLog(file, CsvTable.LikelyHeadings(lines));
        RowOfUnits = !isJson && rows.FirstOrDefault() is { } first && LogUnits.IsRowOfUnits(first) ? first : null;
        units = new LogUnits(Columns, RowOfUnits);
        written = rows.Skip(RowOfUnits is null ? 0 : 1).Select(row => LogLists.Flatten(row, Columns));

        read = [.. written.SelectMany(row => row.Cells.Where(cell => cell.Value != "").Select(cell => cell.Key))];
        if (isJson && !IsHeader([.. read]) && rows.FirstOrDefault() is { Others.Count: > 0 } unknown)
        {
            throw NoLog(file, [.. unknown.Cells.Keys.Select(Columns.HeadingOf), .. unknown.Others.Select(cell => cell.Column)]);
        }

        KeepOneOf(["preamble", LogColumns.Rapid]);
        KeepOneOf(["crcOk", LogColumns.CrcError]);

        // Beside frame numbers, only timeMs is read unasked, and not even that if the user named the frames' column.
        var unasked = LogColumns.Times.Where(column => !Columns.IsMapped(column) && (column != "timeMs" || Columns.IsMapped("frame")));
        read.ExceptWith(read.Contains("frame") ? unasked : []);
        KeepOneOf(LogColumns.Times);
        read.ExceptWith(read.Contains(LogColumns.Rapid) ? [] : ["er"]);
        TimeColumn = LogColumns.Times.FirstOrDefault(read.Contains) ?? "timeMs";

        // A spreadsheet may show 1288 as 1,288 or 1.288. Times that all end in ".000" have decimals instead.
        var times = written.Select(row => row.Cell(TimeColumn)).Where(text => text != "");
        areGrouped = units.UsOf(TimeColumn) == 1e3
            && times.All(InThousands().IsMatch) && !times.All(text => text is [.., '.' or ',', '0', '0', '0']);
    }

    public LogColumns Columns { get; }

    public AnswerRow? RowOfUnits { get; }

    /// <summary>The column that is read where a row has a time of its own.</summary>
    public string TimeColumn { get; }

    public double TimeUnitMs => units.UsOf(TimeColumn) / 1e3;

    /// <summary>They are read again at each enumeration, so a log of any length takes little memory beyond its text.</summary>
    /// <exception cref="InputException">A row has no usable time.</exception>
    public IEnumerable<LogRow> Rows => written.Select(Read);

    /// <summary>Whether a column is filled and read.</summary>
    public bool Reads(string column) => read.Contains(column);

    /// <summary>Whether a flag says in words how the CRC came out, whichever sense its column has.</summary>
    public static bool IsVerdict(string flag) => flag.ToUpperInvariant() is "OK" or "KO";

    [GeneratedRegex(@"^[0-9]{1,3}([,.'\s][0-9]{3})*$")]
    private static partial Regex InThousands();

    private static bool IsHeader(IReadOnlyList<string> names) =>
        names.Intersect([.. LogColumns.Times, "frame"]).Any() && names.Intersect(LogColumns.Deciding).Any();

    private static InputException NoLog(TextFile file, List<string> headings) => new(
        $"{file.Name}: this is no log, or its columns have other names. "
        + $"It has {AnswerSheet.Some([.. headings.Select(heading => Quoting.Quote(heading))])}. "
        + "Use JSON lines or CSV with timeMs or frame, and preamble, harqAck or crcOk. "
        + "Name the station's own with --column, as in --column frame=SFN --column crcOk=CRC.");

    private static string Each(string values, Func<string, string> change) =>
        string.Join(' ', values.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Select(change));

    private static string Inverted(string flag) => !AnswerRow.IsFlag(flag) || IsVerdict(flag) ? flag : AnswerRow.IsTrue(flag) ? "false" : "true";

    // TS 36.321 6.2.3: in FDD format 2 the RAPID lacks the two lowest bits of the number, which the field ER holds.
    private static string WithExtension(AnswerRow row)
    {
        string[] rapids = row.Values(LogColumns.Rapid), extensions = row.Values("er");
        return string.Join(' ', rapids.Select((text, place) => AnswerRow.PreambleIn(text) is not { } rapid ? text
            : extensions.Length == rapids.Length && AnswerRow.PreambleIn(extensions[place]) is < 4 and var low ? Numbers.Show((4L * rapid) + low)
            : throw row.Invalid("er", "0 to 3 for each preamble")));
    }

    private static long Counter(AnswerRow row, string name, int count) =>
        AnswerRow.Number(row.Cell(name) is ['1', _, '0', _, _] text && InThousands().IsMatch(text) ? text.Remove(1, 1) : row.Cell(name)) is { } value
        && double.IsInteger(value) && value >= 0 && value < count
            ? (long)value
            : throw row.Invalid(name, $"0 to {count - 1}, or give timeMs; --column {name}=HEADING names a column of the station's own");

    // One that the user named comes first, and then the order of the list.
    private void KeepOneOf(IReadOnlyList<string> alternatives) =>
        read.ExceptWith(alternatives.Where(read.Contains).OrderByDescending(Columns.IsMapped).Skip(1).ToList());

    private LogRow Read(AnswerRow row)
    {
        bool hasTime = read.Contains(TimeColumn) && row.Cell(TimeColumn) != "";
        var (cells, others) = (new Dictionary<string, string>(), row.Others.ToList());
        foreach (var (column, text) in row.Cells.Where(cell => cell.Value != ""))
        {
            if (!read.Contains(column) || (hasTime && LogColumns.Counters.Contains(column)))
            {
                others.Add((Columns.HeadingOf(column), text));
                continue;
            }

            var (name, value) = column switch
            {
                LogColumns.Rapid => ("preamble", row.Cell("er") == "" ? text : WithExtension(row)),
                LogColumns.CrcError => ("crcOk", Each(text, Inverted)),
                "detections" => ("preamble", "none"),
                "blocks" => ("crcOk", "false"),
                "toaUs" => (column, Scaled(text, units.UsOf(column))),
                AnswerRow.TimingAdvance => (column, Scaled(text, units.UsOf(column) / AnswerRow.TimingAdvanceStepUs)),
                _ => (column, text),
            };
            cells[name] = value;
        }

        var answer = new AnswerRow(row.Place, cells, others) { IsNumberedInCarrier = read.Contains(LogColumns.Rapid) };
        RequireNoUnreadAnswer(row, answer);
        if (hasTime)
        {
            string text = areGrouped ? string.Concat(row.Cell(TimeColumn).Where(char.IsAsciiDigit)) : row.Cell(TimeColumn);
            return AnswerRow.Number(text) * TimeUnitMs is > -1e16 and < 1e16 and double timeMs
                ? new LogRow(timeMs, CycleMs: 0, answer)
                : throw row.Invalid(TimeColumn, "a number: the time from the start of the playback to the occasion");
        }

        long inHyperframeMs = (Counter(row, "frame", FrameClock.Frames) * FrameClock.FrameMs) + Counter(row, "subframe", FrameClock.FrameMs);
        return row.Cell("hyperframe") == ""
            ? new LogRow(inHyperframeMs, FrameClock.HyperframeMs, answer)
            : new LogRow((Counter(row, "hyperframe", FrameClock.Hyperframes) * FrameClock.HyperframeMs)
                + inHyperframeMs, (int)FrameClock.CycleMs, answer);
    }

    private static string Scaled(string values, double factor) => factor == 1
        ? values
        : Each(values, text => AnswerRow.Number(text) is { } number ? (number * factor).ToString("R", CultureInfo.InvariantCulture) : text);

    // Such a row would pass for one in which nothing was received.
    private void RequireNoUnreadAnswer(AnswerRow row, AnswerRow answer)
    {
        if (!AnswerRow.Shapes.Any(answer.Answers) && LogColumns.Deciding.FirstOrDefault(column => row.Cell(column) != "") is { } unread)
        {
            throw row.Place.Error(
                $"the row has its answer under {Quoting.Quote(Columns.HeadingOf(unread))}, and other rows under another name. Use one for all.");
        }
    }
}
