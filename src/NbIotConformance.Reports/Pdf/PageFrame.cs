using NbIotConformance.Reports.Charts;
using OxyPlot;

namespace NbIotConformance.Reports.Pdf;

/// <summary>Every page says whose it is and what kind of run it is from, so that none can mislead on its own.</summary>
/// <param name="Identifier">Heads the page.</param>
/// <param name="Name">Of what was tested.</param>
/// <param name="Standing">Stands at the right of the head.</param>
/// <param name="IsCaution">Whether that is a warning.</param>
/// <param name="Origin">The foot.</param>
internal sealed record PageFrame(string Identifier, string Name, string Standing, bool IsCaution, string Origin)
{
    private const double Left = PageFlow.Left, Right = Left + PageFlow.TextWidth, HeadLine = 42, FootLine = PageFlow.PageHeight - 40;
    private const string Spelling =
        "[U+…] is the Unicode number of a character that no font could set. The HTML page shows the text as it was given.";

    public IReadOnlyList<IReadOnlyList<Shape>> Around(PageFlow flow) =>
        [.. flow.Pages.Select((body, index) => Around(flow, [.. body.SelectMany(shape => Flattening.Apply(flow.Fonts, shape))], index))];

    private Shape[] Around(PageFlow flow, Shape[] body, int index)
    {
        string Fitted(string text, double room) => LineBreaker.Shortened(flow.Fonts, text, Styles.Small, PageFlow.TextWidth - room);
        var standingStyle = IsCaution ? Styles.Strong with { Colour = Palette.Caution } : Styles.Small;
        string name = Fitted(Name, PdfFonts.Width(Standing, standingStyle) + 20), identifier = Fitted(Identifier, 0);
        bool isSpelledOut = body.OfType<Label>().Select(label => label.Text).Concat([name, identifier])
            .Any(text => text.Contains("[U+", StringComparison.Ordinal));
        return
        [
            new Label(Left, HeadLine - 10, identifier, Styles.SmallInk),
            new Label(Left, HeadLine, name, Styles.Small),
            new Label(Right, HeadLine, Standing, standingStyle, HorizontalAlignment.Right),
            Stroke.Between(Left, HeadLine + 5, Right, HeadLine + 5, Palette.Rule),
            .. body,
            Stroke.Between(Left, FootLine - 10, Right, FootLine - 10, Palette.Rule),
            new Label(Left, FootLine, Fitted($"Baseband test, not an accredited RF certificate · {Origin}".TrimEnd(' ', '·'), 75), Styles.Small),
            new Label(Right, FootLine, $"Page {NumberText.Count(index + 1)} of {NumberText.Count(flow.Pages.Count)}", Styles.Small,
                HorizontalAlignment.Right),
            .. isSpelledOut ? [new Label(Left, FootLine + 10, Spelling, Styles.Small)] : Array.Empty<Shape>(),
        ];
    }
}
