using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;

namespace NbIotConformance.Tests.Receivers.Npusch;

internal sealed class AckDetectorTests
{
    [Test]
    public void Both_answers_are_heard_at_every_rate([ValueSource(typeof(SampleRates), nameof(SampleRates.All))] int rateHz)
    {
        var link = new NpuschLink(5, rateHz) { Antennas = 1, OffsetHz = -250, DelayUs = 2 };
        link.Share(Grants.Ack(15_000, 1), HarqAck.Ack, HarqAck.Ack, 1).Should().Be(1);
        link.Share(Grants.Ack(3750, 1), HarqAck.Nack, HarqAck.Nack, 1).Should().Be(1);
    }

    // At 3.75 kHz a NACK 500 Hz away looks much like an ACK.
    [Test]
    public void A_NACK_stays_a_NACK_at_any_offset(
        [Values(3750, 15_000)] int spacingHz, [Values(-290, 0, 250)] double offsetHz, [Values(3, 60)] double snrDb) =>
        new NpuschLink(snrDb) { OffsetHz = offsetHz }.Share(Grants.Ack(spacingHz, 1), HarqAck.Nack, HarqAck.Nack, 100).Should().Be(1);

    [TestCase(3750, 64, 5, -10.9)]
    [TestCase(3750, 64, 70, -10.9)]
    [TestCase(15_000, 128, 5, -12.5)]
    public void Repetitions_add_up_across_a_gap_and_in_fast_fading(int spacingHz, int repetitions, double dopplerHz, double snrDb) =>
        new NpuschLink(snrDb) { Profile = DelayProfile.Epa, DopplerHz = dopplerHz, OffsetHz = 200 }
            .Share(Grants.Ack(spacingHz, repetitions), HarqAck.Ack, HarqAck.Ack, 10).Should().Be(1);

    // A detector that knew the noise and the offset would miss about 0.3 % here, at the same false-alarm rate.
    [Test]
    public void Misses_at_the_required_SNR_lie_between_the_ideal_and_the_limit() =>
        (1 - new NpuschLink(6.3) { Profile = DelayProfile.Epa, DopplerHz = 5 }.Share(Grants.Ack(15_000, 1), HarqAck.Ack, HarqAck.Ack, 8000))
            .Should().BeInRange(0.002, 0.007);

    [TestCase(15_000, 1, 2)]
    [TestCase(15_000, 1, 1, Category = Categories.Long)]
    [TestCase(15_000, 2, 8, Category = Categories.Long)]
    [TestCase(3750, 1, 2, Category = Categories.Long)]
    [TestCase(3750, 16, 1, Category = Categories.Long)]
    public void Noise_is_read_as_ACK_once_in_a_thousand(int spacingHz, int repetitions, int antennas)
    {
        // 20 are expected, and a Poisson count lies from 8 to 35 in 998 of 1000 seeds.
        (20_000 * new NpuschLink(0) { Antennas = antennas }.Share(Grants.Ack(spacingHz, repetitions), HarqAck.Dtx, HarqAck.Ack, 20_000))
            .Should().BeInRange(8, 35);
    }

    [Test]
    public void The_level_of_each_antenna_changes_nothing([Values(1e-30f, 1e30f)] float gain, [Values(1f, 1000f)] float imbalance)
    {
        var scaled = new NpuschLink(-7)
        {
            Impair = samples =>
            {
                IqMath.Scale(samples, gain);
                IqMath.Scale(samples[..(samples.Length / 2)], imbalance);
            },
        };
        static double Heard(NpuschLink link) => link.Share(Grants.Ack(15_000, 1), HarqAck.Ack, HarqAck.Ack, 200);
        Heard(scaled).Should().Be(Heard(new NpuschLink(-7))).And.BeInRange(0.2, 0.8);
    }

    [Test]
    public void Input_without_a_signal_is_DTX([Values(3750, 15_000)] int spacingHz, [Values(0f, 1f, 3e38f, float.NaN)] float value) =>
        new NpuschLink(0) { Impair = samples => samples.Fill(new Iq(value, value)) }
            .Share(Grants.Ack(spacingHz, 2), HarqAck.Dtx, HarqAck.Dtx, 1).Should().Be(1);

    [Test]
    [Category(Categories.Simd)]
    public void A_noiseless_trial_is_heard_and_allocates_nothing_once_steady()
    {
        var (link, resource) = (new NpuschLink(0) { NoisePower = 0 }, Grants.Ack(3750, 2));
        link.Share(resource, HarqAck.Ack, HarqAck.Ack, 2).Should().Be(1);
        Allocation.EachTime(() => link.Share(resource, HarqAck.Ack, HarqAck.Ack, 5)).Should().Be(0);
    }
}
