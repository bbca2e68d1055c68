using System.Buffers;
using System.Globalization;
using System.Text;

namespace NbIotConformance.Text.Words;

/// <summary>
/// Makes users' text safe to show. What would steer a terminal, break XML or reorder a line is spelled out as \uXXXX, never
/// dropped.
/// </summary>
public static class PlainText
{
    public const int LongestShown = 4000;

    /// <summary>The text on one line: line breaks and tabs become spaces.</summary>
    public static string Line(string? text) => Lines(text).Replace('\n', ' ');

    /// <summary>The text with its line breaks kept, as \n.</summary>
    public static string Lines(string? text)
    {
        if (text is null || !text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text ?? "";
        }

        var shown = new StringBuilder(text.Length);
        var rest = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\t', ' ').AsSpan();
        while (!rest.IsEmpty)
        {
            bool valid = Rune.DecodeFromUtf16(rest, out var rune, out int length) == OperationStatus.Done;
            _ = valid && !IsHidden(rune) ? shown.Append(rest[..length]) : shown.Append(CultureInfo.InvariantCulture, $"\\u{(int)rest[0]:X4}");
            rest = rest[length..];
        }

        return shown.ToString();
    }

    /// <summary>One line of at most <paramref name="length"/> characters, ending in an ellipsis if it was cut.</summary>
    public static string Shortened(string? text, int length)
    {
        string line = Line(text);
        return line.Length <= length ? line : line[..(char.IsLowSurrogate(line[length - 1]) ? length - 2 : length - 1)] + "…";
    }

    /// <summary>One line, cut only if it would fill a page. results.json keeps all of it.</summary>
    public static string Capped(string? text) => Shortened(text, LongestShown);

    private static bool IsHidden(Rune rune) =>
        (Rune.IsControl(rune) && rune.Value != '\n')
        || rune.Value is (>= 0x2028 and <= 0x202E) or (>= 0x2066 and <= 0x2069) or 0xFEFF or 0xFFFE or 0xFFFF;
}
