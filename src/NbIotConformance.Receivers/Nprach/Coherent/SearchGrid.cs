using System.Runtime.Intrinsics;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>The hypotheses of <see cref="CoarseSearch"/> and the phasors that test them. Immutable.</summary>
/// <remarks>
/// A frequency is the centre of a band plus a small step. Groups are first summed into chunks, short enough for
/// the band's centre to serve all its steps, and then the chunks are summed for each step. That needs no even spacing in time.
/// </remarks>
internal sealed class SearchGrid
{
    // Grid points for each resolution cell. At 2, a peak midway between two points loses 0.9 dB.
    private const double Oversampling = 1.98;
    private const double BandOversampling = 2.5;
    private const double SpanHz = 2 * SearchSpace.MaxOffsetHz;
    private const int MostBands = 64;

    private readonly double delayStepS;

    public SearchGrid(Occasion occasion, SearchSpace space, double delayRangeS)
    {
        var format = occasion.Format;
        DelayVectors = (int)Math.Ceiling(delayRangeS * format.HopBand * format.SpacingHz * Oversampling / IqVector.Lanes);
        delayStepS = delayRangeS / (DelayVectors * IqVector.Lanes);
        Steering = new([.. from vector in Enumerable.Range(0, DelayVectors)
                           from place in Enumerable.Range(0, format.HopBand)
                           let turn = IqVector.FromTurns(lane => place * format.SpacingHz * DelayS((vector * IqVector.Lanes) + lane))
                           from part in new[] { turn.I, turn.I, turn.Q, turn.Q }
                           select part]);

        double frequencies = SpanHz * Math.Sqrt(12) * space.SpreadS * Oversampling;
        int PairsFor(int bands) => (int)Math.Ceiling(frequencies / bands / 2);
        Bands = Enumerable.Range(2, MostBands / 2).Select(half => 2 * half).MinBy(
            bands => bands * (space.SegmentGroups + ((PairsFor(bands) + 1) * (Chunk(occasion, 0, space.SegmentGroups, bands).Length + 2))));
        StepPairs = PairsFor(Bands);
        BandVectors = (Bands + IqVector.Lanes - 1) / IqVector.Lanes;
        BandTurns = [.. from centreS in occasion.CentresS
                        from vector in Enumerable.Range(0, BandVectors)
                        from symbol in Enumerable.Range(0, format.Symbols)
                        let timeS = centreS + ((symbol - ((format.Symbols - 1) / 2.0)) * occasion.SymbolS)
                        select IqVector.FromTurns(lane => -timeS * ((((vector * IqVector.Lanes) + lane + 0.5) / Bands) - 0.5) * SpanHz)];

        ChunkEnds = [.. from segment in Enumerable.Range(0, space.Segments)
                        select Chunk(occasion, segment * space.SegmentGroups, space.SegmentGroups, Bands)];
        StepTurns = [.. ChunkEnds.Select((ends, segment) => TurnsOfSteps(occasion.CentresS[(segment * space.SegmentGroups)..], ends))];
    }

    public int DelayVectors { get; }

    /// <summary>An even number.</summary>
    public int Bands { get; }

    public int BandVectors { get; }

    /// <summary>The steps on each side of a band's centre.</summary>
    public int StepPairs { get; }

    public int Frequencies => Bands * 2 * StepPairs;

    /// <summary>Undoes a delay: by delay vector, place in the hop band, real or imaginary part, and band of a pair.</summary>
    public AlignedArray<Vector256<float>> Steering { get; }

    /// <summary>Undoes the bands' centres: by group, band vector and symbol.</summary>
    public IqVector[] BandTurns { get; }

    /// <summary>For each segment, where its chunks end, in groups from its start.</summary>
    public int[][] ChunkEnds { get; }

    /// <summary>For each segment, the phase that a step upwards gathers: by step, then by chunk.</summary>
    public Iq[][] StepTurns { get; }

    public double DelayS(int index) => Occasion.EarliestS + ((index + 0.5) * delayStepS);

    public double FrequencyHz(int index) => (((index + 0.5) / Frequencies) - 0.5) * SpanHz;

    private static int[] Chunk(Occasion occasion, int first, int groups, int bands)
    {
        double longestS = (bands / SpanHz / BandOversampling) - (occasion.Format.Symbols * occasion.SymbolS);
        var ends = new List<int>();
        for (int group = 1, start = 0; group <= groups; group++)
        {
            if (group == groups || occasion.CentresS[first + group] - occasion.CentresS[first + start] > longestS)
            {
                ends.Add(start = group);
            }
        }

        return [.. ends];
    }

    private Iq[] TurnsOfSteps(double[] centresS, int[] ends)
    {
        double[] timesS = [.. ends.Select((end, chunk) => centresS[(chunk == 0 ? 0 : ends[chunk - 1])..end].Average())];
        return [.. from step in Enumerable.Range(0, StepPairs)
                   from timeS in timesS
                   select Iq.FromTurns((step + 0.5) * SpanHz / Frequencies * timeS)];
    }
}
