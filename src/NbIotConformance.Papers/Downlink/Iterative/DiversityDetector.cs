using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;

namespace NbIotConformance.Papers.Downlink.Iterative;

/// <summary>
/// Max-log soft bits of transmit diversity, over both symbols of each pair together: the values that a soft sphere decoder finds.
/// The channel differs between a pair's two subcarriers, so its symbols are not quite orthogonal. Eight pairs are searched at once.
/// </summary>
internal sealed class DiversityDetector(Qam qam)
{
    private const int Lanes = 8;

    private readonly Matched first = new(), second = new();
    private readonly float[] crossI = new float[Lanes], crossQ = new float[Lanes];

    // The least metric with I, and then Q, at each level.
    private readonly Vector256<float>[] least = new Vector256<float>[2 * qam.Levels.Length];

    /// <summary>Writes log P(0) / P(1) of each bit, taking the channel as exact.</summary>
    public void Detect(Reception reception, Grid channel, Span<float> soft)
    {
        var data = CodedSubframe.Carrier.Data;
        float scale = (float)(1 / reception.NoisePower);
        for (int start = 0; start < data.Length; start += 2 * Lanes)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                Match(reception.Received, channel, data[start + (2 * lane)], data[start + (2 * lane) + 1], lane);
            }

            Search(first, second, conjugate: 1);
            Write(soft[(start * qam.BitsPerSymbol)..], scale);
            Search(second, first, conjugate: -1);
            Write(soft[((start + 1) * qam.BitsPerSymbol)..], scale);
        }
    }

    // With u = x0 and v = conj(x1), an antenna gets y(a) = h0(a) u - h1(a) v and conj(y(b)) = conj(h1(b)) u + conj(h0(b)) v.
    private void Match(Grid received, Grid channel, Element a, Element b, int lane)
    {
        Iq forU = default, forV = default, cross = default;
        float gainU = 0, gainV = 0;
        for (int antenna = 0; antenna < received.Planes; antenna++)
        {
            Iq h0A = channel[2 * antenna, a].Conjugate(), h1A = channel[(2 * antenna) + 1, a], yA = received[antenna, a];
            Iq h0B = channel[2 * antenna, b], h1B = channel[(2 * antenna) + 1, b], yB = received[antenna, b].Conjugate();
            gainU += h0A.Power + h1B.Power;
            gainV += h1A.Power + h0B.Power;
            cross += (h1B * h0B.Conjugate()) - (h0A * h1A);
            forU += (h0A * yA) + (h1B * yB);
            forV += (h0B * yB) - (h1A.Conjugate() * yA);
        }

        (first.Gain[lane], first.I[lane], first.Q[lane]) = (gainU, forU.I, forU.Q);
        (second.Gain[lane], second.I[lane], second.Q[lane]) = (gainV, forV.I, forV.Q);
        (crossI[lane], crossQ[lane]) = (cross.I, cross.Q);
    }

    // Tries every value of one symbol; the best value of the other then follows by slicing. Conjugating both turns v back into x1.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Search(Matched own, Matched other, float conjugate)
    {
        Vector256<float> gain = Vector256.Create(own.Gain), ownI = Vector256.Create(own.I) * 2, ownQ = Vector256.Create(own.Q) * (2 * conjugate);
        Vector256<float> otherGain = Vector256.Create(other.Gain), otherI = Vector256.Create(other.I), otherQ = Vector256.Create(other.Q) * conjugate;
        Vector256<float> cI = Vector256.Create(crossI), cQ = Vector256.Create(crossQ);
        var perStep = Vector256.Create(0.5f / qam.Unit) / (otherGain + Vector256.Create(1e-30f));
        var (levels, step, highest) = (qam.Levels, 2 * qam.Unit, Vector256.Create(qam.Levels[^1]));
        least.AsSpan().Fill(Vector256.Create(float.MaxValue));
        for (int i = 0; i < levels.Length; i++)
        {
            for (int q = 0; q < levels.Length; q++)
            {
                float x = levels[i], y = levels[q];
                var metric = (gain * ((x * x) + (y * y))) - (ownI * x) - (ownQ * y)
                    + Best(otherI - (cI * x) - (cQ * y), otherGain, perStep, step, highest)
                    + Best(otherQ - (cI * y) + (cQ * x), otherGain, perStep, step, highest);
                least[i] = Vector256.MinNative(least[i], metric);
                least[levels.Length + q] = Vector256.MinNative(least[levels.Length + q], metric);
            }
        }
    }

    // The least of gain x level^2 - 2 x level x matched.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Best(
        Vector256<float> matched, Vector256<float> gain, Vector256<float> perStep, float step, Vector256<float> highest)
    {
        var size = Vector256.Abs(matched);
        var level = Vector256.MinNative((Vector256.Floor(size * perStep) + Vector256.Create(0.5f)) * step, highest);
        return level * ((gain * level) - size - size);
    }

    private void Write(Span<float> soft, float scale)
    {
        var labels = qam.Labels;
        for (int bit = 0; bit < qam.BitsPerSymbol; bit++)
        {
            Vector256<float> zero = Vector256.Create(float.MaxValue), one = zero;
            for (int level = 0; level < labels.Length; level++)
            {
                var metric = least[(bit % 2 * labels.Length) + level];
                (zero, one) =
                    ((labels[level] >> (bit / 2)) & 1) == 0 ? (Vector256.MinNative(zero, metric), one) : (zero, Vector256.MinNative(one, metric));
            }

            var values = (one - zero) * scale;
            for (int lane = 0; lane < Lanes; lane++)
            {
                soft[(2 * lane * qam.BitsPerSymbol) + bit] = values[lane];
            }
        }
    }

    // One symbol's channel gain and matched-filter output, for each of the eight pairs.
    private sealed class Matched
    {
        public float[] Gain { get; } = new float[Lanes];

        public float[] I { get; } = new float[Lanes];

        public float[] Q { get; } = new float[Lanes];
    }
}
