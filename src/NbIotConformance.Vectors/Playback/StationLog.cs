using System.Text.Json;
using System.Text.RegularExpressions;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Vectors.Export.Answers;

namespace NbIotConformance.Vectors.Playback;

/// <summary>One thing that the station received, at the start of its occasion.</summary>
/// <param name="TimeMs">On the playback's clock.</param>
/// <param name="Cells">What was received.</param>
/// <param name="CycleMs">After which its counters repeat, if the whole playback fits in that time.</param>
internal sealed record LogRow(long TimeMs, AnswerRow Cells, long? CycleMs = null)
{
    public long Nearest(long timeMs, long toMs) => CycleMs is { } cycleMs ? FrameClock.Nearest(timeMs, cycleMs, toMs) : timeMs;
}

/// <summary>Reads the rows of a station's log, from JSON lines or CSV, and puts them on the playback's clock.</summary>
internal static partial class StationLog
{
    private const string Time = "timeMs";

    private static readonly string[] Counters = ["hyperframe", "frame", "subframe"];
    private static readonly string[] Columns = [Time, .. Counters, "preamble", "toaUs", AnswerRow.TimingAdvance, "harqAck", "crcOk", "payload"];

    /// <summary>The rows are read again at each enumeration, so a log of any length takes no memory beyond its text.</summary>
    /// <exception cref="InputException">The file is no log, or a row has no usable time.</exception>
    public static IEnumerable<LogRow> Read(TextFile file, long durationMs, long shiftMs)
    {
        var lines = AnswerSheet.Lines(file);
        var rows = file.Text.AsSpan().TrimStart() is ['{', ..] or []
            ? lines.Select(line => FromJson(line.Place, line.Text))
            : CsvTable.Read(lines, Columns, IsHeader) ?? throw new InputException(
                $"{file.Name}: this is no log. Use JSON lines, or CSV whose header has timeMs or frame, and preamble, harqAck or crcOk.");

        // A spreadsheet may show 1288 as 1,288 or 1.288. Times that all end in ".000" have decimals instead.
        var times = rows.Select(row => row.Cell(Time)).Where(text => text != "");
        bool areGrouped = times.All(InThousands().IsMatch) && !times.All(text => text is [.., '.' or ',', '0', '0', '0']);
        return Timed();

        IEnumerable<LogRow> Timed()
        {
            long previousMs = 0;
            foreach (var row in rows)
            {
                var timed = row.Cell(Time) != ""
                    ? new LogRow(FromTime(row, areGrouped) - shiftMs, row.Without(Counters))
                    : FromCounters(row, durationMs, shiftMs, previousMs);
                previousMs = timed.TimeMs;
                yield return timed;
            }
        }
    }

    [GeneratedRegex(@"^[0-9]{1,3}([,.'\s][0-9]{3})*$")]
    private static partial Regex InThousands();

    private static bool IsHeader(IReadOnlyList<string> names) =>
        names.Intersect([Time, "frame"]).Any() && names.Intersect(["preamble", "harqAck", "crcOk"]).Any();

    private static AnswerRow FromJson(Place place, string line)
    {
        try
        {
            using var json = JsonDocument.Parse(line, new JsonDocumentOptions { AllowDuplicateProperties = false });
            var isKnown = json.RootElement.EnumerateObject().Select(key => (key.Name, Text: key.Value.ToString().Trim()))
                .ToLookup(cell => Columns.Contains(cell.Name, StringComparer.OrdinalIgnoreCase));
            return new AnswerRow(
                place, isKnown[true].ToDictionary(StringComparer.OrdinalIgnoreCase), [.. isKnown[false].Where(cell => cell.Text != "")]);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            throw place.Error($"{Quoting.Quote(line)} is not a row of a log. Use one whole JSON object on each line, with no key twice and no NaN.");
        }
    }

    private static long FromTime(AnswerRow row, bool areGrouped) =>
        AnswerRow.Number(areGrouped ? string.Concat(row.Cell(Time).Where(char.IsAsciiDigit)) : row.Cell(Time)) is > -1e15 and < 1e15 and double timeMs
            ? (long)Math.Round(timeMs)
            : throw row.Invalid(Time, "the milliseconds from the start of the playback to the start of the occasion");

    private static LogRow FromCounters(AnswerRow row, long durationMs, long shiftMs, long previousMs)
    {
        long Counter(string name, int count) =>
            AnswerRow.Number(row.Cell(name) is ['1', ',' or '.', '0', _, _] text ? text.Remove(1, 1) : row.Cell(name)) is { } value
            && double.IsInteger(value) && value >= 0 && value < count
                ? (long)value
                : throw row.Invalid(name, $"0 to {count - 1}, or give timeMs");

        long inHyperframeMs = (Counter("frame", FrameClock.Frames) * FrameClock.FrameMs) + Counter("subframe", FrameClock.FrameMs);
        var (countedMs, cycleMs) = row.Cell("hyperframe") == "" && durationMs <= FrameClock.HyperframeMs
            ? (inHyperframeMs, FrameClock.HyperframeMs)
            : ((Counter("hyperframe", FrameClock.Hyperframes) * FrameClock.HyperframeMs) + inHyperframeMs, FrameClock.CycleMs);

        // A clock that is offset wraps even in a short playback. In one of more than 2.9 hours, only the order of the rows tells the cycle.
        return durationMs <= cycleMs
            ? new LogRow(FrameClock.Nearest(countedMs - shiftMs, cycleMs, toMs: durationMs / 2), row, cycleMs)
            : new LogRow(FrameClock.Nearest(countedMs - shiftMs, cycleMs, previousMs), row);
    }
}
