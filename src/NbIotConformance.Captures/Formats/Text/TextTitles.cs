using System.Text.RegularExpressions;

namespace NbIotConformance.Captures.Formats.Text;

/// <summary>The lines before the samples: the columns' titles, any units or radix below them, and settings such as the rate.</summary>
internal static partial class TextTitles
{
    private const int LongestSetting = 500;

    /// <summary>The line of titles and the lines below it, as cells. Empty if the columns have no titles.</summary>
    public static List<List<string>> Labels(List<TextLine> titles, char separator, int width)
    {
        var lines = titles.TakeLast(16).Where(line => !Rates(line).Any())
            .Select(line => TextCells.Split(line.Text.TrimStart().TrimStart('#', '%', '/'), separator))
            .Select(cells => separator == ' ' ? JoinUnits(cells, width) : cells)
            .Where(cells => (separator == ' ' ? cells.Count == width : cells.Count >= Math.Min(2, width))
                && !cells.Exists(cell => TextCells.TryNumber(cell, out _)))
            .ToList();
        bool NamesBoth(List<string> cells) => cells.Select(cell => new TextColumn(0, [cell], [], null).Part).OfType<char>().Distinct().Count() == 2;
        int first = lines.FindLastIndex(NamesBoth);
        if (first >= 0)
        {
            return [lines[first], .. lines.Skip(first + 1).Where(IsUnits)];
        }

        first = Math.Max(0, lines.FindLastIndex(cells => !IsUnits(cells)));
        return width == 1 && titles is [.., { IsComment: true }] ? [] : lines[first..];
    }

    /// <summary>Whether the words of the last lines name Q before I.</summary>
    public static bool PutQFirst(List<TextLine> titles) => titles.TakeLast(3).Any(line =>
        line.Text.Split([' ', '\t', ',', ';', '|']).Take(LongestSetting).Select(word => new TextColumn(0, [word], [], null).Part).OfType<char>()
            .Distinct().ToList() is ['Q', 'I']);

    /// <summary>Each setting on the line that gives a rate.</summary>
    public static IEnumerable<StatedRate> Rates(TextLine title) =>
        from match in Setting().Matches(title.Text.Length <= LongestSetting ? title.Text : "")
        let rate = RateOf(match.Groups["name"].Value, match.Groups["value"].Value, match.Groups["unit"].Value, match.Groups["between"].Value)
        where rate is not null
        select rate with { Source = match.Value.Trim() };

    // 240,000 Hz has one sensible reading, and so has 1.920 MHz. 240,000 kHz has two.
    private static StatedRate? RateOf(string name, string text, string unit, string between)
    {
        text = text.Replace(' ', '\u00A0').Replace('_', '\u00A0');
        StatedRate? Read(string number) => RateNames.Find(name, () => TextCells.TryNumber(number, out double value) ? value : double.NaN, unit);
        if (!TextFormat.MayBeGrouped(text))
        {
            return Read(
                between.Contains(',', StringComparison.Ordinal) && !between.Contains('"', StringComparison.Ordinal) ? text.Split(',')[0] : text);
        }

        var (fraction, whole) = (Read(text), Read(string.Concat(text.Where(char.IsAsciiDigit))));
        return (RateNames.IsPlausible(fraction?.Hz), RateNames.IsPlausible(whole?.Hz)) switch
        {
            (false, true) => whole,
            (true, true) when text.Contains(',', StringComparison.Ordinal) => fraction! with { Hz = null },
            _ => fraction,
        };
    }

    private static bool IsUnits(List<string> cells) => cells.TrueForAll(Unit().IsMatch);

    // Split at spaces, "Time (s)" is two words.
    private static List<string> JoinUnits(List<string> words, int width) =>
        words.Count > width && words.FindAll(word => !Unit().IsMatch(word)) is var names && names.Count == width ? names : words;

    [GeneratedRegex(
        @"^\(?(?:units?\W*|radix\W*)?(?:[munk\u00B5]?(?:s|v|w|hz)|sec|seconds?|volts?|rad|deg|\u00B0|db\w*|lsb|counts|a\.?u\.?|-|(?:un)?signed"
        + @"|hex|hexadecimal|binary|octal|decimal|u?int[0-9]*|float[0-9]*|double)?\)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Unit();

    [GeneratedRegex(
        """
        (?<=^[#%/*\s"]*|[;,|\t]\s*"?|[0-9z]\s+) (?<name>[A-Za-z][\w\x20\[\]()/-]{1,39}?) (?<between>["\s]*[:=;,\s]["\s]*)
        (?<value>[0-9](?:[0-9]|[.,](?=[0-9])|['_\x20\u00A0\u202F](?=[0-9]{3}))*(?:[eE][-+]?[0-9]+)?)
        (?: [\s;,"\[(]{0,3} (?<unit>[\p{L}/]+) (?![\w/]|\s*[:=]) | (?=\s*(?:$|[;,|"\t*]|\w+\s*[:=])) )
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Setting();
}
