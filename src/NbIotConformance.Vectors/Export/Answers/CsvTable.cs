using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Text.Keys;

namespace NbIotConformance.Vectors.Export.Answers;

/// <summary>Rows as a spreadsheet saves them: any separator, letter case and order of columns, below any title.</summary>
/// <param name="separator">Between cells.</param>
/// <param name="header">The name of each known column, and an empty one for each other.</param>
/// <param name="headings">As written.</param>
internal sealed class CsvTable(char separator, List<string> header, List<string> headings)
{
    private const int MostTitleLines = 50;
    private const int MostLinesInRow = 200;
    private const string Separators = ",;\t|";

    /// <summary>The rows below the header, read as they are enumerated. Null if no line is a header.</summary>
    public static IEnumerable<AnswerRow>? Read(
        IEnumerable<(Place Place, string Text)> lines, IReadOnlyList<string> columns, Func<IReadOnlyList<string>, bool> isHeader)
    {
        foreach (var (index, (place, line)) in lines.Take(MostTitleLines + 1).Index())
        {
            foreach (char separator in Separators)
            {
                var headings = CsvLine.Split(line, separator) ?? [];
                var names = headings.ConvertAll(heading => NameOf(heading, columns));
                if (isHeader(names))
                {
                    return names.Where(name => name != "").CountBy(name => name).FirstOrDefault(pair => pair.Value > 1).Key is { } twice
                        ? throw place.Error($"the header has the column {twice} twice. Keep one.")
                        : new CsvTable(separator, names, headings).Rows(lines.Skip(index + 1));
                }
            }
        }

        return null;
    }

    // "ToA (µs)" is toaUs. A column of the vendor's own has no name here.
    private static string NameOf(string heading, IReadOnlyList<string> columns)
    {
        string letters = string.Concat(heading.Replace('\u00B5', 'u').Replace('\u03BC', 'u').Where(char.IsLetterOrDigit));
        string name = letters.Equals("trialId", StringComparison.OrdinalIgnoreCase) ? "trial" : letters;
        return columns.FirstOrDefault(column => column.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? "";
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
                return cells.Exists(HidesRow)
                    ? throw place.Error($"a quote is never closed, and takes in the rows down to line {reader.Current.Place.Line}. Close it.")
                    : cells;
            }
        }

        throw place.Error("a quote is never closed. Close it, or take it out.");
    }

    // A row has a number in a column that says when, or which trial. Its last cell may be the one with the closing quote.
    private bool HidesRow(string cell) => cell.Split('\n').Skip(1).Select(line => line.Split(separator)).Any(parts =>
        parts.Length >= Math.Max(2, header.FindLastIndex(name => name != ""))
        && header.Zip(parts).Any(pair => pair.First is "timeMs" or "frame" or "trial" && pair.Second.Trim() is [.., >= '0' and <= '9']));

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
