using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;
using OxyPlot;

namespace NbIotConformance.Reports.Pdf;

/// <summary>The PDF's type, in points.</summary>
internal static class Styles
{
    public static readonly TextStyle Title = new(17, Palette.Ink, Bold: true);
    public static readonly TextStyle Heading = new(11, Palette.Ink, Bold: true);
    public static readonly TextStyle Body = new(8, Palette.Ink);
    public static readonly TextStyle Strong = Body with { Bold = true };
    public static readonly TextStyle Quiet = Body with { Colour = Palette.Muted };
    public static readonly TextStyle Small = new(7, Palette.Muted);
    public static readonly TextStyle SmallInk = Small with { Colour = Palette.Ink };
    public static readonly TextStyle SmallStrong = SmallInk with { Bold = true };

    public static double LineHeight(TextStyle style) => 1.35 * style.Size;

    public static OxyColor Colour(Tone tone) =>
        tone switch { Tone.Good => Palette.Pass, Tone.Bad => Palette.Fail, Tone.Caution => Palette.Caution, _ => Palette.Muted };

    public static TextStyle Toned(this TextStyle style, Badge badge) => style with { Colour = Colour(badge.Tone) };
}
