using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Phy.Npusch;

/// <summary>The unitary DFT that spreads each group of modulation symbols over the tones (TS 36.211 V19.3.0 10.1.3.4).</summary>
public static class TransformPrecoder
{
    private static readonly Iq[][] Forward = Matrices(-1);
    private static readonly Iq[][] Inverse = Matrices(1);

    public static void Spread(int tones, ReadOnlySpan<Iq> symbols, Span<Iq> onTones) => Apply(Forward[tones], tones, symbols, onTones);

    public static void Despread(int tones, ReadOnlySpan<Iq> onTones, Span<Iq> symbols) => Apply(Inverse[tones], tones, onTones, symbols);

    private static void Apply(ReadOnlySpan<Iq> matrix, int tones, ReadOnlySpan<Iq> input, Span<Iq> output)
    {
        if (tones == 1)
        {
            input.CopyTo(output);
            return;
        }

        output[..input.Length].Clear();
        for (int start = 0; start < input.Length; start += tones)
        {
            for (int i = 0; i < tones; i++)
            {
                IqMath.MultiplyAdd(matrix.Slice(i * tones, tones), input[start + i], output.Slice(start, tones));
            }
        }
    }

    private static Iq[][] Matrices(int sign) =>
    [
        .. Enumerable.Range(0, 13).Select(size => Enumerable.Range(0, size * size)
            .Select(cell => Iq.FromTurns(sign * (cell / size) * (cell % size) / (double)size) * (1 / MathF.Sqrt(size))).ToArray()),
    ];
}
