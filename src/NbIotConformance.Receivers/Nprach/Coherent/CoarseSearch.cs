using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>A delay and a frequency offset, with the energy that they explain in units of the noise in one cell.</summary>
internal readonly record struct Peak(double DelayS, double OffsetHz, double Energy);

/// <summary>The first stage: one preamble's coherent energy on a grid of delays and frequencies, eight delays at a time.</summary>
/// <remarks>
/// With y(g, s) the cell of symbol s in group g, t(g, s) its time and f(g) the frequency that the group hops to, the energy is
///
///     E(delay, offset) = sum over antennas and segments of | sum over g and s of y(g, s) exp(j 2 pi (f(g) delay - offset t(g, s))) |^2
///
/// An offset is a coarse band plus a fine step, so the inner sum splits into three, each reused by the next:
/// SumGroups turns the symbols of a group by each band, SumChunks turns the groups of a chunk by each delay, and AddSteps turns the
/// chunks by each step. A chunk is so short that a step does not turn within it.
/// </remarks>
internal sealed class CoarseSearch
{
    /// <summary>A point of the grid can lie this far below the peak next to it.</summary>
    public const double GridLoss = 0.6;

    private readonly Occasion occasion;
    private readonly SearchSpace space;
    private readonly SearchGrid grid;
    private readonly IqVector[] groupSums;

    // The real and then the imaginary part of each chunk, for a pair of bands.
    private readonly AlignedArray<Vector512<float>> chunkSums;

    // By delay vector, pair of bands, step, and band of the pair.
    private readonly AlignedArray<Vector256<float>> energies;

    // Where each frequency, in rising order, lies within one delay vector's energies.
    private readonly int[] columns;
    private readonly float[] ridge;

    public CoarseSearch(Occasion occasion, SearchSpace space, double delayRangeS)
    {
        (this.occasion, this.space, grid) = (occasion, space, new SearchGrid(occasion, space, delayRangeS));
        groupSums = new IqVector[space.SegmentGroups * grid.BandVectors];
        chunkSums = new(2 * space.SegmentGroups);
        energies = new(grid.DelayVectors * grid.Frequencies);
        ridge = new float[grid.Frequencies];
        int steps = 2 * grid.StepPairs;
        columns = [.. from band in Enumerable.Range(0, grid.Bands)
                      from step in Enumerable.Range(0, steps)
                      select (2 * ((band / 2 * steps) + step)) + (band % 2)];
    }

    /// <summary>Writes the highest peak, and then those that might yet prove higher. Places left over get no energy.</summary>
    /// <param name="preamble">Whose hopping to follow.</param>
    /// <param name="own">Its cells, antenna by antenna.</param>
    /// <param name="gate">The energy below which only the highest peak is of interest.</param>
    /// <param name="peaks">Room for the peaks.</param>
    public void Search(int preamble, ReadOnlySpan<Iq> own, double gate, Span<Peak> peaks)
    {
        energies.Span.Clear();
        int groups = space.SegmentGroups, cells = groups * occasion.Format.Symbols;
        for (int run = 0; run < own.Length / cells; run++)
        {
            int segment = run % space.Segments;
            SumGroups(own.Slice(run * cells, cells), grid.BandTurns.AsSpan(segment * cells * grid.BandVectors, cells * grid.BandVectors));
            var places = occasion.Places(preamble).Slice(segment * groups, groups);
            if (Vector512.IsHardwareAccelerated)
            {
                AddSegment<WideBandPair>(places, grid.ChunkEnds[segment], grid.StepTurns[segment]);
            }
            else
            {
                AddSegment<SplitBandPair>(places, grid.ChunkEnds[segment], grid.StepTurns[segment]);
            }
        }

        TraceRidge();
        PickPeaks(gate * cells, 1.0 / cells, peaks);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumGroups(ReadOnlySpan<Iq> own, ReadOnlySpan<IqVector> turns)
    {
        int symbols = occasion.Format.Symbols, vectors = grid.BandVectors, groups = space.SegmentGroups;
        for (int group = 0, next = 0; group < groups; group++)
        {
            var cells = own.Slice(group * symbols, symbols);
            for (int vector = 0; vector < vectors; vector++)
            {
                IqVector sum = default;
                foreach (var cell in cells)
                {
                    sum = sum.Add(turns[next++], cell);
                }

                groupSums[(vector * groups) + group] = sum;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSegment<T>(ReadOnlySpan<int> places, int[] chunkEnds, Iq[] stepTurns)
        where T : struct, IBandPair<T>
    {
        int hopBand = occasion.Format.HopBand, steps = 2 * grid.StepPairs;
        var chunks = MemoryMarshal.Cast<Vector512<float>, T>(chunkSums.Span)[..(2 * chunkEnds.Length)];
        var output = MemoryMarshal.Cast<Vector256<float>, T>(energies.Span);
        for (int vector = 0; vector < grid.DelayVectors; vector++)
        {
            var steering = MemoryMarshal.Cast<Vector256<float>, T>(grid.Steering.Span).Slice(2 * vector * hopBand, 2 * hopBand);
            for (int band = 0; band < grid.Bands; band += 2, output = output[steps..])
            {
                var sums = MemoryMarshal.Cast<IqVector, float>(groupSums.AsSpan(band / IqVector.Lanes * places.Length, places.Length));
                SumChunks(sums[(band % IqVector.Lanes)..], places, steering, chunkEnds, chunks);
                AddSteps(chunks, stepTurns, output[..steps]);
            }
        }
    }

    // A group's sums for a pair of bands are two neighbouring lanes of an IqVector.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumChunks<T>(Span<float> sums, ReadOnlySpan<int> places, ReadOnlySpan<T> steering, int[] chunkEnds, Span<T> chunks)
        where T : struct, IBandPair<T>
    {
        ref float sum = ref MemoryMarshal.GetReference(sums);
        for (int chunk = 0, group = 0; chunk < chunkEnds.Length; chunk++)
        {
            T iCos = default, qSin = default, iSin = default, qCos = default;
            for (int end = chunkEnds[chunk]; group < end; group++, sum = ref Unsafe.Add(ref sum, 2 * IqVector.Lanes))
            {
                ref var turn = ref Unsafe.Add(ref MemoryMarshal.GetReference(steering), 2 * places[group]);
                T cos = turn, sin = Unsafe.Add(ref turn, 1), i = T.Spread(ref sum), q = T.Spread(ref Unsafe.Add(ref sum, IqVector.Lanes));
                iCos = T.MultiplyAdd(i, cos, iCos);
                qSin = T.MultiplyAdd(q, sin, qSin);
                iSin = T.MultiplyAdd(i, sin, iSin);
                qCos = T.MultiplyAdd(q, cos, qCos);
            }

            chunks[2 * chunk] = iCos - qSin;
            chunks[(2 * chunk) + 1] = iSin + qCos;
        }
    }

    // A step up and the same step down share their products with the cosine and the sine.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSteps<T>(Span<T> chunks, ReadOnlySpan<Iq> stepTurns, Span<T> band)
        where T : struct, IBandPair<T>
    {
        int pairs = band.Length / 2, count = chunks.Length / 2;
        for (int step = 0; step < pairs; step++)
        {
            T iCos = default, qSin = default, iSin = default, qCos = default;
            ref var chunk = ref MemoryMarshal.GetReference(chunks);
            foreach (ref readonly var turn in stepTurns.Slice(step * count, count))
            {
                T cos = T.All(turn.I), sin = T.All(turn.Q), i = chunk, q = Unsafe.Add(ref chunk, 1);
                iCos = T.MultiplyAdd(i, cos, iCos);
                qSin = T.MultiplyAdd(q, sin, qSin);
                iSin = T.MultiplyAdd(i, sin, iSin);
                qCos = T.MultiplyAdd(q, cos, qCos);
                chunk = ref Unsafe.Add(ref chunk, 2);
            }

            AddPower(iCos + qSin, qCos - iSin, ref band[pairs + step]);
            AddPower(iCos - qSin, qCos + iSin, ref band[pairs - 1 - step]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPower<T>(T i, T q, ref T energy)
        where T : struct, IBandPair<T> => energy = T.MultiplyAdd(i, i, T.MultiplyAdd(q, q, energy));

    // The ridge is the highest energy over the delays, at each frequency.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TraceRidge()
    {
        var all = energies.Span;
        for (int frequency = 0; frequency < ridge.Length; frequency++)
        {
            Vector256<float> best = default;
            for (int i = columns[frequency]; i < all.Length; i += ridge.Length)
            {
                best = Vector256.MaxNative(best, all[i]);
            }

            var half = Vector128.MaxNative(best.GetLower(), best.GetUpper());
            half = Vector128.MaxNative(half, Vector128.Shuffle(half, Vector128.Create(2, 3, 0, 1)));
            ridge[frequency] = Vector128.MaxNative(half, Vector128.Shuffle(half, Vector128.Create(1, 0, 3, 2))).ToScalar();
        }
    }

    private void PickPeaks(double gate, double scale, Span<Peak> peaks)
    {
        peaks.Clear();
        float highest = TensorPrimitives.Max<float>(ridge);
        double lowest = Math.Min(highest, Math.Max(gate, GridLoss * highest));
        for (int frequency = 0; frequency < ridge.Length; frequency++)
        {
            if (ridge[frequency] < lowest)
            {
                continue;
            }

            for (int delay = 0; delay < grid.DelayVectors * IqVector.Lanes; delay++)
            {
                float height = At(delay, frequency);
                if (height >= lowest && height * scale > peaks[^1].Energy && IsPeak(delay, frequency, height))
                {
                    InsertByEnergy(peaks, new Peak(grid.DelayS(delay), grid.FrequencyHz(frequency), height * scale));
                }
            }
        }
    }

    // The lowest peak drops out.
    private static void InsertByEnergy(Span<Peak> peaks, Peak peak)
    {
        int rank = peaks.Length - 1;
        for (; rank > 0 && peaks[rank - 1].Energy < peak.Energy; rank--)
        {
            peaks[rank] = peaks[rank - 1];
        }

        peaks[rank] = peak;
    }

    private bool IsPeak(int delay, int frequency, float height) =>
        height >= At(Math.Max(delay - 1, 0), frequency) && height >= At(Math.Min(delay + 1, (grid.DelayVectors * IqVector.Lanes) - 1), frequency)
        && height >= At(delay, Math.Max(frequency - 1, 0)) && height >= At(delay, Math.Min(frequency + 1, ridge.Length - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float At(int delay, int frequency) => energies.Span[(delay / IqVector.Lanes * ridge.Length) + columns[frequency]][delay % IqVector.Lanes];
}
