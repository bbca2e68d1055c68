using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Receivers.Nprach.FrontEnd;
using NbIotConformance.Receivers.Simd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>A direct transform to any range of delays, which suits a band of twelve subcarriers.</summary>
/// <remarks>
/// Places m and delays d count from the middles of their ranges. With a = 2 pi m spacing d, the sums at d and at -d are
///
///     sum over m above 0 of (x(m) + x(-m)) cos a  +/-  j (x(m) - x(-m)) sin a
///
/// so one real product serves two places and two delays.
/// </remarks>
internal sealed class DelayMatrix : DelayTransform
{
    // The fewest delays for each resolution cell. A peak midway between two of them then loses 1.4 dB, and on average 0.5 dB.
    private const double Oversampling = 1.6;

    // Two delays and their mirror images fill the registers.
    private const int DelaysPerPass = 4;

    private readonly Iq[] turns;
    private readonly AlignedArray<IqVector> folded;

    public DelayMatrix(Occasion occasion, double rangeS)
        : base(DelaysPerPass * (int)Math.Ceiling(rangeS * occasion.Format.HopBand * occasion.Format.SpacingHz * Oversampling / DelaysPerPass), rangeS)
    {
        OriginS = Occasion.EarliestS + (rangeS / 2);
        folded = new(occasion.Format.HopBand);
        turns = [.. from pass in Enumerable.Range(0, Delays / DelaysPerPass)
                    from place in Enumerable.Range(0, occasion.Format.HopBand / 2)
                    from delay in Enumerable.Range((Delays / 2) + (2 * pass), 2)
                    select Iq.FromTurns((place + 0.5) * occasion.Format.SpacingHz * (DelayS(delay) - OriginS))];
    }

    public override double OriginS { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void AddEnergies(ReadOnlySpan<IqVector> sums, Span<Vector256<float>> energies)
    {
        var parts = folded.Span;
        int half = parts.Length / 2, middle = Delays / 2;
        for (int m = 0; m < half; m++)
        {
            IqVector above = sums[half + m], below = sums[half - 1 - m];
            parts[2 * m] = above + below;
            parts[(2 * m) + 1] = above - below;
        }

        ref var turn = ref MemoryMarshal.GetArrayDataReference(turns);
        for (int d = 0; d < middle; d += 2)
        {
            IqVector nearEven = default, nearOdd = default, farEven = default, farOdd = default;
            ref var part = ref MemoryMarshal.GetReference(parts);
            for (int m = 0; m < half; m++, part = ref Unsafe.Add(ref part, 2), turn = ref Unsafe.Add(ref turn, 2))
            {
                IqVector even = part, odd = Unsafe.Add(ref part, 1);
                nearEven = nearEven.Add(even, Vector256.Create(turn.I));
                nearOdd = nearOdd.Add(odd, Vector256.Create(turn.Q));
                farEven = farEven.Add(even, Vector256.Create(Unsafe.Add(ref turn, 1).I));
                farOdd = farOdd.Add(odd, Vector256.Create(Unsafe.Add(ref turn, 1).Q));
            }

            nearEven.PlusJ(nearOdd).AddPowerTo(ref energies[middle + d]);
            nearEven.MinusJ(nearOdd).AddPowerTo(ref energies[middle - 1 - d]);
            farEven.PlusJ(farOdd).AddPowerTo(ref energies[middle + 1 + d]);
            farEven.MinusJ(farOdd).AddPowerTo(ref energies[middle - 2 - d]);
        }
    }
}
