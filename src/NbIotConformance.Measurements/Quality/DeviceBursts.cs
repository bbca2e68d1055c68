using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Measurements.Quality;

/// <summary>The bursts of one device in one capture, in time order. The recorder's gain is taken to be fixed.</summary>
/// <param name="All">At least one; preambles only, or none.</param>
/// <param name="EvmLimitPercent">That of the standard, from which the limits on in-band emissions follow.</param>
/// <param name="PowerDbm">The output power in the strongest of them, if it is known.</param>
public sealed record DeviceBursts(IReadOnlyList<BurstQuality> All, double EvmLimitPercent, double? PowerDbm)
{
    // No capture shows more, and a noiseless one would give infinite decibels.
    private const double RangeDb = 120;

    public double? PowerDbmOf(BurstQuality burst) => PowerDbm + Db(burst.Power / All.Max(other => other.Power));

    internal static double Db(double ratio) => double.IsNaN(ratio) ? RangeDb : Math.Clamp(Decibels.FromPower(ratio), -RangeDb, RangeDb);
}
