using System.Collections.Concurrent;
using System.Numerics;

namespace NbIotConformance.Phy.Coding;

/// <summary>The tail-biting code of rate 1/3 with its rate matching (TS 36.212 V19.3.0 5.1.3.1 and 5.1.4.2).</summary>
/// <remarks>Coded bits are d0, d1 and d2, one after another. There are no redundancy versions.</remarks>
public static class ConvolutionalCode
{
    public const int Streams = 3;

    /// <summary>The earlier input bits on which an output depends.</summary>
    internal const int Memory = 6;

    private const int Columns = 32;

    private static readonly ConcurrentDictionary<int, int[]> Buffers = new();

    // The octal generators 133, 171 and 165 with their bits reversed, so that bit n weighs the input of n steps before.
    private static ReadOnlySpan<byte> Generators => [0b1101101, 0b1001111, 0b1010111];

    // Table 5.1.4-2.
    private static ReadOnlySpan<byte> ColumnOrder =>
        [1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31, 0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30];

    /// <summary>The inverse of <see cref="RateMatch"/>: adds each soft value to that of the coded bit which it carries.</summary>
    public static void Combine(ReadOnlySpan<float> matched, Span<float> coded)
    {
        int[] places = Buffers.GetOrAdd(coded.Length / Streams, Build);
        for (int i = 0, at = 0; i < matched.Length; i++, at = at + 1 == places.Length ? 0 : at + 1)
        {
            coded[places[at]] += matched[i];
        }
    }

    /// <summary>The output of a stream, where bit n of <paramref name="register"/> is the input of n steps before.</summary>
    internal static int Output(int stream, int register) => BitOperations.PopCount((uint)(register & Generators[stream])) & 1;

    internal static void Encode(ReadOnlySpan<byte> block, Span<byte> coded)
    {
        int register = 0;
        foreach (byte bit in block[^Memory..])
        {
            register = (register << 1) | bit;
        }

        for (int i = 0; i < block.Length; i++)
        {
            register = (register << 1) | block[i];
            for (int stream = 0; stream < Streams; stream++)
            {
                coded[(stream * block.Length) + i] = (byte)Output(stream, register);
            }
        }
    }

    /// <summary>Fills <paramref name="matched"/> from the start of the circular buffer.</summary>
    internal static void RateMatch(ReadOnlySpan<byte> coded, Span<byte> matched)
    {
        int[] places = Buffers.GetOrAdd(coded.Length / Streams, Build);
        for (int i = 0, at = 0; i < matched.Length; i++, at = at + 1 == places.Length ? 0 : at + 1)
        {
            matched[i] = coded[places[at]];
        }
    }

    // The coded bit at each position of the circular buffer that is not a dummy.
    private static int[] Build(int streamBits)
    {
        int rows = (streamBits + Columns - 1) / Columns, dummies = (rows * Columns) - streamBits;
        int[] interleaved =
        [
            .. Enumerable.Range(0, rows * Columns).Select(k => ColumnOrder[k / rows] + (Columns * (k % rows)) - dummies).Where(bit => bit >= 0),
        ];
        return [.. Enumerable.Range(0, Streams).SelectMany(stream => interleaved.Select(bit => (stream * streamBits) + bit))];
    }
}
