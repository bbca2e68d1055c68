using System.Runtime.CompilerServices;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>What a received modulation symbol says, given its gain and the noise. Each axis is a pulse-amplitude signal of its own.</summary>
/// <param name="modulation">The constellation.</param>
/// <param name="snr">Of a symbol that was scaled to the constellation.</param>
internal readonly struct SoftDecisions(Modulation modulation, float snr)
{
    private const float Psk = Constellation.PskLevel, Qam = Constellation.QamLevel, Ln2 = 0.6931472f;
    private const int StepsPerNat = 8, Steps = 96;

    private static readonly float[] Corrections =
        [.. Enumerable.Range(0, Steps + 1).Select(step => MathF.Log(1 + MathF.Exp(-(float)step / StepsPerNat)))];

    /// <summary>log(exp(a) + exp(b)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float LogSum(float a, float b)
    {
        float place = Math.Abs(a - b) * StepsPerNat;
        return Math.Max(a, b) + (place < Steps ? float.Lerp(Corrections[(int)place], Corrections[(int)place + 1], place - (int)place) : 0);
    }

    /// <summary>The log of how much likelier the symbol is with the signal than with noise alone.</summary>
    public float Evidence(Iq symbol) => modulation switch
    {
        Modulation.Bpsk => LogCosh(2 * snr * Psk * (symbol.I + symbol.Q)) - snr,
        Modulation.Qpsk => LogCosh(2 * snr * Psk * symbol.I) + LogCosh(2 * snr * Psk * symbol.Q) - snr,
        _ => LogSum(Inner(symbol.I), Outer(symbol.I)) + LogSum(Inner(symbol.Q), Outer(symbol.Q)) - (2 * Ln2),
    };

    /// <summary>The expected value of the symbol that was sent.</summary>
    public Iq Mean(Iq symbol) => modulation switch
    {
        Modulation.Bpsk => new Iq(Psk, Psk) * Tanh(2 * snr * Psk * (symbol.I + symbol.Q)),
        Modulation.Qpsk => new Iq(Tanh(2 * snr * Psk * symbol.I), Tanh(2 * snr * Psk * symbol.Q)) * Psk,
        _ => new Iq(MeanOfFour(symbol.I), MeanOfFour(symbol.Q)),
    };

    /// <summary>Writes log P(0) / P(1) of each bit of the symbols.</summary>
    public void Demap(ReadOnlySpan<Iq> symbols, Span<float> soft)
    {
        for (int i = 0; i < symbols.Length; i++)
        {
            var (real, imaginary) = symbols[i];
            switch (modulation)
            {
                case Modulation.Bpsk:
                    soft[i] = 4 * snr * Psk * (real + imaginary);
                    break;
                case Modulation.Qpsk:
                    (soft[2 * i], soft[(2 * i) + 1]) = (4 * snr * Psk * real, 4 * snr * Psk * imaginary);
                    break;
                default:
                    (soft[4 * i], soft[(4 * i) + 1]) = (Positive(real) - Positive(-real), Positive(imaginary) - Positive(-imaginary));
                    (soft[(4 * i) + 2], soft[(4 * i) + 3]) = (Inner(real) - Outer(real), Inner(imaginary) - Outer(imaginary));
                    break;
            }
        }
    }

    private static float LogCosh(float value) => LogSum(value, -value) - Ln2;

    // A Pade approximation, good to 2 %.
    private static float Tanh(float value) => Math.Abs(value) >= 3 ? Math.Sign(value) : value * (27 + (value * value)) / (27 + (9 * value * value));

    private float At(float value, float level) => snr * level * ((2 * value) - level);

    private float Positive(float value) => LogSum(At(value, Qam), At(value, 3 * Qam));

    private float Inner(float value) => LogCosh(2 * snr * Qam * value) - (snr * Qam * Qam);

    private float Outer(float value) => LogCosh(6 * snr * Qam * value) - (9 * snr * Qam * Qam);

    private float MeanOfFour(float value)
    {
        float outerShare = (1 + Tanh((Outer(value) - Inner(value)) / 2)) / 2;
        return Qam * (((1 - outerShare) * Tanh(2 * snr * Qam * value)) + (3 * outerShare * Tanh(6 * snr * Qam * value)));
    }
}
