using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Hosting.Protocol;

/// <summary>The protocol's sc16: little-endian 16-bit values, I then Q.</summary>
internal static class Int16Samples
{
    public const int Bytes = 2 * sizeof(short);

    private const float FullScale = ReceiverFrontEnd.FullScale;

    /// <param name="samples">Already rounded and saturated by the front end.</param>
    /// <param name="bytes">Exactly long enough.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Encode(ReadOnlySpan<Iq> samples, Span<byte> bytes)
    {
        var values = IqMath.Floats(samples);
        var wide = MemoryMarshal.Cast<float, Vector256<float>>(values);
        var narrow = MemoryMarshal.Cast<byte, Vector256<short>>(bytes);
        for (int i = 0; i < narrow.Length; i++)
        {
            narrow[i] = Vector256.Narrow(Steps(wide[2 * i]), Steps(wide[(2 * i) + 1]));
        }

        var steps = MemoryMarshal.Cast<byte, short>(bytes);
        for (int i = narrow.Length * Vector256<short>.Count; i < steps.Length; i++)
        {
            steps[i] = (short)MathF.Round(values[i] * FullScale);
        }
    }

    public static void Decode(ReadOnlySpan<byte> bytes, Span<Iq> samples)
    {
        var steps = MemoryMarshal.Cast<byte, short>(bytes);
        var values = IqMath.Floats(samples);
        for (int i = 0; i < steps.Length; i++)
        {
            values[i] = steps[i] * (1 / FullScale);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Steps(Vector256<float> values) => Vector256.ConvertToInt32Native(Vector256.Round(values * FullScale));
}
