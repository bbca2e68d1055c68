using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Downlink.Estimation;

/// <summary>
/// The channel across the carrier as four polynomials, of degree 0 to 3, that are orthonormal on a slot's four pilots.
/// Echoes within the prefix leave most of its power in mode 0, and hardly any in mode 3.
/// </summary>
internal static class FrequencyModes
{
    public const int Count = Nrs.PerSlot;

    // For each place of the lowest pilot, each mode on the twelve subcarriers.
    private static readonly Iq[][] Shapes =
    [
        .. from firstTone in Enumerable.Range(0, Nrs.ToneStep)
           from mode in Enumerable.Range(0, Count)
           select Enumerable.Range(0, SubframeGrid.Tones).Select(k => new Iq(ValueOf(mode, ((k - firstTone) / 3f) - 1.5f), 0)).ToArray(),
    ];

    public static ReadOnlySpan<Iq> Shape(int firstTone, int mode) => Shapes[(firstTone * Count) + mode];

    /// <summary>The modes of one slot's pilots. Each has the noise of one pilot.</summary>
    public static void Analyse(ReadOnlySpan<Iq> pilots, Span<Iq> modes)
    {
        const float OverRoot20 = 0.2236068f;
        Iq outerSum = pilots[3] + pilots[0], innerSum = pilots[2] + pilots[1], outerRise = pilots[3] - pilots[0], innerRise = pilots[2] - pilots[1];
        modes[0] = (outerSum + innerSum) * 0.5f;
        modes[1] = ((outerRise * 3) + innerRise) * OverRoot20;
        modes[2] = (outerSum - innerSum) * 0.5f;
        modes[3] = (outerRise - (innerRise * 3)) * OverRoot20;
    }

    /// <summary>
    /// The power of the noise in one pilot, from what the channel hardly reaches: mode 3, and the change of modes 1 and 2 within a subframe.
    /// It is never more than 40 dB under the pilots, so that noiseless samples can be weighed too.
    /// </summary>
    public static float NoisePower(CarrierPilots pilots)
    {
        const float Floor = 1e-4f;
        const int Terms = 4;
        Span<Iq> first = stackalloc Iq[Count], second = stackalloc Iq[Count];
        double noise = 0, total = 0;
        for (int path = 0; path < pilots.Antennas * pilots.Ports; path++)
        {
            var row = pilots.Row(path / pilots.Ports, path % pilots.Ports);
            total += IqMath.Energy(row) / Nrs.PerSubframe;
            for (int index = 0; index < pilots.Subframes; index++, row = row[Nrs.PerSubframe..])
            {
                if (pilots.Present[index])
                {
                    Analyse(row, first);
                    Analyse(row[Nrs.PerSlot..], second);
                    noise += (first[3].Power + second[3].Power + (((first[1] - second[1]).Power + (first[2] - second[2]).Power) / 2)) / Terms;
                }
            }
        }

        int subframes = Math.Max(1, pilots.PresentCount) * pilots.Antennas * pilots.Ports;
        return Math.Max(1e-36f, (float)(Math.Max(noise, Floor * total) / subframes));
    }

    // The pilots lie at x = -1.5, -0.5, 0.5 and 1.5.
    private static float ValueOf(int mode, float x) => mode switch
    {
        0 => 0.5f,
        1 => x / MathF.Sqrt(5),
        2 => ((x * x) - 1.25f) / 2,
        _ => ((x * x * x) - (2.05f * x)) / MathF.Sqrt(1.8f),
    };
}
