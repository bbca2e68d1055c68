using System.Collections.Concurrent;

namespace NbIotConformance.Phy.Coding;

/// <summary>Sub-block interleaving and bit selection from the whole circular buffer (TS 36.212 V19.3.0 5.1.4.1).</summary>
/// <remarks>Coded bits are d0, d1 and d2, one after another. E is the length of the rate-matched span, and rv is 0 to 3.</remarks>
public static class RateMatcher
{
    private const int Columns = 32;

    private static readonly ConcurrentDictionary<int, CircularBuffer> Buffers = new();

    // Table 5.1.4-1.
    private static ReadOnlySpan<byte> ColumnOrder =>
        [0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30, 1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31];

    /// <summary>Fills <paramref name="matched"/> with bits, or with their soft values.</summary>
    public static void Select<T>(ReadOnlySpan<T> coded, int rv, Span<T> matched)
    {
        var (places, starts) = Buffers.GetOrAdd(coded.Length / 3, Build);
        for (int i = 0, at = starts[rv]; i < matched.Length; i++, at = at + 1 == places.Length ? 0 : at + 1)
        {
            matched[i] = coded[places[at]];
        }
    }

    /// <summary>The inverse: adds each soft value to that of the coded bit which it carries.</summary>
    public static void Combine(ReadOnlySpan<float> matched, int rv, Span<float> coded)
    {
        var (places, starts) = Buffers.GetOrAdd(coded.Length / 3, Build);
        for (int i = 0, at = starts[rv]; i < matched.Length; i++, at = at + 1 == places.Length ? 0 : at + 1)
        {
            coded[places[at]] += matched[i];
        }
    }

    private static CircularBuffer Build(int streamBits)
    {
        int rows = (streamBits + Columns - 1) / Columns;
        int size = rows * Columns;
        int dummies = size - streamBits;
        int Place(int stream, int padded) => padded < dummies ? -1 : (stream * streamBits) + padded - dummies;

        var w = new int[3 * size];
        for (int k = 0; k < size; k++)
        {
            int padded = ColumnOrder[k / rows] + (Columns * (k % rows));
            w[k] = Place(0, padded);
            w[size + (2 * k)] = Place(1, padded);
            w[size + (2 * k) + 1] = Place(2, (padded + 1) % size);
        }

        // k0 counts the dummies too.
        return new(
            [.. w.Where(place => place >= 0)],
            [.. Enumerable.Range(0, 4).Select(rv => w.Take(rows * ((24 * rv) + 2)).Count(place => place >= 0))]);
    }

    // The coded bit at each position that is not a dummy, and the position at which each rv starts.
    private sealed record CircularBuffer(int[] Places, int[] Starts);
}
