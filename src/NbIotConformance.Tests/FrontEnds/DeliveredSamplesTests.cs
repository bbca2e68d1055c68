using System.Numerics;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Hosting;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Tests.FrontEnds;

/// <summary>Measures what a receiver gets, with a mixer of the test's own.</summary>
[Category(Categories.Simd)]
internal sealed class DeliveredSamplesTests
{
    // Resource block 22 of the 25 in a 5 MHz channel.
    public const int Block22Hz = (22 - 12) * 180_000;

    private const double SnrDb = 35;

    private const string OnePreamble = """
        kind: nprach-detection
        source: a test
        cases:
          - id: test/one
            antennas: 1
            signal: {channel: nprach, duplex: fdd, format: "0", repetitions: 2, cellId: 0, preamble: 0}
            propagation: {profile: awgn, delayUs: 0}
            snrDb: 35
            limits: {detection: 0.5}
        """;

    [TestCase(240_000, SampleFormat.Cf32, 0, 0, false)]
    [TestCase(180_000, SampleFormat.Cf32, 17, 0, false)]
    [TestCase(7_680_000, SampleFormat.Sc16, -30, Block22Hz, false)]
    [TestCase(1_000_003, SampleFormat.Sc16, -75, -123_456.7, false)]
    [TestCase(240_000, SampleFormat.Sc16, -30, 0, true)]
    [TestCase(1_920_000, SampleFormat.Sc16, -45, -367_501, true)]
    public void The_SNR_and_the_level_are_within_a_twentieth_of_a_dB(int rateHz, SampleFormat type, double noiseDbfs, double offsetHz, bool stream)
    {
        var burst = new Burst();
        new NprachLayout(new NprachConfig { Repetitions = 2 }).Transmit(0, burst);
        var sent = Synthesizer.Render(burst, rateHz);
        List<double> signalPowers = [], noisePowers = [], leadInPowers = [];
        void Measure(Iq[] leadIn, Iq[] samples, long startSample)
        {
            Complex[] baseband = [.. sent.Select((_, n) =>
                (Complex)samples[n] * Complex.FromPolarCoordinates(1, -Math.Tau * offsetHz * (startSample + n) / rateHz))];
            var gain = baseband.Zip(sent, (got, known) => got * Complex.Conjugate((Complex)known)).Aggregate(Complex.Add) / sent.Length;
            signalPowers.Add(Math.Pow(gain.Magnitude, 2));
            noisePowers.Add(baseband.Zip(sent, (got, known) => Math.Pow((got - (gain * (Complex)known)).Magnitude, 2)).Average());
            leadInPowers.Add(leadIn.Average(sample => (double)sample.Power));
            samples.Take(100).All(sample => Math.Abs((sample.I * 32767.0) - Math.Round(sample.I * 32767.0)) < 0.01).Should()
                .Be(type == SampleFormat.Sc16);
        }

        void OnStream(FakeStation station, StreamGrant grant, StreamResults results)
        {
            int leadIn = rateHz / 100;
            Measure(station.Samples(0, grant.StartSample - leadIn, leadIn), station.Samples(0, grant.StartSample, grant.Samples), grant.StartSample);
            results.Add(grant.Number);
        }

        void OnBurst(ReceiverRequest request, ReceiverReply reply)
        {
            request.StartSample.Should().Be((int)Math.Ceiling(rateHz / 100.0));
            Measure(request.AllSamples[..request.StartSample].ToArray(), request.AllSamples[request.StartSample..].ToArray(), request.StartSample);
        }

        var frontEnd = new ReceiverFrontEnd { SampleType = type, NoiseDbfs = noiseDbfs, CarrierOffsetHz = offsetHz, LeadInMs = 10 };
        IReceiver receiver = stream ? new FakeStation(frontEnd, OnStream, rateHz) : Declaring(frontEnd, OnBurst, rateHz);
        var results = (FakeStation.Run(FakeRuns.Cases(OnePreamble), () => receiver) with { Trials = Math.Max(8, 15_000_000 / rateHz) }).Execute();

        results.Cases[0].Verdict.Should().NotBe(Verdict.Error, results.Cases[0].Reason);
        double snrDb = Decibels.FromPower(signalPowers.Average() / (noisePowers.Average() * 3750 / rateHz));
        TestContext.Out.WriteLine($"SNR error {snrDb - SnrDb:F3} dB");
        snrDb.Should().BeApproximately(SnrDb, 0.05);
        Decibels.FromPower(noisePowers.Average()).Should().BeApproximately(noiseDbfs, 0.05);
        Decibels.FromPower(leadInPowers.Average()).Should().BeApproximately(noiseDbfs, 0.05);
    }

    [Test]
    public void The_mixer_runs_on_from_one_occasion_to_the_next()
    {
        var phases = new List<double>();
        var shift = new CarrierShift(offsetHz: 1001, sampleRateHz: 240_000);
        foreach (long first in (long[])[0, 4800, 9_876_543_210_123])
        {
            Iq[] one = [new(1, 0)];
            shift.Apply(one, first);
            phases.Add((((Complex)one[0]).Phase / Math.Tau) - (double)((BigInteger)first * 1001 % 240_000) / 240_000);
        }

        phases.Should().OnlyContain(turns => Math.Abs(turns - Math.Round(turns)) < 1e-5);
    }

    [Test]
    public void Clipping_saturates_and_is_recorded()
    {
        long atLimits = 0;
        void Count(ReceiverRequest request, ReceiverReply reply)
        {
            float[] steps = [.. IqMath.Floats(request.AllSamples).ToArray().Select(value => MathF.Round(value * 32767))];
            (steps.Min(), steps.Max()).Should().Be((-32768, 32767));
            atLimits += steps.Count(step => step is -32768 or 32767);
        }

        var receiver = Declaring(new() { SampleType = SampleFormat.Sc16, NoiseDbfs = -15 }, Count);
        var results = (FakeStation.Run(FakeRuns.Cases(OnePreamble), () => receiver) with { Trials = 20 }).Execute();

        results.Cases[0].Evidence[0].Counts["clippedValues"][0][1].Should().BeInRange(atLimits - 20, atLimits).And.BeGreaterThan(1000);
        results.Cases[0].Details.Notes.Should().ContainMatch("The front end clipped * in 20 of 20 trials.*");
        results.Cases[0].Details.Diagnoses.Should().ContainMatch("The front end clipped samples, which may be the cause*");
        results.Notices.Select(notice => notice.Text).Should().ContainMatch("*sc16, with the noise at -15 dBFS*clipped in 1 case*");
    }

    [Test]
    public void Clipping_in_the_search_for_a_margin_alone_is_reported()
    {
        const string Weak = """
            kind: npusch-throughput
            source: a test
            cases:
              - {id: test/weak, antennas: 1, signal: {frc: A16-5, repetitions: 1, cellId: 3, rnti: 1}, snrDb: -15, limits: {throughput: 0.7}}
            """;
        var receiver = ReceiverSpecs.Open("reference:sampleType=sc16,noiseDbfs=-12", new HostingOptions(null, ReceiverSource.DefaultTimeout));

        var results = new RunOptions(FakeRuns.Cases(Weak), receiver) { Margin = true, Jobs = 1 }.Execute();

        results.Cases[0].Margin!.ClippedTrials.Should().BePositive();
        results.Notices.Select(notice => notice.Text).Should()
            .ContainMatch("*Hz. Samples were clipped in the search for 1 margin, first in test/weak*")
            .And.NotContainMatch("*Nothing was clipped*");
    }

    [TestCase("impairments.gainDb=30", 240_000, 0, "*noise at 0 dBFS, where 16 bits would clip the noise.")]
    [TestCase("impairments.gainDb=-60", 240_000, 0, "*rounding to 16 bits would add to the noise.")]
    [TestCase("antennas=1", 960_000, 200_000, "*interferer lies at 500 kHz, outside the band*")]
    public void A_case_that_the_front_end_would_falsify_is_skipped(string key, int rateHz, double offsetHz, string reason)
    {
        string row = offsetHz == 0 ? "36.104/npusch2/15khz-r1-epa5" : "selectivity/36.104/adjacent-channel/home-a14-1-300khz-above";
        var receiver = Declaring(new() { SampleType = SampleFormat.Sc16, CarrierOffsetHz = offsetHz }, (_, _) => { }, rateHz);

        var result = FakeStation.Run(new CaseSelection(Product.Catalog, [row]).With([key]), () => receiver).Execute().Cases.Single();

        result.Verdict.Should().Be(Verdict.Skipped);
        result.Reason.Should().Match(reason);
    }

    private static FakeReceiver Declaring(ReceiverFrontEnd frontEnd, Answer answer, int rateHz = SampleRates.LowestHz) =>
        new(answer) { Info = new ReceiverInfo("fake", "1", Enum.GetValues<UplinkChannel>(), rateHz) { FrontEnd = frontEnd } };
}
