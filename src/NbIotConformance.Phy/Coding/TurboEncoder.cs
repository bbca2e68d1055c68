namespace NbIotConformance.Phy.Coding;

/// <summary>The rate 1/3 turbo code (TS 36.212 V19.3.0 5.1.3.2), on one bit to a byte.</summary>
public static class TurboEncoder
{
    /// <summary>Each encoder takes three steps back to state 0, and sends an input and a parity bit for each.</summary>
    public const int TailSteps = 3;

    /// <summary>D, the length of each of the streams d0, d1 and d2.</summary>
    public static int StreamBits(int blockBits) => blockBits + 4;

    /// <summary>The length of the three streams together.</summary>
    public static int CodedBits(int blockBits) => 3 * StreamBits(blockBits);

    /// <summary>Where a tail bit lies in the three streams (5.1.3.2.2).</summary>
    /// <param name="blockBits">K.</param>
    /// <param name="encoder">0 or 1.</param>
    /// <param name="bit">0 to 5: the input and then the parity of each step in turn.</param>
    public static int TailPlace(int blockBits, int encoder, int bit) => (bit % 3 * StreamBits(blockBits)) + blockBits + (2 * encoder) + (bit / 3);

    /// <summary>Writes d0, d1 and d2, one after another.</summary>
    public static void Encode(ReadOnlySpan<byte> block, Span<byte> coded)
    {
        var order = TurboInterleaver.Order(block.Length);
        int stream = StreamBits(block.Length);
        Register first = default, second = default;
        block.CopyTo(coded);
        for (int k = 0; k < block.Length; k++)
        {
            coded[stream + k] = first.Step(block[k]);
            coded[(2 * stream) + k] = second.Step(block[order[k]]);
        }

        Terminate(first, 0, block.Length, coded);
        Terminate(second, 1, block.Length, coded);
    }

    private static void Terminate(Register register, int encoder, int blockBits, Span<byte> coded)
    {
        for (int step = 0; step < TailSteps; step++)
        {
            byte input = register.Feedback;
            coded[TailPlace(blockBits, encoder, 2 * step)] = input;
            coded[TailPlace(blockBits, encoder, (2 * step) + 1)] = register.Step(input);
        }
    }

    // Feedback 1 + D^2 + D^3, forward 1 + D + D^3.
    private struct Register
    {
        private int s1, s2, s3;

        public readonly byte Feedback => (byte)(s2 ^ s3);

        public byte Step(byte input)
        {
            int fed = input ^ s2 ^ s3;
            int parity = fed ^ s1 ^ s3;
            (s1, s2, s3) = (fed, s1, s2);
            return (byte)parity;
        }
    }
}
