using System.Text;
using System.Text.Json;

namespace NbIotConformance.Reports.Writers;

/// <summary>RFC 4180 tables whose text a spreadsheet never takes for a formula.</summary>
internal static class Csv
{
    /// <param name="rows">Each yields one value for every column: text, a number, a truth value, an enum, or null.</param>
    /// <param name="columns">The heading of each column, and how a row gives its value.</param>
    public static string Table<T>(IEnumerable<T> rows, IReadOnlyList<(string Name, Func<T, object?> Value)> columns)
    {
        var lines = rows.Select(row => columns.Select(column => Cell(column.Value(row)))).Prepend(columns.Select(column => column.Name));
        string table = string.Concat(lines.Select(cells => string.Join(',', cells) + "\r\n"));

        // Excel reads a file without a byte-order mark in the local code page, and scripts trip over the mark: it is there only when needed.
        return Ascii.IsValid(table) ? table : '\uFEFF' + table;
    }

    private static string Cell(object? value) => value switch
    {
        null => "",
        bool truth => truth ? "true" : "false",
        double number => NumberText.Exact(number),
        long count => count.ToString(System.Globalization.CultureInfo.InvariantCulture),
        Enum word => JsonNamingPolicy.CamelCase.ConvertName(word.ToString()),
        _ => Quoted(PlainText.Capped((string)value)),
    };

    private static string Quoted(string text)
    {
        // Where the list separator is a semicolon, a spreadsheet starts a new cell after one, in spite of the quotes.
        string inert = string.Join(
            ';', text.Split(';').Select(part => part.AsSpan().TrimStart(" \"") is ['=' or '+' or '-' or '@', ..] ? "'" + part : part));
        return inert.AsSpan().ContainsAny(",;\"") ? $"\"{inert.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : inert;
    }
}
