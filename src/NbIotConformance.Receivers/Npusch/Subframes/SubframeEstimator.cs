using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Receivers.Npusch.Subframes;

/// <summary>
/// Filters each pilot symbol across its tones, and interpolates in time between the two pilots of a subframe (of two slots, at 3.75 kHz).
/// Nothing is averaged from one subframe to the next.
/// </summary>
[Experimental("NBIOT001")]
public sealed class SubframeEstimator : IChannelEstimator
{
    // An MMSE equaliser that is told of this part of the noise inverts the channel: it is zero forcing, with soft bits weighted to match.
    private const double ZeroForcing = 1e-8;

    // The power of a short, weak burst can come out below its noise.
    private const double LowestSnr = 1e-3;

    private readonly Dictionary<int, ToneFilter> filters = [];
    private readonly TapModel? model;
    private readonly double? regularisation;
    private readonly INpuschEstimator? plugin;
    private ScratchBuffer<Iq> rawPilots;
    private ScratchBuffer<Iq> pilotGains;

    /// <param name="model">The taps behind the filter.</param>
    /// <param name="regularisation">Fixed, or null for the burst's own noise over its signal, as the pilots show them.</param>
    public SubframeEstimator(TapModel model, double? regularisation) => (this.model, this.regularisation) = (model, regularisation);

    /// <summary>With a user's estimator in place of the filter.</summary>
    internal SubframeEstimator(INpuschEstimator plugin) => this.plugin = plugin;

    public void Estimate(ReceivedGrid grid, ChannelEstimate estimate)
    {
        ref readonly var layout = ref grid.Layout;
        int tones = layout.Tones;
        var raw = Divide(grid);
        var gains = pilotGains.TakeCleared(raw.Length);
        double noise = Math.Max(ChannelEstimate.NoiseFloor, NoisePower(raw, tones));
        if (plugin is null)
        {
            Filter(layout, raw, noise, gains);
        }
        else
        {
            AskPlugin(layout, raw, noise, gains);
        }

        estimate.NoisePowers.Fill((float)(ZeroForcing * noise));
        for (int antenna = 0, at = 0; antenna < grid.Antennas; antenna++)
        {
            for (int slot = 0; slot < layout.Slots; slot += 2, at += 2 * tones)
            {
                Interpolate(
                    gains.Slice(at, tones), gains.Slice(at + tones, tones), layout.FirstPilot, estimate.Gains(antenna)[grid.Place(slot, 0)..]);
            }
        }
    }

    // The channel hardly moves between the two pilots of a subframe, so their difference is noise.
    private static double NoisePower(ReadOnlySpan<Iq> raw, int tones)
    {
        double sum = 0;
        for (int start = 0; start < raw.Length; start += 2 * tones)
        {
            for (int at = start; at < start + tones; at++)
            {
                sum += (raw[at] - raw[at + tones]).Power;
            }
        }

        return sum / raw.Length;
    }

    // Symbols outside the two pilots take the nearer one, since extrapolating would amplify its noise.
    private static void Interpolate(ReadOnlySpan<Iq> first, ReadOnlySpan<Iq> second, int firstPilot, Span<Iq> gains)
    {
        for (int symbol = 0, at = 0; symbol < 2 * NpuschLayout.SymbolsPerSlot; symbol++)
        {
            float part = Math.Clamp((float)(symbol - firstPilot) / NpuschLayout.SymbolsPerSlot, 0, 1);
            for (int m = 0; m < first.Length; m++)
            {
                gains[at++] = first[m] + ((second[m] - first[m]) * part);
            }
        }
    }

    private void Filter(in NpuschLayout layout, ReadOnlySpan<Iq> raw, double noise, Span<Iq> gains)
    {
        int tones = layout.Tones;
        double snr = Math.Max(LowestSnr, (IqMath.Energy(raw) / raw.Length / noise) - 1);
        var filter = filters.GetValueOrDefault(tones) ?? (filters[tones] = new ToneFilter(model!, tones, layout.Config.SpacingHz));
        filter.Regularise(regularisation ?? 1 / snr);
        for (int at = 0; at < raw.Length; at += tones)
        {
            filter.Apply(raw.Slice(at, tones), gains.Slice(at, tones));
        }
    }

    private void AskPlugin(in NpuschLayout layout, ReadOnlySpan<Iq> raw, double noise, Span<Iq> gains)
    {
        int perAntenna = layout.Slots * layout.Tones;
        for (int at = 0; at < raw.Length; at += perAntenna)
        {
            plugin!.Estimate((Npusch1Config)layout.Config, raw.Slice(at, perAntenna), noise, gains.Slice(at, perAntenna));
        }

        if (!TensorPrimitives.IsFiniteAll<float>(IqMath.Floats(gains)))
        {
            throw new NotFiniteNumberException("The estimator gave a gain that is not finite.");
        }
    }

    // Each received pilot over the one that was sent, by antenna, slot and tone.
    private Span<Iq> Divide(ReceivedGrid grid)
    {
        ref readonly var layout = ref grid.Layout;
        var raw = rawPilots.Take(grid.Antennas * layout.Slots * layout.Tones);
        for (int antenna = 0, at = 0; antenna < grid.Antennas; antenna++)
        {
            for (int slot = 0; slot < layout.Slots; slot++)
            {
                var received = grid.Antenna(antenna)[grid.Place(slot, layout.FirstPilot)..];
                var sent = grid.Pilots(slot);
                for (int m = 0; m < sent.Length; m++)
                {
                    raw[at++] = received[m] * sent[m].Conjugate();
                }
            }
        }

        return raw;
    }
}
