using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Papers.Downlink.Iterative;

namespace NbIotConformance.Papers.Downlink.Theory;

/// <summary>
/// The mean squared error of the estimators of <see cref="DiversityLink"/>. From pilots alone it is exact. With the data known,
/// S^H S is replaced by its mean, which gives a floor that feedback approaches once every block decodes.
/// </summary>
internal static class BlockTheory
{
    private static readonly Carrier Carrier = CodedSubframe.Carrier;

    public static double LsMse(ChannelModel actual, double noisePower, bool dataKnown)
    {
        var (energy, correlation, method) = (Energy(dataKnown), actual.InFrequency(Carrier), new BlockLs(Carrier));
        return Enumerable.Range(0, Carrier.Subcarriers)
            .Average(k => dataKnown ? noisePower / energy[k] : LinearMse.Of(k, method.WeightsOf(k), correlation, at => noisePower / energy[at]));
    }

    public static double LmmseMse(ChannelModel actual, ChannelModel assumed, int window, double noisePower, bool dataKnown)
    {
        var (energy, correlation) = (Energy(dataKnown), actual.InFrequency(Carrier));
        window = dataKnown ? window : Math.Max(window, BlockLmmse.PilotWindow);
        int[] offsets = [.. Enumerable.Range(0, window)];
        var told = LinearMse.Matrix(offsets, offsets, BlockLmmse.WindowCorrelation(Carrier, assumed, window));
        return Enumerable.Range(0, Carrier.Subcarriers).GroupBy(k => BlockLmmse.WindowStart(k, window, Carrier.Subcarriers)).Sum(served =>
        {
            int[] targets = [.. served], seen = [.. Enumerable.Range(served.Key, window).Where(k => energy[k] > 0)];
            var noise = LinearMse.Diagonal(seen, k => noisePower / energy[k]);
            var weights = LinearMse.Matrix(targets, seen, (a, b) => told[a - served.Key, b - served.Key])
                * (LinearMse.Matrix(seen, seen, (a, b) => told[a - served.Key, b - served.Key]) + noise).Inverse();
            return targets.Length
                * LinearMse.Of(weights, LinearMse.Matrix(targets, seen, correlation), LinearMse.Matrix(seen, seen, correlation) + noise);
        }) / Carrier.Subcarriers;
    }

    // What one port sends on each subcarrier that the estimator knows of.
    private static double[] Energy(bool dataKnown) =>
    [
        .. Enumerable.Range(0, Carrier.Subcarriers).Select(k =>
            Carrier.Pilots[0].Count(pilot => pilot.Subcarrier == k) + (dataKnown ? 0.5 * Carrier.Data.Count(element => element.Subcarrier == k) : 0)),
    ];
}
