using MathNet.Numerics.Statistics;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>The delays and frequencies that the coherent detector searches, and how high noise alone peaks among them.</summary>
internal sealed class SearchSpace
{
    /// <summary>250 Hz, and room for a Doppler shift on top.</summary>
    public const double DefaultOffsetHz = 255;

    /// <summary>The most that a spacing of 3.75 kHz allows.</summary>
    public const double DefaultLimitHz = WidestSpacings * 3750;

    // The part of the subcarrier spacing that an offset may reach. At a half, a preamble is as strong on its neighbour's subcarriers.
    private const double WidestSpacings = 0.4;

    // Peaks beyond the usual range of offsets get this part of its false alarms.
    private const double WideAlarmShare = 0.1;

    // Fading at 1 Hz keeps its phase about this long. Longer bursts are cut into segments whose energies add.
    private const double LongestSegmentS = 0.21;

    private readonly NoisePeaks noisePeaks;
    private readonly NoisePeaks wideNoisePeaks;

    public SearchSpace(Occasion occasion, double maxOffsetHz, double limitHz = DefaultLimitHz)
    {
        var format = occasion.Format;
        WidestOffsetHz = Math.Min(limitHz, WidestSpacings * format.SpacingHz);
        MaxOffsetHz = Math.Min(maxOffsetHz, WidestOffsetHz);
        SegmentGroups = occasion.Groups;
        while (occasion.CentresS[SegmentGroups - 1] - occasion.CentresS[0] > LongestSegmentS)
        {
            SegmentGroups /= 2;
        }

        Segments = occasion.Groups / SegmentGroups;
        double groupS = format.Symbols * occasion.SymbolS;
        SpreadS = Math.Sqrt(occasion.CentresS.Take(SegmentGroups).PopulationVariance() + (groupS * groupS / 12));
        double spreadHz = format.SpacingHz * Math.Sqrt(((format.HopBand * format.HopBand) - 1) / 12.0);
        double delaySide = Math.Tau * spreadHz * (occasion.LatestS - Occasion.EarliestS);
        noisePeaks = new NoisePeaks(occasion.Preambles, delaySide, Math.Tau * SpreadS * 2 * MaxOffsetHz);
        wideNoisePeaks = new NoisePeaks(occasion.Preambles, delaySide, Math.Tau * SpreadS * 2 * WidestOffsetHz);
    }

    /// <summary>Every preamble is searched this far either way.</summary>
    public double MaxOffsetHz { get; }

    /// <summary>A preamble whose energy stands out, and is not explained within <see cref="MaxOffsetHz"/>, is searched this far.</summary>
    public double WidestOffsetHz { get; }

    /// <summary>The groups that are summed coherently: a whole number of repetitions.</summary>
    public int SegmentGroups { get; }

    public int Segments { get; }

    /// <summary>The r.m.s. distance of a segment's samples from its middle, which sets the resolution in frequency.</summary>
    public double SpreadS { get; }

    public bool IsWide(double offsetHz) => Math.Abs(offsetHz) > MaxOffsetHz;

    /// <summary><see cref="NoisePeaks.Share"/> for a fit at this offset, with a free gain on each antenna in each segment.</summary>
    public double Share(int cells, int antennas, double peaks, double offsetHz = 0) => IsWide(offsetHz)
        ? wideNoisePeaks.Share(cells, antennas * Segments, WideAlarmShare * peaks)
        : noisePeaks.Share(cells, antennas * Segments, peaks);
}
