using System.Numerics.Tensors;
using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Sequences;

namespace NbIotConformance.Phy.Downlink;

/// <summary>Takes one block from its payload to the elements of its subframes. The stages can be read until the next. For one thread.</summary>
public sealed class ChannelMapper
{
    private const float HalfPower = 0.70710678f;

    private ScratchBuffer<byte> withCrc;
    private ScratchBuffer<byte> coded;
    private ScratchBuffer<byte> matched;
    private ScratchBuffer<byte> scrambled;
    private ScratchBuffer<Iq> symbols;
    private CodeWordFormat format;
    private int? modulatedSeed;

    public ReadOnlySpan<byte> WithCrc => withCrc.Take(format.BlockBits);

    public ReadOnlySpan<byte> Coded => coded.Take(ConvolutionalCode.Streams * format.BlockBits);

    public ReadOnlySpan<byte> RateMatched => matched.Take(format.MatchedBits);

    public void Encode(CodeWordFormat codeWord, ReadOnlySpan<byte> payload)
    {
        (format, modulatedSeed) = (codeWord, null);
        var block = withCrc.Take(format.BlockBits);
        Bits.Unpack(payload, block[..format.PayloadBits]);
        format.AttachCrc(block);
        ConvolutionalCode.Encode(block, coded.Take(ConvolutionalCode.Streams * block.Length));
        ConvolutionalCode.RateMatch(Coded, matched.Take(format.MatchedBits));
    }

    /// <summary>The code word under one scrambling sequence. It lasts until the next call.</summary>
    public ReadOnlySpan<byte> Scrambled(int seed)
    {
        var bits = scrambled.Take(format.MatchedBits);
        new GoldSequence(seed).Fill(bits);
        TensorPrimitives.Xor(bits, RateMatched, bits);
        return bits;
    }

    /// <summary>Puts symbols on the listed elements of a subframe, on two ports by SFBC (TS 36.211 V19.3.0 6.3.4.3).</summary>
    /// <param name="values">One for each element.</param>
    /// <param name="elements">An even number.</param>
    /// <param name="grid">One port after another.</param>
    internal static void Precode(ReadOnlySpan<Iq> values, ReadOnlySpan<byte> elements, Span<Iq> grid)
    {
        var second = grid[SubframeGrid.Elements..];
        if (second.IsEmpty)
        {
            for (int i = 0; i < elements.Length; i++)
            {
                grid[elements[i]] = values[i];
            }

            return;
        }

        for (int i = 0; i < elements.Length; i += 2)
        {
            Iq even = values[i] * HalfPower, odd = values[i + 1] * HalfPower;
            (grid[elements[i]], second[elements[i]]) = (even, -odd.Conjugate());
            (grid[elements[i + 1]], second[elements[i + 1]]) = (odd, even.Conjugate());
        }
    }

    /// <summary>Writes the channel's elements of one subframe into <paramref name="grid"/>, which holds one port after another.</summary>
    internal void Map(ChannelSubframe subframe, Span<Iq> grid)
    {
        var elements = format.Elements;
        var codeWord = symbols.Take(format.Parts * elements.Length);
        if (modulatedSeed != subframe.ScramblingSeed)
        {
            modulatedSeed = subframe.ScramblingSeed;
            Constellation.Map(format.Modulation, Scrambled(subframe.ScramblingSeed), codeWord);
        }

        Precode(codeWord[(subframe.Part * elements.Length)..], elements, grid);
        for (int start = 0; start < grid.Length && subframe.RotationSeed is { } seed; start += SubframeGrid.Elements)
        {
            ElementRotation.Apply(seed, elements, grid[start..]);
        }
    }
}
