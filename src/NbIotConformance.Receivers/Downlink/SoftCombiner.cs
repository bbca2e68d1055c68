using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Receivers.Simd;

namespace NbIotConformance.Receivers.Downlink;

/// <summary>Weighs the copies of one subframe by their channel, adds them over antennas and repetitions, and makes soft bits of the sum.</summary>
/// <remarks>
/// With SFBC a pair of elements receives y0 = h0 d0 - h1 conj(d1) and y1 = h0 d1 + h1 conj(d0). With m = y conj(h) for each port,
/// d0 is m0[first] + conj(m1[second]) and d1 is m0[second] - conj(m1[first]). That is linear, so copies are added before the pairs are formed.
/// Soft bits are log-likelihood ratios but for a factor, which is the same wherever the noise is.
/// </remarks>
internal sealed class SoftCombiner
{
    private const int VectorsPerSymbol = 3;

    private readonly Iq[] matched = new Iq[2 * SubframeGrid.Elements];
    private readonly float[] channelPowers = new float[SubframeGrid.Elements];

    /// <summary>Adds a demodulated subframe as it came from one port.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Span<Iq> grid, int port, Span<Iq> gains, Span<Iq> slopes)
    {
        Span<Vector256<float>> received = IqPairs.Of(grid), gain = IqPairs.Of(gains), slope = IqPairs.Of(slopes);
        var sum = IqPairs.Of(matched.AsSpan(port * SubframeGrid.Elements, SubframeGrid.Elements));
        var timesMs = SubframeDemodulator.SymbolTimesMs;
        for (int part = 0; part < VectorsPerSymbol; part++)
        {
            for (int l = 0, at = part; l < timesMs.Length; l++, at += VectorsPerSymbol)
            {
                var channel = Vector256.MultiplyAddEstimate(slope[part], Vector256.Create(timesMs[l]), gain[part]);
                sum[at] += IqPairs.MultiplyByConjugate(received[at], channel);
            }
        }
    }

    /// <summary>Adds what 16QAM also needs of that port: the channel's power on each element.</summary>
    public void AddPowers(ReadOnlySpan<Iq> gains, ReadOnlySpan<Iq> slopes)
    {
        for (int element = 0; element < channelPowers.Length; element++)
        {
            var (l, k) = Math.DivRem(element, SubframeGrid.Tones);
            channelPowers[element] += (gains[k] + (slopes[k] * SubframeDemodulator.SymbolTimesMs[l])).Power;
        }
    }

    /// <summary>Writes the soft bits of the sum, still scrambled, and starts a new sum. Positive stands for 0.</summary>
    public void TakeSoftBits(CodeWordFormat format, int ports, Span<float> soft)
    {
        var elements = format.Elements;
        Span<Iq> symbols = stackalloc Iq[elements.Length];
        var second = matched.AsSpan(SubframeGrid.Elements);
        for (int i = 0; i < elements.Length; i += 2)
        {
            var (even, odd) = (elements[i], elements[i + 1]);
            (symbols[i], symbols[i + 1]) = (matched[even] + second[odd].Conjugate(), matched[odd] - second[even].Conjugate());
        }

        if (format.Modulation == Modulation.Qam16)
        {
            Demap16Qam(symbols, elements, ports, soft);
        }
        else
        {
            IqMath.Floats(symbols).CopyTo(soft);
        }

        Array.Clear(matched);
    }

    // The max-log ratios. Past the boundary between the inner and the outer points, that of the sign grows twice as fast.
    private void Demap16Qam(ReadOnlySpan<Iq> symbols, ReadOnlySpan<byte> elements, int ports, Span<float> soft)
    {
        float boundaryPerPower = 2 * Constellation.QamLevel / MathF.Sqrt(ports);
        var parts = IqMath.Floats(symbols);
        for (int i = 0; i < parts.Length; i++)
        {
            float inside = (boundaryPerPower * channelPowers[elements[i / 2]]) - Math.Abs(parts[i]);
            int at = (4 * (i / 2)) + (i % 2);
            (soft[at], soft[at + 2]) = (parts[i] + MathF.CopySign(Math.Max(0, -inside), parts[i]), inside);
        }

        Array.Clear(channelPowers);
    }
}
