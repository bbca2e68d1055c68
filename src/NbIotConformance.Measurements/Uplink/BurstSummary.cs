using NbIotConformance.Measurements.Quality;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>The figures of one analysed burst, over at most its first 960 slots. They include the recorder's noise.</summary>
/// <param name="Power">In the capture's own units.</param>
/// <param name="SnrDb">In 180 kHz.</param>
/// <param name="PaprDb">At the 99.9th percentile.</param>
/// <param name="EvmPercent">Null for a preamble without an EVM requirement.</param>
/// <param name="DmrsEvmPercent">Null for a preamble.</param>
public sealed record BurstSummary(double Power, double? SnrDb, double PaprDb, double? EvmPercent, double? DmrsEvmPercent)
{
    public const int MostSlots = 960;

    /// <summary>Of the worst slot. Null where the carrier is not settled, as are the next two.</summary>
    public double? LeakageDbc { get; init; }

    /// <summary>Against the limits for full power.</summary>
    public double? InBandMarginDb { get; init; }

    public double? OccupiedKhz { get; init; }

    public static BurstSummary Of(AnalysedBurst burst, BurstQuality quality)
    {
        var summary = new BurstSummary(quality.Power, quality.SnrDb, quality.PaprDb(), quality.EvmPercent, quality.DmrsEvmPercent);
        var bursts = new DeviceBursts([quality], DeviceLimits.Standard.EvmPercent(burst.Example.Signal.Config), PowerDbm: null);
        bool hasFreeTones = !quality.IsPreamble && quality.Sent.Ideal.OccupiedHz < NbIotCarrier.WidthHz;
        return !burst.IsCarrierSettled ? summary : summary with
        {
            LeakageDbc = quality.IsPreamble ? null : ModulationFigures.LeakageDbc(bursts).Value,
            InBandMarginDb = hasFreeTones ? ModulationFigures.InBandMarginDb(bursts).Value : null,
            OccupiedKhz = SpectrumFigures.OccupiedKhz(bursts).Value,
        };
    }
}
