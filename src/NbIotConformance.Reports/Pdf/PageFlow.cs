using NbIotConformance.Reports.Charts;

namespace NbIotConformance.Reports.Pdf;

/// <summary>Pours blocks onto A4 pages, which PDFsharp does not do by itself.</summary>
internal sealed class PageFlow(FontChain fonts)
{
    public const double PageWidth = 595, PageHeight = 842, Left = 48, Top = 64;
    public const double TextWidth = PageWidth - (2 * Left), TextHeight = PageHeight - Top - 62;

    private readonly List<List<Shape>> pages = [[]];
    private readonly List<(string Title, int Page)> sections = [];
    private Block waiting = new(fonts);
    private Block? repeated;
    private string? waitingTitle;
    private double used;

    public FontChain Fonts => fonts;

    public IReadOnlyList<List<Shape>> Pages => pages;

    /// <summary>Each section's title and the index of its first page.</summary>
    public IReadOnlyList<(string Title, int Page)> Sections => sections;

    /// <summary>Starts a numbered section. Its heading goes on the page of the next block.</summary>
    public void Section(string title)
    {
        waitingTitle = $"{NumberText.Count(sections.Count + 1)}  {title}";
        repeated = null;
        KeepWithNext(new Block(Fonts).Space(16).Text(waitingTitle, Styles.Heading).Space(4));
    }

    /// <summary>The head of a table or a case, which returns on each new page until the next head or section.</summary>
    public void Head(Block head)
    {
        KeepWithNext(head);
        repeated = head;
    }

    public void KeepWithNext(Block block) => waiting.Add(block);

    public void Add(Block block)
    {
        bool headed = repeated is not null && waiting.Strips.Contains(repeated.Strips[0], ReferenceEqualityComparer.Instance);
        var strips = waiting.Add(block).Strips;

        // A block too tall for any page starts where it is, given room for its heading and a few lines.
        if (used + (waiting.Height < TextHeight - 60 ? waiting.Height : 100) > TextHeight)
        {
            NewPage(headed ? null : repeated);
        }

        if (waitingTitle is not null)
        {
            sections.Add((waitingTitle, pages.Count - 1));
        }

        (waiting, waitingTitle) = (new Block(Fonts), null);
        foreach (var strip in strips)
        {
            if (used + strip.Height > TextHeight)
            {
                NewPage(repeated);
            }

            Place(strip);
        }
    }

    private void NewPage(Block? head)
    {
        pages.Add([]);
        used = 0;
        foreach (var strip in head?.Strips ?? [])
        {
            Place(strip);
        }
    }

    private void Place(Strip strip)
    {
        if (used > 0 || strip.Shapes.Count > 0)
        {
            pages[^1].Add(new Inset(Left, Top + used, 1, new Drawing(TextWidth, strip.Height, strip.Shapes)));
            used += strip.Height;
        }
    }
}
