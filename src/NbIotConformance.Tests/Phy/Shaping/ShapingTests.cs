using MathNet.Numerics.Integration;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Shaping;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Tests.Phy.Shaping;

internal sealed class ShapingTests
{
    // The formulas are 0 / 0 at 1.25 and 2.5 symbols.
    [Test]
    public void The_pulse_is_the_inverse_transform_of_the_gain([Values] bool root, [Values(0, 0.4, 1, 1.25, -1.25, 2.5, 7.3)] double time)
    {
        var shape = new PulseShape(root, 0.2);
        double integral = SimpsonRule.IntegrateComposite(frequency => 2 * shape.Gain(frequency) * Math.Cos(Math.Tau * frequency * time), 0, 1, 4000);
        shape.Pulse(time).Should().BeApproximately(integral, 1e-5);
    }

    // Sample 10 is the end of the first prefix, where the signal is the first modulation symbol; a Nyquist filter leaves it alone.
    [Test]
    public void A_raised_cosine_on_several_tones_still_passes_through_the_symbols([Values(0.2, 0.5, 1)] double rollOff)
    {
        var samples = new EnvelopeSampler().Sample(Send(12, Modulation.Qpsk), new PulseShape(false, rollOff), withPilots: false).Samples;
        for (int n = 10; n < 138; n += 32)
        {
            samples[n].Power.Should().BeApproximately(1, 1e-4f);
        }
    }

    [Test]
    public void A_raised_cosine_on_one_tone_passes_through_the_rotated_constellation([Values(15_000, 3750)] int spacingHz, [Values(0, 7)] int tone)
    {
        var envelope = new EnvelopeSampler().Sample(Send(1, Modulation.Bpsk, spacingHz, tone), new PulseShape(false, 0.2), withPilots: true);
        for (int n = 8; n + 16 < envelope.Samples.Length; n += 16)
        {
            var step = envelope.Samples[n + 16] * envelope.Samples[n].Conjugate();
            Math.Abs(step.Q).Should().BeApproximately(1, 1e-3f, "pi/2-BPSK turns by a quarter from each symbol to the next");
        }
    }

    [Test]
    public void Gaps_and_guards_are_left_out()
    {
        var envelope = new EnvelopeSampler().Sample(Send(1, Modulation.Qpsk, 3750, repetitions: 16), shape: null, withPilots: false);
        envelope.Symbols.Should().Be(16 * 16 * 6);
        envelope.Samples.ToArray().Should().HaveCount(envelope.Symbols * 33 / 2).And.OnlyContain(sample => Math.Abs(sample.Power - 1) < 1e-3);
    }

    // Of twelve tones only the outer two are touched, at 5.5 / 12 of the symbol rate.
    [TestCase(false, 0.80438)]
    [TestCase(true, 0.89687)]
    public void The_EVM_on_twelve_tones_is_that_of_the_window(bool root, double outerGain)
    {
        double expected = (12 * (10 + (2 * outerGain * outerGain)) / Math.Pow(10 + (2 * outerGain), 2)) - 1;
        var (sampler, shape) = (new EnvelopeSampler(), new PulseShape(root, 0.2));
        Enumerable.Range(0, 300).Average(rnti => sampler.Sample(Send(12, Modulation.Qpsk, rnti: rnti), shape, withPilots: false).ErrorPower)
            .Should().BeApproximately(expected, 0.05 * expected);
    }

    [Test]
    public void The_EVM_on_one_tone_is_what_the_neighbours_leave_in_a_symbol([Values] bool root)
    {
        var shape = new PulseShape(root, 0.2);
        double Collected(int away) => Math.Pow(SimpsonRule.IntegrateComposite(shape.Pulse, away - (7.5 / 16), away + (7.5 / 16), 64), 2);
        double expected = 2 * Enumerable.Range(1, 16).Sum(Collected) / Collected(0);
        var envelope = new EnvelopeSampler().Sample(Send(1, Modulation.Qpsk, repetitions: 64), shape, withPilots: false);
        envelope.ErrorPower.Should().BeApproximately(expected, 0.1 * expected);
    }

    private static Burst Send(int tones, Modulation modulation, int spacingHz = 15_000, int firstTone = 0, int repetitions = 1, int rnti = 0)
    {
        var burst = new Burst();
        var grant = new Npusch1Config { Tones = tones, Modulation = modulation, TbsBits = 32, SpacingHz = spacingHz, FirstTone = firstTone };
        new NpuschTransmitter().Transmit(grant with { Repetitions = repetitions, Rnti = rnti }, [1, 2, 3, 4], burst);
        return burst;
    }
}
