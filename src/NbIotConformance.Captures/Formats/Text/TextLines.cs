using System.Text;
using System.Text.RegularExpressions;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;

namespace NbIotConformance.Captures.Formats.Text;

internal readonly partial record struct TextLine(long Number, string Text, bool IsEnded = true)
{
    /// <summary>The line without what a program's source puts around an array: a declaration, brackets, and marks that end or continue it.</summary>
    public string Body { get; } = BodyOf(Text);

    /// <summary>Nothing but separators, as a spreadsheet saves an empty row, or the end-of-file mark of DOS.</summary>
    public bool IsBlank => Body.AsSpan().Trim(" \t,;|\"\u00A0\u001A\uFEFF[]{}()").IsEmpty;

    public bool IsComment => Text.AsSpan().TrimStart() is ['#' or '%', ..] or ['/', '/' or '*', ..] && !SpreadsheetError().IsMatch(Text);

    private static string BodyOf(string text)
    {
        if (text is [.., >= '0' and <= '9'] && !text.Contains('=', StringComparison.Ordinal))
        {
            return text;
        }

        var body = text.AsSpan(text.Contains('=', StringComparison.Ordinal) ? Declaration().Match(text).Length : 0).TrimEnd();
        return (body.EndsWith("...") ? body[..^3] : body).TrimEnd(" \t,;]}\\").ToString();
    }

    [GeneratedRegex(@"^[\w\s\[\].*]{1,100}=\s*(?:[\w.]+\()?[\[{]")]
    private static partial Regex Declaration();

    // #DIV/0!, #N/A and their like stand where a number should.
    [GeneratedRegex(@"^\s*#([\p{Lu}/0]+[!?]|N/A|NV|#{3,}[;,\t])")]
    private static partial Regex SpreadsheetError();
}

/// <summary>Reads lines with any ending, without ever holding one that is over the limit.</summary>
internal static class TextLines
{
    /// <summary>The lines that are not blank.</summary>
    public static IEnumerable<TextLine> Read(ByteRegion file)
    {
        using var reader = TextDecoding.Open(file.AsStream());
        var buffer = new char[1 << 14];
        var text = new StringBuilder();
        long number = 1;
        char lastEnd = default;
        for (int count; (count = reader.Read(buffer)) > 0;)
        {
            for (int at = 0; at < count;)
            {
                int length = buffer.AsSpan(at, count - at).IndexOfAny('\r', '\n');
                text.Append(buffer, at, length < 0 ? count - at : length);
                if (text.Length > CaptureLimits.LineCharacters)
                {
                    throw file.Fault(
                        $"line {number} is longer than the limit of {CaptureLimits.LineCharacters} characters.",
                        "A text capture has one sample on each line. For bare binary samples, give --format F.");
                }

                if (length < 0)
                {
                    break;
                }

                char end = buffer[at + length];
                var line = new TextLine(number, text.ToString());
                number += (lastEnd, end, text.Length) == ('\r', '\n', 0) ? 0 : 1;
                (at, lastEnd, text.Length) = (at + length + 1, end, 0);
                if (!line.IsBlank)
                {
                    yield return line;
                }
            }
        }

        if (new TextLine(number, text.ToString(), IsEnded: false) is { IsBlank: false } last)
        {
            yield return last;
        }
    }
}
