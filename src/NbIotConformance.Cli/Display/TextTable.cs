namespace NbIotConformance.Cli.Display;

/// <summary>Aligned columns that never wrap or cut a cell, so that an id can be copied or searched for in a log.</summary>
/// <param name="headings">One that starts with '>' aligns its column to the right. A column with no content is left out.</param>
internal sealed class TextTable(params string[] headings)
{
    private readonly List<string[]> rows = [];

    public void Add(params string[] cells) => rows.Add([.. cells.Select(PlainText.Line)]);

    /// <param name="output">Where to write.</param>
    /// <param name="paint">Wraps a padded cell, given its column, in colour codes.</param>
    public void Write(TextWriter output, Func<int, string, string>? paint = null)
    {
        string[] titles = [.. headings.Select(heading => heading.TrimStart('>'))];
        int[] shown = [.. Enumerable.Range(0, titles.Length).Where(column => rows.Any(row => row[column] != ""))];
        int[] widths = [.. titles.Select((title, column) => rows.Append(titles).Max(row => row[column].Length))];
        string Pad(string cell, int column) => headings[column].StartsWith('>') ? cell.PadLeft(widths[column]) : cell.PadRight(widths[column]);

        var lines = rows.Prepend(titles)
            .Select(row => string.Join("  ", shown.Select(column => paint?.Invoke(column, Pad(row[column], column)) ?? Pad(row[column], column))));
        output.WriteLine(string.Join(Environment.NewLine, lines.Select(line => line.TrimEnd())));
    }
}
