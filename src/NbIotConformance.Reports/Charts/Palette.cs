using OxyPlot;

namespace NbIotConformance.Reports.Charts;

/// <summary>The colours of charts and of the PDF. Html/report.css has the same ones.</summary>
internal static class Palette
{
    public static readonly OxyColor Ink = OxyColor.FromRgb(0x1C, 0x25, 0x30);
    public static readonly OxyColor Muted = OxyColor.FromRgb(0x59, 0x64, 0x72);
    public static readonly OxyColor Rule = OxyColor.FromRgb(0xD9, 0xDE, 0xE4);
    public static readonly OxyColor Grid = OxyColor.FromRgb(0xE9, 0xEC, 0xF0);
    public static readonly OxyColor Accent = OxyColor.FromRgb(0x1F, 0x63, 0xA8);
    public static readonly OxyColor Bar = OxyColor.FromRgb(0x86, 0xAF, 0xD8);
    public static readonly OxyColor FailingBar = OxyColor.FromRgb(0xE5, 0x94, 0x8E);
    public static readonly OxyColor Pass = OxyColor.FromRgb(0x16, 0x6B, 0x3F);
    public static readonly OxyColor Fail = OxyColor.FromRgb(0xB0, 0x23, 0x1B);
    public static readonly OxyColor Caution = OxyColor.FromRgb(0x85, 0x55, 0x00);

    // After Okabe and Ito's palette for colour-blind readers. Markers and dashes differ too, and their counts share no factor with this one.
    private static readonly OxyColor[] Lines =
    [
        Accent, OxyColor.FromRgb(0xD5, 0x5E, 0x00), OxyColor.FromRgb(0x00, 0x8A, 0x66), OxyColor.FromRgb(0xB8, 0x5C, 0x99),
        OxyColor.FromRgb(0xB8, 0x86, 0x00), OxyColor.FromRgb(0x3F, 0xA2, 0xDB), OxyColor.FromRgb(0x44, 0x44, 0x44),
    ];

    public static OxyColor Line(int index) => Lines[index % Lines.Length];

    /// <summary>The colour, mostly white.</summary>
    public static OxyColor Tint(OxyColor colour) => OxyColor.Interpolate(colour, OxyColors.White, 0.92);
}
