using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Receivers.Simd;

namespace NbIotConformance.Receivers.Nprach.FrontEnd;

/// <summary>The DFT of one symbol at the resource's subcarriers alone: a pruned FFT.</summary>
/// <remarks>
/// A symbol of N samples is written as 16 rows of L columns, so that n = L m + l. With W(x) = exp(-j 2 pi x), subcarrier k gets
///
///     X(k) = sum over l of W((k + 1/2) l / N) F(k mod 16, l),    where F(r, l) = sum over m of x(L m + l) W((r + 1/2) m / 16)
///
/// F is a 16-point FFT down each column, four columns at a time. The outer sum is taken only for the subcarriers that are wanted.
/// </remarks>
internal sealed class SymbolTransform
{
    private const int Rows = 16;
    private const int Radix = 4;
    private const int ColumnsPerVector = 4;

    // What turns inputs 1 to 3 of a butterfly: once for the first stage, and then for each butterfly of the second.
    private readonly AlignedArray<Twiddle> butterflyTurns = new([
        .. from turns in new[] { 4.0 / 32, 1.0 / 32, 3.0 / 32, 5.0 / 32, 7.0 / 32 }
           from input in Enumerable.Range(1, Radix - 1)
           select Twiddle.Of(_ => -turns * input)]);

    private readonly int vectors;
    private readonly int lowestTone;
    private readonly AlignedArray<Twiddle> columnTurns;
    private readonly AlignedArray<Vector256<float>> halfway = new(Rows);

    // F, by vector of columns and then by r.
    private readonly AlignedArray<Vector256<float>> spectra;

    public SymbolTransform(Occasion occasion)
    {
        (vectors, lowestTone) = (occasion.SymbolSamples / Rows / ColumnsPerVector, occasion.LowestTone);
        spectra = new(vectors * Rows);
        columnTurns = new(occasion.Preambles * vectors);
        for (int i = 0; i < columnTurns.Span.Length; i++)
        {
            // By pair of subcarriers, vector of columns, and subcarrier of the pair.
            double turnsPerSample = occasion.ToneHz((i / (2 * vectors) * 2) + (i % 2)) / occasion.SampleRateHz;
            int first = i / 2 % vectors * ColumnsPerVector;
            columnTurns.Span[i] = Twiddle.Of(column => -turnsPerSample * (first + column));
        }
    }

    /// <summary>Writes a row of cells for each whole symbol in the window. Phases count from the window's first sample.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<Iq> window, Span<Iq> rows)
    {
        var input = MemoryMarshal.Cast<Iq, Vector256<float>>(window);
        var output = MemoryMarshal.Cast<Iq, Vector128<float>>(rows);
        int length = vectors * Rows, pairs = columnTurns.Span.Length / vectors / 2;

        // Every subcarrier lies half a spacing off the grid, so it changes sign from one symbol to the next.
        for (float sign = 1; !input.IsEmpty; input = input[length..], output = output[pairs..], sign = -sign)
        {
            TransformColumns(input[..length]);
            SumColumns(sign, output[..pairs]);
        }
    }

    // A four-point DFT of inputs that are first turned by their twiddles.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Butterfly(ref Vector256<float> input, nint inputStride, ref Twiddle twiddles, ref Vector256<float> output)
    {
        var a = input;
        var b = twiddles.Times(Unsafe.Add(ref input, inputStride));
        var c = Unsafe.Add(ref twiddles, 1).Times(Unsafe.Add(ref input, 2 * inputStride));
        var d = Unsafe.Add(ref twiddles, 2).Times(Unsafe.Add(ref input, 3 * inputStride));
        Vector256<float> evenSum = a + c, evenDifference = a - c, oddSum = b + d;
        var oddDifferenceTimesJ = Swap(b - d) ^ Vector256.Create(-0f, 0, -0f, 0, -0f, 0, -0f, 0);
        output = evenSum + oddSum;
        Unsafe.Add(ref output, Radix) = evenDifference - oddDifferenceTimesJ;
        Unsafe.Add(ref output, 2 * Radix) = evenSum - oddSum;
        Unsafe.Add(ref output, 3 * Radix) = evenDifference + oddDifferenceTimesJ;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Swap(Vector256<float> pairs) => Vector256.Shuffle(pairs, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TransformColumns(ReadOnlySpan<Vector256<float>> symbol)
    {
        ref var twiddles = ref MemoryMarshal.GetReference(butterflyTurns.Span);
        ref var middle = ref MemoryMarshal.GetReference(halfway.Span);
        ref var output = ref MemoryMarshal.GetReference(spectra.Span);
        nint stride = vectors;
        for (nint vector = 0; vector < stride; vector++, output = ref Unsafe.Add(ref output, Rows))
        {
            ref var input = ref Unsafe.Add(ref MemoryMarshal.GetReference(symbol), vector);
            for (nint i = 0; i < Radix; i++)
            {
                Butterfly(ref Unsafe.Add(ref input, i * stride), Radix * stride, ref twiddles, ref Unsafe.Add(ref middle, i));
            }

            for (nint i = 0; i < Radix; i++)
            {
                Butterfly(
                    ref Unsafe.Add(ref middle, i * Radix), 1, ref Unsafe.Add(ref twiddles, (i + 1) * (Radix - 1)), ref Unsafe.Add(ref output, i));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumColumns(float sign, Span<Vector128<float>> pairs)
    {
        ref var turn = ref MemoryMarshal.GetReference(columnTurns.Span);
        ref var first = ref MemoryMarshal.GetReference(spectra.Span);
        nint tone = lowestTone, end = vectors * Rows;
        foreach (ref var pair in pairs)
        {
            ref var lowerRow = ref Unsafe.Add(ref first, tone++ & (Rows - 1));
            ref var upperRow = ref Unsafe.Add(ref first, tone++ & (Rows - 1));
            Vector256<float> lower = default, upper = default;
            for (nint i = 0; i < end; i += Rows, turn = ref Unsafe.Add(ref turn, 2))
            {
                lower += turn.Times(Unsafe.Add(ref lowerRow, i));
                upper += Unsafe.Add(ref turn, 1).Times(Unsafe.Add(ref upperRow, i));
            }

            // Each sum still lies in four columns.
            var lowerFirst = Vector256.Create(-1, -1, 0, 0, -1, -1, 0, 0).AsSingle();
            var halves = Vector256.ConditionalSelect(lowerFirst, lower, upper)
                + Vector256.Shuffle(Vector256.ConditionalSelect(lowerFirst, upper, lower), Vector256.Create(2, 3, 0, 1, 6, 7, 4, 5));
            pair = (halves.GetLower() + halves.GetUpper()) * sign;
        }
    }

    // Four phasors, laid out so that multiplying four samples by them takes one shuffle.
    private readonly struct Twiddle(Vector256<float> cos, Vector256<float> signedSin)
    {
        public static Twiddle Of(Func<int, double> turns)
        {
            Iq a = Iq.FromTurns(turns(0)), b = Iq.FromTurns(turns(1)), c = Iq.FromTurns(turns(2)), d = Iq.FromTurns(turns(3));
            return new(Vector256.Create(a.I, a.I, b.I, b.I, c.I, c.I, d.I, d.I), Vector256.Create(-a.Q, a.Q, -b.Q, b.Q, -c.Q, c.Q, -d.Q, d.Q));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector256<float> Times(Vector256<float> samples) => Vector256.MultiplyAddEstimate(Swap(samples), signedSin, samples * cos);
    }
}
