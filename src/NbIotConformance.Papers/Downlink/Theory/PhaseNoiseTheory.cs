using System.Numerics;
using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Papers.Downlink.PhaseNoise;

namespace NbIotConformance.Papers.Downlink.Theory;

/// <summary>
/// Closed forms for <see cref="SpatialLink"/>. Errors are against the channel times the common phase error, with interference taken as white.
/// </summary>
internal sealed class PhaseNoiseTheory
{
    private static readonly Carrier Carrier = SpatialLink.Carrier;
    private static readonly int[] Symbols = [.. Enumerable.Range(0, Carrier.Symbols)], Subcarriers = [.. Enumerable.Range(0, Carrier.Subcarriers)];

    private readonly double[][] inTime;
    private readonly Func<int, int, Complex> inFrequency;
    private readonly double noisePower, pilotNoise;

    /// <param name="actual">The true statistics, with the common phase error.</param>
    /// <param name="noisePower">Thermal, on one element.</param>
    public PhaseNoiseTheory(Mmse2DSettings actual, double noisePower)
    {
        (inTime, inFrequency) = (actual.InTime(), actual.Model.InFrequency(Carrier));
        (this.noisePower, pilotNoise) = (noisePower, actual.PilotNoise(noisePower));
    }

    /// <summary>The mean interference on an occupied element, with the guard band empty and the pilots at their own power.</summary>
    public static double Interference(WienerPhase phase)
    {
        double[] leakage = [0, .. Subcarriers.Select(k => phase.Leakage(k + 1))];
        double[] reach = [.. Subcarriers.Select(from => Subcarriers.Sum(to => leakage[Math.Abs(Carrier.Tone(from) - Carrier.Tone(to))]))];
        double Sent(IEnumerable<Element> elements) => elements.Sum(element => reach[element.Subcarrier]);
        return (Sent(Carrier.Data) + (Carrier.PilotPower * Carrier.Pilots.Sum(Sent))) / (Carrier.Symbols * Carrier.Subcarriers);
    }

    public double InterpolationMse()
    {
        var method = new PilotInterpolation(Carrier);
        var elements = Symbols.SelectMany(symbol => Subcarriers.Select(k => new Element(symbol, k)));
        return Enumerable.Range(0, Carrier.Ports)
            .Average(port => elements.Average(element => LinearMse.Of(element, method.WeightsOf(port, element), Correlation, _ => pilotNoise)));
    }

    /// <summary>Of equation 6, whether or not the assumed statistics are right.</summary>
    public double MmseMse(Mmse2DSettings assumed)
    {
        var (toldTime, toldFrequency, toldNoise) = (assumed.InTime(), assumed.Model.InFrequency(Carrier), assumed.PilotNoise(noisePower));
        return Enumerable.Range(0, Carrier.Ports).SelectMany(assumed.Bands).Average(band =>
        {
            var (pilots, tones) = (band.Pilots, Subcarriers[band.FirstSubcarrier..][..(assumed.Blocks * Carrier.SubcarriersPerBlock)]);
            var told = LinearMse.Matrix(pilots, pilots, (a, b) => toldTime[a.Symbol][b.Symbol] * toldFrequency(a.Subcarrier, b.Subcarrier));
            var inverse = (told + LinearMse.Diagonal(pilots, _ => toldNoise)).Inverse();
            var observed = LinearMse.Matrix(pilots, pilots, Correlation) + LinearMse.Diagonal(pilots, _ => pilotNoise);

            // The filter is B Q. Sums over all targets, such as B^H B, are the product of a sum over time and one over frequency.
            Complex Overlap(Element a, Element b, double[][] time, Func<int, int, Complex> frequency) =>
                Symbols.Sum(symbol => time[symbol][a.Symbol] * toldTime[symbol][b.Symbol])
                * tones.Aggregate(Complex.Zero, (sum, k) => sum + (frequency(a.Subcarrier, k) * toldFrequency(k, b.Subcarrier)));
            var gained = inverse * LinearMse.Matrix(pilots, pilots, (a, b) => Overlap(a, b, inTime, inFrequency));
            var spent = inverse * observed * inverse * LinearMse.Matrix(pilots, pilots, (a, b) => Overlap(a, b, toldTime, toldFrequency));
            return inTime[0][0] + ((spent.Trace() - (2 * gained.Trace())).Real / (Symbols.Length * tones.Length));
        });
    }

    private Complex Correlation(Element a, Element b) => inTime[a.Symbol][b.Symbol] * inFrequency(a.Subcarrier, b.Subcarrier);
}
