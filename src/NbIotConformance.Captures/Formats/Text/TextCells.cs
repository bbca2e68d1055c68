using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace NbIotConformance.Captures.Formats.Text;

/// <summary>Splits a line into cells and reads the decimal numbers in them.</summary>
internal static partial class TextCells
{
    // A comma is tried late because it may be the decimal mark. A space stands for any run of white space.
    private const string Separators = ";\t|, ";
    private const char NoBreakSpace = '\u00A0';

    private static readonly SearchValues<char> CommaNumber = SearchValues.Create("0123456789,-+eE");
    private static readonly SearchValues<char> HexDigits = SearchValues.Create("0123456789abcdefABCDEF");

    /// <summary>The separator under which a line is a row of two or more values or of complex ones, or null if there is none.</summary>
    public static char? SeparatorOf(string line, bool bareHex)
    {
        char? partly = null;
        foreach (char separator in Separators)
        {
            var cells = Split(line, separator).FindAll(cell => cell.Length > 0);
            int values = cells.Count(cell => IsValue(cell, bareHex));
            if (values == cells.Count && (values >= 2 || cells.Exists(IsComplex)))
            {
                return separator;
            }

            partly ??= values >= 2 ? separator : null;
        }

        return partly;
    }

    /// <summary>
    /// The cells, without the quotes, brackets and spaces around them. Parentheses around one cell stay, since they may be its sign.
    /// </summary>
    public static List<string> Split(string line, char separator)
    {
        var cells = new List<string>();
        bool quoted = false;
        for (int i = 0, start = 0; i <= line.Length; i++)
        {
            quoted ^= i < line.Length && line[i] == '"';
            if (i == line.Length || (!quoted && (separator == ' ' ? char.IsWhiteSpace(line[i]) : line[i] == separator)))
            {
                var cell = Trim(line.AsSpan(start, i - start));
                if (separator != ' ' || !cell.IsEmpty)
                {
                    bool isGrouped = separator != ',' && cell.Contains(' ') && SpacedThousands().IsMatch(cell);
                    cells.Add(isGrouped ? cell.ToString().Replace(' ', NoBreakSpace) : cell.ToString());
                }

                start = i + 1;
            }
        }

        return cells;
    }

    /// <summary>Whether a cell is a number in any notation.</summary>
    public static bool IsValue(string cell, bool bareHex) =>
        TryNumber(cell, out _) || IsComplex(cell) || (bareHex && IsBareHex(cell)) || TextNumbers.HasPrefix(cell);

    public static bool IsBareHex(string cell) => cell.Length is > 0 and <= 32 && !cell.AsSpan().ContainsAnyExcept(HexDigits);

    /// <summary>A real number with either decimal mark, plain or as a spreadsheet dresses it.</summary>
    public static bool TryNumber(string cell, out double value) =>
        double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
        || double.TryParse(Undress(cell).Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    /// <summary>Takes off what has one meaning only: thousands separators beside a decimal mark, other minus signs, and a suffix of C.</summary>
    public static string Undress(string cell)
    {
        string text = cell.Replace('\u2212', '-').Replace('\u2013', '-');
        if (!text.AsSpan().ContainsAnyExcept(CommaNumber))
        {
            return text is [>= '0' and <= '9', .., '-'] ? Undress("-" + text[..^1]) : text.AsSpan().Count(',') > 1 ? Ungroup(text) : text;
        }

        text = text switch
        {
            ['(', '-' or '+', .., ')'] => text[1..^1],
            ['(', >= '0' and <= '9' or '.', .., ')'] => "-" + text[1..^1],
            [>= '0' and <= '9', .., '-'] => "-" + text[..^1],
            [.., >= '0' and <= '9', 'f' or 'F'] when text.Contains('.', StringComparison.Ordinal) => text[..^1],
            _ => text,
        };
        text = text.Equals("inf", StringComparison.OrdinalIgnoreCase) || text.Equals("-inf", StringComparison.OrdinalIgnoreCase) ? "Infinity" : text;
        return Ungroup(FortranExponent().Replace(text, "e"));
    }

    /// <summary>A complex number as programs print it: 0.5-1e-3i, (0.5+2j), 3 + j*(-4) or 3 + 4*1i.</summary>
    public static bool TryComplex(string cell, out double real, out double imaginary)
    {
        (real, imaginary) = (0, 0);
        if (!cell.AsSpan().ContainsAny("ijIJ") || cell.AsSpan().IndexOfAnyInRange('0', '9') < 0)
        {
            return false;
        }

        string text = cell.Replace(" ", "", StringComparison.Ordinal).Replace('\u2212', '-');
        text = text is ['(', .., 'i' or 'j', ')'] ? text[1..^1] : text;
        if (text is [.., >= '0' and <= '9' or '.', 'i' or 'j'] && !text.AsSpan().ContainsAny('*', '('))
        {
            return TrySum(text[..^1].Replace("+-", "-", StringComparison.Ordinal), out real, out imaginary);
        }

        var match = Product().Match(text);
        if (!match.Success || !TryNumber(match.Groups["re"].Value, out real) || !TryNumber(match.Groups["im"].Value, out imaginary))
        {
            return false;
        }

        imaginary *= match.Groups["sign"].Value == "-" ? -1 : 1;
        return true;
    }

    public static bool IsComplex(string cell) => TryComplex(cell, out _, out _);

    private static bool TrySum(string text, out double real, out double imaginary)
    {
        (real, imaginary) = (0, 0);
        int sign = text.Length - 1;
        while (sign > 0 && !(text[sign] is '+' or '-' && text[sign - 1] is not ('e' or 'E')))
        {
            sign--;
        }

        return (sign == 0 || TryNumber(text[..sign], out real)) && TryNumber(text[sign..], out imaginary);
    }

    private static ReadOnlySpan<char> Trim(ReadOnlySpan<char> cell)
    {
        const string Padding = " \t\u00A0\u202F\u200B\uFEFF\"'[]{}";
        cell = cell.Trim(Padding);
        cell = cell.StartsWith("=\"") ? cell[2..] : cell;
        if (!cell.ContainsAny('(', ')'))
        {
            return cell;
        }

        int opened = cell.Count('(') - cell.Count(')');
        return (opened > 0 ? cell.TrimStart('(') : opened < 0 ? cell.TrimEnd(')') : cell).Trim(Padding);
    }

    private static string Ungroup(string text) => Thousands().Match(text) is { Success: true } match
        && (match.Groups["mark"].Value is not ("," or ".") || match.Groups["more"].Success || match.Groups["fraction"].Success)
        ? text.Replace(match.Groups["mark"].Value, "", StringComparison.Ordinal)
        : text;

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(?<mark>[.,'\u2019\u00A0\u202F])[0-9]{3}(?<more>\k<mark>[0-9]{3})*(?<fraction>(?!\k<mark>)[.,][0-9]+)?$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"^[-+\u2212(]?[1-9][0-9]{0,2}( [0-9]{3})+([.,][0-9]+)?[-)]?$")]
    private static partial Regex SpacedThousands();

    [GeneratedRegex(@"(?<=\.[0-9]{1,20})[dD](?=[-+]?[0-9]+$)")]
    private static partial Regex FortranExponent();

    [GeneratedRegex(
        """
        ^\(? (?<re>[-+]?[0-9.]+(?:e[-+]?[0-9]+)?) \)? (?<sign>[-+])
        (?: (?:1?[ij]\*|[ij]) \(? (?<im>[-+]?[0-9.]+(?:e[-+]?[0-9]+)?) \)? | \(? (?<im>[-+]?[0-9.]+(?:e[-+]?[0-9]+)?) \)? (?:\*1?)? [ij] ) \)?$
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Product();
}
