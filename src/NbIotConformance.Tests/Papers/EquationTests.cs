using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Papers.Downlink.Iterative;
using NbIotConformance.Papers.Downlink.PhaseNoise;
using NbIotConformance.Papers.Downlink.Sequential;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Receivers.Downlink.Estimation;

namespace NbIotConformance.Tests.Papers;

/// <summary>Each fast form against its paper's equations, computed as they are printed.</summary>
[Category(Categories.Simd)]
internal sealed class EquationTests
{
    private static readonly ChannelModel Pedestrian = new(DelayProfile.PedestrianB, 9);

    [Test]
    public void The_sequential_estimator_is_algorithm_1([Values] bool weighted)
    {
        const double Noise = 2;
        var (carrier, model, random) = (Carrier.NbIot(), new ChannelModel(DelayProfile.Etu, 3), new RandomStream(1));
        var (reception, estimate, pilots) = (new Reception(carrier, 1) { NoisePower = Noise }, new Grid(1, 12), carrier.Pilots[0]);
        var estimator = new SequentialMmse(carrier, model, weighted ? PhaseCorrection.Weighted : PhaseCorrection.Full);
        var correlation = CreateMatrix.Dense<Complex>(8, 8, (i, j) => model.Between(carrier, pilots[i], pilots[j]));
        var h = CreateVector.Dense<Complex>(8);
        for (; reception.Copy < 6; reception.Copy++)
        {
            carrier.WritePilots(reception.Known, reception.Copy);
            GaussianNoise.Fill(reception.Received.All, 3, random);
            estimator.Estimate(reception, estimate);

            var r = CreateVector.Dense(8, i => (Complex)reception.Received[0, pilots[i]] / reception.Known[0, pilots[i]]);
            var shrink = (CreateMatrix.DenseIdentity<Complex>(8) + (correlation / Noise)).Inverse();
            var match = r.ConjugateDotProduct(shrink * h);
            double x = 2 * match.Magnitude / Noise, weight = weighted ? SpecialFunctions.BesselI1(x) / SpecialFunctions.BesselI0(x) : 1;
            h = shrink * (h + ((reception.Copy == 0 ? 1 : weight * match / match.Magnitude) / Noise * (correlation * r)));
            correlation *= shrink;
            var turned = h * Complex.FromPolarCoordinates(1, h.ConjugateDotProduct(r).Phase);
            (turned - CreateVector.Dense(8, i => (Complex)estimate[0, pilots[i]])).L2Norm().Should().BeLessThan(1e-4);
        }
    }

    [Test]
    public void The_bessel_ratio_holds_over_its_whole_range([Values(0, 0.01, 1, 7, 300, 1e9)] double x) =>
        ((double)SequentialRecursion.BesselRatio((float)x)).Should()
            .BeApproximately(x > 600 ? 1 : SpecialFunctions.BesselI1(x) / SpecialFunctions.BesselI0(x), 1e-5);

    [Test]
    public void The_common_phase_correlation_is_equation_13_with_cosh()
    {
        var phase = new WienerPhase(SpatialLink.Carrier, 100);
        double step = Math.Tau * 100 / 3.84e6;
        phase.CommonCorrelation(3, 1).Should()
            .BeApproximately(Math.Exp(-step * 2 * 274) * (1 - Math.Cosh(step * 256)) / (1 - Math.Cosh(step)) / 65536, 1e-6);
        phase.InterferenceShare.Should().BeApproximately(step * 256 / 3, 2e-4);
        Enumerable.Range(0, 256).Sum(phase.Leakage).Should().BeApproximately(1, 1e-9);
    }

    [Test]
    public void The_phase_and_tap_fits_recover_what_they_can_represent()
    {
        var (carrier, random) = (SpatialLink.Carrier, new RandomStream(2));
        Grid sent = new(2, 180), truth = new(4, 180, steady: true), received = new(2, 180), fitted = new(4, 180, steady: true);
        GaussianNoise.Fill(sent.All, 1, random);
        for (int place = 0; place < truth.All.Length; place++)
        {
            truth.All[place] = Iq.FromTurns(-carrier.Tone(place % 180) * (5.0 * (place / 180)) / 256);
        }

        DownlinkChannel.Apply(truth, sent, received);
        new TapFit(carrier, taps: 18).Fit(received, sent, 2, fitted);
        fitted.MeanSquaredDistance(truth).Should().BeLessThan(1e-10);

        Complex[] expected = new Complex[256], correction = new Complex[256];
        Complex[] ramp = [.. Enumerable.Range(0, 256).Select(n => new Complex(1, n / 1e3))];
        new Ofdm(carrier).Modulate(sent.Row(0), expected);
        var tracker = new PhaseTracker(256, knots: 50);
        tracker.Add([.. expected.Zip(ramp, (a, b) => a * b)], expected);
        tracker.Finish(correction);
        ramp.Zip(correction, (a, b) => (a * b) - new Complex(1, 0.1275)).Should().OnlyContain(error => error.Magnitude < 1e-6);
    }

    [Test]
    public void The_block_estimators_are_equations_12_and_17([Values(0, 2, 12, 72)] int window)
    {
        const int Subcarrier = 37, Antenna = 1;
        var (carrier, random) = (CodedSubframe.Carrier, new RandomStream(3));
        var (reception, estimate) = (new Reception(carrier, 2) { NoisePower = 1e-3, HasFeedback = true }, new Grid(4, 72, steady: true));
        var truth = new DownlinkChannel(carrier, Pedestrian, 2, blockFading: true);
        truth.Draw(random);
        truth.Evaluate();
        GaussianNoise.Fill(reception.Known.All, 0.5, random);
        DownlinkChannel.Apply(truth.Response, reception.Known, reception.Received);
        GaussianNoise.Add(reception.Received.All, reception.NoisePower, random);
        (window == 0 ? new BlockLs(carrier) : (IGridEstimator)new BlockLmmse(carrier, Pedestrian, window)).Estimate(reception, estimate);

        // Unknowns run over the window and then the ports; observations over the window and then the symbols.
        int length = Math.Max(1, window), start = window == 72 ? 0 : Subcarrier - ((length - 1) / 2);
        Element At(int row) => new(row / length, start + (row % length));
        var s = CreateMatrix.Dense<Complex>(14 * length, 2 * length, (row, at) =>
            row % length == at % length ? reception.Known[at / length, At(row)] : 0.0);
        var spread = s.ConjugateTransposeThisAndMultiply(s).Inverse();
        var h = spread * s.ConjugateTransposeThisAndMultiply(CreateVector.Dense(14 * length, row => (Complex)reception.Received[Antenna, At(row)]));
        if (window > 0)
        {
            var one = CreateMatrix.Dense(length, length, BlockLmmse.WindowCorrelation(carrier, Pedestrian, window));
            h = one.DiagonalStack(one) * (one.DiagonalStack(one) + (reception.NoisePower * spread)).Solve(h);
        }

        for (int port = 0; port < 2; port++)
        {
            (h[(port * length) + Subcarrier - start] - estimate.Row((2 * Antenna) + port)[Subcarrier]).Magnitude.Should().BeLessThan(1e-4);
        }
    }

    [Test]
    public void The_diversity_detector_equals_a_search_of_every_pair([Values(4, 7, 10)] int cqi)
    {
        const int Pair = 11;
        var (format, random, carrier) = (new CodedSubframe(cqi), new RandomStream(4), CodedSubframe.Carrier);
        var (reception, channel, soft) = (new Reception(carrier, 2) { NoisePower = 0.5 }, new Grid(4, 72, steady: true), new float[format.SentBits]);
        GaussianNoise.Fill(reception.Received.All, 1, random);
        GaussianNoise.Fill(channel.All, 1, random);
        new DiversityDetector(format.Qam).Detect(reception, channel, soft);

        var (a, b, bits) = (carrier.Data[2 * Pair], carrier.Data[(2 * Pair) + 1], format.Qam.BitsPerSymbol);
        double[] distances =
        [
            .. Enumerable.Range(0, 1 << (2 * bits)).Select(label =>
            {
                float[] signs = [.. Enumerable.Range(0, 2 * bits).Select(bit => 1f - (2 * ((label >> bit) & 1)))];
                Iq x0 = format.Qam.Map(signs), x1 = format.Qam.Map(signs.AsSpan(bits));
                return Enumerable.Range(0, 2)
                    .Sum(r => (reception.Received[r, a] - (channel[2 * r, a] * x0) + (channel[(2 * r) + 1, a] * x1.Conjugate())).Power
                    + (reception.Received[r, b] - (channel[2 * r, b] * x1) - (channel[(2 * r) + 1, b] * x0.Conjugate())).Power);
            }),
        ];
        for (int bit = 0; bit < 2 * bits; bit++)
        {
            double Least(int value) => distances.Where((_, label) => ((label >> bit) & 1) == value).Min();
            ((double)soft[(2 * Pair * bits) + bit]).Should().BeApproximately((Least(1) - Least(0)) / 0.5, 1e-4);
        }
    }

    [Test]
    public void A_singular_system_gets_a_finite_solution()
    {
        var solver = new HermitianSolver(3);
        Complex[] shape = [1, Complex.ImaginaryOne, 0], values = [2, 2 * Complex.ImaginaryOne, 0];
        for (int i = 0; i < 9; i++)
        {
            solver[i / 3, i % 3] = shape[i / 3] * Complex.Conjugate(shape[i % 3]);
        }

        solver.Factor(3);
        solver.Solve(values);
        values.Should().Equal(2, 0, 0);
    }
}
