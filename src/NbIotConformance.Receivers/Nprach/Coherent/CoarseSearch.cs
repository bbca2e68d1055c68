using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>A delay and a frequency offset, with the energy that they explain in units of the noise in one cell.</summary>
internal readonly record struct Peak(double DelayS, double OffsetHz, double Energy);

/// <summary>The first stage: one preamble's coherent energy on a grid of delays and frequencies, eight delays at a time.</summary>
internal sealed class CoarseSearch
{
    private readonly Occasion occasion;
    private readonly SearchSpace space;
    private readonly SearchGrid grid;
    private readonly IqVector[] groupSums;
    private readonly IqVector[] lowerChunks;
    private readonly IqVector[] upperChunks;
    private readonly Vector256<float>[] energies;
    private readonly float[] ridge;

    public CoarseSearch(Occasion occasion, SearchSpace space)
    {
        (this.occasion, this.space, grid) = (occasion, space, new SearchGrid(occasion, space));
        groupSums = new IqVector[space.SegmentGroups * grid.BandVectors];
        lowerChunks = new IqVector[space.SegmentGroups];
        upperChunks = new IqVector[space.SegmentGroups];
        energies = new Vector256<float>[grid.DelayVectors * grid.Frequencies];
        ridge = new float[grid.Frequencies];
    }

    /// <summary>Writes the highest peaks at different frequencies, highest first. Places left over get no energy.</summary>
    /// <param name="preamble">Whose hopping to follow.</param>
    /// <param name="own">Its cells, antenna by antenna.</param>
    /// <param name="peaks">Room for the peaks.</param>
    public void Search(int preamble, ReadOnlySpan<Iq> own, Span<Peak> peaks)
    {
        Array.Clear(energies);
        int groups = space.SegmentGroups, cells = groups * occasion.Format.Symbols;
        for (int run = 0; run < own.Length / cells; run++)
        {
            int segment = run % space.Segments;
            SumGroups(own.Slice(run * cells, cells), grid.BandTurns.AsSpan(segment * cells * grid.BandVectors, cells * grid.BandVectors));
            AddSegment(occasion.Places(preamble).Slice(segment * groups, groups), grid.ChunkEnds[segment], grid.StepTurns[segment]);
        }

        PickPeaks(peaks, 1.0 / cells);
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

    private void AddSegment(ReadOnlySpan<int> places, int[] chunkEnds, Iq[] stepTurns)
    {
        int hopBand = occasion.Format.HopBand, steps = 2 * grid.StepPairs;
        for (int vector = 0; vector < grid.DelayVectors; vector++)
        {
            var steering = grid.Steering.AsSpan(vector * hopBand, hopBand);
            for (int band = 0; band < grid.Bands; band += 2)
            {
                var sums = MemoryMarshal.Cast<IqVector, float>(groupSums.AsSpan(band / IqVector.Lanes * places.Length, places.Length));
                SumChunks(sums[(band % IqVector.Lanes)..], places, steering, chunkEnds);
                var output = energies.AsSpan((vector * grid.Frequencies) + (band * steps), 2 * steps);
                AddSteps(chunkEnds.Length, stepTurns, output[..steps], output[steps..]);
            }
        }
    }

    // Two neighbouring bands at once. A group's sums for them are two lanes of an IqVector, which starts at sums[16 group].
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumChunks(ReadOnlySpan<float> sums, ReadOnlySpan<int> places, ReadOnlySpan<IqVector> steering, int[] chunkEnds)
    {
        ref float sum = ref MemoryMarshal.GetReference(sums);
        for (int chunk = 0, group = 0; chunk < chunkEnds.Length; chunk++)
        {
            Vector256<float> lowerI = default, lowerMinusI = default, lowerQ = default, upperI = default, upperMinusI = default, upperQ = default;
            for (int end = chunkEnds[chunk]; group < end; group++, sum = ref Unsafe.Add(ref sum, 2 * IqVector.Lanes))
            {
                var (cos, sin) = steering[places[group]];
                Vector256<float> i = Vector256.Create(sum), q = Vector256.Create(Unsafe.Add(ref sum, IqVector.Lanes));
                lowerI = Vector256.MultiplyAddEstimate(i, cos, lowerI);
                lowerMinusI = Vector256.MultiplyAddEstimate(q, sin, lowerMinusI);
                lowerQ += Vector256.MultiplyAddEstimate(i, sin, q * cos);
                (i, q) = (Vector256.Create(Unsafe.Add(ref sum, 1)), Vector256.Create(Unsafe.Add(ref sum, IqVector.Lanes + 1)));
                upperI = Vector256.MultiplyAddEstimate(i, cos, upperI);
                upperMinusI = Vector256.MultiplyAddEstimate(q, sin, upperMinusI);
                upperQ += Vector256.MultiplyAddEstimate(i, sin, q * cos);
            }

            lowerChunks[chunk] = new(lowerI - lowerMinusI, lowerQ);
            upperChunks[chunk] = new(upperI - upperMinusI, upperQ);
        }
    }

    // A step up and the same step down share their products with the cosine and the sine.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSteps(int chunks, Iq[] stepTurns, Span<Vector256<float>> lowerBand, Span<Vector256<float>> upperBand)
    {
        int pairs = grid.StepPairs;
        ReadOnlySpan<IqVector> lower = lowerChunks.AsSpan(0, chunks), upper = upperChunks.AsSpan(0, chunks);
        for (int step = 0; step < pairs; step++)
        {
            var turns = stepTurns.AsSpan(step * chunks, chunks);
            Vector256<float> lowerIc = default, lowerQc = default, lowerIs = default, lowerQs = default;
            Vector256<float> upperIc = default, upperQc = default, upperIs = default, upperQs = default;
            for (int chunk = 0; chunk < turns.Length; chunk++)
            {
                Vector256<float> cos = Vector256.Create(turns[chunk].I), sin = Vector256.Create(turns[chunk].Q);
                var (i, q) = lower[chunk];
                lowerIc = Vector256.MultiplyAddEstimate(i, cos, lowerIc);
                lowerQc = Vector256.MultiplyAddEstimate(q, cos, lowerQc);
                lowerIs = Vector256.MultiplyAddEstimate(i, sin, lowerIs);
                lowerQs = Vector256.MultiplyAddEstimate(q, sin, lowerQs);
                (i, q) = upper[chunk];
                upperIc = Vector256.MultiplyAddEstimate(i, cos, upperIc);
                upperQc = Vector256.MultiplyAddEstimate(q, cos, upperQc);
                upperIs = Vector256.MultiplyAddEstimate(i, sin, upperIs);
                upperQs = Vector256.MultiplyAddEstimate(q, sin, upperQs);
            }

            lowerBand[pairs + step] += new IqVector(lowerIc + lowerQs, lowerQc - lowerIs).Power;
            lowerBand[pairs - 1 - step] += new IqVector(lowerIc - lowerQs, lowerQc + lowerIs).Power;
            upperBand[pairs + step] += new IqVector(upperIc + upperQs, upperQc - upperIs).Power;
            upperBand[pairs - 1 - step] += new IqVector(upperIc - upperQs, upperQc + upperIs).Power;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PickPeaks(Span<Peak> peaks, double scale)
    {
        for (int frequency = 0; frequency < ridge.Length; frequency++)
        {
            var best = energies[frequency];
            for (int i = frequency + ridge.Length; i < energies.Length; i += ridge.Length)
            {
                best = Vector256.MaxNative(best, energies[i]);
            }

            var half = Vector128.MaxNative(best.GetLower(), best.GetUpper());
            half = Vector128.MaxNative(half, Vector128.Shuffle(half, Vector128.Create(2, 3, 0, 1)));
            ridge[frequency] = Vector128.MaxNative(half, Vector128.Shuffle(half, Vector128.Create(1, 0, 3, 2))).ToScalar();
        }

        peaks.Clear();
        for (int frequency = 0; frequency < ridge.Length; frequency++)
        {
            float height = ridge[frequency];
            if (height * scale > peaks[^1].Energy
                && height >= ridge[Math.Max(frequency - 1, 0)] && height >= ridge[Math.Min(frequency + 1, ridge.Length - 1)])
            {
                int rank = peaks.Length - 1;
                for (; rank > 0 && peaks[rank - 1].Energy < height * scale; rank--)
                {
                    peaks[rank] = peaks[rank - 1];
                }

                peaks[rank] = new Peak(DelayOfRidge(frequency), grid.FrequencyHz(frequency), height * scale);
            }
        }
    }

    private double DelayOfRidge(int frequency)
    {
        int vector = 0, lane;
        while ((lane = Vector256.IndexOf(energies[(vector * ridge.Length) + frequency], ridge[frequency])) < 0)
        {
            vector++;
        }

        return grid.DelayS((vector * IqVector.Lanes) + lane);
    }
}
