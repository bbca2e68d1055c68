using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Receivers.Nprach.FrontEnd;
using NbIotConformance.Receivers.Simd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>The first stage: one preamble's coherent energy on a grid of delays and frequencies, eight frequencies at a time.</summary>
/// <remarks>
/// With y(g, s) the cell of symbol s in group g, t(g, s) its time and f(g) the frequency that the group hops to, the energy is
///
///     E(delay, offset) = sum over antennas and segments of | sum over g and s of y(g, s) exp(j 2 pi (f(g) delay - offset t(g, s))) |^2
///
/// An offset is a coarse band plus a fine step, so the inner sum splits into three, each reused by the next: SumGroups turns the symbols
/// of a group by each band, SumPlaces turns the groups on one subcarrier by each step, and a <see cref="DelayTransform"/> turns the
/// subcarriers by each delay.
/// </remarks>
internal sealed class CoarseSearch
{
    // Two bands are summed at once, and each has a vector of steps down and one of steps up.
    private const int VectorsPerPass = 4;

    private readonly Occasion occasion;
    private readonly SearchSpace space;
    private readonly ToneGrid cells;
    private readonly SearchGrid grid;
    private readonly DelayTransform transform;
    private readonly GroupsByPlace order;
    private readonly EnergyMap map;

    // Aligns a cell and undoes the transform's origin: by group of a repetition, and then by subcarrier.
    private readonly Iq[] toneTurns;

    // Of one segment on one antenna, for one vector of bands.
    private readonly AlignedArray<IqVector> groupSums;

    // By vector of a pass, and then by place.
    private readonly AlignedArray<IqVector> placeSums;

    public CoarseSearch(Occasion occasion, SearchSpace space, ToneGrid cells, double delayRangeS, double maxOffsetHz)
    {
        (this.occasion, this.space, this.cells) = (occasion, space, cells);
        grid = new SearchGrid(occasion, space, maxOffsetHz);
        transform = DelayTransform.For(occasion, delayRangeS);
        order = new GroupsByPlace(occasion, space);
        map = new EnergyMap(grid, transform);
        toneTurns = [.. from g in Enumerable.Range(0, occasion.Format.GroupsPerRepetition)
                        from tone in Enumerable.Range(0, occasion.Preambles)
                        let placeHz = tone % occasion.Format.HopBand * occasion.Format.SpacingHz
                        select cells.Alignment(g, tone) * Iq.FromTurns(placeHz * transform.OriginS)];
        groupSums = new(space.SegmentGroups);
        placeSums = new(VectorsPerPass * occasion.Format.HopBand);
    }

    /// <summary>Writes the highest peak, and then those that might yet prove higher. Places left over get no energy.</summary>
    /// <param name="preamble">Whose hopping to follow.</param>
    /// <param name="noise">Weighs the antennas.</param>
    /// <param name="gate">The energy below which only the highest peak is of interest.</param>
    /// <param name="peaks">Room for the peaks.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Search(int preamble, NoiseLevels noise, double gate, Span<Peak> peaks)
    {
        map.Clear();
        for (int segment = 0; segment < space.Segments; segment++)
        {
            for (int antenna = 0; antenna < cells.Antennas; antenna++)
            {
                // This scale leaves the energies in units of the noise in one cell.
                float gain = noise.Gain(antenna) / MathF.Sqrt(space.SegmentGroups * occasion.Format.Symbols);
                for (int vector = 0; vector < grid.BandVectors && gain > 0; vector++)
                {
                    SumGroups(preamble, segment, antenna, gain, vector);
                    AddBands(preamble, segment, vector);
                }
            }
        }

        map.PickPeaks(gate, peaks);
    }

    // A step up and the same step down share their products with the cosine and the sine. A band is one lane of a group's sums.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumPlaces(ref float lowerBand, ref IqVector stepTurns, ReadOnlySpan<int> groups, ReadOnlySpan<int> ends, Span<IqVector> sums)
    {
        ref var sum = ref MemoryMarshal.GetReference(sums);
        nint next = 0, places = ends.Length;
        foreach (int end in ends)
        {
            IqVector lowerCos = default, lowerSin = default, upperCos = default, upperSin = default;
            for (; next < end; next++)
            {
                nint group = Unsafe.Add(ref MemoryMarshal.GetReference(groups), next);
                var (cos, sin) = Unsafe.Add(ref stepTurns, group);
                ref float band = ref Unsafe.Add(ref lowerBand, 2 * IqVector.Lanes * group);
                var lower = new IqVector(Vector256.Create(band), Vector256.Create(Unsafe.Add(ref band, IqVector.Lanes)));
                lowerCos = lowerCos.Add(lower, cos);
                lowerSin = lowerSin.Add(lower, sin);
                var upper = new IqVector(Vector256.Create(Unsafe.Add(ref band, 1)), Vector256.Create(Unsafe.Add(ref band, IqVector.Lanes + 1)));
                upperCos = upperCos.Add(upper, cos);
                upperSin = upperSin.Add(upper, sin);
            }

            sum = lowerCos.PlusJ(lowerSin);
            Unsafe.Add(ref sum, places) = lowerCos.MinusJ(lowerSin);
            Unsafe.Add(ref sum, 2 * places) = upperCos.PlusJ(upperSin);
            Unsafe.Add(ref sum, 3 * places) = upperCos.MinusJ(upperSin);
            sum = ref Unsafe.Add(ref sum, 1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumGroups(int preamble, int segment, int antenna, float gain, int vector)
    {
        var sums = groupSums.Span;
        int first = segment * sums.Length, tones = occasion.Preambles, start = occasion.BandStart(preamble), symbols = occasion.Format.Symbols;
        var places = occasion.Places(preamble).Slice(first, sums.Length);
        var symbolTurns = grid.SymbolTurns.Span.Slice(vector * symbols, symbols);
        var groupTurns = grid.GroupTurns.Span.Slice((vector * occasion.Groups) + first, sums.Length);
        var input = cells.Cells(antenna)[((first * symbols * tones) + start)..];
        for (int group = 0, turnRow = start; group < sums.Length; group++)
        {
            int place = places[group];
            ref var row = ref input[group * symbols * tones];
            nint cell = place;
            IqVector byI = default, byQ = default;
            foreach (ref readonly var turn in symbolTurns)
            {
                byI = byI.Add(turn, Vector256.Create(Unsafe.Add(ref row, cell).I));
                byQ = byQ.Add(turn, Vector256.Create(Unsafe.Add(ref row, cell).Q));
                cell += tones;
            }

            sums[group] = byI.PlusJ(byQ) * (groupTurns[group] * gain * toneTurns[turnRow + place]);
            turnRow = turnRow + tones < toneTurns.Length ? turnRow + tones : start;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddBands(int preamble, int segment, int vector)
    {
        order.Get(preamble, segment, out var groups, out var ends);
        var lanes = MemoryMarshal.Cast<IqVector, float>(groupSums.Span);
        var sums = placeSums.Span;
        for (int lane = 0, band = vector * IqVector.Lanes; lane < IqVector.Lanes && band < grid.Bands; lane += 2, band += 2)
        {
            SumPlaces(ref lanes[lane], ref grid.StepTurns.Span[segment * groups.Length], groups, ends, sums);
            for (int i = 0; i < VectorsPerPass; i++)
            {
                transform.AddEnergies(sums.Slice(i * ends.Length, ends.Length), map.Row((2 * band) + i));
            }
        }
    }
}
