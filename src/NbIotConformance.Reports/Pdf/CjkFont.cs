using System.Text;
using PdfSharp.Drawing;
using PdfSharp.Fonts;
using PdfSharp.Pdf;

namespace NbIotConformance.Reports.Pdf;

/// <summary>A font file for Chinese, Japanese and Korean. These scripts need no shaping, and each character fills a cell of fixed width.</summary>
public sealed class CjkFont
{
    private const string Remedy = "Name a .ttf or .ttc file with TrueType outlines, such as wqy-microhei.ttc, msyh.ttc or malgun.ttf.";

    private readonly XGlyphTypeface typeface;
    private readonly Dictionary<double, XFont> sizes = [];

    private CjkFont(byte[] bytes) => typeface = new XGlyphTypeface(XFontSource.GetOrCreateFrom(bytes));

    /// <exception cref="InputException">The file is no font that the PDF can hold.</exception>
    public static CjkFont Read(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"{path}: there is no such font file. {Remedy}");
        }

        try
        {
            using var file = FontFile.Open(path);
            string? fault = !file.HasTrueTypeOutlines ? "this font has no TrueType outlines, and the PDF can hold no others"
                : !file.MayBeEmbedded ? "this font's licence flags forbid embedding it"
                : null;
            return fault is null ? Tried(file.Standalone()) : throw new InputException($"{path}: {fault}. {Remedy}");
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // PDFsharp meets a damaged table with whichever exception comes first.
            throw new InputException($"{path}: this cannot be read as a font. {Remedy}", error);
        }
    }

    /// <summary>The width of a character's cell in ems, or null if it is not of these scripts.</summary>
    internal static double? CellWidth(Rune rune) => rune.Value switch
    {
        (>= 0x302A and <= 0x302F) or 0x3099 or 0x309A => null, // Combining marks have no cell of their own.
        >= 0x2E80 and <= 0x9FFF => 1, // Radicals, punctuation, kana, Bopomofo and ideographs.
        >= 0xAC00 and <= 0xD7A3 => 1, // Hangul syllables.
        (>= 0xF900 and <= 0xFAFF) or (>= 0x20000 and <= 0x3FFFF) => 1, // The rarer ideographs.
        (>= 0xFE30 and <= 0xFE6F) or (>= 0xFF01 and <= 0xFF60) or (>= 0xFFE0 and <= 0xFFE6) => 1, // Full-width forms.
        >= 0xFF61 and <= 0xFFDC => 0.5, // Half-width forms.
        _ => null,
    };

    internal bool Has(Rune rune)
    {
        lock (PdfFonts.Gate)
        {
            return GlyphHelper.GlyphIndexFromCodePoint(rune.Value, At(10)) != 0;
        }
    }

    /// <summary>Call it only while holding <see cref="PdfFonts.Gate"/>.</summary>
    internal XFont At(double size) =>
        sizes.TryGetValue(size, out var font) ? font : sizes[size] = new XFont(typeface, size, new XPdfFontOptions(PdfFontEncoding.Unicode));

    // Embedding it once finds a damaged font now, and not after the run.
    private static CjkFont Tried(byte[] bytes)
    {
        lock (PdfFonts.Gate)
        {
            var font = new CjkFont(bytes);
            using var document = new PdfDocument();
            using (var graphics = XGraphics.FromPdfPage(document.AddPage()))
            {
                graphics.DrawString("A中あ한", font.At(10), XBrushes.Black, 0, 0);
            }

            using var stream = new MemoryStream();
            document.Save(stream, closeStream: false);
            return font;
        }
    }
}
