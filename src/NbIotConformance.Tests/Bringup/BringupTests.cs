using System.Buffers.Binary;
using NbIotConformance.Bringup;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Tests.Runs;
using static NbIotConformance.Tests.Bringup.BringupFaults;
using static NbIotConformance.UplinkChannel;

namespace NbIotConformance.Tests.Bringup;

/// <summary>A bring-up names the key or the slip at fault, and no other.</summary>
internal sealed class BringupTests
{
    // Three of them are built so that a second thing truly breaks them, as docs/appendix/faults.md explains.
    private static readonly Dictionary<string, string> OfSeededFaults = new()
    {
        ["Timing is 4.2 µs late"] = "timingErrorUs",
        ["Delays are given in samples"] = "delayUs",
        ["Preambles are counted from 1"] = "preamble (preamble-number)",
        ["The threshold is too low"] = "falseAlarm",
        ["The threshold is a fixed level"] = "gainDb",
        ["A threshold of zero is met by silence"] = "noise",
        ["A strong preamble has a ghost beside it"] = "gainDb",
        ["Only one preamble is reported"] = "otherUsers",
        ["Early arrivals are dropped"] = "delayUs",
        ["The second antenna is dead"] = "antennas",
        ["There is no frequency search"] = "antennas, frequencyOffsetHz",
        ["The test's +200 Hz is built in"] = "frequencyOffsetHz",
        ["Fixed-point samples wrap around"] = "gainDb",
        ["The cell id is ignored"] = "cellId",
        ["The subcarrier offset is ignored"] = "subcarrierOffset",
        ["Only twelve preambles are searched"] = "subcarriers",
        ["There is no HARQ combining"] = "harqTransmissions",
        ["The HARQ buffer is never cleared"] = "newData (state)",
        ["The RNTI is ignored"] = "rnti",
        ["NPUSCH does not wait for NPRACH"] = "nprachResources",
        ["NPUSCH format 1 has no gaps"] = "gap (gap)",
        ["NPRACH has no gaps"] = "gap (gap)",
        ["Group hopping is ignored"] = "groupHopping",
        ["Payload bytes are in reverse order"] = "payload (byte-order)",
        ["Any format 2 burst is an ACK"] = "harqAck",
        ["There is no DTX threshold"] = "dtxToAck",
        ["Sensitivity is 1.5 dB worse"] = "gainDb",
    };

    private static IEnumerable<string> SeededFaults => OfSeededFaults.Keys;

    [TestCaseSource(nameof(SeededFaults))]
    [Category(Categories.Long)]
    public void A_seeded_fault_is_named_and_fails_the_case_that_is_written(string name)
    {
        var fault = SeededFault.All.Append(SeededFault.Loss).Single(known => known.Name == name);
        var receiver = Source(Product.Catalog.Find(fault.CaughtBy)!.Plan.Signal!.Channel, fault.Receive);
        ShouldName(receiver, OfSeededFaults[name]);
    }

    [Test]
    public void The_docs_say_what_is_named_for_each_seeded_fault()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/appendix/faults.md")).Replace("`", "");
        foreach (var (fault, named) in OfSeededFaults)
        {
            page.Split('\n').Should().ContainMatch($"| {fault} | * | {named}*");
        }
    }

    [Test]
    [Category(Categories.Long)]
    public void Pilots_restarted_on_each_repetition_are_named([Values(Npusch1, Npusch2)] UplinkChannel channel)
    {
        ShouldName(Source(channel, OnSamples(WithPilotsRestarted)), "repetitions");
    }

    // The cell selects only the hop from one repetition to the next.
    [Test]
    [Category(Categories.Long)]
    public void Hopping_that_is_wrong_from_the_second_repetition_is_named()
    {
        ShouldName(Source(Nprach, OnSignal(signal => signal with { CellId = (signal.CellId + 77) % 504 })), "repetitions, cellId");
    }

    [Test]
    [Category(Categories.Long)]
    public void Short_preambles_that_are_mistimed_are_named([Values(1, 2, 4)] int repetitions)
    {
        ShouldName(Source(Nprach, OnDelays((config, toaUs) => config.Repetitions == repetitions ? toaUs + 40 : toaUs)), "repetitions")
            .Breakages[0].Sentences[0].Should().StartWith($"With repetitions {repetitions},");
    }

    [Test]
    [Category(Categories.Long)]
    public void Delays_of_format_2_that_are_scaled_by_the_wrong_spacing_are_named()
    {
        var mistake = OnDelays((config, toaUs) => config is { Duplex: Duplex.Fdd, Format: NprachFormat.Format2 } ? toaUs / 3 : toaUs);
        ShouldName(Source(Nprach, mistake), "delayUs");
    }

    [TestCase(Nprach, "format 2")]
    [TestCase(Nprach, "duplex tdd")]
    [TestCase(Npusch1, "tones 3")]
    [TestCase(Npusch1, "tones 12")]
    [TestCase(Npusch2, "spacingKhz 3.75")]
    [Category(Categories.Long)]
    public void A_cell_that_is_ignored_in_one_kind_of_burst_is_named(UplinkChannel channel, string kind)
    {
        bool IsOfKind(SignalConfig signal) => kind switch
        {
            "format 2" => signal is NprachConfig { Duplex: Duplex.Fdd, Format: NprachFormat.Format2 },
            "duplex tdd" => signal is NprachConfig { Duplex: Duplex.Tdd },
            "tones 3" => signal is Npusch1Config { Tones: 3 },
            "tones 12" => signal is Npusch1Config { Tones: 12 },
            _ => signal is Npusch2Config { SpacingHz: 3750 },
        };
        ShouldName(Source(channel, OnSignal(signal => IsOfKind(signal) ? signal with { CellId = 0 } : signal)), "cellId")
            .Breakages[0].Sentences[0].Should().Contain(kind);
    }

    [Test]
    [Category(Categories.Long)]
    public void A_long_block_that_is_not_decoded_is_named()
    {
        var mistake = OnSignal(signal => signal is Npusch1Config { TbsBits: > 680 } grant ? grant with { Rnti = 9 } : signal);
        ShouldName(Source(Npusch1, mistake), "tbs");
    }

    [Test]
    public void A_constant_answer_is_told_that_its_passes_prove_little() =>
        ShouldName(Source(Nprach, (_, _, reply) => reply.AddDetection(0, 0)), "falseAlarm, preamble, delayUs")
            .Breakages[0].Sentences[^1].Should().Contain("other steps may pass");

    [Test]
    public void Two_findings_without_a_key_keep_their_own_files()
    {
        using var folder = new TempFolder();
        var deaf = Source(Npusch2, (_, _, _) => { });
        var result = ShouldName(deaf, "none");
        result = result with { Breakages = [result.Breakages[0], result.Breakages[0] with { Trial = 1 }] };
        result.Breakages.Select(found => Path.GetFileName(BreakageFiles.Write(folder.Root, found, result, deaf, CancellationToken.None).Folder))
            .Should().Equal("npusch2-unexplained", "npusch2-unexplained-2");
    }

    [Test]
    public void Bpsk_that_is_descrambled_wrongly_is_named() => ShouldName(
        Source(Npusch1, OnSignal(signal => signal is Npusch1Config { Modulation: Modulation.Bpsk } grant ? grant with { Rnti = 9 } : signal)),
        "modulation");

    [Test]
    public void A_cell_that_is_ignored_in_format_2_is_named() =>
        ShouldName(Source(Npusch2, OnSignal(signal => signal with { CellId = 0 })), "cellId");

    [Test]
    [Category(Categories.Long)]
    public void A_slip_in_the_samples_is_named_on_every_channel(
        [Values] UplinkChannel channel, [Values("swap", "mixer", "fft", "block", "level", "bytes")] string slip)
    {
        if ((channel, slip) is (Npusch2, "fft"))
        {
            // One tone that lies between two bins only loses 3.9 dB.
            ShouldName(Source(channel, OnSamples(WithoutHalfShift)), "");
            return;
        }

        var (mistake, named, cure) = slip switch
        {
            "swap" => (OnEachSample(sample => new Iq(sample.Q, sample.I)), "mirrored (mirrored)", "mirrored"),
            "mixer" => (Shifted(signal => SpacingHz(signal) / 2.0), "carrierOffsetHz (half-subcarrier)", "down by half a subcarrier"),
            "fft" => (OnSamples(WithoutHalfShift), "carrierOffsetHz (half-subcarrier)", "afresh in each symbol"),
            "block" => (Shifted(_ => -270_000), "carrierOffsetHz (carrier-offset)", "centre is at 270 kHz"),
            "level" => (OnEachSample(sample => new Iq(MathF.Round(sample.I / 300), MathF.Round(sample.Q / 300))), "gainDb (level)", "dB stronger"),
            _ => (OnEachSample(sample => new Iq(Swapped(sample.I), Swapped(sample.Q))), "sampleType (sample-byte-order)", "big-endian"),
        };
        var frontEnd = slip == "bytes" ? new ReceiverFrontEnd { SampleType = SampleFormat.Sc16, NoiseDbfs = -20, LeadInMs = 1 } : null;
        ShouldName(Source(channel, mistake, slip == "block" ? 960_000 : SampleRates.LowestHz, frontEnd), named)
            .Breakages[0].Sentences[^1].Should().Contain(cure);

        static float Swapped(float value) => BinaryPrimitives.ReverseEndianness((short)MathF.Round(value * short.MaxValue));
    }

    [TestCase(0, "centre is at 0 kHz")]
    [TestCase(360_000, "centre is at -360 kHz")]
    public void A_declared_carrier_offset_that_is_ignored_or_has_the_wrong_sign_is_named(double mixerHz, string cure) => ShouldName(
        Source(Npusch1, Shifted(_ => mixerHz), 960_000, new ReceiverFrontEnd { CarrierOffsetHz = 360_000 }), "carrierOffsetHz (carrier-offset)")
        .Breakages[0].Sentences[^1].Should().Contain(cure);

    [Test]
    public void A_lead_in_that_is_ignored_is_named() => ShouldName(
        Source(Npusch1, OnSignal(signal => signal), frontEnd: new ReceiverFrontEnd { LeadInMs = 2 }), "leadInMs (lead-in)");

    [Test]
    public void An_inverted_ack_is_not_taken_for_a_slip_in_the_samples() => ShouldName(
        Source(Npusch2, (reference, request, reply) =>
        {
            reference.Receive(request, reply);
            reply.HarqAck = reply.HarqAck == HarqAck.Dtx ? HarqAck.Dtx : reply.HarqAck == HarqAck.Ack ? HarqAck.Nack : HarqAck.Ack;
        }),
        "harqAck (inverted-ack)");

    [Test]
    [Category(Categories.Long)]
    public void Twelve_tones_that_overload_the_input_are_blamed_on_the_level()
    {
        ShouldName(Source(Npusch1, OnSamples((samples, _, _) => IqMath.Scale(samples, IqMath.Energy(samples) > 10 * samples.Length ? 0 : 1))),
            "gainDb (level)");
    }

    [Test]
    [Category(Categories.Long)]
    public void A_ghost_that_follows_the_snr_at_any_level_is_blamed_on_the_snr()
    {
        ShouldName(
            Source(Nprach, (reference, request, reply) =>
            {
                reference.Receive(request, reply);
                var samples = request.Antenna(0);
                if (reply.Detections is [var found] && IqMath.Energy(samples[..1200]) / 1200 > 10 * IqMath.Energy(samples[^40..]) / 40)
                {
                    reply.AddDetection(found.Preamble ^ 1, found.ToaUs);
                }
            }),
            "snrDb");
    }

    // The noise that is added follows the samples' own level, which the last few show.
    [TestCase(1.5, "")]
    [TestCase(16, "snrDb")]
    [Category(Categories.Long)]
    public void A_deaf_receiver_is_blamed_on_the_snr_alone(double lossDb, string named)
    {
        var random = new RandomStream();
        ShouldName(
            Source(Npusch1, OnSamples((samples, _, _) =>
                GaussianNoise.Add(samples, (Decibels.ToPower(lossDb) - 1) * IqMath.Energy(samples.AsSpan(^14..)) / 14, random))),
            named);
    }

    // The block of 136 bits needs the most signal, and so fails first. The steps change the level by whole tens of dB.
    [Test]
    [Category(Categories.Long)]
    public void A_loss_that_fails_the_hardest_step_is_not_blamed_on_its_key()
    {
        static void Lose10Db(Iq[] samples, SignalConfig signal, int rateHz)
        {
            double noisePower = Math.Pow(10, Math.Round(Math.Log10(IqMath.Energy(samples.AsSpan(^14..)) / 14)));
            GaussianNoise.Add(samples, 9 * noisePower, new RandomStream(BitConverter.SingleToInt32Bits(samples[0].I)));
        }

        ShouldName(Source(Npusch1, OnSamples(Lose10Db)), "snrDb").Breakages[0].Sentences
            .Should().ContainMatch("With tbs 136,*").And.ContainMatch("*dB more than `reference`*");
    }

    [Test]
    [Category(Categories.Long)]
    public void Format_2_without_gaps_is_named() => ShouldName(Source(Npusch2, OnSamples(WithoutGaps)), "gap (gap)");

    [Test]
    [Category(Categories.Long)]
    public void A_step_that_fails_no_more_often_than_without_its_change_is_not_shown_as_failed()
    {
        int requests = 0;
        var receiver = Source(Npusch2, (reference, request, reply) => (++requests % 10 == 0 ? null : reference)?.Receive(request, reply));

        ShouldName(receiver, "none").Steps.Should().NotContain(step => step.Key != null && step.Verdict == Verdict.Fail)
            .And.Contain(step => step.Verdict == Verdict.Inconclusive && step.Detail.Contains("Without that change"));
    }

    [Test]
    public void A_cell_that_spoils_one_trial_in_six_is_named()
    {
        int requests = 0;
        var mistake = OnSignal(signal => signal.CellId == 1 && ++requests % 6 == 0 ? signal with { CellId = 2 } : signal);
        ShouldName(Source(Npusch2, mistake), "cellId").Breakages[0].Sentences[^1].Should().Be("Without that change, 0 of 192 trials fail.");
    }

    [Test]
    public void A_receiver_that_fails_at_random_has_no_key_blamed()
    {
        int requests = 0;
        ShouldName(Source(Npusch2, (reference, request, reply) => (++requests % 3 == 0 ? null : reference)?.Receive(request, reply)), "none");
    }

    [Test]
    public void A_receiver_that_declines_most_signals_is_tested_on_the_rest()
    {
        var result = ShouldName(
            Source(Npusch2, (reference, request, reply) =>
            {
                if (request is { Antennas: 2, Signal: Npusch2Config { SpacingHz: 3750, Repetitions: 1 } })
                {
                    reference.Receive(request, reply);
                }
                else
                {
                    reply.Decline("not this");
                }
            }),
            "");
        result.Steps.Select(step => step.Title).Should().Contain("the easiest burst that it accepts (antennas 2, firstTone 38, spacingKhz 3.75)");
        result.Steps.Should().Contain(step => step.Key == "cellId" && step.Verdict == Verdict.Pass)
            .And.Contain(step => step.Key == "repetitions" && step.Detail == "Declined: not this");
    }

    [Test]
    public void A_receiver_that_declines_everything_does_not_pass() =>
        BringupRun.Execute(Product.Catalog, Source(Npusch2, (_, _, reply) => reply.Decline("no")), seed: 1).Verdict.Should().Be(Verdict.Inconclusive);

    [Test]
    public void A_crash_is_named_with_its_step() => ShouldName(
        Source(Npusch2, OnSignal(signal => ((NpuschConfig)signal).FirstTone == 45 ? throw new InvalidOperationException("no room") : signal)),
            "firstTone")
        .Breakages[0].Sentences[0].Should().Match("The receiver broke on firstTone 45 with spacingKhz 3.75.*no room");

    [Test]
    public void A_crash_that_comes_with_time_blames_no_key()
    {
        var served = new Dictionary<IReceiver, int>();
        ShouldName(
            Source(Npusch2, (reference, request, reply) =>
            {
                served[reference] = served.GetValueOrDefault(reference) + 1;
                ArgumentOutOfRangeException.ThrowIfGreaterThan(served[reference], 70);
                reference.Receive(request, reply);
            }),
            "none");
    }
}
