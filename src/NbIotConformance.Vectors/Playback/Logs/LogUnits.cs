using System.Text.RegularExpressions;
using NbIotConformance.Vectors.Export.Answers;

namespace NbIotConformance.Vectors.Playback.Logs;

/// <summary>The units that a log states for its times, in a row below the header or in a heading of the station's own.</summary>
internal sealed partial class LogUnits
{
    private static readonly Dictionary<string, double> InUs = new(StringComparer.OrdinalIgnoreCase)
    {
        ["s"] = 1e6,
        ["sec"] = 1e6,
        ["seconds"] = 1e6,
        ["ms"] = 1e3,
        ["msec"] = 1e3,
        ["milliseconds"] = 1e3,
        ["us"] = 1,
        ["usec"] = 1,
        ["microseconds"] = 1,
        ["ns"] = 1e-3,
        ["Ts"] = 1 / BasicTime.TsPerUs,
        ["16Ts"] = AnswerRow.TimingAdvanceStepUs,
    };

    private readonly Dictionary<string, double> unitsUs = new()
    {
        ["timeMs"] = 1e3,
        ["timeS"] = 1e6,
        ["timeUs"] = 1,
        ["toaUs"] = 1,
        [AnswerRow.TimingAdvance] = AnswerRow.TimingAdvanceStepUs,
    };

    /// <param name="columns">A heading such as "Delay [ns]" gives its column's unit.</param>
    /// <param name="row">The row of units, if the log has one.</param>
    /// <exception cref="InputException">The row has a unit that is not known.</exception>
    public LogUnits(LogColumns columns, AnswerRow? row)
    {
        // To name a column as timeS or timeUs is to say what its unit is.
        foreach (string column in unitsUs.Keys.Where(column => column is not ("timeS" or "timeUs") || !columns.IsMapped(column)).ToList())
        {
            string inHeading = columns.IsMapped(column) ? InBrackets().Match(columns.HeadingOf(column)).Groups[1].Value : "";
            string inRow = CsvTable.LettersOf(row?.Cell(column) ?? "");
            if (InUs.TryGetValue(inRow == "" ? CsvTable.LettersOf(inHeading) : inRow, out double unitUs))
            {
                unitsUs[column] = unitUs;
            }
            else if (inRow != "" && !(column == AnswerRow.TimingAdvance && Steps().IsMatch(inRow)))
            {
                throw row!.Invalid(column, "s, ms, us, ns, Ts or 16 Ts in the row of units, or take that row out");
            }
        }
    }

    /// <summary>Whether the first row below a header holds no time, no number and no answer.</summary>
    public static bool IsRowOfUnits(AnswerRow row) =>
        row.Cells.Values.All(text => AnswerRow.Number(text) is null)
        && !LogColumns.Times.Append("frame").Any(column => row.Cell(column) is [>= '0' and <= '9', ..] text && !Span().IsMatch(text))
        && !row.Cells.Values.Any(text => AnswerRow.IsFlag(text) || text.ToUpperInvariant() is "ACK" or "NACK" or "DTX" || text.Contains('{'));

    /// <summary>What one unit of a column is worth.</summary>
    public double UsOf(string column) => unitsUs[column];

    [GeneratedRegex(@"[(\[]([^(\[]*)[)\]]$")]
    private static partial Regex InBrackets();

    [GeneratedRegex("^(steps?|index|TA|units?|int)$", RegexOptions.IgnoreCase)]
    private static partial Regex Steps();

    // "10 ms" or "0..1023" under a counter.
    [GeneratedRegex(@"^(10? ?ms|0 ?(\.\.\.?|-|to) ?[0-9]+)$")]
    private static partial Regex Span();
}
