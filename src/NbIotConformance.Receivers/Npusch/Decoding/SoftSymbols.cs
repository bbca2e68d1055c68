using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Receivers.Npusch.Decoding;

/// <summary>The expected value of every data element of a burst, given soft bits. The surer the bits, the nearer its power is to 1.</summary>
[Experimental("NBIOT001")]
public sealed class SoftSymbols
{
    // Beyond this a bit is certain to single precision.
    private const float Certain = 20;

    private ScratchBuffer<Iq> grid;
    private ScratchBuffer<Iq> symbols;
    private ScratchBuffer<Iq> precoded;
    private NpuschLayout layout;

    /// <summary>Laid out like one antenna of a <see cref="ReceivedGrid"/>. The places of pilots hold nothing of use.</summary>
    public ReadOnlySpan<Iq> Grid => grid.Take(layout.Symbols * layout.Tones);

    public void Reset(in NpuschLayout next) => layout = next;

    /// <summary>Sets a run from the soft bits of its scrambled code word, which it overwrites.</summary>
    public void SetRun(int run, Span<float> soft)
    {
        // The mean of 1 - 2 bit is tanh(soft / 2).
        TensorPrimitives.Clamp(soft, -Certain, Certain, soft);
        TensorPrimitives.Multiply(soft, 0.5f, soft);
        TensorPrimitives.Tanh(soft, soft);

        Span<Iq> means = symbols.Take(layout.CodeWordSymbols), onTones = precoded.Take(layout.CodeWordSymbols);
        for (int i = 0, at = 0; i < means.Length; i++, at += (int)layout.Modulation)
        {
            means[i] = layout.Modulation switch
            {
                Modulation.Bpsk => new Iq(soft[at], soft[at]) * Constellation.PskLevel,
                Modulation.Qpsk => new Iq(soft[at], soft[at + 1]) * Constellation.PskLevel,
                _ => new Iq(soft[at] * (2 - soft[at + 2]), soft[at + 1] * (2 - soft[at + 3])) * Constellation.QamLevel,
            };
        }

        TransformPrecoder.Spread(layout.Tones, means, onTones);
        ResourceMapper.Map(layout, run, onTones, grid.Take(layout.Symbols * layout.Tones));
    }
}
