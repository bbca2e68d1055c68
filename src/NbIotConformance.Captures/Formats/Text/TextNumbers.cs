using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;
using NbIotConformance.Captures.Storage;
using static System.FormattableString;

namespace NbIotConformance.Captures.Formats.Text;

/// <summary>How the samples of a text file are written.</summary>
/// <param name="Radix">2, 10 or 16.</param>
/// <param name="Bits">The width of a two's complement word, or 0 for numbers that carry their own sign.</param>
/// <param name="DecimalMark">The mark, where the user has named it. The other one then parts thousands.</param>
internal sealed partial record TextNumbers(int Radix = 10, int Bits = 0, char? DecimalMark = null)
{
    /// <summary>The cells other than zero that the notation is judged by.</summary>
    public const int JudgedCells = 4096;

    private const int WidestBits = 32;
    private const int FewestToJudge = 64;

    // The first cells may be a header, which must not set the width.
    private const int HeaderCells = 16;

    /// <summary>Whether (5) is 5, as in a program's output, rather than -5, as in a spreadsheet's.</summary>
    public bool ParenthesesAreBrackets { get; init; }

    /// <summary>As --numbers takes it.</summary>
    public string Name => Radix switch { 2 => "bin", 16 => "hex", _ => "dec" } + (Bits > 0 ? Invariant($"{Bits}") : "");

    public bool IsWords => Radix != 10 || Bits > 0;

    public static TextNumbers Parse(string name)
    {
        var match = Option().Match(name);
        int bits = match.Groups[2].Success ? int.Parse(match.Groups[2].Value, CultureInfo.InvariantCulture) : 0;
        return name is "point" or "comma" ? new(DecimalMark: name == "point" ? '.' : ',')
            : match.Success && bits <= WidestBits ? new(match.Groups[1].Value switch { "bin" => 2, "hex" => 16, _ => 10 }, bits)
            : throw new InputException(
                $"--numbers is {Quoting.Quote(name)}; it must be point or comma for the decimal mark, hex, bin or dec for numbers as written, "
                + $"or one of those with the width of a two's complement word, up to {WidestBits} bits, as in hex12.");
    }

    public static bool HasPrefix(string cell) => Prefixed().IsMatch(cell);

    /// <summary>Tells the notation from cells of the chosen columns and from their titles, or refuses to guess.</summary>
    public static TextNumbers Judge(ByteRegion file, List<string> cells, List<string> labels)
    {
        var prefixes = cells.Take(1).Select(cell => Prefixed().Match(cell)).Where(match => match.Success).ToList();
        int radix = RadixOf(file, cells, labels, prefixes);
        var plain = new TextNumbers(radix) { ParenthesesAreBrackets = cells.Exists(cell => cell.StartsWith("(-", StringComparison.Ordinal)) };
        var words = cells.Select(plain.Word).TakeWhile(word => word >= 0).OfType<double>().ToList();
        if (words.Count == 0 || cells.Exists(cell => cell[0] is '-' or '(' or '\u2212') || (radix == 10 && words.Count < cells.Count))
        {
            return plain;
        }

        // A signal dwells near zero, which in two's complement is both ends of the range, and in offset binary its middle.
        int usedBits = 1 + BitOperations.Log2((ulong)words.Skip(words.Count < FewestToJudge ? 0 : HeaderCells).Max());
        double range = Math.ScaleB(1, usedBits), mean = words.Average();
        bool wraps = words.Average(word => Math.Min(word, range - word)) < 0.4 * words.Average(word => Math.Abs(word - mean));
        bool isCentred = words.Count(word => Math.Abs(word - mean) < range / 16) > 0.75 * words.Count && mean > range / 4;
        var statedBits = labels.Select(label => BusRange().Match(label)).Concat(prefixes).Where(match => match.Groups["bits"].Success)
            .Select(match => int.Parse(match.Groups["bits"].Value, CultureInfo.InvariantCulture) + (match.Groups["low"].Success ? 1 : 0));
        int digits = cells.Max(cell => Digits(cell).Length);
        int bits = statedBits.DefaultIfEmpty(radix == 16 ? 4 * digits : digits).Max();
        if (radix == 10 ? !wraps || usedBits < 8 || words.Count < FewestToJudge : words.Count < FewestToJudge || (usedBits == bits && !isCentred))
        {
            return radix == 10 || bits <= WidestBits ? plain with { Bits = radix == 10 ? 0 : bits } : throw TooWide(file);
        }

        throw usedBits > WidestBits ? TooWide(file) : file.Fault(wraps
            ? Invariant($"the numbers have no sign, and look like {usedBits}-bit two's complement. ")
                + $"Give --numbers {(plain with { Bits = usedBits }).Name} if they are, or --numbers {plain.Name} to read them as written."
            : "the numbers have no sign, and do not look like two's complement. "
                + $"Give --numbers {plain.Name} if they are offset binary, or --numbers {(plain with { Bits = Math.Min(bits, WidestBits) }).Name}.");
    }

    /// <summary>A whole number in this radix, with its sign restored. Null if it is none, or is too wide.</summary>
    public double? Word(string cell)
    {
        bool isNegative = cell.StartsWith('-');
        var style = Radix switch { 2 => NumberStyles.AllowBinarySpecifier, 16 => NumberStyles.AllowHexSpecifier, _ => NumberStyles.None };
        if (!ulong.TryParse(Digits(isNegative ? cell[1..] : cell), style, CultureInfo.InvariantCulture, out ulong word)
            || (Bits > 0 && word >> Bits > 0))
        {
            return null;
        }

        return isNegative ? -(double)word : Bits > 0 && word >> (Bits - 1) > 0 ? word - Math.ScaleB(1, Bits) : word;
    }

    private static InputException TooWide(ByteRegion file) =>
        file.Fault($"the words are wider than {WidestBits} bits.", "Save I and Q in two columns of their own.");

    private static int RadixOf(ByteRegion file, List<string> cells, List<string> labels, List<Match> prefixes)
    {
        var named = labels.Select(label => RadixName().Match(label)).Where(match => match.Success)
            .Select(match => match.Groups[1].Value[..3].ToUpperInvariant() switch { "HEX" => 16, "BIN" => 2, "OCT" => 8, _ => 10 }).Distinct()
            .ToList();
        if (named is [8] or [_, _, ..])
        {
            throw file.Fault("I and Q are octal, or differ in radix. Export both as signed, hexadecimal or binary numbers.");
        }

        bool isPadded = cells.Count > 0 && cells.TrueForAll(cell => cell.Length == cells[0].Length && TextCells.IsBareHex(cell));
        return prefixes.Count > 0 ? (prefixes[0].Groups["binary"].Success ? 2 : 16)
            : named.Count > 0 ? named[0]
            : isPadded && cells[0].Length >= 6 && cells.TrueForAll(cell => !cell.AsSpan().ContainsAnyExcept('0', '1')) ? 2
            : cells.Count(cell => TextCells.IsBareHex(cell) && !TextCells.TryNumber(cell, out _)) > cells.Count / 10 ? 16
            : 10;
    }

    // In bare hexadecimal 0b11 is a number of four digits.
    private static ReadOnlySpan<char> Digits(string cell) =>
        !TextCells.IsBareHex(cell) || cell.Length > 8
            ? (Prefixed().Match(cell) is { Success: true } match ? match.Groups["digits"].ValueSpan : cell)
            : cell;

    [GeneratedRegex("^(hex|bin|dec)([2-9]|[1-9][0-9])?$")]
    private static partial Regex Option();

    // C, Verilog and VHDL.
    [GeneratedRegex(
        """^-?(?:(?:0x|(?<bits>[0-9]{1,2})'s?h|x")(?<digits>[0-9a-f]+)|(?<binary>0b(?=[01]{7})|(?<bits>[0-9]{1,2})'s?b)(?<digits>[01]+))$""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Prefixed();

    [GeneratedRegex(@"\[(?<bits>[0-9]{1,2})(?<low>(?::|\.\.)0)\]?$")]
    private static partial Regex BusRange();

    [GeneratedRegex(
        @"(?:^|^radix\W+|[(\[])(hex|hexadecimal|binary|octal|signed|unsigned|decimal)\)?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex RadixName();
}
