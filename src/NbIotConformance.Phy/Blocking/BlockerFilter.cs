using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Phy.Blocking;

/// <summary>
/// A signal generator's output filter, which also raises 240 kHz to L times that rate:
/// y(n L + p) = the sum over k of x(n + k) h((Length - 1 - k) L + p), for a low-pass h.
/// Where L is not a multiple of four, each output lies between two of many phases.
/// </summary>
internal sealed class BlockerFilter
{
    private const double AttenuationDb = 140;
    private const int PerVector = 4;

    // A straight line between two of these phases is wrong by less than the stop band lets through.
    private const int FinePhases = 4096;

    private readonly int sampleRateHz;

    // For each four output phases, a vector for each input sample. A tap is held twice, for I and Q.
    private readonly Vector256<float>[] taps = [];
    private readonly double[] fineTaps = [];

    /// <param name="sampleRateHz">At least 960 kHz.</param>
    /// <param name="stopHz">Where the stop band begins. The pass band is one resource block wide.</param>
    public BlockerFilter(int sampleRateHz, double stopHz)
    {
        const double PassHz = NbIotCarrier.WidthHz / 2.0;
        this.sampleRateHz = sampleRateHz;
        int factor = IsWholeRatio ? sampleRateHz / SampleRates.LowestHz : FinePhases;
        int reach = KaiserLowPass.Reach((stopHz - PassHz) / SampleRates.LowestHz, AttenuationDb);
        double[] response = KaiserLowPass.Taps((PassHz + stopHz) / 2 / (factor * SampleRates.LowestHz), AttenuationDb, reach * factor);
        Length = 2 * reach;
        if (!IsWholeRatio)
        {
            fineTaps = [.. from phase in Enumerable.Range(0, factor + 1)
                           from k in Enumerable.Range(0, Length)
                           select factor * response[((Length - 1 - k) * factor) + phase]];
            return;
        }

        taps = new Vector256<float>[factor / PerVector * Length];
        var pairs = MemoryMarshal.Cast<Vector256<float>, Iq>(taps.AsSpan());
        for (int phase = 0; phase < factor; phase++)
        {
            for (int k = 0; k < Length; k++)
            {
                float tap = (float)(factor * response[((Length - 1 - k) * factor) + phase]);
                pairs[(((phase / PerVector * Length) + k) * PerVector) + (phase % PerVector)] = new Iq(tap, tap);
            }
        }
    }

    /// <summary>The input samples that one output needs, an even number.</summary>
    public int Length { get; }

    private bool IsWholeRatio => sampleRateHz % (PerVector * SampleRates.LowestHz) == 0;

    /// <summary>Writes L outputs for each input but the last <see cref="Length"/>.</summary>
    public void Apply(ReadOnlySpan<Iq> input, Span<Iq> output)
    {
        if (IsWholeRatio)
        {
            ApplyPhases(input, output);
            return;
        }

        for (int at = 0; at < output.Length; at++)
        {
            var (n, rest) = Math.DivRem((long)at * SampleRates.LowestHz, sampleRateHz);
            double phase = (double)rest * FinePhases / sampleRateHz, late = phase % 1, i = 0, q = 0;
            var window = input.Slice((int)n, Length);
            var rows = fineTaps.AsSpan((int)phase * Length, 2 * Length);
            for (int k = 0; k < window.Length; k++)
            {
                double tap = rows[k] + (late * (rows[Length + k] - rows[k]));
                (i, q) = (i + (tap * window[k].I), q + (tap * window[k].Q));
            }

            output[at] = new Iq((float)i, (float)q);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyPhases(ReadOnlySpan<Iq> input, Span<Iq> output)
    {
        var samples = MemoryMarshal.Cast<Iq, double>(input);
        var vectors = MemoryMarshal.Cast<Iq, Vector256<float>>(output);
        for (int n = 0, at = 0; n < input.Length - Length; n++)
        {
            var window = samples.Slice(n, Length);
            for (int first = 0; first < taps.Length; first += Length)
            {
                var row = taps.AsSpan(first, window.Length);
                Vector256<float> even = default, odd = default;
                for (int k = 0; k < window.Length - 1; k += 2)
                {
                    even = Vector256.MultiplyAddEstimate(Vector256.Create(window[k]).AsSingle(), row[k], even);
                    odd = Vector256.MultiplyAddEstimate(Vector256.Create(window[k + 1]).AsSingle(), row[k + 1], odd);
                }

                vectors[at++] = even + odd;
            }
        }
    }
}
