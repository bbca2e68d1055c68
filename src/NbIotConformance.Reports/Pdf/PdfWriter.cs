using System.IO.Compression;
using System.Text;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;
using OxyPlot;
using PdfSharp.Drawing;
using PdfSharp.Pdf;
using PdfSharp.Pdf.IO;

namespace NbIotConformance.Reports.Pdf;

/// <summary>Paints the pages of a report or a comparison, and signs them.</summary>
internal static class PdfWriter
{
    public static byte[] Write(Report report, PdfOptions options, Signature? signature)
    {
        if (signature is not null && (report.Results.Lab is null || report.LeftEmpty.Length > 0))
        {
            options.Warn(report.Results.Lab is null
                ? "The signed report names no laboratory, customer or device. Give them with --lab."
                : $"The signed report says that the lab file leaves these empty: {report.LeftEmpty}");
        }

        return Write(fonts => new PdfLayout(report, fonts, signature).Content, options, signature);
    }

    public static byte[] Write(Func<FontChain, PdfContent> layOut, PdfOptions options, Signature? signature)
    {
        var fonts = new FontChain(options.Font is { } named ? options.Installed.Prepend(named) : options.Installed);
        var content = layOut(fonts);
        foreach (string warning in Warnings(fonts.Missing))
        {
            options.Warn(warning);
        }

        lock (PdfFonts.Gate)
        {
            // PDFsharp 6.2.4 leaves the Adler-32 trailer off all that it compresses, and makes the fonts' streams only as it saves.
            // So the pages are saved uncompressed and opened again.
            using var painted = Paint(content, fonts);
            using var document = PdfReader.Open(new MemoryStream(Saved(painted)), PdfDocumentOpenMode.Modify);
            foreach (var stream in document.Internals.GetAllObjects().OfType<PdfDictionary>().Where(item => item.Stream is not null))
            {
                Compress(stream);
            }

            signature?.Apply(document, content);
            return Saved(document);
        }
    }

    /// <summary>Where a label's text begins.</summary>
    public static double Start(Label label) => label.X - label.Align switch
    {
        HorizontalAlignment.Left => 0,
        HorizontalAlignment.Center => PdfFonts.Width(label.Text, label.Style) / 2,
        _ => PdfFonts.Width(label.Text, label.Style),
    };

    private static IEnumerable<string> Warnings(IReadOnlyCollection<Rune> missing)
    {
        foreach (var script in missing.GroupBy(rune => CjkFont.CellWidth(rune) is not null))
        {
            var first = script.First();
            yield return $"The PDF spells out {NumberText.Count(script.Count(), "character")}, such as {first} as {FontChain.Spelled(first)}. "
                + (script.Key
                    ? "Install a TrueType font for Chinese, Japanese or Korean (on Debian, fonts-wqy-microhei), or name one with --font."
                    : "It cannot set that script; the HTML page can.");
        }
    }

    private static PdfDocument Paint(PdfContent content, FontChain fonts)
    {
        var document = new PdfDocument { Language = "en", Options = { CompressContentStreams = false } };
        document.Info.Title = content.Title;
        document.Info.Subject = content.Answer;
        document.Info.Creator = $"nbiot {ToolBuild.Version}";
        document.Info.Keywords = "Set in DejaVu Sans: copyright 2003 Bitstream, Inc. and 2006 Tavmjong Bah, under the DejaVu fonts licence.";
        foreach (var shapes in content.Pages)
        {
            Paint(document.AddPage(), shapes, fonts);
        }

        foreach (var (title, page) in content.Sections)
        {
            document.Outlines.Add(title, document.Pages[page]);
        }

        return document;
    }

    private static byte[] Saved(PdfDocument document)
    {
        (document.Options.NoCompression, document.Options.CompressContentStreams) = (true, false);
        using var stream = new MemoryStream();
        document.Save(stream, closeStream: false);
        return stream.ToArray();
    }

    private static void Compress(PdfDictionary content)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            zlib.Write(content.Stream.Value);
        }

        content.Stream.Value = packed.ToArray();
        content.Elements.SetName(PdfDictionary.PdfStream.Keys.Filter, "/FlateDecode");
    }

    private static void Paint(PdfPage page, IReadOnlyList<Shape> shapes, FontChain fonts)
    {
        (page.Width, page.Height) = (XUnit.FromPoint(PageFlow.PageWidth), XUnit.FromPoint(PageFlow.PageHeight));
        using var graphics = XGraphics.FromPdfPage(page);
        foreach (var shape in shapes)
        {
            switch (shape)
            {
                case Stroke stroke:
                    graphics.DrawLines(Pen(stroke), Points(stroke.Points));
                    break;
                case Area area:
                    graphics.DrawPolygon(Brush(area.Fill), Points(area.Points), XFillMode.Winding);
                    break;
                case Dot dot:
                    graphics.DrawEllipse(Brush(dot.Fill), dot.Centre.X - dot.Radius, dot.Centre.Y - dot.Radius, 2 * dot.Radius, 2 * dot.Radius);
                    break;
                case Label label:
                    Paint(graphics, label, fonts);
                    break;
            }
        }
    }

    /// <summary>Runs of DejaVu Sans, and between them each character of another font in its own cell.</summary>
    private static void Paint(XGraphics graphics, Label label, FontChain fonts)
    {
        var (style, x) = (label.Style, Start(label));
        var run = new StringBuilder();
        void Draw(string text, XFont font)
        {
            if (text.Length > 0)
            {
                graphics.DrawString(text, font, Brush(style.Colour), x, label.Y);
                x += PdfFonts.Width(text, style);
            }
        }

        foreach (var rune in label.Text.EnumerateRunes())
        {
            if (!PdfFonts.Has(rune, style.Bold) && fonts.FallbackFor(rune) is { } fallback)
            {
                Draw(run.ToString(), PdfFonts.Font(style.Size, style.Bold));
                run.Clear();
                Draw(rune.ToString(), fallback.At(style.Size));
            }
            else
            {
                run.Append((char)rune.Value);
            }
        }

        Draw(run.ToString(), PdfFonts.Font(style.Size, style.Bold));
    }

    private static XPen Pen(Stroke stroke)
    {
        var pen = new XPen(Colour(stroke.Colour), stroke.Thickness) { LineJoin = XLineJoin.Round };
        if (stroke.Dashes is not null)
        {
            pen.DashPattern = [.. stroke.Dashes.Select(length => length / stroke.Thickness)];
        }

        return pen;
    }

    private static XSolidBrush Brush(OxyColor colour) => new(Colour(colour));

    private static XColor Colour(OxyColor colour) => XColor.FromArgb(colour.A, colour.R, colour.G, colour.B);

    private static XPoint[] Points(IEnumerable<ScreenPoint> points) =>
        [.. points.Select(point => new XPoint(Math.Round(point.X, 2), Math.Round(point.Y, 2)))];
}
