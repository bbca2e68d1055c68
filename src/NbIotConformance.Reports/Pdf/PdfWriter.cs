using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;
using OxyPlot;
using PdfSharp.Drawing;
using PdfSharp.Pdf;

namespace NbIotConformance.Reports.Pdf;

/// <summary>report.pdf, the compliance report: paints the pages of <see cref="PdfLayout"/>.</summary>
internal static class PdfWriter
{
    public static byte[] Write(Report report)
    {
        var layout = new PdfLayout(report);
        lock (PdfFonts.Gate)
        {
            using var document = new PdfDocument { Language = "en" };
            document.Options.CompressContentStreams = true;
            document.Info.Title = $"{report.Overview.Title}: {report.Overview.Receiver}";
            document.Info.Subject = $"{report.Overview.Verdict.Word}. {report.Overview.Standing}.";
            document.Info.Creator = report.Tool;
            document.Info.Keywords = "Set in DejaVu Sans: copyright 2003 Bitstream, Inc. and 2006 Tavmjong Bah, under the DejaVu fonts licence.";
            foreach (var shapes in layout.Pages)
            {
                Paint(document.AddPage(), shapes);
            }

            foreach (var (title, page) in layout.Sections)
            {
                document.Outlines.Add(title, document.Pages[page]);
            }

            using var stream = new MemoryStream();
            document.Save(stream, closeStream: false);
            return stream.ToArray();
        }
    }

    /// <summary>Where a label's text begins.</summary>
    public static double Start(Label label) => label.X - label.Align switch
    {
        HorizontalAlignment.Left => 0,
        HorizontalAlignment.Center => PdfFonts.Width(label.Text, label.Style) / 2,
        _ => PdfFonts.Width(label.Text, label.Style),
    };

    private static void Paint(PdfPage page, IReadOnlyList<Shape> shapes)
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
                    graphics.DrawString(
                        label.Text, PdfFonts.Font(label.Style.Size, label.Style.Bold), Brush(label.Style.Colour), Start(label), label.Y);
                    break;
            }
        }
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
