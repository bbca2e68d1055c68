using System.Numerics;
using System.Numerics.Tensors;
using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Papers.Downlink.PhaseNoise;

/// <summary>The settings of iterative detection and estimation.</summary>
/// <param name="Iterations">The most detections. The first uses the channel estimator alone.</param>
/// <param name="PhaseSamples">M, the knots of the phase within a symbol; with 1, the phase is not tracked.</param>
/// <param name="Taps">L, the sample-spaced taps of the channel.</param>
internal sealed record IdeSettings(int Iterations, int PhaseSamples, int Taps)
{
    public static IdeSettings None { get; } = new(1, 1, 1);
}

/// <summary>Detects two streams on two antennas, with the IDE algorithm of Wang, Jalloul and Gomaa (section IV) on each symbol.</summary>
internal sealed class SpatialReceiver(Carrier carrier, Qam qam, IGridEstimator estimator, IdeSettings ide)
{
    // The paper stops on "no significant improvement" of its objective, and gives no figure.
    private const double SignificantImprovement = 0.01;

    private readonly Ofdm ofdm = new(carrier);
    private readonly PhaseTracker? tracker = ide.PhaseSamples > 1 ? new PhaseTracker(carrier.FftSize, ide.PhaseSamples) : null;
    private readonly TapFit fit = new(carrier, ide.Taps);
    private readonly Complex[] scratch = new Complex[carrier.FftSize], correction = new Complex[carrier.FftSize];
    private readonly Iq[] expected = new Iq[carrier.Subcarriers];
    private readonly int[][] dataOf =
        [.. carrier.Data.GroupBy(element => element.Symbol, element => element.Subcarrier).Select(row => row.ToArray())];

    public void Receive(SampledReception input, SpatialResult output)
    {
        estimator.Estimate(input.Reception, output.Channel);
        input.Reception.Received.CopyTo(output.Compensated);
        input.Reception.Known.CopyTo(output.Decided);
        for (int symbol = 0; symbol < Carrier.Symbols; symbol++)
        {
            Detect(symbol, output);
            if (ide.Iterations > 1)
            {
                Iterate(input, symbol, output);
            }
        }
    }

    private void Iterate(SampledReception input, int symbol, SpatialResult output)
    {
        double objective = Objective(symbol, output), before = double.PositiveInfinity;
        for (int iteration = 1; iteration < ide.Iterations && objective < (1 - SignificantImprovement) * before; iteration++)
        {
            RemovePhaseNoise(input, symbol, output);
            fit.Fit(output.Compensated, output.Decided, symbol, output.Channel);
            Detect(symbol, output);
            (before, objective) = (objective, Objective(symbol, output));
        }
    }

    // Equation 14, on the occupied subcarriers.
    private double Objective(int symbol, SpatialResult output)
    {
        double sum = 0;
        for (int antenna = 0; antenna < SpatialLink.Antennas; antenna++)
        {
            DownlinkChannel.Apply(output.Channel, output.Decided, antenna, symbol, expected);
            sum += Math.Pow(
                TensorPrimitives.Distance<float>(IqMath.Floats(expected.AsSpan()), IqMath.Floats(output.Compensated.Row(antenna, symbol))), 2);
        }

        return sum;
    }

    // Equation 19, which is zero forcing once the phase noise is undone.
    private void Detect(int symbol, SpatialResult output)
    {
        Span<Iq> h00 = output.Channel.Row(0, symbol), h01 = output.Channel.Row(1, symbol);
        Span<Iq> h10 = output.Channel.Row(2, symbol), h11 = output.Channel.Row(3, symbol);
        Span<Iq> y0 = output.Compensated.Row(0, symbol), y1 = output.Compensated.Row(1, symbol);
        Span<Iq> x0 = output.Decided.Row(0, symbol), x1 = output.Decided.Row(1, symbol);
        foreach (int k in dataOf[symbol])
        {
            var determinant = (h00[k] * h11[k]) - (h01[k] * h10[k]);
            var inverse = determinant.Conjugate() * (1 / determinant.Power);
            x0[k] = qam.Slice(((h11[k] * y0[k]) - (h01[k] * y1[k])) * inverse);
            x1[k] = qam.Slice(((h00[k] * y1[k]) - (h10[k] * y0[k])) * inverse);
        }
    }

    private void RemovePhaseNoise(SampledReception input, int symbol, SpatialResult output)
    {
        if (tracker is null)
        {
            return;
        }

        for (int antenna = 0; antenna < SpatialLink.Antennas; antenna++)
        {
            DownlinkChannel.Apply(output.Channel, output.Decided, antenna, symbol, expected);
            ofdm.Modulate(expected, scratch);
            tracker.Add(input.Samples(antenna, symbol), scratch);
        }

        tracker.Finish(correction);
        for (int antenna = 0; antenna < SpatialLink.Antennas; antenna++)
        {
            var samples = input.Samples(antenna, symbol);
            for (int n = 0; n < samples.Length; n++)
            {
                scratch[n] = samples[n] * correction[n];
            }

            ofdm.Demodulate(scratch, output.Compensated.Row(antenna, symbol));
        }
    }
}
