using System.Collections.Concurrent;
using System.Text;
using NbIotConformance.Reports.Charts;
using PdfSharp.Drawing;
using PdfSharp.Fonts;

namespace NbIotConformance.Reports.Pdf;

/// <summary>DejaVu Sans from this assembly, so that most PDFs need no installed font and look the same everywhere.</summary>
internal static class PdfFonts
{
    private const int Em = 1000;

    private static readonly ConcurrentDictionary<(char Letter, bool Bold), double?> Widths = new();
    private static readonly ConcurrentDictionary<(double Size, bool Bold), XFont> Sizes = new();

    // Fonts are made from their bytes: PDFsharp's font resolver is one per process, and belongs to the program that hosts this library.
    private static readonly EmbeddedFolder Files = new(typeof(PdfFonts), "fonts");
    private static readonly XGlyphTypeface Regular = new(XFontSource.GetOrCreateFrom(Files.Read("DejaVuSans.ttf")!));
    private static readonly XGlyphTypeface Bold = new(XFontSource.GetOrCreateFrom(Files.Read("DejaVuSans-Bold.ttf")!));
    private static readonly XGraphics Ruler = XGraphics.CreateMeasureContext(new XSize(Em, Em), XGraphicsUnit.Point, XPageDirection.Downwards);

    /// <summary>PDFsharp shares font data between documents without guarding it.</summary>
    public static Lock Gate { get; } = new();

    public static XFont Font(double size, bool bold) =>
        Sizes.GetOrAdd(
            (size, bold), key => new XFont(key.Bold ? Bold : Regular, key.Size, new XPdfFontOptions(PdfSharp.Pdf.PdfFontEncoding.Unicode)));

    /// <summary>The width of text that is <see cref="FontChain.Printable"/>.</summary>
    public static double Width(ReadOnlySpan<char> text, TextStyle style)
    {
        double width = 0;
        foreach (var rune in text.EnumerateRunes())
        {
            width += (rune.IsBmp ? Width((char)rune.Value, style.Bold) : null) ?? CjkFont.CellWidth(rune) ?? 0;
        }

        return width * style.Size;
    }

    public static bool Has(Rune rune, bool bold) => rune.IsAscii || (rune.IsBmp && Width((char)rune.Value, bold) is not null);

    private static double? Width(char letter, bool bold) => Widths.GetOrAdd((letter, bold), static key =>
    {
        // The font has Hebrew and Arabic, but PDFsharp would set them unjoined and backwards.
        bool rightToLeft = key.Letter is (>= '\u0590' and <= '\u08FF') or (>= '\uFB1D' and <= '\uFDFF') or (>= '\uFE70' and <= '\uFEFF');
        lock (Gate)
        {
            var font = Font(Em, key.Bold);
            return rightToLeft || GlyphHelper.GlyphIndexFromCodePoint(key.Letter, font) == 0
                ? null
                : Ruler.MeasureString(key.Letter.ToString(), font).Width / Em;
        }
    });
}
