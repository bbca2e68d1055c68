using System.Numerics.Tensors;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers;

namespace NbIotConformance.Tests.Library;

/// <summary>The public API, against the tool and against theory.</summary>
internal sealed class LibraryTests
{
    private const string Row = "36.104/npusch2/15khz-r1-epa5";
    private const int RateHz = SampleRates.LowestHz;

    private static readonly Npusch1Config Grant =
        new() { Tones = 3, Modulation = Modulation.Qpsk, TbsBits = 40, ResourceUnits = 1, Repetitions = 8, Rnti = 1 };

    private static readonly Npusch1Config Longest =
        Grant with { Tones = 1, SpacingHz = 3750, TbsBits = 344, ResourceUnits = 10, Repetitions = 128 };

    [Test]
    public void A_waveform_is_the_one_that_generate_writes_and_a_capture_reads_it_back()
    {
        using var folder = new TempFolder();
        string signal = folder.Write("signal.yaml", "{channel: nprach, format: 1, repetitions: 2, cellId: 7, preamble: 5}");
        Nbiot.Run("generate", signal, "--out", folder.PathOf("burst.cf32"));
        var made = Waveforms.Preamble(new NprachConfig { Format = NprachFormat.Format1, Repetitions = 2, CellId = 7 }, 5, SampleRates.StandardHz);

        using var file = IqFile.Open(folder.PathOf("burst.cf32"), SampleRates.StandardHz);
        var read = new Iq[made.Length];
        file.Read(antenna: 0, start: 0, read);
        TensorPrimitives.Distance<float>(IqMath.Floats(read.AsSpan()), IqMath.Floats(made.AsSpan())).Should().BeLessThan(0.01f);
        (IqMath.Energy(made) / file.Samples).Should().BeApproximately(1, 0.001);
    }

    [TestCase("awgn", 0)]
    [TestCase("etu", 70)]
    public void A_channel_gives_the_SNR_that_was_asked_for(string profile, double dopplerHz)
    {
        var burst = Waveforms.Data(Grant, [1, 2, 3, 4, 5], RateHz);
        double power = Enumerable.Range(1, 300).Average(seed =>
        {
            var request = new RadioChannel { Profile = profile, DopplerHz = dopplerHz, SnrDb = 10, Seed = seed }.Apply(burst, Grant, RateHz);
            return IqMath.Energy(request.AllSamples) / request.AllSamples.Length;
        });

        // The noise has power 1 over 240 kHz, and the signal is 10 dB above the part of it in 45 kHz.
        Decibels.FromPower((power - 1) / (45.0 / 240)).Should().BeApproximately(10, 0.25);
    }

    [Test]
    public void A_drawn_trial_is_the_one_that_a_run_sends([Values(Row, "36.104/npusch1/a16-5-r2-etu1")] string id)
    {
        var sent = new List<Iq[]>();
        var row = HarnessCase.Load(id).Single();
        new Runner { Seed = 9, Jobs = 1, Trials = 1 }.Run([row], () => new FakeReceiver((request, _) => sent.Add(request.AllSamples.ToArray())));
        var trial = row.Draw(number: 0, seed: 9);

        foreach (int transmission in Enumerable.Range(0, trial.Transmissions).Reverse())
        {
            var samples = trial.Request(transmission).AllSamples.ToArray();
            sent.Count(other => other.SequenceEqual(samples)).Should().Be(1);
        }
    }

    [Test]
    public void A_drawn_trial_has_the_truth_that_the_reference_receiver_finds()
    {
        var row = HarnessCase.Load("36.104/nprach/fdd-f0-r8-awgn")[0];
        var (trial, reply) = (row.Draw(3), new ReceiverReply());
        BuiltInReceivers.Create().Receive(trial.Request(), reply);

        reply.Detections[0].Preamble.Should().Be(trial.Preamble);
        reply.Detections[0].ToaUs.Should().BeApproximately(trial.ToaUs!.Value, 2);
        row.Draw(3, "falseAlarm").Preamble.Should().BeNull();
    }

    [Test]
    public void A_run_gives_the_tools_values_and_its_reports_read_back()
    {
        using var folder = new TempFolder();
        var ended = new Collector();
        var outcome = new Runner { Progress = ended }.Run(HarnessCase.Load(Row), () => BuiltInReceivers.Create());
        Nbiot.Run("run", Row, "--out", folder.PathOf("tool"));

        (outcome.Verdict, outcome.IsConformanceRun, ended.Single().Id).Should().Be((TestVerdict.Pass, true, Row));
        outcome.Cases[0].Values.Should().HaveCount(2).And.Equal(RunOutcome.Read(folder.PathOf("tool")).Cases[0].Values);
        RunOutcome.Read(outcome.WriteReports(folder.PathOf("mine"))[0]).Verdict.Should().Be(TestVerdict.Pass);
    }

    [Test]
    public void A_cancelled_run_is_inconclusive()
    {
        using var stop = new CancellationTokenSource();
        new Runner().Run(HarnessCase.Load(Row), () => new FakeReceiver((_, _) => stop.Cancel()), stop.Token).Verdict.Should()
            .Be(TestVerdict.Inconclusive);
    }

    [Test]
    public void Bad_input_throws_an_exception_that_says_what_is_allowed()
    {
        (Action Call, string Message)[] mistakes =
        [
            (() => Waveforms.Data(Grant with { TbsBits = 41 }, new byte[5], RateHz), "*tbs*40*"),
            (() => Waveforms.Data(Grant, new byte[4], RateHz), "*payload*10 hex*"),
            (() => Waveforms.Preamble(new NprachConfig(), 12, RateHz), "*preamble*0 to 11*"),
            (() => Waveforms.Feedback(new Npusch2Config { Rnti = 1 }, HarqAck.Dtx, RateHz), "*ack or nack*"),
            (() => Waveforms.Preamble(new NprachConfig(), 0, 1_000_000), "*1920000*"),
            (() => new RadioChannel { Profile = "epb", SnrDb = 0 }.Apply([], Grant, RateHz), "*epb*epa*"),
            (() => new RadioChannel { DopplerHz = 5, SnrDb = 0 }.Apply([], Grant, RateHz), "*awgn does not fade*"),
            (() => new RadioChannel { SnrDb = 0 }.Apply(new Iq[10], Grant, RateHz), "*10 samples*7696*"),
            (() => Waveforms.Data(Longest, new byte[43], 30_720_000), "*limit of 300000000*"),
            (() => HarnessCase.Load(Row)[0].Draw(-1), "number is -1*"),
            (() => HarnessCase.Load("36.105"), "*36.104*"),
            (() => HarnessCase.Load(Row)[0].Draw(0, "ber"), "*missedAck or dtxToAck*"),
            (() => HarnessCase.Load("papr")[0].Draw(0), "*no random trials*"),
            (() => new Runner().Run([], () => BuiltInReceivers.Create()), "*no cases*"),
            (() => IqFile.Open("missing.cf32", RateHz), "*missing.cf32*"),
            (() => RunOutcome.Read("missing.json"), "*missing.json*"),
        ];
        foreach (var (call, message) in mistakes)
        {
            call.Should().Throw<InputException>().WithMessage(message);
        }
    }

    private sealed class Collector : List<CaseOutcome>, IProgress<CaseOutcome>
    {
        public void Report(CaseOutcome value) => Add(value);
    }
}
