using NbIotConformance.Text.Keys;

namespace NbIotConformance.Vectors.Export.Answers;

/// <summary>Rows as a spreadsheet saves them: any separator, letter case and order of columns, below any title.</summary>
internal sealed class CsvTable(char separator, List<string> header)
{
    private const int MostTitleLines = 50;
    private const string Separators = ",;\t|";

    /// <summary>The rows below the header, with the cells of the known columns. Null if no line is a header.</summary>
    public static IEnumerable<AnswerRow>? Read(
        IEnumerable<(Place Place, string Text)> lines, IReadOnlyList<string> columns, Func<IReadOnlyList<string>, bool> isHeader)
    {
        foreach (var (index, (place, line)) in lines.Take(MostTitleLines + 1).Index())
        {
            foreach (char separator in Separators)
            {
                var names = CsvLine.Split(line, separator)?.ConvertAll(heading => NameOf(heading, columns)) ?? [];
                if (isHeader(names))
                {
                    return names.Where(name => name != "").CountBy(name => name).FirstOrDefault(pair => pair.Value > 1).Key is { } twice
                        ? throw place.Error($"the header has the column {twice} twice. Keep one.")
                        : new CsvTable(separator, names).Rows(lines.Skip(index + 1));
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
        foreach (var (place, line) in lines.Where(line => line.Text.AsSpan().ContainsAnyExcept(separator, ' ', '"')))
        {
            var cells = CsvLine.Split(line, separator) ?? throw place.Error("a quote is never closed. Keep each answer on one line.");
            RefuseSpill(place, cells);
            yield return new AnswerRow(place, header.Zip(cells).Where(cell => cell.First != "").ToDictionary());
        }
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
