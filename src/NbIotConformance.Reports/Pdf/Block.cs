using NbIotConformance.Reports.Charts;
using OxyPlot;

namespace NbIotConformance.Reports.Pdf;

/// <param name="Text">Wrapped to the cell.</param>
/// <param name="Style">Its type.</param>
/// <param name="Width">In points; the cells of a row that give none share what is left.</param>
/// <param name="Right">Whether it is set against the right edge, as numbers are.</param>
internal sealed record TableCell(string Text, TextStyle Style, double Width = 0, bool Right = false);

/// <summary>A strip of the page's text width that is never split. Its shapes count from its top left corner.</summary>
internal sealed record Strip(double Height, IReadOnlyList<Shape> Shapes);

/// <summary>Strips that stay on one page if they fit on one.</summary>
internal sealed class Block(FontChain fonts, double width = PageFlow.TextWidth)
{
    private const double Gutter = 8, Padding = 10;

    private readonly List<Strip> strips = [];

    public IReadOnlyList<Strip> Strips => strips;

    public double Height => strips.Sum(strip => strip.Height);

    public Block Add(double height, params IReadOnlyList<Shape> shapes)
    {
        strips.Add(new Strip(height, shapes));
        return this;
    }

    public Block Add(Block block)
    {
        strips.AddRange(block.strips);
        return this;
    }

    public Block Space(double height) => Add(height);

    public Block Rule(double room = 2.5) => Add(2 * room, Stroke.Between(0, room, width, room, Palette.Rule));

    /// <summary>A paragraph, or nothing if the text is empty.</summary>
    public Block Text(string text, TextStyle style) => text.Length == 0 ? this : Row(new TableCell(text, style));

    /// <summary>Cells side by side. Each line is a strip, so a row taller than a page runs on to the next.</summary>
    public Block Row(params IReadOnlyList<TableCell> cells)
    {
        double share = (width - cells.Sum(cell => cell.Width)) / Math.Max(1, cells.Count(cell => cell.Width == 0));
        double height = cells.Max(cell => Styles.LineHeight(cell.Style)), left = 0;
        List<List<Shape>> lines = [];
        foreach (var (column, cell) in cells.Index())
        {
            double full = cell.Width > 0 ? cell.Width : share, room = full - (column < cells.Count - 1 ? Gutter : 0);
            var (x, align) = cell.Right ? (left + room, HorizontalAlignment.Right) : (left, HorizontalAlignment.Left);
            foreach (var (index, text) in LineBreaker.Wrap(fonts, cell.Text, cell.Style, room).Index())
            {
                if (index == lines.Count)
                {
                    lines.Add([]);
                }

                lines[index].Add(new Label(x, 0.76 * height, text, cell.Style, align));
            }

            left += full;
        }

        strips.AddRange(lines.Select(line => new Strip(height, line)));
        return this;
    }

    /// <summary>Content on a tinted ground with a coloured edge.</summary>
    public Block Panel(OxyColor colour, double room, Action<Block> fill)
    {
        var inner = new Block(fonts, width - (2 * Padding)).Space(room);
        fill(inner);
        inner.Space(room);

        // One ground for all strips shows no seams, but only a short panel is sure to stay on one page.
        bool whole = inner.Height < PageFlow.TextHeight / 2;
        foreach (var (index, strip) in inner.strips.Index())
        {
            double height = whole ? inner.Height : strip.Height;
            Shape[] ground = whole && index > 0 ? [] : [Area.Box(0, 0, width, height, Palette.Tint(colour)), Area.Box(0, 0, 2.5, height, colour)];
            Add(strip.Height, [.. ground, new Inset(Padding, 0, 1, new Drawing(width, strip.Height, strip.Shapes))]);
        }

        return this;
    }

    /// <summary>The block as one picture, to be set beside another.</summary>
    public Drawing ToDrawing()
    {
        List<Shape> shapes = [];
        double top = 0;
        foreach (var strip in strips)
        {
            shapes.Add(new Inset(0, top, 1, new Drawing(width, strip.Height, strip.Shapes)));
            top += strip.Height;
        }

        return new Drawing(width, top, shapes);
    }
}
