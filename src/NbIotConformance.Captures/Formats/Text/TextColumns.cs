using System.Text.RegularExpressions;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Text.Words;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats.Text;

/// <summary>The columns of one antenna, counted from 0. They are the same column where it holds complex numbers.</summary>
internal readonly record struct IqColumns(int I, int Q);

/// <summary>Decides from the titles and the first rows which columns of a table are I and Q.</summary>
internal static partial class TextColumns
{
    public static List<IqColumns> Choose(ByteRegion file, List<string> titles, List<List<string>> rows, int? antennas, List<string> warnings)
    {
        var used = Enumerable.Range(0, rows.Max(row => row.Count)).Where(column => Cells(rows, column).Any(cell => cell.Length > 0)).ToList();
        var complex = used.FindAll(column => Cells(rows, column).Any(TextCells.IsComplex));
        var named = (I: used.FindAll(column => Titled(titles, column, InPhase())), Q: used.FindAll(column => Titled(titles, column, Quadrature())));
        var pairs = complex.Count > 0 ? complex.ConvertAll(column => new IqColumns(column, column))
            : named.I.Count > 0 && named.I.Count == named.Q.Count ? [.. named.I.Zip(named.Q, (i, q) => new IqColumns(i, q))]
            : ByPosition(file, titles, rows, used, antennas, warnings);
        return [.. pairs.Take(antennas ?? pairs.Count)];
    }

    private static List<IqColumns> ByPosition(
        ByteRegion file, List<string> titles, List<List<string>> rows, List<int> used, int? antennas, List<string> warnings)
    {
        if (used.Find(column => Titled(titles, column, Polar())) is var polar && Titled(titles, polar, Polar()))
        {
            throw file.Fault($"the column {Quoting.Quote(titles[polar])} is not I or Q. Save the real and imaginary parts, titled I and Q.");
        }

        if (used.Count % 2 == 1 && Counts(rows, used[0]))
        {
            warnings.Add(Invariant($"Column {used[0] + 1} rises steadily, so it is taken for a time or an index and left out."));
            used.RemoveAt(0);
        }

        // Keysight's generators take markers after I and Q.
        if (used.Count > 2 && antennas is null && used.Skip(2).All(column => Cells(rows, column).All(cell => cell is "0" or "1" or "")))
        {
            warnings.Add(
                Invariant($"Columns after column {used[1] + 1} start with only 0 and 1, so they are taken for markers. --antennas N reads N pairs."));
            used.RemoveRange(2, used.Count - 2);
        }

        return used.Count >= 2 * antennas || (used.Count % 2 == 0 && used.Count > 0 && !(used.Count > 2 && Counts(rows, used[0])))
            ? [.. used.Chunk(2).Where(pair => pair.Length == 2).Select(pair => new IqColumns(pair[0], pair[1]))]
            : throw file.Fault(
                $"it is not clear which of the {used.Count} columns are I and Q.",
                "Title them I and Q, or give --antennas N to read the first N pairs.");
    }

    private static IEnumerable<string> Cells(List<List<string>> rows, int column) => rows.Select(row => column < row.Count ? row[column] : "");

    private static bool Titled(List<string> titles, int column, Regex pattern) => column < titles.Count && pattern.IsMatch(titles[column]);

    // Whether a column rises in even steps, give or take its rounding.
    private static bool Counts(List<List<string>> rows, int column)
    {
        var values = Cells(rows, column).Select(cell => TextCells.TryNumber(cell, out double value) ? value : double.NaN).ToList();
        double step = (values[^1] - values[0]) / (values.Count - 1);
        return step > 0 && values.Select((value, n) => Math.Abs(value - values[0] - (n * step))).All(error => error <= 2 * step);
    }

    [GeneratedRegex("(?<![a-z])(i|re|real|in.?phase|idata)(?![a-z])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex InPhase();

    [GeneratedRegex("(?<![a-z])(q|im|imag|imaginary|quadrature|qdata)(?![a-z])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Quadrature();

    [GeneratedRegex("^(mag|magnitude|abs|phase|angle|dbm)(?![a-z])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Polar();
}
