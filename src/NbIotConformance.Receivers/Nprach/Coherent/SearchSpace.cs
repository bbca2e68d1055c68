using MathNet.Numerics;
using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>The delays and frequencies that the coherent detector searches, and how high noise alone peaks among them.</summary>
internal sealed class SearchSpace
{
    /// <summary>250 Hz, and room for a Doppler shift on top.</summary>
    public const double MaxOffsetHz = 255;

    // Fading at 1 Hz keeps its phase about this long. Longer bursts are cut into segments whose energies add.
    private const double LongestSegmentS = 0.21;

    // Beyond this many cells the noise level is as good as known.
    private const int MostCells = 20_000;

    private readonly Dictionary<(int, int, double), double> levels = [];
    private readonly int preambles;
    private readonly double delaySide;
    private readonly double frequencySide;

    public SearchSpace(Occasion occasion)
    {
        var format = occasion.Format;
        SegmentGroups = occasion.Groups;
        while (occasion.CentresS[SegmentGroups - 1] - occasion.CentresS[0] > LongestSegmentS)
        {
            SegmentGroups /= 2;
        }

        Segments = occasion.Groups / SegmentGroups;
        double groupS = format.Symbols * occasion.SymbolS;
        SpreadS = Math.Sqrt(occasion.CentresS.Take(SegmentGroups).PopulationVariance() + (groupS * groupS / 12));

        // Each side is measured in radians of r.m.s. phase change across a segment.
        double spreadHz = format.SpacingHz * Math.Sqrt(((format.HopBand * format.HopBand) - 1) / 12.0);
        delaySide = Math.Tau * spreadHz * (occasion.LatestS - Occasion.EarliestS);
        frequencySide = Math.Tau * SpreadS * 2 * MaxOffsetHz;
        preambles = occasion.Preambles;
    }

    /// <summary>The groups that are summed coherently: a whole number of repetitions.</summary>
    public int SegmentGroups { get; }

    public int Segments { get; }

    /// <summary>The r.m.s. distance of a segment's samples from its middle, which sets the resolution in frequency.</summary>
    public double SpreadS { get; }

    /// <summary>
    /// The share of the energy in <paramref name="cells"/> cells of noise that the best fit reaches <paramref name="peaks"/> times
    /// in an occasion, over all preambles. The fit has a free gain for each antenna and segment.
    /// </summary>
    public double Share(int cells, int antennas, double peaks)
    {
        int counted = Math.Min(cells, MostCells), gains = antennas * Segments;
        if (!levels.TryGetValue((counted, gains, peaks), out double share))
        {
            levels[(counted, gains, peaks)] = share = Solve(counted, gains, peaks);
        }

        return share * counted / cells;
    }

    private double Solve(int cells, int gains, double peaks) =>
        Bisection.TryFindRoot(x => ExpectedPeaks(x, cells, gains) - peaks, (gains + 1.0) / cells, 1, 1e-9, 100, out double root)
            ? root
            : (gains + 1.0) / cells;

    // The expected Euler characteristic of a chi-squared field over a rectangle (Worsley, 1994). Each gamma tail is
    // replaced by the beta tail of the same order, since the field is divided by the energy of the cells that it is made from.
    private double ExpectedPeaks(double share, int cells, int gains)
    {
        double edge = Math.Exp(SpecialFunctions.GammaLn(gains + 0.5) - SpecialFunctions.GammaLn(gains)) * Density(gains + 0.5) / Math.Sqrt(Math.PI);
        double area = ((2 * gains * Density(gains + 1)) - (((2 * gains) - 1) * Density(gains))) / Math.Tau;
        return preambles * (Tail(gains) + ((delaySide + frequencySide) * edge) + (delaySide * frequencySide * area));

        double Tail(double order) => order > 0 ? SpecialFunctions.BetaRegularized(cells - order, order, 1 - share) : 0;
        double Density(double order) => Tail(order) - Tail(order - 1);
    }
}
