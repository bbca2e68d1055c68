using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Receivers.Nprach.FrontEnd;
using NbIotConformance.Receivers.Simd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>A 64-point inverse FFT, from the 36 subcarriers of FDD format 2 to delays that fill a symbol.</summary>
/// <remarks>
/// With place p = a + 8 b, delay d = u + 8 v and W(x) = exp(j 2 pi x), it is two rounds of eight-point transforms:
///
///     X(d) = sum over a of W(a v / 8) T(a, u),    where T(a, u) = W(a u / 64) x the sum over b of x(a + 8 b) W(b u / 8)
///
/// Each of those splits into two of four points, for its even and its odd outputs. A library's FFT cannot take eight inputs side by side.
/// </remarks>
internal sealed class DelayFft(Occasion occasion) : DelayTransform(Radix * Radix, occasion.SymbolS)
{
    public const int Places = 36;

    private const int Radix = 8;

    private readonly Iq[] twiddles = [.. Enumerable.Range(0, Radix * Radix).Select(i => Iq.FromTurns(i / Radix * (i % Radix) / 64.0))];

    // T, by a and then by u.
    private readonly AlignedArray<IqVector> halfway = new(Radix * Radix);

    public override double OriginS => DelayS(0);

    private static Vector256<float> RootHalf => Vector256.Create(0.70710678f);

    private static Vector256<float> MinusRootHalf => Vector256.Create(-0.70710678f);

    public override void AddEnergies(ReadOnlySpan<IqVector> sums, Span<Vector256<float>> energies)
    {
        FirstRound(sums[..Places]);
        SecondRound(halfway.Span, energies[..(Radix * Radix)]);
    }

    // Places from 36 on are empty, so b ends at 4, and for half the values of a at 3.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FirstRound(ReadOnlySpan<IqVector> sums)
    {
        ref var x = ref MemoryMarshal.GetReference(sums);
        ref var t = ref MemoryMarshal.GetReference(halfway.Span);
        ref var w = ref MemoryMarshal.GetArrayDataReference(twiddles);
        for (int a = 0; a < Radix; a++, x = ref Unsafe.Add(ref x, 1), t = ref Unsafe.Add(ref t, Radix), w = ref Unsafe.Add(ref w, Radix))
        {
            IqVector even = x, odd = x;
            if (a + (4 * Radix) < Places)
            {
                (even, odd) = (x + Unsafe.Add(ref x, 4 * Radix), x - Unsafe.Add(ref x, 4 * Radix));
            }

            IqVector x1 = Unsafe.Add(ref x, Radix), x2 = Unsafe.Add(ref x, 2 * Radix), x3 = Unsafe.Add(ref x, 3 * Radix);
            IqVector sum = x1 + x3, difference = x1 - x3, outer = even + x2;
            t = outer + sum;
            Unsafe.Add(ref t, 4) = (outer - sum) * Unsafe.Add(ref w, 4);
            outer = even - x2;
            Unsafe.Add(ref t, 2) = outer.PlusJ(difference) * Unsafe.Add(ref w, 2);
            Unsafe.Add(ref t, 6) = outer.MinusJ(difference) * Unsafe.Add(ref w, 6);

            // x1 W(1/8) + x3 W(3/8) = (difference + j sum) / sqrt 2, and j x1 W(1/8) - j x3 W(3/8) = -(difference - j sum) / sqrt 2.
            var inner = difference.PlusJ(sum);
            outer = odd.PlusJ(x2);
            Unsafe.Add(ref t, 1) = outer.Add(inner, RootHalf) * Unsafe.Add(ref w, 1);
            Unsafe.Add(ref t, 5) = outer.Add(inner, MinusRootHalf) * Unsafe.Add(ref w, 5);
            inner = difference.MinusJ(sum);
            outer = odd.MinusJ(x2);
            Unsafe.Add(ref t, 3) = outer.Add(inner, MinusRootHalf) * Unsafe.Add(ref w, 3);
            Unsafe.Add(ref t, 7) = outer.Add(inner, RootHalf) * Unsafe.Add(ref w, 7);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SecondRound(Span<IqVector> halfway, Span<Vector256<float>> energies)
    {
        ref var t = ref MemoryMarshal.GetReference(halfway);
        ref var energy = ref MemoryMarshal.GetReference(energies);
        for (int u = 0; u < Radix; u++, t = ref Unsafe.Add(ref t, 1), energy = ref Unsafe.Add(ref energy, 1))
        {
            IqVector x1 = Unsafe.Add(ref t, Radix) + Unsafe.Add(ref t, 5 * Radix), x3 = Unsafe.Add(ref t, 3 * Radix) + Unsafe.Add(ref t, 7 * Radix);
            IqVector sum = x1 + x3, difference = x1 - x3;
            IqVector x0 = t + Unsafe.Add(ref t, 4 * Radix), x2 = Unsafe.Add(ref t, 2 * Radix) + Unsafe.Add(ref t, 6 * Radix);
            var outer = x0 + x2;
            (outer + sum).AddPowerTo(ref energy);
            (outer - sum).AddPowerTo(ref Unsafe.Add(ref energy, 4 * Radix));
            outer = x0 - x2;
            outer.PlusJ(difference).AddPowerTo(ref Unsafe.Add(ref energy, 2 * Radix));
            outer.MinusJ(difference).AddPowerTo(ref Unsafe.Add(ref energy, 6 * Radix));

            x1 = Unsafe.Add(ref t, Radix) - Unsafe.Add(ref t, 5 * Radix);
            x3 = Unsafe.Add(ref t, 3 * Radix) - Unsafe.Add(ref t, 7 * Radix);
            sum = x1 + x3;
            difference = x1 - x3;
            x0 = t - Unsafe.Add(ref t, 4 * Radix);
            x2 = Unsafe.Add(ref t, 2 * Radix) - Unsafe.Add(ref t, 6 * Radix);
            var inner = difference.PlusJ(sum);
            outer = x0.PlusJ(x2);
            outer.Add(inner, RootHalf).AddPowerTo(ref Unsafe.Add(ref energy, Radix));
            outer.Add(inner, MinusRootHalf).AddPowerTo(ref Unsafe.Add(ref energy, 5 * Radix));
            inner = difference.MinusJ(sum);
            outer = x0.MinusJ(x2);
            outer.Add(inner, MinusRootHalf).AddPowerTo(ref Unsafe.Add(ref energy, 3 * Radix));
            outer.Add(inner, RootHalf).AddPowerTo(ref Unsafe.Add(ref energy, 7 * Radix));
        }
    }
}
