using System.Globalization;
using System.Text;
using NbIotConformance.Reports.Charts;

namespace NbIotConformance.Reports.Pdf;

/// <summary>The fonts of one PDF: DejaVu Sans, and for Chinese, Japanese and Korean the first of these that has the character.</summary>
internal sealed class FontChain(IEnumerable<CjkFont> fallbacks)
{
    private readonly Dictionary<Rune, CjkFont?> chosen = [];
    private readonly SortedSet<Rune> missing = [];

    /// <summary>The characters that had to be spelled out so far.</summary>
    public IReadOnlyCollection<Rune> Missing => missing;

    public static string Spelled(Rune rune) => string.Create(CultureInfo.InvariantCulture, $"[U+{rune.Value:X4}]");

    /// <summary>The text with each character that cannot be set spelled out, such as [U+4E2D], so that none is lost.</summary>
    public string Printable(string text, TextStyle style)
    {
        if (Ascii.IsValid(text))
        {
            return text;
        }

        var printable = new StringBuilder();
        foreach (var rune in text.EnumerateRunes())
        {
            if (PdfFonts.Has(rune, style.Bold) || FallbackFor(rune) is not null)
            {
                printable.Append(rune.ToString());
            }
            else
            {
                missing.Add(rune);
                printable.Append(Spelled(rune));
            }
        }

        return printable.ToString();
    }

    public CjkFont? FallbackFor(Rune rune)
    {
        if (!chosen.TryGetValue(rune, out var font))
        {
            chosen[rune] = font = CjkFont.CellWidth(rune) is null ? null : fallbacks.FirstOrDefault(fallback => fallback.Has(rune));
        }

        return font;
    }
}
