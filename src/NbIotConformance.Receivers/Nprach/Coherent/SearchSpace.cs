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

    private readonly NoisePeaks noisePeaks;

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
        double spreadHz = format.SpacingHz * Math.Sqrt(((format.HopBand * format.HopBand) - 1) / 12.0);
        noisePeaks = new NoisePeaks(
            occasion.Preambles, Math.Tau * spreadHz * (occasion.LatestS - Occasion.EarliestS), Math.Tau * SpreadS * 2 * MaxOffsetHz);
    }

    /// <summary>The groups that are summed coherently: a whole number of repetitions.</summary>
    public int SegmentGroups { get; }

    public int Segments { get; }

    /// <summary>The r.m.s. distance of a segment's samples from its middle, which sets the resolution in frequency.</summary>
    public double SpreadS { get; }

    /// <summary><see cref="NoisePeaks.Share"/> for a fit with a free gain on each antenna in each segment.</summary>
    public double Share(int cells, int antennas, double peaks) => noisePeaks.Share(cells, antennas * Segments, peaks);
}
