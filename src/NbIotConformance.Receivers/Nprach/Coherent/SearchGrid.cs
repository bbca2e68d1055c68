using NbIotConformance.Receivers.Nprach.FrontEnd;
using NbIotConformance.Receivers.Simd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>The frequency offsets that <see cref="CoarseSearch"/> tries, and the phasors that undo them. Immutable.</summary>
/// <remarks>
/// An offset is the centre of a band plus one of eight steps up or down. A band is so narrow that its steps do not turn within a group.
/// Nothing here needs the groups to be evenly spaced in time.
/// </remarks>
internal sealed class SearchGrid
{
    public const int StepsPerBand = 2 * IqVector.Lanes;

    // The fewest grid points for each resolution cell. A peak midway between two points then loses 1.5 dB, and on average 0.5 dB.
    private const double Oversampling = 1.55;

    // The turns by which the two edges of a band may part within a group. A peak at an edge then loses 0.4 dB.
    private const double MostBandTurns = 0.34;

    private readonly double spanHz;

    public SearchGrid(Occasion occasion, SearchSpace space, double maxOffsetHz)
    {
        int symbols = occasion.Format.Symbols;
        spanHz = 2 * maxOffsetHz;
        double resolved = spanHz * Math.Sqrt(12) * space.SpreadS * Oversampling / StepsPerBand;
        Bands = 2 * (int)Math.Ceiling(Math.Max(resolved, spanHz * symbols * occasion.SymbolS / MostBandTurns) / 2);
        BandVectors = (Bands + IqVector.Lanes - 1) / IqVector.Lanes;
        SymbolTurns = new([.. from vector in Enumerable.Range(0, BandVectors)
                              from symbol in Enumerable.Range(0, symbols)
                              select UndoBands(vector, (symbol - ((symbols - 1) / 2.0)) * occasion.SymbolS)]);
        GroupTurns = new([.. from vector in Enumerable.Range(0, BandVectors)
                             from centreS in occasion.CentresS
                             select UndoBands(vector, centreS)]);
        StepTurns = new([.. occasion.CentresS.Select(centreS => IqVector.FromTurns(step => (step + 0.5) * spanHz / Frequencies * centreS))]);
    }

    /// <summary>An even number.</summary>
    public int Bands { get; }

    public int BandVectors { get; }

    public int Frequencies => Bands * StepsPerBand;

    /// <summary>Undoes the bands' centres about the middle of a group: by band vector and symbol.</summary>
    public AlignedArray<IqVector> SymbolTurns { get; }

    /// <summary>Undoes the bands' centres at the middle of each group: by band vector and group.</summary>
    public AlignedArray<IqVector> GroupTurns { get; }

    /// <summary>The phase that each step upwards has gathered at the middle of each group.</summary>
    public AlignedArray<IqVector> StepTurns { get; }

    /// <summary>Frequencies are numbered in rising order.</summary>
    public double FrequencyHz(double index) => (((index + 0.5) / Frequencies) - 0.5) * spanHz;

    private IqVector UndoBands(int vector, double timeS) =>
        IqVector.FromTurns(lane => -timeS * ((((vector * IqVector.Lanes) + lane + 0.5) / Bands) - 0.5) * spanHz);
}
