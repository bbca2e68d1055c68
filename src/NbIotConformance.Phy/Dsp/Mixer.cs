using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NbIotConformance.Phy.Dsp;

/// <summary>Shifts samples in frequency, with a phase that does not drift however far into a capture they lie.</summary>
/// <remarks>
/// It rounds as <see cref="IqMath.Multiply"/> does over the whole track: fused for whole vectors, and unfused for the last few samples.
/// That rounding is part of what a receiver gets, so it must not change.
/// </remarks>
public sealed class Mixer
{
    private const int Block = 512, PerVector = 4;

    private readonly Iq[] tone = new Iq[Block];
    private readonly double turnsPerSample;

    public Mixer(double turnsPerSample)
    {
        this.turnsPerSample = turnsPerSample;
        IqMath.FillTone(tone, turnsPerSample);
    }

    /// <summary>Multiplies sample n by exp(j 2 pi (first + n) turnsPerSample).</summary>
    public void Shift(Span<Iq> samples, double first)
    {
        if (turnsPerSample != 0)
        {
            Shift(samples, first, from: 0, samples);
        }
    }

    /// <summary>Fills <paramref name="part"/> with just what shifting the whole track gives from sample <paramref name="from"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Shift(ReadOnlySpan<Iq> track, double first, int from, Span<Iq> part)
    {
        if (turnsPerSample == 0)
        {
            track.Slice(from, part.Length).CopyTo(part);
            return;
        }

        int end = from + part.Length, fusedEnd = track.Length - (track.Length % PerVector);
        for (int n = from; n < end;)
        {
            int blockStart = n - (n % Block), blockEnd = Math.Min(blockStart + Block, end);
            var phasor = Iq.FromTurns((first + blockStart) * turnsPerSample);
            Vector256<float> real = Vector256.Create(phasor.I), imaginary = Signed(Vector256.Create(phasor.Q));
            var samples = MemoryMarshal.Cast<Iq, Vector256<float>>(track[n..blockEnd]);
            var tones = MemoryMarshal.Cast<Iq, Vector256<float>>(tone.AsSpan(n - blockStart))[..samples.Length];
            var shifted = MemoryMarshal.Cast<Iq, Vector256<float>>(part[(n - from)..])[..samples.Length];
            for (int i = 0; i < samples.Length; i++)
            {
                shifted[i] = Product(samples[i], Turned(tones[i], real, imaginary));
            }

            for (n += samples.Length * PerVector; n < blockEnd; n++)
            {
                var turned = Turned(Alone(tone[n - blockStart]), real, imaginary);
                part[n - from] = n < fusedEnd ? First(Product(Alone(track[n]), turned)) : track[n] * First(turned);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Turned(Vector256<float> tones, Vector256<float> real, Vector256<float> imaginary) =>
        Vector256.MultiplyAddEstimate(Swap(tones), imaginary, Vector256.MultiplyAddEstimate(tones, real, Vector256<float>.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Product(Vector256<float> left, Vector256<float> right) => Vector256.MultiplyAddEstimate(
        Swap(left),
        Signed(Vector256.Shuffle(right, Vector256.Create(1, 1, 3, 3, 5, 5, 7, 7))),
        left * Vector256.Shuffle(right, Vector256.Create(0, 0, 2, 2, 4, 4, 6, 6)));

    private static Vector256<float> Alone(Iq sample) => Vector256.Create(sample.I, sample.Q, 0, 0, 0, 0, 0, 0);

    private static Iq First(Vector256<float> samples) => new(samples[0], samples[1]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Signed(Vector256<float> pairs) => pairs ^ Vector256.Create(-0f, 0, -0f, 0, -0f, 0, -0f, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Swap(Vector256<float> pairs) => Vector256.Shuffle(pairs, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6));
}
