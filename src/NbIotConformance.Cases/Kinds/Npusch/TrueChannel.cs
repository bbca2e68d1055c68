using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Receivers.Npusch;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Cases.Kinds.Npusch;

/// <summary>The gain that each element of a burst really met, and the real noise power, where an estimator's would go.</summary>
public sealed class TrueChannel : IChannelEstimator
{
    private readonly ToneResponse response = new();

    /// <summary>Of the burst in the grid. Its frequency offset and drift must have been taken out of the samples.</summary>
    public Arrival Arrival { get; set; }

    public int SampleRateHz { get; set; }

    /// <summary>Why an <see cref="Arrival"/> does not tell the whole channel of a scenario, or null if it does.</summary>
    public static string? Objection(Scenario scenario) =>
        scenario.Recording is not null ? "the channel that a capture went through is not known"
        : scenario.Impairments.Describe() != "" || scenario.Propagation.PhaseNoiseHz != 0 ? "it does not know impairments or phase noise"
        : scenario.Blocker is not null ? "it does not know an interferer"
        : null;

    /// <summary>The mean power of a true gain over many trials.</summary>
    public double MeanPower(ReceivedGrid grid) => Math.Pow(Arrival.Amplitude * grid.Scale, 2) / grid.Layout.Tones;

    public void Estimate(ReceivedGrid grid, ChannelEstimate estimate)
    {
        ref readonly var layout = ref grid.Layout;
        int spacingHz = layout.Config.SpacingHz, taps = Arrival.Channel.Profile.Taps;
        Span<Iq> delays = stackalloc Iq[layout.Tones];
        double delayUs = double.NaN;
        response.Start(Arrival.Channel, spacingHz, layout.Tones);
        for (int symbol = 0; symbol < layout.Symbols; symbol++)
        {
            var (slot, l) = Math.DivRem(symbol, NpuschLayout.SymbolsPerSlot);
            double nowUs = Arrival.DelayUs + (Arrival.Segments?.DelayUsAt(layout.SlotStartTs(slot)) ?? 0);
            if (nowUs != delayUs)
            {
                delayUs = nowUs;
                FillDelays(grid, delayUs, delays);
            }

            bool isSilent = layout.IsInSegmentGap(symbol);
            double middleTs = layout.SlotStartTs(slot) + layout.UsefulStartTs(l) + ((layout.UsefulTs - layout.PrefixTs(l)) / 2.0);
            response.MoveTo(Arrival.StartS + (Arrival.DelayUs * 1e-6) + (middleTs / BasicTime.TsPerSecond), layout.LowestTone);
            for (int antenna = 0; antenna < grid.Antennas; antenna++)
            {
                var through = response.Through(antenna, taps);
                var gains = estimate.Gains(antenna).Slice(grid.Place(slot, l), delays.Length);
                for (int m = 0; m < gains.Length; m++)
                {
                    gains[m] = isSilent ? default : through[m] * delays[m];
                }
            }
        }

        double noisePower = SnrScale.NoisePower * grid.Scale * grid.Scale * spacingHz / SampleRateHz;
        estimate.NoisePowers.Fill(Math.Max(ChannelEstimate.NoiseFloor, (float)noisePower));
    }

    private void FillDelays(ReceivedGrid grid, double delayUs, Span<Iq> delays)
    {
        ref readonly var layout = ref grid.Layout;
        for (int m = 0; m < delays.Length; m++)
        {
            delays[m] = Iq.FromTurns(-(layout.LowestTone + m + 0.5) * layout.Config.SpacingHz * delayUs * 1e-6) * (float)Math.Sqrt(MeanPower(grid));
        }
    }
}
