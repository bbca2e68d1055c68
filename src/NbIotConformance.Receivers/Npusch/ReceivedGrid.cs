using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Receivers.Npusch;

/// <summary>
/// A burst after the FFT: for each antenna, the allocated tones of each symbol in turn. A single tone's rotation is taken out,
/// so every element is a channel gain times an element of <see cref="NpuschTransmitter.Grid"/>, plus noise.
/// </summary>
[Experimental("NBIOT001")]
public sealed class ReceivedGrid
{
    private ScratchBuffer<Iq> values;
    private ScratchBuffer<Iq> pilots;
    private NpuschLayout layout;

    public ref readonly NpuschLayout Layout => ref layout;

    public int Antennas { get; private set; }

    /// <summary>The elements of one antenna.</summary>
    public int Length => layout.Symbols * layout.Tones;

    /// <summary>What a tone of amplitude 1 in the samples became. It brings the grid's mean power to 1, whatever the input level.</summary>
    public double Scale { get; private set; }

    /// <summary>Whether there was nothing but zeros.</summary>
    public bool IsSilent { get; private set; }

    public Span<Iq> Antenna(int antenna) => values.Take(Antennas * Length).Slice(antenna * Length, Length);

    /// <summary>The place in an antenna's elements of the lowest tone of symbol 0 to 6 of a slot.</summary>
    public int Place(int slot, int symbol) => ((slot * NpuschLayout.SymbolsPerSlot) + symbol) * layout.Tones;

    /// <summary>The reference symbols that a slot was sent with.</summary>
    public ReadOnlySpan<Iq> Pilots(int slot) => pilots.Take(Length).Slice(Place(slot, layout.FirstPilot), layout.PilotsPerSlot * layout.Tones);

    public void Reset(NpuschConfig config, int antennas)
    {
        (layout, Antennas) = (new NpuschLayout(config), antennas);
        ReferenceSignal.Write(layout, pilots.Take(Length));
    }

    /// <summary>Sets <see cref="Scale"/> once the elements are written. Those that are not finite count as lost.</summary>
    public void Normalise()
    {
        var all = values.Take(Antennas * Length);
        var parts = IqMath.Floats(all);
        if (!TensorPrimitives.IsFiniteAll<float>(parts))
        {
            foreach (ref float part in parts)
            {
                part = float.IsFinite(part) ? part : 0;
            }
        }

        // Dividing by the peak first keeps the squares from overflowing or vanishing.
        float peak = Math.Abs(TensorPrimitives.MaxMagnitude(parts));
        (IsSilent, Scale) = (peak == 0, 1);
        if (!IsSilent)
        {
            TensorPrimitives.Divide(parts, peak, parts);
            double gain = Math.Sqrt(all.Length / IqMath.Energy(all));
            IqMath.Scale(all, (float)gain);
            Scale = gain / peak;
        }
    }
}
