using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Simd;

namespace NbIotConformance.Receivers.Downlink;

/// <summary>A DFT of each OFDM symbol on the carrier's twelve subcarriers, at any of <see cref="SampleRates.All"/>.</summary>
/// <remarks>
/// A window opens on the first sample after the middle of the prefix, which leaves room for half a prefix of timing error either way.
/// The subcarriers lie half a spacing off the DFT's bins, and their phases refer to the prefix's true end. That gives the prefix its sign.
/// </remarks>
internal sealed class SubframeDemodulator
{
    private const int VectorsPerSymbol = 3;

    /// <summary>The middle of each symbol's window, from the middle of its subframe.</summary>
    public static readonly float[] SymbolTimesMs =
    [
        .. Enumerable.Range(0, SubframeGrid.Symbols)
            .Select(l => ((SubframeGrid.UsefulStartTs(l) + ((SubframeGrid.UsefulTs - SubframeGrid.PrefixTs(l)) / 2f)) / BasicTime.TsPerMs) - 0.5f),
    ];

    private readonly int[] windowStarts = new int[SubframeGrid.Symbols];
    private readonly Iq[] corrections = new Iq[SubframeGrid.Elements];
    private Iq[] kernel = [];
    private (int RateHz, double OffsetHz) preparedFor;
    private int length, samplesPerMs;

    /// <summary>Sets the rate, and a frequency offset to take out. The carrier keeps the phase that it has in the middle of each subframe.</summary>
    public void Prepare(int sampleRateHz, double offsetHz)
    {
        if (preparedFor == (sampleRateHz, offsetHz))
        {
            return;
        }

        preparedFor = (sampleRateHz, offsetHz);
        int tsPerSample = BasicTime.TsPerSample(sampleRateHz);
        (length, samplesPerMs) = (SubframeGrid.UsefulTs / tsPerSample, BasicTime.TsPerMs / tsPerSample);
        kernel = kernel.Length >= length * SubframeGrid.Tones ? kernel : new Iq[length * SubframeGrid.Tones];
        for (int n = 0; n < length; n++)
        {
            FillTones(kernel.AsSpan(n * SubframeGrid.Tones), -(double)n / length, -offsetHz * n / sampleRateHz);
        }

        for (int l = 0; l < SubframeGrid.Symbols; l++)
        {
            int usefulStartTs = SubframeGrid.UsefulStartTs(l);
            windowStarts[l] = BasicTime.SamplesBefore(usefulStartTs - (SubframeGrid.PrefixTs(l) / 2), sampleRateHz);
            double earlyBySymbols = (usefulStartTs - (windowStarts[l] * tsPerSample)) / (double)SubframeGrid.UsefulTs;
            double fromMiddleS = (windowStarts[l] - (samplesPerMs / 2.0)) / sampleRateHz;
            FillTones(corrections.AsSpan(l * SubframeGrid.Tones), earlyBySymbols, -offsetHz * fromMiddleS);
        }

        IqMath.Scale(corrections, 1f / length);
    }

    /// <summary>The samples of one subframe, or none if the request does not hold all of them.</summary>
    public ReadOnlySpan<Iq> SubframeOf(ReceiverRequest request, int antenna, int offsetMs)
    {
        long start = request.StartSample + ((long)offsetMs * samplesPerMs);
        return start + samplesPerMs <= request.SampleCount ? request.Antenna(antenna).Slice((int)start, samplesPerMs) : [];
    }

    /// <summary>Writes one symbol of a subframe to its place in <paramref name="grid"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Demodulate(ReadOnlySpan<Iq> subframe, int symbol, Span<Iq> grid)
    {
        var window = subframe.Slice(windowStarts[symbol], length);
        ref var row = ref MemoryMarshal.GetReference(IqPairs.Of(kernel.AsSpan(0, length * SubframeGrid.Tones)));
        Vector256<float> real0 = default, real1 = default, real2 = default, imaginary0 = default, imaginary1 = default, imaginary2 = default;
        foreach (ref readonly var sample in window)
        {
            Vector256<float> i = Vector256.Create(sample.I), q = Vector256.Create(sample.Q);
            Vector256<float> low = row, middle = Unsafe.Add(ref row, 1), high = Unsafe.Add(ref row, 2);
            (real0, imaginary0) = (Vector256.MultiplyAddEstimate(low, i, real0), Vector256.MultiplyAddEstimate(low, q, imaginary0));
            (real1, imaginary1) = (Vector256.MultiplyAddEstimate(middle, i, real1), Vector256.MultiplyAddEstimate(middle, q, imaginary1));
            (real2, imaginary2) = (Vector256.MultiplyAddEstimate(high, i, real2), Vector256.MultiplyAddEstimate(high, q, imaginary2));
            row = ref Unsafe.Add(ref row, VectorsPerSymbol);
        }

        var correction = IqPairs.Of(corrections.AsSpan(symbol * SubframeGrid.Tones, SubframeGrid.Tones));
        var output = IqPairs.Of(grid.Slice(symbol * SubframeGrid.Tones, SubframeGrid.Tones));
        output[0] = IqPairs.Multiply(real0 + IqPairs.TimesJ(imaginary0), correction[0]);
        output[1] = IqPairs.Multiply(real1 + IqPairs.TimesJ(imaginary1), correction[1]);
        output[2] = IqPairs.Multiply(real2 + IqPairs.TimesJ(imaginary2), correction[2]);
    }

    // The phase of each subcarrier after this many symbols, and a phase that they share.
    private static void FillTones(Span<Iq> tones, double symbols, double commonTurns)
    {
        var (phasor, step) = (Iq.FromTurns(((SubframeGrid.LowestTone + 0.5) * symbols) + commonTurns), Iq.FromTurns(symbols));
        foreach (ref var tone in tones[..SubframeGrid.Tones])
        {
            tone = phasor;
            phasor *= step;
        }
    }
}
