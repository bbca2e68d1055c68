using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Phy.Blocking;

/// <summary>
/// A signal generator's output filter, which also raises 240 kHz to L times that rate:
/// y(n L + p) = the sum over k of x(n + k) h((Length - 1 - k) L + p), for a low-pass h.
/// </summary>
internal sealed class BlockerFilter
{
    private const double AttenuationDb = 140;
    private const int PerVector = 4;

    // For each four output phases, a vector for each input sample. A tap is held twice, for I and Q.
    private readonly Vector256<float>[] taps;

    /// <param name="sampleRateHz">At least 960 kHz.</param>
    /// <param name="stopHz">Where the stop band begins. The pass band is one resource block wide.</param>
    public BlockerFilter(int sampleRateHz, double stopHz)
    {
        const double PassHz = NbIotCarrier.WidthHz / 2.0;
        int factor = sampleRateHz / SampleRates.LowestHz;
        int reach = KaiserLowPass.Reach((stopHz - PassHz) / SampleRates.LowestHz, AttenuationDb);
        double[] response = KaiserLowPass.Taps((PassHz + stopHz) / 2 / sampleRateHz, AttenuationDb, reach * factor);
        Length = 2 * reach;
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

    /// <summary>Writes L outputs for each input but the last <see cref="Length"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ReadOnlySpan<Iq> input, Span<Iq> output)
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
