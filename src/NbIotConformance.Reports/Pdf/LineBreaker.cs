using NbIotConformance.Reports.Charts;

namespace NbIotConformance.Reports.Pdf;

/// <summary>Fits text to a width: at spaces if it can, then after a slash or hyphen, then anywhere.</summary>
internal static class LineBreaker
{
    public static List<string> Wrap(FontChain fonts, string text, TextStyle style, double width)
    {
        List<string> lines = [];
        foreach (string paragraph in fonts.Printable(text, style).Split('\n'))
        {
            var rest = paragraph.AsSpan();
            do
            {
                int length = FirstLine(rest, style, width);
                lines.Add(rest[..length].TrimEnd().ToString());
                rest = rest[length..].TrimStart(' ');
            }
            while (!rest.IsEmpty);
        }

        return lines;
    }

    /// <summary>One line, ending in an ellipsis if the text is too long for it.</summary>
    public static string Shortened(FontChain fonts, string text, TextStyle style, double width)
    {
        string line = fonts.Printable(text, style);
        return Fitting(line, style, width) == line.Length ? line : line[..Fitting(line, style, width - style.Size)] + "…";
    }

    private static int FirstLine(ReadOnlySpan<char> text, TextStyle style, double width)
    {
        int fitting = Fitting(text, style, width);
        if (fitting == text.Length)
        {
            return fitting;
        }

        int space = text[..(fitting + 1)].LastIndexOf(' '), joint = text[..fitting].LastIndexOfAny("/\\-]");
        return space > fitting / 3 ? space : joint > fitting / 3 ? joint + 1 : Math.Max(1, fitting);
    }

    private static int Fitting(ReadOnlySpan<char> text, TextStyle style, double width)
    {
        int count = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            width -= PdfFonts.Width(text.Slice(count, rune.Utf16SequenceLength), style);
            if (width < 0)
            {
                break;
            }

            count += rune.Utf16SequenceLength;
        }

        return count;
    }
}
