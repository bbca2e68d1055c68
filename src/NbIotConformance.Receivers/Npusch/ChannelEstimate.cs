using System.Diagnostics.CodeAnalysis;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Npusch;

/// <summary>What the equaliser is told of the channel: a gain for every element of a <see cref="ReceivedGrid"/>, in that grid's scale.</summary>
[Experimental("NBIOT001")]
public sealed class ChannelEstimate
{
    /// <summary>The least noise to report, as a part of the grid's power. It keeps soft bits finite on noiseless input.</summary>
    public const float NoiseFloor = 1e-4f;

    private ScratchBuffer<Iq> gains;
    private ScratchBuffer<float> noisePowers;
    private int antennas;
    private int length;

    /// <summary>For each antenna, the noise power in one element. Above 0.</summary>
    public Span<float> NoisePowers => noisePowers.Take(antennas);

    /// <summary>The frequency offset, which the gains include.</summary>
    public double OffsetHz { get; set; }

    /// <summary>The channel's mean delay, which the gains include.</summary>
    public double DelayUs { get; set; }

    /// <summary>The mean SNR in one element.</summary>
    public double Snr { get; set; }

    /// <summary>How well the pilots support this estimate, against other guesses at the same burst.</summary>
    public double LogLikelihood { get; set; }

    public Span<Iq> Gains(int antenna) => gains.Take(antennas * length).Slice(antenna * length, length);

    /// <summary>Makes room for a grid's gains.</summary>
    public ChannelEstimate ResetFor(ReceivedGrid grid)
    {
        (antennas, length) = (grid.Antennas, grid.Length);
        (OffsetHz, DelayUs, Snr, LogLikelihood) = (0, 0, 0, 0);
        return this;
    }
}
