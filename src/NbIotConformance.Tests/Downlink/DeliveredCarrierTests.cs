using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;
using static NbIotConformance.Tests.Downlink.Carriers;

namespace NbIotConformance.Tests.Downlink;

/// <summary>What a device is given, measured on the resource elements of the requests.</summary>
internal sealed class DeliveredCarrierTests
{
    private const int SamplesPerMs = 1920;
    private const string Data = "channel: npdsch, cellId: 5, rnti: 1, tbs: 56, subframes: 1";

    // Noise is drawn after all else, so a trial without it has the same signal. Each count leaves a standard deviation of about 0.015 dB.
    [TestCase("ports: 1", "awgn", 0, 60, SampleRates.LowestHz)]
    [TestCase("ports: 2", "awgn", 0, 60, SampleRates.StandardHz)]
    [TestCase("ports: 2, operation: in-band, crsPorts: 4", "awgn", 0, 100, SampleRates.LowestHz)]
    [TestCase("ports: 1", "epa", 200, 6000, SampleRates.LowestHz, Category = Categories.Long)]
    [TestCase("ports: 2, operation: in-band, crsPorts: 4", "epa", 200, 4000, SampleRates.LowestHz, Category = Categories.Long)]
    public void The_snr_is_that_of_a_data_element(string carrier, string profile, int dopplerHz, int trials, int rateHz)
    {
        var noisy = Case($"{Data}, repetitions: 16, {carrier}", $"snrDb: -3, propagation: {{profile: {profile}, dopplerHz: {dopplerHz}}}");
        var layout = new DownlinkLayout().Reset((DownlinkConfig)noisy.Plan.Signal!);
        var (withNoise, without, clean) = (new Trial(), new Trial(), SourceOf(noisy.With("impairments.noise=false")));
        var transform = new PlainTransform(rateHz);
        double signal = 0, noise = 0;
        for (int number = 0; number < trials; number++)
        {
            var sent = without.Draw(clean, 1, number, atSnrDb: -3).MakeRequest(rateHz).AllSamples;
            var received = withNoise.Draw(SourceOf(noisy), 1, number, atSnrDb: -3).MakeRequest(rateHz).AllSamples;
            foreach (var subframe in layout.Subframes)
            {
                foreach (byte element in layout.Format.Elements)
                {
                    var own = transform.Element(sent, subframe.OffsetMs, element);
                    signal += own.Power;
                    noise += (transform.Element(received, subframe.OffsetMs, element) - own).Power;
                }
            }
        }

        TestContext.Out.WriteLine($"{Decibels.FromPower(signal / noise):F3} dB");
        Decibels.FromPower(signal / noise).Should().BeApproximately(-3, 0.05);
    }

    // In-band, the control region adds 36 elements. CRS adds 16 to NPBCH, and 4 in the subcarrier that NPSS leaves empty.
    [TestCase("ports: 1", 108, 121, 132)]
    [TestCase("operation: in-band, crsPorts: 4", 108 + 36 + 16, 121 + 36 + 4, 132 + 36)]
    public void A_request_and_its_lead_in_hold_the_whole_carrier(string carrier, int npbch, int npss, int nsss)
    {
        var source = SourceOf(Case($"{Data}, repetitions: 4, frame: 1, subframe: 7, {carrier}", "snrDb: 0, impairments: {noise: false}"));

        var request = new Trial().Draw(source, 1, 0, atSnrDb: 0).MakeRequest(SampleRates.StandardHz, leadIn: 17 * SamplesPerMs);

        var (samples, transform) = (request.AllSamples.ToArray(), new PlainTransform(SampleRates.StandardHz));
        var filled = Enumerable.Range(0, samples.Length / SamplesPerMs).Select(time => Enumerable.Range(0, 168)
            .Count(element => transform.Element(samples, time, element).Power > 0.25)).ToList();
        int Expected(int time) => (time % 20) switch { 0 or 10 => npbch, 5 or 15 => npss, 9 => nsss, _ => 168 };
        filled.Should().HaveCountGreaterThan(17 + 4).And.Equal(Enumerable.Range(0, filled.Count).Select(Expected));
    }

    [Test]
    public void Other_traffic_does_not_follow_from_the_payload()
    {
        var source = SourceOf(Case($"{Data}, repetitions: 4, frame: 1, subframe: 3, payload: '01020304050607'", "snrDb: 0"));
        Iq[] InSib1(int number)
        {
            var trial = new Trial().Draw(source, 1, number, atSnrDb: 0);
            return new Transmitter().Build(trial.Config, trial.Truth).Amplitudes(symbol: 14).ToArray();
        }

        InSib1(0).Should().Equal(InSib1(0)).And.NotEqual(InSib1(1));
    }

    [TestCase("sib1Repetitions: 16")]
    [TestCase("sib1Repetitions: 4, gapPeriodMs: 64, gapMs: 16")]
    public void Every_request_of_a_case_is_just_long_enough_for_any_start(string carrier)
    {
        var config = (NpdschConfig)Signal($"{Data}, repetitions: 32, {carrier}").Config;
        var durations =
            from cellId in Enumerable.Range(0, 4)
            from time in Enumerable.Range(0, 2560)
            select DownlinkLayout.DurationMsOf(config with { CellId = cellId, Frame = time / 10, Subframe = time % 10 });

        DownlinkLayout.LongestDurationMs(config).Should().Be(durations.Max());
    }

    [Test]
    public void The_mib_counts_on_over_the_end_of_a_hyperframe()
    {
        var truth = Truth.Of(Signal("channel: npbch, cellId: 0, frame: 896, ttis: 3, payload: 'EF80C00000'"));

        Convert.ToHexString(truth.Payload).Should().Be("EF80C00000" + "FF80C00000" + "0380C00000");
    }
}
