using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Nprach.FrontEnd;

/// <summary>The resource in time and frequency: one cell for each antenna, group, symbol and subcarrier.</summary>
/// <remarks>
/// Only the resource's subcarriers are wanted, so a direct transform of twelve at a time beats an FFT. It works in blocks
/// of 64 samples, which keeps its table in the first-level cache at every rate.
/// </remarks>
internal sealed class ToneGrid
{
    private const int Block = 64;
    private const int TonesPerPass = 12;

    private readonly Occasion occasion;
    private readonly AlignedArray<Iq> kernels;
    private readonly Iq[] blockTurns;
    private readonly Iq[] alignment;
    private readonly Iq[] folded;
    private ScratchBuffer<Iq> cells;
    private ScratchBuffer<float> rowPowers;

    /// <summary>With <paramref name="sumSymbols"/>, the symbols of a group are added up first, and the group has one row of cells.</summary>
    public ToneGrid(Occasion occasion, bool sumSymbols)
    {
        this.occasion = occasion;
        Symbols = sumSymbols ? 1 : occasion.Format.Symbols;
        folded = new Iq[occasion.SymbolSamples];
        int tones = occasion.Preambles;
        double sampleS = 1.0 / occasion.SampleRateHz;
        kernels = new([.. from pass in Enumerable.Range(0, tones / TonesPerPass)
                          from n in Enumerable.Range(0, Block)
                          from tone in Enumerable.Range(pass * TonesPerPass, TonesPerPass)
                          select Undo(tone, n * sampleS)]);
        blockTurns = [.. from block in Enumerable.Range(0, Symbols * occasion.SymbolSamples / Block)
                         from tone in Enumerable.Range(0, tones)
                         select Undo(tone, block * Block * sampleS)];

        // At low rates a prefix can end between two samples.
        alignment = [.. from g in Enumerable.Range(0, occasion.Groups)
                        from tone in Enumerable.Range(0, tones)
                        select Undo(tone, (occasion.FirstSamples[g] * sampleS) - occasion.OriginsS[g])];

        Iq Undo(int tone, double timeS) => Iq.FromTurns(-occasion.ToneHz(tone) * timeS);
    }

    /// <summary>The rows of cells in each group.</summary>
    public int Symbols { get; }

    public int Antennas { get; private set; }

    /// <summary>The cells of one preamble on one antenna.</summary>
    public int CellsPerPreamble => occasion.Groups * Symbols;

    /// <summary>A row of subcarriers for each symbol of each group. Phases count from the group's first sample.</summary>
    public Span<Iq> Cells(int antenna)
    {
        int length = CellsPerPreamble * occasion.Preambles;
        return cells.Take(Antennas * length).Slice(antenna * length, length);
    }

    public void Analyse(CleanSamples samples)
    {
        Antennas = samples.Antennas;
        int tones = occasion.Preambles, length = occasion.Format.Symbols * occasion.SymbolSamples;
        for (int antenna = 0; antenna < Antennas; antenna++)
        {
            var output = Cells(antenna);
            output.Clear();
            for (int group = 0; group < occasion.Groups; group++)
            {
                var window = samples.Antenna(antenna).Slice(occasion.FirstSamples[group], length);
                Transform(Symbols < occasion.Format.Symbols ? Fold(window) : window, output.Slice(group * Symbols * tones, Symbols * tones));
            }
        }
    }

    /// <summary>Writes one preamble's cells on one antenna, group by group, with phases that count from the end of the prefix.</summary>
    public void Gather(int preamble, int antenna, float gain, Span<Iq> own)
    {
        var input = Cells(antenna);
        var places = occasion.Places(preamble);
        int tones = occasion.Preambles, start = occasion.BandStart(preamble), symbols = Symbols;
        for (int group = 0, row = 0; group < places.Length; group++)
        {
            int tone = start + places[group];
            var turn = alignment[(group * tones) + tone] * gain;
            for (int symbol = 0; symbol < symbols; symbol++, row++)
            {
                own[row] = input[(row * tones) + tone] * turn;
            }
        }
    }

    /// <summary>Writes the energy in each preamble's cells on one antenna.</summary>
    public void MeasureEnergies(int antenna, Span<double> energies)
    {
        int width = 2 * occasion.Preambles;
        var input = MemoryMarshal.Cast<Iq, Vector256<float>>(Cells(antenna));
        var squares = rowPowers.TakeCleared(occasion.Groups * width);
        var sums = MemoryMarshal.Cast<float, Vector256<float>>(squares);
        int vectors = width / Vector256<float>.Count;
        for (int row = 0; row < CellsPerPreamble; row++)
        {
            var from = input.Slice(row * vectors, vectors);
            var to = sums.Slice(row / Symbols * vectors, vectors);
            for (int i = 0; i < from.Length; i++)
            {
                to[i] = Vector256.MultiplyAddEstimate(from[i], from[i], to[i]);
            }
        }

        for (int preamble = 0; preamble < energies.Length; preamble++)
        {
            var places = occasion.Places(preamble);
            double energy = 0;
            for (int group = 0, start = 2 * occasion.BandStart(preamble); group < places.Length; group++, start += width)
            {
                energy += squares[start + (2 * places[group])] + squares[start + (2 * places[group]) + 1];
            }

            energies[preamble] = energy;
        }
    }

    // Every subcarrier lies half a spacing off the grid, so it changes sign from one symbol to the next.
    private ReadOnlySpan<Iq> Fold(ReadOnlySpan<Iq> window)
    {
        var sum = IqMath.Floats(folded.AsSpan());
        var input = IqMath.Floats(window);
        TensorPrimitives.Subtract(input[..sum.Length], input.Slice(sum.Length, sum.Length), sum);
        for (int symbol = 2; symbol < occasion.Format.Symbols; symbol++)
        {
            IqMath.MultiplyAdd(window.Slice(symbol * folded.Length, folded.Length), new Iq(symbol % 2 == 0 ? 1 : -1, 0), folded);
        }

        return folded;
    }

    private void Transform(ReadOnlySpan<Iq> window, Span<Iq> rows)
    {
        int tones = occasion.Preambles, blocksPerSymbol = occasion.SymbolSamples / Block;
        for (int block = 0; block < window.Length / Block; block++)
        {
            for (int tone = 0; tone < tones; tone += TonesPerPass)
            {
                AddBlock(
                    window.Slice(block * Block, Block),
                    MemoryMarshal.Cast<Iq, Vector256<float>>(kernels.Span.Slice(tone * Block, TonesPerPass * Block)),
                    MemoryMarshal.Cast<Iq, Vector256<float>>(blockTurns.AsSpan((block * tones) + tone, TonesPerPass)),
                    MemoryMarshal.Cast<Iq, Vector256<float>>(rows.Slice((block / blocksPerSymbol * tones) + tone, TonesPerPass)));
            }
        }
    }

    // The kernel has three vectors for each sample. The real and imaginary parts of the samples are summed apart.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddBlock(
        ReadOnlySpan<Iq> block, ReadOnlySpan<Vector256<float>> kernel, ReadOnlySpan<Vector256<float>> turns, Span<Vector256<float>> sums)
    {
        Vector256<float> i0 = default, i1 = default, i2 = default, q0 = default, q1 = default, q2 = default;
        ref var row = ref MemoryMarshal.GetReference(kernel);
        foreach (ref readonly var sample in block)
        {
            Vector256<float> i = Vector256.Create(sample.I), q = Vector256.Create(sample.Q);
            Vector256<float> k0 = row, k1 = Unsafe.Add(ref row, 1), k2 = Unsafe.Add(ref row, 2);
            i0 = Vector256.MultiplyAddEstimate(i, k0, i0);
            i1 = Vector256.MultiplyAddEstimate(i, k1, i1);
            i2 = Vector256.MultiplyAddEstimate(i, k2, i2);
            q0 = Vector256.MultiplyAddEstimate(q, k0, q0);
            q1 = Vector256.MultiplyAddEstimate(q, k1, q1);
            q2 = Vector256.MultiplyAddEstimate(q, k2, q2);
            row = ref Unsafe.Add(ref row, 3);
        }

        sums[0] += Multiply(i0 + TimesJ(q0), turns[0]);
        sums[1] += Multiply(i1 + TimesJ(q1), turns[1]);
        sums[2] += Multiply(i2 + TimesJ(q2), turns[2]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> TimesJ(Vector256<float> pairs) =>
        Vector256.Shuffle(pairs, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6)) * Vector256.Create(-1f, 1, -1, 1, -1, 1, -1, 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Multiply(Vector256<float> left, Vector256<float> right) =>
        (left * Vector256.Shuffle(right, Vector256.Create(0, 0, 2, 2, 4, 4, 6, 6)))
        + (TimesJ(left) * Vector256.Shuffle(right, Vector256.Create(1, 1, 3, 3, 5, 5, 7, 7)));
}
