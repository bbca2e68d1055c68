using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Papers.Experiments.Uplink;

/// <summary>The timing variance of the differential detectors at high SNR, in AWGN. It shares no code with the receivers.</summary>
/// <remarks>
/// In weak noise, the peak of the Fourier transform is the slope of a least-squares line through the products' phases against their hops.
/// That slope is a weighted sum of the groups' phase errors, each of variance 1 / (2 x SNR x symbols x antennas).
/// </remarks>
internal static class DifferentialTheory
{
    private const int Cells = 504;

    // TS 36.211 V19.3.0 10.1.6.1: FDD formats 0 and 1 pause after this many repetitions.
    private const int RepetitionsWithoutPause = 64;

    /// <summary>In µs² by SNR in dB. Null for another method, or where the formula does not hold.</summary>
    public static Func<double, double>? Of(Method method, Scenario scenario)
    {
        var config = (NprachConfig)scenario.Signal.Config;
        int reach = method.Family.Name switch { "differential" => 1, "differential-extended" => 2, _ => 0 };
        bool plain = scenario.Propagation is { Profile.Fades: false, FrequencyOffsetHz.IsZero: true, PhaseNoiseHz: 0 }
            && scenario.Impairments.Describe() == "";
        if (reach == 0 || !plain
            || config is not { Duplex: Duplex.Fdd, Format: not NprachFormat.Format2, Repetitions: <= RepetitionsWithoutPause })
        {
            return null;
        }

        var format = PreambleFormat.Of(config);
        var cells = scenario.Signal.RandomKeys.Count > 0 ? Enumerable.Range(0, Cells) : [config.CellId];
        var firsts = scenario.Signal.Preamble is { } preamble ? [preamble % format.HopBand] : Enumerable.Range(0, format.HopBand);
        var slopeVariance = new Lazy<double>(() => cells.Average(cell => firsts.Average(first =>
        {
            var places = new int[config.Repetitions * format.GroupsPerRepetition];
            NprachHopping.Fill(format, cell, first, places);
            return SlopeVariance(places, reach);
        })));
        double usPerRadian = format.SymbolUs / Math.Tau;
        return snrDb => slopeVariance.Value * usPerRadian * usPerRadian / (2 * Decibels.ToPower(snrDb) * format.Symbols * scenario.Antennas);
    }

    // For phase errors of variance 1. A pair of groups c apart has its hop and its phase multiplied by reach / c.
    private static double SlopeVariance(int[] places, int reach)
    {
        var pairs = (from distance in Enumerable.Range(1, reach)
                     from early in Enumerable.Range(0, places.Length - distance)
                     let factor = (double)reach / distance
                     let late = early + distance
                     select (Early: early, Late: late, Factor: factor, Hop: factor * (places[late] - places[early]))).ToList();
        double meanHop = pairs.Average(pair => pair.Hop), spread = pairs.Sum(pair => Math.Pow(pair.Hop - meanHop, 2));
        var weights = new double[places.Length];
        foreach (var (early, late, factor, hop) in pairs)
        {
            weights[early] += factor * (hop - meanHop) / spread;
            weights[late] -= factor * (hop - meanHop) / spread;
        }

        return weights.Sum(weight => weight * weight);
    }
}
