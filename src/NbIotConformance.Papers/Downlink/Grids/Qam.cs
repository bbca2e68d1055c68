using System.Numerics;
using System.Runtime.CompilerServices;

namespace NbIotConformance.Papers.Downlink.Grids;

/// <summary>QPSK, 16QAM or 64QAM (TS 36.211 V19.3.0 7.1.2 to 7.1.4). Even bits choose the level of I, and odd bits that of Q.</summary>
internal sealed class Qam
{
    private readonly float perStep;

    public Qam(int bitsPerSymbol, double power)
    {
        int count = 1 << (bitsPerSymbol / 2);
        (BitsPerSymbol, Unit) = (bitsPerSymbol, (float)Math.Sqrt(1.5 * power / ((count * count) - 1)));
        perStep = 0.5f / Unit;
        Levels = [.. Enumerable.Range(0, count).Select(level => ((2 * level) + 1 - count) * Unit)];
        Labels = new int[count];
        for (int label = 0; label < count; label++)
        {
            Labels[Nearest(Part([.. Enumerable.Range(0, bitsPerSymbol).Select(bit => 1f - (2 * ((label >> (bit / 2)) & 1)))]))] = label;
        }
    }

    public int BitsPerSymbol { get; }

    /// <summary>Half the distance between two levels.</summary>
    public float Unit { get; }

    /// <summary>The values of I or Q, rising.</summary>
    public float[] Levels { get; }

    /// <summary>The bits of each level, the first as the least significant.</summary>
    public int[] Labels { get; }

    /// <summary>The symbol of bits given as 1 - 2b. Given their expectations, tanh(L / 2), it is the soft symbol.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Iq Map(ReadOnlySpan<float> signs) => new(Part(signs), Part(signs[1..]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Iq Slice(Iq value) => new(Levels[Nearest(value.I)], Levels[Nearest(value.Q)]);

    public int BitErrors(Iq sent, Iq decided) => Distance(sent.I, decided.I) + Distance(sent.Q, decided.Q);

    private int Distance(float sent, float decided) =>
        sent == decided ? 0 : BitOperations.PopCount((uint)(Labels[Nearest(sent)] ^ Labels[Nearest(decided)]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Nearest(float part) => Math.Clamp((int)((part * perStep) + (Levels.Length / 2)), 0, Levels.Length - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float Part(ReadOnlySpan<float> signs) => Unit * signs[0] * BitsPerSymbol switch
    {
        2 => 1,
        4 => 2 - signs[2],
        _ => 4 - (signs[2] * (2 - signs[4])),
    };
}
