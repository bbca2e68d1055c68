using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Phy.Coding;

/// <summary>Max-log-MAP decoding of one of the turbo code's two encoders, with its eight states in the lanes of a vector.</summary>
/// <remarks>
/// Lane 4 s1 + 2 s2 + s3 holds a state. The two branches into a state, or out of it, differ in both input and parity,
/// so one metric and its negative serve both. Metrics are twice the log-likelihood.
/// </remarks>
internal sealed class ConstituentDecoder
{
    private const float Unreachable = -1e30f;

    // Block sizes are multiples of this.
    private const int StepsBetweenRescaling = 8;

    private ScratchBuffer<Vector256<float>> forward;
    private ScratchBuffer<Vector256<float>> backward;

    private interface IBranches
    {
        static abstract Vector256<float> AfterZero(Vector256<float> metrics);

        static abstract Vector256<float> AfterOne(Vector256<float> metrics);
    }

    private static Vector256<float> StateZero => Vector256.Create(Unreachable).WithElement(0, 0);

    // +1 where the branch with input 0 that leaves, or enters, a state has parity 0.
    private static Vector256<float> SignsOut => Vector256.Create(1f, 1, -1, -1, -1, -1, 1, 1);

    private static Vector256<float> SignsIn => Vector256.Create(1f, -1, -1, 1, 1, -1, -1, 1);

    /// <summary>Runs the trellis both ways, and writes what the code alone says of each input bit.</summary>
    /// <param name="inputs">Soft values of the K inputs, their a-priori values included.</param>
    /// <param name="parities">Soft values of the K parity bits.</param>
    /// <param name="tail">Soft values of the input and parity of each closing step.</param>
    /// <param name="extrinsic">K values.</param>
    public void Decode(ReadOnlySpan<float> inputs, ReadOnlySpan<float> parities, ReadOnlySpan<float> tail, Span<float> extrinsic)
    {
        var end = StateZero;
        for (int step = TurboEncoder.TailSteps - 1; step >= 0; step--)
        {
            end = StepBack(end, tail[2 * step], tail[(2 * step) + 1]);
        }

        Recurse(inputs, parities[..inputs.Length], end, forward.Take(inputs.Length), backward.Take(inputs.Length));
        Compare<ByInput>(parities[..inputs.Length], extrinsic);
    }

    /// <summary>After <see cref="Decode"/> with the same inputs: what the code alone says of each parity bit.</summary>
    public void ParityExtrinsic(ReadOnlySpan<float> inputs, Span<float> extrinsic) => Compare<ByParity>(inputs, extrinsic);

    // Each recursion waits on its own last result, so running both in one loop costs no more than one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Recurse(
        ReadOnlySpan<float> inputs, ReadOnlySpan<float> parities, Vector256<float> beta, Span<Vector256<float>> alphas, Span<Vector256<float>> betas)
    {
        var alpha = StateZero;
        for (int k = 0, back = inputs.Length - 1; k < inputs.Length; k++, back--)
        {
            alphas[k] = alpha;
            betas[back] = beta;
            alpha = StepOn(alpha, inputs[k], parities[k]);
            beta = StepBack(beta, inputs[back], parities[back]);
            if ((k & (StepsBetweenRescaling - 1)) == StepsBetweenRescaling - 1)
            {
                alpha -= Vector256.Shuffle(alpha, Vector256<int>.Zero);
                beta -= Vector256.Shuffle(beta, Vector256<int>.Zero);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> StepOn(Vector256<float> alpha, float input, float parity)
    {
        var branch = Vector256.MultiplyAddEstimate(SignsIn, Vector256.Create(parity), Vector256.Create(input));
        return Vector256.MaxNative(
            Vector256.Shuffle(alpha, Vector256.Create(0, 3, 4, 7, 1, 2, 5, 6)) + branch,
            Vector256.Shuffle(alpha, Vector256.Create(1, 2, 5, 6, 0, 3, 4, 7)) - branch);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> StepBack(Vector256<float> beta, float input, float parity)
    {
        var branch = Vector256.MultiplyAddEstimate(SignsOut, Vector256.Create(parity), Vector256.Create(input));
        return Vector256.MaxNative(ByInput.AfterZero(beta) + branch, ByInput.AfterOne(beta) - branch);
    }

    // The best path on which a step's bit is 0 against the best on which it is 1, given the soft value of the step's other bit.
    // Four steps share the work of finding maxima across lanes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compare<TBranches>(ReadOnlySpan<float> others, Span<float> extrinsic)
        where TBranches : struct, IBranches
    {
        var alphas = forward.Take(others.Length);
        var betas = backward.Take(others.Length);
        var output = MemoryMarshal.Cast<float, Vector128<float>>(extrinsic[..others.Length]);
        for (int i = 0; i < output.Length; i++)
        {
            var a = alphas.Slice(4 * i, 4);
            var b = betas.Slice(4 * i, 4);
            var other = others.Slice(4 * i, 4);
            var best = MergePairs(
                MergeNeighbours(Paths<TBranches>(a[0], b[0], other[0]), Paths<TBranches>(a[1], b[1], other[1])),
                MergeNeighbours(Paths<TBranches>(a[2], b[2], other[2]), Paths<TBranches>(a[3], b[3], other[3])));
            output[i] = (best.GetLower() - best.GetUpper()) * 0.5f;
        }
    }

    // Four candidates for a 0 in the lower half, and four for a 1 in the upper.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Paths<TBranches>(Vector256<float> alpha, Vector256<float> beta, float other)
        where TBranches : struct, IBranches
    {
        var branch = SignsOut * other;
        var zeros = alpha + branch + TBranches.AfterZero(beta);
        var ones = alpha - branch + TBranches.AfterOne(beta);
        return Vector256.MaxNative(zeros.WithUpper(ones.GetLower()), ones.WithLower(zeros.GetUpper()));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> MergeNeighbours(Vector256<float> even, Vector256<float> odd)
    {
        var mask = Vector256.Create(-1, 0, -1, 0, -1, 0, -1, 0).AsSingle();
        var crossed = Vector256.Shuffle(Vector256.ConditionalSelect(mask, odd, even), Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6));
        return Vector256.MaxNative(Vector256.ConditionalSelect(mask, even, odd), crossed);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> MergePairs(Vector256<float> first, Vector256<float> second)
    {
        var mask = Vector256.Create(-1, -1, 0, 0, -1, -1, 0, 0).AsSingle();
        var crossed = Vector256.Shuffle(Vector256.ConditionalSelect(mask, second, first), Vector256.Create(2, 3, 0, 1, 6, 7, 4, 5));
        return Vector256.MaxNative(Vector256.ConditionalSelect(mask, first, second), crossed);
    }

    // For each state, the metric of the state that follows an input of 0 or 1.
    private readonly struct ByInput : IBranches
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<float> AfterZero(Vector256<float> metrics) => Vector256.Shuffle(metrics, Vector256.Create(0, 4, 5, 1, 2, 6, 7, 3));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<float> AfterOne(Vector256<float> metrics) => Vector256.Shuffle(metrics, Vector256.Create(4, 0, 1, 5, 6, 2, 3, 7));
    }

    // The same for a parity of 0 or 1.
    private readonly struct ByParity : IBranches
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<float> AfterZero(Vector256<float> metrics) => Vector256.Shuffle(metrics, Vector256.Create(0, 4, 1, 5, 6, 2, 7, 3));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Vector256<float> AfterOne(Vector256<float> metrics) => Vector256.Shuffle(metrics, Vector256.Create(4, 0, 5, 1, 2, 6, 3, 7));
    }
}
