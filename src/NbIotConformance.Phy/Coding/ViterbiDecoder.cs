using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Phy.Coding;

/// <summary>Decodes <see cref="ConvolutionalCode"/>, with its 64 states in four vectors of 16-bit metrics. For one thread.</summary>
/// <remarks>
/// The starting state of a tail-biting code is unknown, so the decoder runs round the block: it starts before the first bit with all states
/// equal, and ends past the last. A state holds the latest six inputs, the newest lowest. States j and j + 32 both lead to 2j and 2j + 1.
/// Every generator has its first and last tap, so those four branches have one metric but for its sign.
/// </remarks>
public sealed class ViterbiDecoder
{
    private const int Lanes = 16, Butterflies = 32;

    // Survivors of the highest code rate, 0.78, merge well within this many steps.
    private const int Overlap = 128;

    // Two metrics differ by at most 2 x 18 soft values, and move by at most 3 in a step. That fits 16 bits between two normalisations.
    private const float LargestSoft = 511;
    private const int StepsPerNormalisation = 8;

    // For each stream, the sign of its output on the branches from state j to 2j: for j = 0 to 15, and then 16 to 31.
    private static readonly Vector256<short>[] Signs =
    [
        .. from stream in Enumerable.Range(0, ConvolutionalCode.Streams)
           from half in Enumerable.Range(0, Butterflies).Chunk(Lanes)
           select Vector256.Create(Array.ConvertAll(half, j => (short)(1 - (2 * ConvolutionalCode.Output(stream, 2 * j))))),
    ];

    private ScratchBuffer<short> quantised;
    private ScratchBuffer<ulong> decisions;

    /// <summary>Returns false, and all zeros, if the soft values hold no information.</summary>
    /// <param name="coded">d0, d1 and d2, one after another, at any scale. Positive stands for 0.</param>
    /// <param name="block">Takes the decoded bits, one to a byte.</param>
    public bool Decode(ReadOnlySpan<float> coded, Span<byte> block)
    {
        float scale = LargestSoft / Math.Abs(TensorPrimitives.MaxMagnitude(coded));
        if (!float.IsNormal(scale))
        {
            block.Clear();
            return false;
        }

        var soft = quantised.Take(coded.Length);
        for (int i = 0; i < soft.Length; i++)
        {
            soft[i] = (short)MathF.Round(coded[i] * scale);
        }

        var survivors = decisions.Take(block.Length + (2 * Overlap));
        TraceBack(survivors, Advance(soft, survivors), block);
        return true;
    }

    // Returns the best final state. Bit j of a step's decisions is set if state 2j came from j + 32, and bit 32 + j if state 2j + 1 did.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Advance(ReadOnlySpan<short> soft, Span<ulong> survivors)
    {
        int length = soft.Length / ConvolutionalCode.Streams, bit = (length - (Overlap % length)) % length;
        ReadOnlySpan<Vector256<short>> signs = Signs;
        Vector256<short> from0 = default, from16 = default, from32 = default, from48 = default;
        for (int step = 0; step < survivors.Length; step++, bit = bit + 1 == length ? 0 : bit + 1)
        {
            var (d0, d1, d2) = (Vector256.Create(soft[bit]), Vector256.Create(soft[length + bit]), Vector256.Create(soft[(2 * length) + bit]));
            var low = Butterfly(from0, from32, (d0 * signs[0]) + (d1 * signs[2]) + (d2 * signs[4]));
            var high = Butterfly(from16, from48, (d0 * signs[1]) + (d1 * signs[3]) + (d2 * signs[5]));
            (from0, from16, from32, from48) = (low.First, low.Second, high.First, high.Second);
            survivors[step] = low.Decisions | (high.Decisions << Lanes);
            if (step % StepsPerNormalisation == 0)
            {
                var origin = Vector256.Create(from0.ToScalar());
                (from0, from16, from32, from48) = (from0 - origin, from16 - origin, from32 - origin, from48 - origin);
            }
        }

        ReadOnlySpan<Vector256<short>> metrics = [from0, from16, from32, from48];
        var ofStates = MemoryMarshal.Cast<Vector256<short>, short>(metrics);
        return ofStates.IndexOf(TensorPrimitives.Max(ofStates));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector256<short> First, Vector256<short> Second, ulong Decisions) Butterfly(
        Vector256<short> lower, Vector256<short> upper, Vector256<short> branch)
    {
        var even = Vector256.Max(lower + branch, upper - branch).AsUInt16();
        var odd = Vector256.Max(lower - branch, upper + branch).AsUInt16();
        ulong evenFromUpper = Vector256.GreaterThan(upper - branch, lower + branch).ExtractMostSignificantBits();
        ulong oddFromUpper = Vector256.GreaterThan(upper + branch, lower - branch).ExtractMostSignificantBits();

        // Widening puts each even state beside its odd one.
        return (
            (Vector256.WidenLower(even) | (Vector256.WidenLower(odd) << 16)).AsInt16(),
            (Vector256.WidenUpper(even) | (Vector256.WidenUpper(odd) << 16)).AsInt16(),
            evenFromUpper | (oddFromUpper << Butterflies));
    }

    private static void TraceBack(ReadOnlySpan<ulong> survivors, int state, Span<byte> block)
    {
        for (int step = survivors.Length - 1; step >= Overlap; step--)
        {
            int input = state & 1, butterfly = state >> 1;
            if (step - Overlap < block.Length)
            {
                block[step - Overlap] = (byte)input;
            }

            state = butterfly + (Butterflies * (int)((survivors[step] >> ((Butterflies * input) + butterfly)) & 1));
        }
    }
}
