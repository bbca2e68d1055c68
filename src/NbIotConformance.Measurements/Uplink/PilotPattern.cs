using System.Numerics;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Sequences;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>
/// The pilots of a burst whose cell is not known (TS 36.211 V19.3.0 10.1.4). Whatever the cell, each slot holds one of a few vectors, which
/// recur with the frame. A single tone also has a sign: a known sequence, times a Walsh function that recurs after five resource units.
/// </summary>
/// <param name="Vectors">Which vector each slot holds; the list repeats.</param>
/// <param name="Walsh">Which function each 16 slots have; the list repeats. It is empty for several tones.</param>
internal sealed record PilotPattern(int[] Vectors, int[] Walsh)
{
    public const int WalshSlots = 16, WalshPeriod = 5;

    private const int SingleToneSeed = 35, LongestSlots = 2 * 128 * 10 * WalshSlots;

    private static readonly byte[] Signs = MakeSigns();

    private static readonly Iq[][] Format1 = [[Iq.FromTurns(1 / 8.0)]];

    private static readonly Iq[][] Format2 =
        [.. Enumerable.Range(0, 3).Select(overlay => Enumerable.Range(0, 3).Select(m => Iq.FromTurns((1 / 8.0) + (overlay * m / 3.0))).ToArray())];

    private static readonly Dictionary<int, Iq[][]> OnTones = ((int[])[3, 6, 12]).ToDictionary(tones => tones, MakeVectors);

    /// <summary>The vectors that a slot may hold. In format 2 the index is that of the overlay.</summary>
    public static Iq[][] VectorsOf(in NpuschLayout layout) => layout.Tones > 1 ? OnTones[layout.Tones] : layout.PilotsPerSlot > 1 ? Format2 : Format1;

    /// <summary>The sign of a single tone's pilots under Walsh function <paramref name="u"/>.</summary>
    public static int Sign(int slot, int u) => 1 - (2 * ((Signs[slot % LongestSlots] + BitOperations.PopCount((uint)(u & slot))) & 1));

    public int SignOf(int slot) => Walsh.Length == 0 ? 1 : Sign(slot, Walsh[slot / WalshSlots % Walsh.Length]);

    public int VectorOf(int slot) => Vectors[slot % Vectors.Length];

    /// <summary>The pilots of a slot's seven symbols, times the conjugates of those that were sent.</summary>
    public Iq Correlate(in NpuschLayout layout, int slot, ReadOnlySpan<Iq> values) =>
        Correlate(layout, values, VectorsOf(layout)[VectorOf(slot)]) * SignOf(slot);

    public static Iq Correlate(in NpuschLayout layout, ReadOnlySpan<Iq> values, Iq[] vector) =>
        IqMath.Correlate(values.Slice(layout.FirstPilot * layout.Tones, vector.Length), vector);

    private static byte[] MakeSigns()
    {
        var signs = new byte[LongestSlots];
        new GoldSequence(SingleToneSeed).Fill(signs);
        return signs;
    }

    private static Iq[][] MakeVectors(int tones) =>
    [
        .. from sixths in BaseSequences.CyclicShifts(tones).ToArray()
           from u in Enumerable.Range(0, BaseSequences.Count(tones))
           select BaseSequences.Phases(tones, u).ToArray().Select((eighths, n) => Iq.FromTurns((eighths / 8.0) + (sixths * n / 6.0))).ToArray(),
    ];
}
