using System.Numerics;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Receivers;

namespace NbIotConformance.Tests.Receivers.Npusch;

internal sealed class DataReceiverTests
{
    [Test]
    public void It_works_at_every_rate([ValueSource(typeof(SampleRates), nameof(SampleRates.All))] int rateHz) =>
        new[] { "A15-1", "A15-2", "A16-3", "A16-7" }.Should()
            .OnlyContain(name => new NpuschLink(14, rateHz) { Antennas = 1, OffsetHz = 120, DelayUs = 1 }.Throughput(Grants.Of(name, 1), 1, 1) == 1);

    [Test]
    [Category(Categories.Simd)]
    public void Every_allocation_decodes_in_fading([Values("A16-1", "A15-1", "A16-3", "A16-4", "A16-7")] string name) =>
        new NpuschLink(20) { Profile = DelayProfile.Etu }.Throughput(Grants.Of(name), 2).Should().Be(1);

    [Test]
    public void Every_block_size_decodes_without_noise([Values(1, 3, 6, 12)] int tones)
    {
        var link = new NpuschLink(0) { NoisePower = 0, Antennas = 1 };
        var grants =
            from modulation in new[] { Modulation.Qpsk, tones == 1 ? Modulation.Bpsk : Modulation.Qam16 }
            from units in TransportBlockSizes.ResourceUnits
            from bits in TransportBlockSizes.Allowed(tones, modulation, units)
            select new Npusch1Config { Tones = tones, Modulation = modulation, ResourceUnits = units, TbsBits = bits, GroupHopping = true };
        grants.Where(grant => link.Throughput(grant, 1) < 1).Should().BeEmpty();
    }

    // At 3.75 kHz the pilots alone cannot tell +250 Hz from -250 Hz.
    [Test]
    public void Offsets_of_either_sign_are_followed(
        [Values("A15-1", "A15-2", "A16-3", "A16-7")] string name, [Values(-290, 250)] double offsetHz, [Values(-2.4, 2.4)] double delayUs) =>
        new NpuschLink(name == "A16-7" ? 9 : 5) { OffsetHz = offsetHz, DelayUs = delayUs }.Throughput(Grants.Of(name), 10).Should().Be(1);

    [Test]
    public void Windows_follow_a_burst_that_lies_outside_the_prefix([Values(-6, 10)] double delayUs) =>
        new NpuschLink(25) { DelayUs = delayUs }.Throughput(Grants.Of("A16-7") with { TbsBits = 440 }, 10).Should().Be(1);

    [TestCase("A16-1", 1, 70, 2)]
    [TestCase("A16-2", 4, 70, -6)]
    [TestCase("A16-3", 16, 70, -10)]
    [TestCase("A16-4", 128, 5, -16)]
    [TestCase("A16-6", 32, 30, -13)]
    public void Fast_fading_is_followed(string name, int repetitions, double dopplerHz, double snrDb) =>
        new NpuschLink(snrDb) { Profile = DelayProfile.Etu, DopplerHz = dopplerHz, OffsetHz = -150 }
            .Throughput(Grants.Of(name, repetitions), 5).Should().Be(1);

    [TestCase(1, 0, 0.1)]
    [TestCase(8, 0.95, 1)]
    public void Antennas_are_combined(int antennas, double lowest, double highest) =>
        new NpuschLink(-8) { Antennas = antennas }.Throughput(Grants.Of("A16-5", 2), 40).Should().BeInRange(lowest, highest);

    [Test]
    public void A_dead_or_loud_antenna_does_no_harm([Values(0f, 100f)] float gain) =>
        new NpuschLink(0) { Impair = samples => IqMath.Scale(samples[..(samples.Length / 2)], gain) }
            .Throughput(Grants.Of("A16-3", 2), 20).Should().Be(1);

    [Test]
    public void The_level_changes_nothing([Values(1e-30f, 1e-2f, 1e30f)] float gain)
    {
        double Throughput(float scale) =>
            new NpuschLink(-3) { Profile = DelayProfile.Etu, Impair = samples => IqMath.Scale(samples, scale) }
                .Throughput(Grants.Of("A16-5", 2), 60, 4);
        Throughput(gain).Should().BeApproximately(Throughput(1), 0.01).And.BeInRange(0.4, 0.8);
    }

    [Test]
    public void Input_without_a_signal_gets_a_failed_CRC_and_a_guess(
        [Values("A16-1", "A16-6")] string name, [Values(0f, 1f, 3e38f, 1e-44f, float.NaN, float.PositiveInfinity)] float value)
    {
        var grant = Grants.Of(name);
        var link = new NpuschLink(0) { Impair = samples => samples.Fill(new Iq(value, value)) };
        link.Throughput(grant, 1, 3).Should().Be(0);
        Enumerable.Range(0, link.Reply.BlockCount).Select(block => (link.Reply.CrcOk(block), 8 * link.Reply.Payload(block).Length))
            .Should().Equal(Enumerable.Repeat((false, grant.TbsBits), grant.TransportBlocks));
    }

    [Test]
    public void A_request_that_is_too_short_is_answered([Values(0, 5, 100)] int samples)
    {
        var reply = new ReceiverReply();
        BuiltInReceivers.Create().Receive(new ReceiverRequest(Grants.Of("A16-5"), 240_000, 1, [.. Enumerable.Repeat(new Iq(1, 2), samples)]), reply);
        reply.CrcOk(0).Should().BeFalse();
    }

    [Test]
    public void A_forbidden_grant_is_declined()
    {
        var reply = new ReceiverReply();
        BuiltInReceivers.Create().Receive(new ReceiverRequest(Grants.Of("A16-2") with { TbsBits = 33 }, 240_000, 1, []), reply);
        reply.Unsupported.Should().Contain("tbs").And.Contain("32 or 72");
    }

    [Test]
    public void A_payload_of_zeros_decodes([Values(-1, 40)] double snrDb)
    {
        var (link, grant) = (new NpuschLink(snrDb), Grants.Of("A16-5", 2));
        link.Draw(0);
        link.Send(grant, new byte[grant.TbsBits / 8]).Should().BeTrue();
    }

    [Test]
    public void A_failed_block_is_still_a_good_guess()
    {
        var (link, grant) = (new NpuschLink(0) { Antennas = 1 }, Grants.Of("A15-1"));
        int wrong = 0;
        for (int trial = 0; trial < 20; trial++)
        {
            byte[] sent = [.. link.Draw(trial, grant)];
            link.Send(grant, sent).Should().BeFalse();
            wrong += sent.Zip(link.Reply.Payload(0).ToArray(), (a, b) => BitOperations.PopCount((uint)(a ^ b))).Sum();
        }

        // Uncoded QPSK at 0 dB has 16 % of its bits wrong.
        (wrong / (20.0 * grant.TbsBits)).Should().BeInRange(0.12, 0.25);
    }

    [TestCase(false, 0x1234, true)]
    [TestCase(true, 0x1234, false)]
    [TestCase(false, 0x4321, false)]
    public void Soft_bits_are_combined_only_for_a_retransmission_of_the_same_grant(bool newData, int rnti, bool decodes)
    {
        var (link, grant) = (new NpuschLink(0.5) { Antennas = 1 }, Grants.Of("A15-1") with { TbsBits = 584, ResourceUnits = 5 });
        var sent = link.Draw(0, grant);
        link.Send(grant, sent).Should().BeFalse();
        link.Send(grant with { Rv = 2, Frame = 6, Rnti = rnti }, sent, newData).Should().Be(decodes);
    }

    // At 0.62 bits a symbol, Eb/N0 is 1.4 dB over four transmissions, which is enough for K = 448, and 0.1 dB over three, which is not.
    [Test]
    public void All_four_transmissions_of_two_blocks_count() =>
        new NpuschLink(-6.7) { Antennas = 1 }.Throughput(Grants.Of("A16-6"), 10, 4).Should().BeInRange(0.15, 0.26);

    [Test]
    public void Answers_do_not_depend_on_earlier_requests()
    {
        string Guess(bool used)
        {
            var (link, grant) = (new NpuschLink(-9) { Profile = DelayProfile.Etu }, Grants.Of("A16-4", 2));
            link.Throughput(Grants.Of("A16-6", 2), used ? 2 : 0, 4);
            link.Throughput(Grants.Of("A16-1"), used ? 2 : 0, 4);
            link.Throughput(grant, 1, 2).Should().Be(0);
            return Convert.ToHexString(link.Reply.Payload(0));
        }

        Guess(used: true).Should().Be(Guess(used: false));
    }

    [Test]
    public void A_steady_trial_allocates_nothing([Values("A16-1", "A16-3", "A16-6")] string name)
    {
        var link = new NpuschLink(-8) { Profile = DelayProfile.Etu };
        Npusch1Config first = Grants.Of(name), second = first with { Rv = 2, Frame = 3, Slot = 2 };
        long Allocated(int from)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int trial = from; trial < from + 10; trial++)
            {
                var sent = link.Draw(trial, first);
                link.Send(first, sent);
                link.Send(second, sent, newData: false);
                link.Send(first, sent, newData: false);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated(0);
        int next = 0;
        Allocation.EachTime(() => Allocated(next += 10)).Should().Be(0);
    }
}
