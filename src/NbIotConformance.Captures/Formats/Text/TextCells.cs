using System.Globalization;

namespace NbIotConformance.Captures.Formats.Text;

/// <summary>Splits a line into cells and reads the numbers in them.</summary>
internal static class TextCells
{
    // A comma is tried late because it may be the decimal mark. A space stands for any run of white space.
    private const string Separators = ";\t|, ";

    /// <summary>The separator under which a line is a row of samples, or null if there is none.</summary>
    public static char? SeparatorOf(string line)
    {
        foreach (char separator in Separators)
        {
            var cells = Split(line, separator).FindAll(cell => cell.Length > 0);
            int reals = cells.Count(cell => TryNumber(cell, out _)), complex = cells.Count(IsComplex);
            if (reals >= 2 || (complex > 0 && reals + complex == cells.Count))
            {
                return separator;
            }
        }

        return null;
    }

    /// <summary>The cells, without the quotes, brackets and spaces around them.</summary>
    public static List<string> Split(string line, char separator)
    {
        var cells = new List<string>();
        bool quoted = false;
        for (int i = 0, start = 0; i <= line.Length; i++)
        {
            quoted ^= i < line.Length && line[i] == '"';
            if (i == line.Length || (!quoted && (separator == ' ' ? char.IsWhiteSpace(line[i]) : line[i] == separator)))
            {
                var cell = line.AsSpan(start, i - start).Trim(" \t\u00A0\u202F\u200B\uFEFF\"'()[]");
                if (separator != ' ' || !cell.IsEmpty)
                {
                    cells.Add(cell.ToString());
                }

                start = i + 1;
            }
        }

        return cells;
    }

    /// <summary>A real number with either decimal mark, and a minus sign as a word processor sets it.</summary>
    public static bool TryNumber(string cell, out double value) => double.TryParse(
        cell.Replace(',', '.').Replace('\u2212', '-').Replace('\u2013', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    /// <summary>A complex number as MATLAB and NumPy print it: 0.5-1e-3i or 0.5 + 2j.</summary>
    public static bool TryComplex(string cell, out double real, out double imaginary)
    {
        (real, imaginary) = (0, 0);
        if (cell is not [_, .., 'i' or 'j'])
        {
            return false;
        }

        string text = cell[..^1].Replace(" ", "", StringComparison.Ordinal).Replace('\u2212', '-').Replace("+-", "-", StringComparison.Ordinal);
        int sign = text.Length - 1;
        while (sign > 0 && !(text[sign] is '+' or '-' && text[sign - 1] is not ('e' or 'E')))
        {
            sign--;
        }

        return sign >= 0 && (sign == 0 || TryNumber(text[..sign], out real)) && TryNumber(text[sign..], out imaginary);
    }

    public static bool IsComplex(string cell) => TryComplex(cell, out _, out _);
}
