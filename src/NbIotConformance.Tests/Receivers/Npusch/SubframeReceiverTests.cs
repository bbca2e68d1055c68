using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Receivers;
using NbIotConformance.Receivers.Npusch.Subframes;

namespace NbIotConformance.Tests.Receivers.Npusch;

internal sealed class SubframeReceiverTests
{
    private static readonly string[] Names = ["ls", "ls-regularised", "mmse", "mmse-uniform"];

    [Test]
    public void Each_decodes_every_allocation_in_fading(
        [ValueSource(nameof(Names))] string name, [Values("A16-1", "A16-2", "A16-3", "A16-4", "A16-6", "A16-7")] string frc)
    {
        string yaml = "cases: [{id: t, kind: npusch-throughput, snrDb: 25, propagation: {profile: etu, dopplerHz: 1}, "
            + $"signal: {{frc: {frc}, repetitions: 1, cellId: random, rnti: random, firstTone: random}}}}]";
        (FakeRuns.Of(yaml, BuiltInReceivers.Create(name).Receive) with { Trials = 10 }).Execute().Check("throughput").Value.Should().Be(1);
    }

    [Test]
    public void Retransmissions_are_combined()
    {
        string yaml = "cases: [{id: t, kind: npusch-throughput, snrDb: -4.5, harqTransmissions: 4, "
            + "signal: {frc: A16-5, repetitions: 1, cellId: 0, rnti: 1}}]";
        var result = (FakeRuns.Of(yaml, BuiltInReceivers.Create("mmse").Receive) with { Trials = 40 }).Execute().Cases[0];
        result.Details.Histograms.Single().Bars[0].Count.Should().Be(0, "one transmission is too weak");
        result.Quantity("blocksDelivered").Should().BeGreaterThan(30);
    }

    // One tap gives a covariance of rank 1, EPA one that is singular to rounding, and 16 taps more unknowns than tones.
    [Test]
    public void A_singular_covariance_gives_a_finite_filter([Values(3, 12)] int tones, [Values(0, 1e-12, 1e3)] double regularisation)
    {
        foreach (var model in new[] { TapModel.Of(DelayProfile.Flat), TapModel.Of(DelayProfile.Epa), TapModel.Even(16) })
        {
            var (filter, gains) = (new ToneFilter(model, tones, 15_000), new Iq[tones]);
            filter.Regularise(regularisation);
            filter.Apply([.. Enumerable.Repeat(new Iq(1, 0), tones)], gains);
            (IqMath.Energy(gains) / tones).Should().BeApproximately(regularisation < 1 ? 1 : 0, 1e-3);
        }
    }

    [Test]
    public void Any_level_decodes_without_noise_and_silence_does_not([ValueSource(nameof(Names))] string name, [Values(0, 1e-12f, 1e12f)] float gain)
    {
        var (grant, burst, reply) = (new Npusch1Config { Tones = 6, TbsBits = 32, Repetitions = 8 }, new Burst(), new ReceiverReply());
        new NpuschTransmitter().Transmit(grant, [1, 2, 3, 4], burst);
        var samples = Synthesizer.Render(burst, SampleRates.StandardHz);
        IqMath.Scale(samples, gain);
        BuiltInReceivers.Create(name, SampleRates.StandardHz).Receive(new ReceiverRequest(grant, SampleRates.StandardHz, 1, samples), reply);
        (reply.CrcOk(0), reply.Payload(0).SequenceEqual<byte>([1, 2, 3, 4])).Should().Be((gain > 0, gain > 0));
    }

    [Test]
    public void Other_channels_are_skipped() =>
        FakeRuns.Of(new CaseSelection(Product.Catalog, ["36.104/npusch2/15khz-r1-epa5"]), BuiltInReceivers.Create("ls").Receive)
            .Execute().Cases[0].Verdict.Should().Be(Verdict.Skipped);

    [TestCase("mmse:prifile=tu", "profile or snrDb")]
    [TestCase("mmse:profile=hilly", "etu, tu")]
    [TestCase("mmse-uniform:snrDb=99", "measured or -30 to 40")]
    [TestCase("ls-regularised:eta=2", "0 to 1")]
    public void A_bad_setting_lists_the_valid_ones(string spec, string message)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("run", "ber", "--receiver", spec, "--out", folder.Root);
        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Contain(message);
    }
}
