using System.Text.RegularExpressions;
using NbIotConformance.Hosting.Protocol;

namespace NbIotConformance.Vectors.Export.Answers;

/// <summary>Rows as a spreadsheet saves them: any separator, letter case and order of columns, below any title.</summary>
/// <param name="separator">Between cells.</param>
/// <param name="header">The name of each known column, and an empty one for each other.</param>
/// <param name="headings">As written.</param>
internal sealed partial class CsvTable(char separator, List<string> header, List<string> headings)
{
    private const int MostTitleLines = 50;
    private const int MostLinesInHeader = 30, MostLinesInRow = 200;
    private const string Separators = ",;\t|";

    private static readonly string[] AddressColumns = ["timeMs", "timeS", "timeUs", "frame", "trial"];
    private static readonly string[] AnsweringColumns = [.. AnswerRow.AnswerColumns, "rapid", "crcError", "detections", "blocks"];

    /// <summary>The rows below the header, read as they are enumerated. Null if no line is a header.</summary>
    /// <param name="lines">Of the file.</param>
    /// <param name="nameOf">The name of the known column that a heading stands for, or an empty one.</param>
    /// <param name="isHeader">Whether a line with these names is the header.</param>
    public static IEnumerable<AnswerRow>? Read(
        IEnumerable<(Place Place, string Text)> lines, Func<string, string> nameOf, Func<IReadOnlyList<string>, bool> isHeader)
    {
        var start = lines.Take(MostTitleLines + MostLinesInHeader).ToList();
        for (int first = 0; first < Math.Min(start.Count, MostTitleLines + 1); first++)
        {
            foreach (char separator in Separators)
            {
                var (headings, length) = RecordAt(start[first..], separator);
                var names = headings.Select(nameOf).ToList();
                if (isHeader(names))
                {
                    var table = new CsvTable(separator, names, headings);
                    table.CheckHeader(start[first].Place, start[..first].Concat(start[(first + 1)..(first + length)]));
                    return table.Rows(lines.Skip(first + length));
                }
            }
        }

        return null;
    }

    // A spreadsheet saves a wrapped heading with its line break.
    private static (List<string> Cells, int Lines) RecordAt(List<(Place Place, string Text)> lines, char separator)
    {
        for (int length = 1; length <= Math.Min(lines.Count, MostLinesInHeader); length++)
        {
            if (CsvLine.Split(string.Join('\n', lines[..length].Select(line => line.Text)), separator) is { } cells)
            {
                return (cells, length);
            }
        }

        return ([], 1);
    }

    /// <summary>"ToA (µs)" is toaUs. A column of the vendor's own has no name here.</summary>
    public static string NameOf(string heading, IReadOnlyList<string> columns)
    {
        string letters = LettersOf(heading);
        string name = letters.Equals("trialId", StringComparison.OrdinalIgnoreCase) ? "trial" : letters;
        return columns.FirstOrDefault(column => column.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? "";
    }

    public static string LettersOf(string heading) =>
        string.Concat(heading.Replace('\u00B5', 'u').Replace('\u03BC', 'u').Where(char.IsLetterOrDigit));

    /// <summary>The cells of the first line that has the most, which is likely to be the header.</summary>
    public static List<string> LikelyHeadings(IEnumerable<(Place Place, string Text)> lines) =>
        lines.Take(MostTitleLines).SelectMany(line => Separators, (line, separator) => CsvLine.Split(line.Text, separator) ?? [])
            .MaxBy(cells => cells.Count) ?? [];

    // A time, a counter or the id of a trial.
    [GeneratedRegex(@"^[\s""]*[a-zA-Z]{0,4}[0-9][0-9.,' ]*[\s""]*$")]
    private static partial Regex Address();

    private void CheckHeader(Place place, IEnumerable<(Place Place, string Text)> linesPassedOver)
    {
        if (header.Where(name => name != "").CountBy(name => name).FirstOrDefault(pair => pair.Value > 1).Key is { } twice)
        {
            throw place.Error($"the header has the column {twice} twice. Keep one.");
        }

        if (linesPassedOver.FirstOrDefault(line => LooksLikeRow(line.Text)) is (var rowPlace, not null))
        {
            throw rowPlace.Error($"this row would not be read, since the header is on line {place.Line}. Put the header first.");
        }
    }

    private IEnumerable<AnswerRow> Rows(IEnumerable<(Place Place, string Text)> lines)
    {
        using var reader = lines.GetEnumerator();
        while (reader.MoveNext())
        {
            var (place, line) = reader.Current;
            if (line.AsSpan().ContainsAnyExcept(separator, ' ', '"'))
            {
                var cells = CsvLine.Split(line, separator) ?? ReadOn(place, line, reader);
                RefuseSpill(place, cells);
                yield return RowOf(place, cells);
            }
        }
    }

    // A quoted cell may hold line breaks. But two stray quotes would hide all the rows between them.
    private List<string> ReadOn(Place place, string start, IEnumerator<(Place Place, string Text)> reader)
    {
        string text = start;
        for (int lines = 1; lines < MostLinesInRow && text.Length < ProtocolLimits.LineBytes && reader.MoveNext(); lines++)
        {
            text += "\n" + reader.Current.Text;
            if (CsvLine.Split(text, separator) is { } cells)
            {
                return text.Split('\n').Skip(1).Any(LooksLikeRow)
                    ? throw place.Error($"a quote is never closed, and takes in the rows down to line {reader.Current.Place.Line}. Close it.")
                    : cells;
            }
        }

        throw place.Error("a quote is never closed. Close it, or take it out.");
    }

    private bool LooksLikeRow(string line)
    {
        var cells = header.Zip(line.Split(separator), (name, text) => (Name: name, Text: text)).ToList();
        return cells.Exists(cell => AddressColumns.Contains(cell.Name) && Address().IsMatch(cell.Text))
            && cells.Exists(cell => AnsweringColumns.Contains(cell.Name) && cell.Text.Trim() != "");
    }

    private AnswerRow RowOf(Place place, List<string> cells)
    {
        var known = new Dictionary<string, string>();
        var others = new List<(string, string)>();
        for (int column = 0; column < Math.Min(header.Count, cells.Count); column++)
        {
            if (header[column] != "")
            {
                known[header[column]] = cells[column];
            }
            else if (cells[column] != "")
            {
                others.Add((headings[column] != "" ? headings[column] : $"column {column + 1}", cells[column]));
            }
        }

        return new AnswerRow(place, known, others);
    }

    private void RefuseSpill(Place place, List<string> cells)
    {
        int afterToa = header.IndexOf("toaUs") + 1;
        bool splitNumber = separator == ',' && cells.Count > header.Count && afterToa > 0 && Fields.IsDecimalFraction(cells[afterToa]);
        if (splitNumber || cells.Skip(header.Count).Any(cell => cell != ""))
        {
            throw place.Error(
                $"the row has more cells than the header.{(splitNumber ? " Between commas, write a decimal point or quote the number." : "")}");
        }
    }
}
