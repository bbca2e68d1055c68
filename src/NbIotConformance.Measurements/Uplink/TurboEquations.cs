using System.Numerics;
using System.Runtime.CompilerServices;
using NbIotConformance.Phy.Coding;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>A received bit: a bit of the turbo code, plus a sum of the unknown bits of the scrambler's seed.</summary>
/// <param name="Coded">Its place in the streams d0, d1 and d2.</param>
/// <param name="Seed">A mask of the unknowns.</param>
/// <param name="Soft">log P(0) / P(1).</param>
internal readonly record struct ReceivedBit(int Coded, ulong Seed, float Soft);

/// <summary>The CRC and the turbo code of TS 36.212 V19.3.0 5.1.1 and 5.1.3.2 as linear equations.</summary>
internal static class TurboEquations
{
    // A check is looked for within the steps that one mask can hold, and with at most this many parity bits.
    private const int Window = 60, MostParities = 16;

    /// <summary>For each coded bit in turn, a mask of the payload bits whose sum it is. Each mask starts after one word that is left free.</summary>
    public static ulong[][] Generator(int payloadBits)
    {
        int blockBits = payloadBits + Crc24.Length, stream = TurboEncoder.StreamBits(blockBits), words = 1 + LinearDecoder.WordsFor(payloadBits);
        var rows = new ulong[3 * stream][];
        for (int bit = 0; bit < blockBits; bit++)
        {
            rows[bit] = new ulong[words];
        }

        // Zeros in front of a block do not change its CRC.
        var impulse = new byte[payloadBits];
        impulse[0] = 1;
        for (int bit = 0; bit < payloadBits; bit++)
        {
            rows[bit][1 + (bit >> 6)] = 1UL << bit;
            for (uint crc = Crc24.Of(impulse.AsSpan(bit == 0 ? .. : ..^bit)); crc != 0; crc &= crc - 1)
            {
                rows[blockBits - 1 - BitOperations.TrailingZeroCount(crc)][1 + (bit >> 6)] |= 1UL << bit;
            }
        }

        for (int encoder = 0; encoder < 2; encoder++)
        {
            ulong[] s1 = new ulong[words], s2 = s1, s3 = s1;
            for (int k = 0; k < blockBits + TurboEncoder.TailSteps; k++)
            {
                var input = k >= blockBits ? Sum(s2, s3) : rows[encoder == 0 ? k : TurboInterleaver.Order(blockBits)[k]];
                var fed = Sum(input, s2, s3);
                var parity = Sum(fed, s1, s3);
                (s1, s2, s3) = (fed, s1, s2);
                if (k < blockBits)
                {
                    rows[((encoder + 1) * stream) + k] = parity;
                    continue;
                }

                rows[TurboEncoder.TailPlace(blockBits, encoder, 2 * (k - blockBits))] = input;
                rows[TurboEncoder.TailPlace(blockBits, encoder, (2 * (k - blockBits)) + 1)] = parity;
            }
        }

        return rows;
    }

    /// <summary>
    /// Sums of a few received bits in which the payload cancels, so that each is a noisy equation in the seed alone: two copies of one bit,
    /// or neighbouring inputs and outputs of one constituent encoder.
    /// </summary>
    public static List<(ulong Seed, float Soft)> Checks(ReadOnlySpan<ReceivedBit> bits, int blockBits)
    {
        int stream = TurboEncoder.StreamBits(blockBits);
        var (checks, surest) = (new List<(ulong, float)>(), new ReceivedBit[3 * stream]);
        foreach (var bit in bits)
        {
            ref var known = ref surest[bit.Coded];
            if (known.Soft != 0)
            {
                checks.Add((known.Seed ^ bit.Seed, SoftSum(known.Soft, bit.Soft)));
            }

            known = Math.Abs(bit.Soft) > Math.Abs(known.Soft) ? bit : known;
        }

        var permuted = Array.ConvertAll(TurboInterleaver.Order(blockBits).ToArray(), place => surest[place]);
        for (int encoder = 0; encoder < 2; encoder++)
        {
            ReadOnlySpan<ReceivedBit> inputs = encoder == 0 ? surest : permuted, parities = surest.AsSpan((encoder + 1) * stream, blockBits);
            for (int k = 0; k < blockBits; k++)
            {
                if (parities[k].Soft != 0 && FirstCheck(inputs[k..], parities[k..Math.Min(blockBits, k + Window)]) is { } check)
                {
                    checks.Add(check);
                }
            }
        }

        return checks;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong[] Sum(params ReadOnlySpan<ulong[]> rows)
    {
        var sum = new ulong[rows[0].Length];
        foreach (var row in rows)
        {
            LinearDecoder.Xor(sum, row);
        }

        return sum;
    }

    // log P(0) / P(1) of the sum of two bits.
    private static float SoftSum(float one, float other) => SoftDecisions.LogSum(0, one + other) - SoftDecisions.LogSum(one, other);

    // Runs the encoder on masks, with its state and the inputs that were not sent as unknowns, until the parity bits so far cancel those.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (ulong Seed, float Soft)? FirstCheck(ReadOnlySpan<ReceivedBit> inputs, ReadOnlySpan<ReceivedBit> parities)
    {
        Span<(ulong Inputs, ulong Parities, ulong Pivot)> basis = stackalloc (ulong, ulong, ulong)[MostParities];
        ulong s1 = 1UL << Window, s2 = s1 << 1, s3 = s1 << 2, unknown = s1 | s2 | s3;
        for (int step = 0, held = 0; step < parities.Length && held < MostParities; step++)
        {
            ulong fed = (1UL << step) ^ s2 ^ s3;
            (ulong Inputs, ulong Parities) row = (fed ^ s1 ^ s3, 1UL << step);
            (s1, s2, s3) = (fed, s1, s2);
            unknown |= inputs[step].Soft == 0 ? 1UL << step : 0;
            if (parities[step].Soft == 0)
            {
                continue;
            }

            foreach (var earlier in basis[..held])
            {
                row = (row.Inputs & earlier.Pivot) != 0 ? (row.Inputs ^ earlier.Inputs, row.Parities ^ earlier.Parities) : row;
            }

            if ((row.Inputs & unknown) != 0)
            {
                basis[held++] = (row.Inputs, row.Parities, 1UL << BitOperations.TrailingZeroCount(row.Inputs & unknown));
            }
            else if ((row.Parities & 1) != 0)
            {
                // A check without the first parity bit is found again from a later start.
                return Add(Add((0, 1e4f), inputs, row.Inputs), parities, row.Parities);
            }
        }

        return null;
    }

    private static (ulong Seed, float Soft) Add((ulong Seed, float Soft) sum, ReadOnlySpan<ReceivedBit> bits, ulong mask)
    {
        for (; mask != 0; mask &= mask - 1)
        {
            var bit = bits[BitOperations.TrailingZeroCount(mask)];
            sum = (sum.Seed ^ bit.Seed, SoftSum(sum.Soft, bit.Soft));
        }

        return sum;
    }
}
