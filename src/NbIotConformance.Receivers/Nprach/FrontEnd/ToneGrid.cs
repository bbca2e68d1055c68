using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Nprach.FrontEnd;

/// <summary>The resource in time and frequency: one cell for each antenna, group, symbol and subcarrier.</summary>
internal sealed class ToneGrid
{
    private readonly Occasion occasion;
    private readonly SymbolTransform transform;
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
        transform = new SymbolTransform(occasion);

        // At low rates a prefix can end between two samples. Every repetition starts on a sample, so one serves all.
        alignment = [.. from g in Enumerable.Range(0, occasion.Format.GroupsPerRepetition)
                        from tone in Enumerable.Range(0, tones)
                        select Undo(tone, (occasion.FirstSamples[g] * sampleS) - occasion.OriginsS[g])];

        Iq Undo(int tone, double timeS) => Iq.FromTurns(-occasion.ToneHz(tone) * timeS);
    }

    /// <summary>The rows of cells in each group.</summary>
    public int Symbols { get; }

    public int Antennas { get; private set; }

    /// <summary>The cells of one preamble on one antenna.</summary>
    public int CellsPerPreamble => occasion.Groups * Symbols;

    /// <summary>What makes a cell's phase count from the end of the prefix.</summary>
    public Iq Alignment(int group, int tone) => alignment[(group % occasion.Format.GroupsPerRepetition * occasion.Preambles) + tone];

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
            for (int group = 0; group < occasion.Groups; group++)
            {
                var window = samples.Antenna(antenna).Slice(occasion.FirstSamples[group], length);
                transform.Apply(Symbols < occasion.Format.Symbols ? Fold(window) : window, output.Slice(group * Symbols * tones, Symbols * tones));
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
            var turn = Alignment(group, tone) * gain;
            for (int symbol = 0; symbol < symbols; symbol++, row++)
            {
                own[row] = input[(row * tones) + tone] * turn;
            }
        }
    }

    /// <summary>Writes the energy in each preamble's cells on one antenna.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MeasureEnergies(int antenna, Span<double> energies)
    {
        int width = 2 * occasion.Preambles;
        var input = MemoryMarshal.Cast<Iq, Vector256<float>>(Cells(antenna));
        var squares = rowPowers.Take(occasion.Groups * width);
        var sums = MemoryMarshal.Cast<float, Vector256<float>>(squares);
        int vectors = width / Vector256<float>.Count;
        for (int group = 0, symbols = Symbols; group < occasion.Groups; group++)
        {
            var rows = input.Slice(group * symbols * vectors, symbols * vectors);
            for (int column = 0; column < vectors; column++)
            {
                Vector256<float> sum = default;
                for (int i = column; i < rows.Length; i += vectors)
                {
                    sum = Vector256.MultiplyAddEstimate(rows[i], rows[i], sum);
                }

                sums[(group * vectors) + column] = sum;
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
}
