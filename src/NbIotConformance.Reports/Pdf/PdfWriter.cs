using System.IO.Compression;
using System.Text;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;
using OxyPlot;
using PdfSharp.Drawing;
using PdfSharp.Pdf;
using PdfSharp.Pdf.IO;

namespace NbIotConformance.Reports.Pdf;

/// <summary>report.pdf, the compliance report: paints the pages of <see cref="PdfLayout"/>.</summary>
internal static class PdfWriter
{
    public static byte[] Write(Report report, PdfOptions options, Signature? signature)
    {
        var fonts = new FontChain(options.Font is { } named ? options.Installed.Prepend(named) : options.Installed);
        var layout = new PdfLayout(report, fonts, signature);
        foreach (string warning in Warnings(report, fonts.Missing, signature is not null))
        {
            options.Warn(warning);
        }

        lock (PdfFonts.Gate)
        {
            // PDFsharp 6.2.4 leaves the Adler-32 trailer off all that it compresses, and makes the fonts' streams only as it saves.
            // So the pages are saved uncompressed and opened again.
            using var painted = Paint(report, layout, fonts);
            using var document = PdfReader.Open(new MemoryStream(Saved(painted)), PdfDocumentOpenMode.Modify);
            foreach (var stream in document.Internals.GetAllObjects().OfType<PdfDictionary>().Where(item => item.Stream is not null))
            {
                Compress(stream);
            }

            signature?.Apply(document, report);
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

    private static IEnumerable<string> Warnings(Report report, IReadOnlyCollection<Rune> missing, bool isSigned)
    {
        foreach (var script in missing.GroupBy(rune => CjkFont.CellWidth(rune) is not null))
        {
            var first = script.First();
            yield return $"report.pdf spells out {NumberText.Count(script.Count(), "character")}, such as {first} as {FontChain.Spelled(first)}. "
                + (script.Key
                    ? "Install a TrueType font for Chinese, Japanese or Korean (on Debian, fonts-wqy-microhei), or name one with --font."
                    : "It cannot set that script; report.html can.");
        }

        if (isSigned && report.LeftEmpty.Length > 0)
        {
            yield return $"The signed report says that the lab file leaves these empty: {report.LeftEmpty}";
        }
    }

    private static PdfDocument Paint(Report report, PdfLayout layout, FontChain fonts)
    {
        var document = new PdfDocument { Language = "en", Options = { CompressContentStreams = false } };
        document.Info.Title = $"{report.Overview.Title}: {report.Overview.Receiver}";
        document.Info.Subject = $"{report.Overview.Verdict.Word}. {report.Overview.Standing}.";
        document.Info.Creator = report.Tool;
        document.Info.Keywords = "Set in DejaVu Sans: copyright 2003 Bitstream, Inc. and 2006 Tavmjong Bah, under the DejaVu fonts licence.";
        foreach (var shapes in layout.Pages)
        {
            Paint(document.AddPage(), shapes, fonts);
        }

        foreach (var (title, page) in layout.Sections)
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
