using System.Numerics;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Tests.Phy.Propagation;

internal sealed class RadioImpairmentsTests
{
    [Test]
    public void Wiener_phase_noise_decorrelates_as_a_Lorentzian_of_its_linewidth()
    {
        const int Lag = 100;
        var phasors = new Iq[1 << 20];
        RadioImpairments.FillOscillator(phasors, 240_000, linewidthHz: 500, new RandomStream(1));
        double correlation = Enumerable.Range(0, phasors.Length - Lag).Average(n => (phasors[n + Lag] * phasors[n].Conjugate()).I);
        correlation.Should().BeApproximately(Math.Exp(-Math.PI * 500 * Lag / 240_000), 0.02);
    }

    [Test]
    public void Drift_moves_the_frequency_at_its_rate_from_time_0()
    {
        var phasors = new Iq[2401];
        RadioImpairments.FillOscillator(phasors, 240_000, 0, new RandomStream(1), driftHzPerS: 20, startS: 2);
        (((Complex)(phasors[2400] * phasors[0].Conjugate())).Phase / Math.Tau / 0.01).Should().BeApproximately(20 * 2.005, 1e-3);
    }

    [Test]
    public void IQ_imbalance_gives_the_textbook_image_rejection()
    {
        Iq[] tone = new Iq[1000], image = new Iq[1000];
        IqMath.FillTone(tone, 0.05);
        IqMath.FillTone(image, -0.05);
        Iq[] output = [.. tone];
        RadioImpairments.UnbalanceIq(output, gainDb: 1, phaseDeg: 5);
        double gain = Math.Pow(10, 0.05), cross = 2 * gain * Math.Cos(5 * Math.PI / 180);
        ((double)IqMath.Correlate(output, image).Power / IqMath.Correlate(output, tone).Power)
            .Should().BeApproximately((1 + (gain * gain) - cross) / (1 + (gain * gain) + cross), 1e-6);
        IqMath.Energy(output).Should().BeApproximately(1000, 0.01);
    }

    [Test]
    public void A_converter_adds_a_twelfth_of_its_step_squared_and_clips_at_full_scale()
    {
        var input = new Iq[100_000];
        GaussianNoise.Fill(input, power: 2, new RandomStream(1));
        Iq[] fine = [.. input], clipped = [.. input];
        RadioImpairments.Convert(fine, headroomDb: 20, bits: 8);
        RadioImpairments.Convert(clipped, headroomDb: 0, bits: null);
        (fine.Zip(input, (a, b) => (double)(a - b).Power).Average() / (2 * Math.Pow(20.0 / 256, 2) / 12)).Should().BeApproximately(1, 0.02);
        float fullScale = clipped.Max(sample => sample.I);
        fullScale.Should().BeApproximately(1, 0.01f);
        clipped.Average(sample => Math.Abs(sample.Q) == fullScale ? 1.0 : 0).Should().BeApproximately(0.3173, 0.007);
    }
}
