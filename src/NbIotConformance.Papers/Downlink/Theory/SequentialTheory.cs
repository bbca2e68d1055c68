using System.Numerics;
using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Grids;

namespace NbIotConformance.Papers.Downlink.Theory;

internal static class SequentialTheory
{
    /// <summary>
    /// The error on the last copy when no copy is turned. The recursion then equals one MMSE filter on the mean of the copies,
    /// whatever the channel does meanwhile and whether or not the assumed statistics are right.
    /// </summary>
    public static double KnownPhaseMse(Carrier carrier, ChannelModel actual, ChannelModel assumed, double noisePower, int copies)
    {
        var pilots = carrier.Pilots[0];
        var noise = LinearMse.Diagonal(pilots, _ => noisePower / copies);
        var first = LinearMse.Matrix(pilots, pilots, (a, b) => assumed.Between(carrier, a, b));
        Complex Averaged(Element a, Element b, int lowestLag, Func<int, double> weight) => Enumerable.Range(lowestLag, copies - lowestLag)
            .Aggregate(Complex.Zero, (sum, lag) => sum + (weight(lag) / copies * actual.Between(carrier, a, b, lag)));

        return LinearMse.Of(
            first * (first + noise).Inverse(),
            LinearMse.Matrix(pilots, pilots, (a, b) => Averaged(a, b, 0, _ => 1)),
            LinearMse.Matrix(pilots, pilots, (a, b) => Averaged(a, b, 1 - copies, lag => 1 - ((double)Math.Abs(lag) / copies))) + noise);
    }
}
