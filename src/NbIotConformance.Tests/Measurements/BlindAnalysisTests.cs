using NbIotConformance.Measurements.Quality;
using NbIotConformance.Measurements.Uplink;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Tests.Captures;
using Capture = NbIotConformance.Captures.Capture;
using Result = NbIotConformance.Tests.Measurements.RandomBurst.Outcome;

namespace NbIotConformance.Tests.Measurements;

internal sealed class BlindAnalysisTests
{
    private const int RateHz = 640_000, Ms = RateHz / 1000;
    private const string Data = $"{Air.ThreeTones}, rnti: 77, payload: '{Air.Payload}'";
    private const string Tone = $"{Air.OneTone}, rnti: 77, payload: '{Air.Payload}'";
    private const string Ack = $"{Air.Ack}, rnti: 77, harqAck: nack";

    [TestCase(10, 10)]
    [TestCase(500, 490, Category = Categories.Long)]
    public void Random_bursts_are_recovered_at_10_dB_and_none_wrongly(int bursts, int least)
    {
        var results = Analyse(bursts, firstSeed: 0, _ => 10);

        results.Where(result => result.Outcome == Result.Wrong).Should().BeEmpty();
        results.Count(result => result.Outcome == Result.Recovered).Should().BeGreaterThanOrEqualTo(least);
    }

    [Test]
    [Category(Categories.Long)]
    public void Where_recovery_ends_bursts_are_missed_and_never_misread()
    {
        var results = Analyse(22, firstSeed: 1000, seed => -20 + (2.5 * (seed % 11)));

        results.Where(result => result.Outcome == Result.Wrong).Should().BeEmpty();
        results.Count(result => result.Outcome == Result.Recovered).Should().BeInRange(5, 17);
    }

    [Test]
    [Category(Categories.Long)]
    public void Noise_and_other_signals_give_nothing([Values("noise", "carrier", "chirp", "fsk", "qpsk", "hopping", "wide")] string kind)
    {
        var (air, random) = (new Air(RateHz, 0.05), new RandomStream(3));
        double turns = 0, hz = 20_000;
        for (int n = 0; kind != "noise" && n < 32 * Ms; n++)
        {
            // The symbols of "qpsk" are as long as those of NPUSCH, and the hops of "hopping" are like a preamble's.
            bool IsEdge(double periodS) => n == 0 || (int)(n / periodS / RateHz) != (int)((n - 1) / periodS / RateHz);
            hz = kind switch
            {
                "chirp" => -60_000 + (n % (4 * Ms) * 120_000.0 / (4 * Ms)),
                "fsk" when IsEdge(1 / 9600.0) => random.Next(2) * 9600,
                "hopping" when IsEdge(1.4e-3) => 3750 * (random.Next(12) + 0.5),
                _ => hz,
            };
            bool jumps = (kind == "qpsk" && IsEdge(1 / 14_000.0)) || (kind == "wide" && IsEdge(1 / 168_000.0));
            turns += (hz / RateHz) + (jumps ? random.Next(4) / 4.0 : 0);
            air.Samples[(9 * Ms) + n] += Iq.FromTurns(turns) * 0.1f;
        }

        var analysis = Analyse(air);

        analysis.Bursts.Should().BeEmpty();
        (analysis.NotAnalysed.Count == 0).Should().Be(kind == "noise");
    }

    [Test]
    public void A_lone_acknowledgement_has_candidates_and_a_data_burst_settles_them()
    {
        var alone = Analyse(new Air(RateHz, 0.06).With(Ack, 40 * Ms)).Bursts.Single();
        var helped = Analyse(new Air(RateHz, 0.06).With(Data, 20 * Ms).With(Ack, 40 * Ms)).Bursts[1];

        alone.Signal.Select(key => key.Key).Should().NotContain(["rnti", "harqAck", "firstTone"]);
        alone.Candidates["rnti"]!.AsArray().Select(rnti => (int)rnti!).Should().Contain(77).And.HaveCountGreaterThanOrEqualTo(4);
        helped.Candidates.Should().BeEmpty();
        ((int?)helped.Signal["rnti"], (string?)helped.Signal["harqAck"], (int?)helped.Signal["firstTone"]).Should().Be((77, "nack", 2));
    }

    [Test]
    [Category(Categories.Long)]
    public void Repetitions_are_combined_where_one_is_too_weak()
    {
        int Recovered(int repetitions) =>
            Analyse(new Air(RateHz, 0.18).With(Data.Replace("repetitions: 1", $"repetitions: {repetitions}"), 20 * Ms, snrDb: -2)).Bursts
                .Count(burst => (string?)burst.Signal["payload"] == Air.Payload);

        (Recovered(1), Recovered(32)).Should().Be((0, 1));
    }

    [TestCase("npusch1, spacingKhz: 15, tones: 3, firstTone: 3, modulation: qpsk, tbs: 88, resourceUnits: 1, rnti: 77", 552)]
    [TestCase("nprach, format: '0', subcarrierOffset: 12", 756.8, Category = Categories.Long)]
    public void A_burst_is_followed_through_its_gap(string keys, double lengthMs)
    {
        var found = Analyse(new Air(RateHz, 0.8).With($"channel: {keys}, cellId: 9, repetitions: 128", 10 * Ms)).Bursts.Single();

        ((int?)found.Signal["repetitions"], (int?)found.Signal["cellId"]).Should().Be((128, 9));
        ((double)found.Samples / Ms).Should().BeApproximately(lengthMs, 0.1);
    }

    [Test]
    public void A_mirrored_spectrum_is_noticed()
    {
        var analysis = Analyse(new Air(RateHz, 0.03).With(Data, 10 * Ms, offsetHz: 31_000).Changed(sample => sample.Conjugate()));

        (analysis.Mirrored, (string?)analysis.Bursts.Single().Signal["payload"]).Should().Be((true, Air.Payload));
        analysis.CarrierOffsetHz.Should().BeApproximately(31_000, 20);
        analysis.Notes.Should().ContainMatch("The spectrum is mirrored*");
    }

    [TestCase("overlap", "apart")]
    [TestCase("overlap", "on the same tones")]
    [TestCase("cut", "")]
    [TestCase("downlink", "", Category = Categories.Long)]
    public void What_cannot_be_analysed_is_named_and_the_rest_still_is(string cause, string how)
    {
        var air = new Air(RateHz, 0.14).With(Data, 20 * Ms);
        air = cause switch
        {
            "overlap" => air.With(Tone, 60 * Ms).With(how == "apart" ? Data : Tone.Replace("rnti: 77", "rnti: 78"), 66 * Ms),
            "cut" => air.With(Tone, 130 * Ms),
            _ => air.With("channel: npdsch, cellId: 5, rnti: 1, tbs: 56, subframes: 1, repetitions: 32", 60 * Ms),
        };

        var analysis = Analyse(air);

        analysis.Bursts.Select(burst => (string?)burst.Signal["payload"]).Should().Equal(Air.Payload);
        analysis.Bursts[0].StartSample.Should().BeCloseTo(20 * Ms, 2);
        analysis.NotAnalysed.Should().NotBeEmpty().And.OnlyContain(skipped => skipped.Cause == cause && skipped.StartSample > 50 * Ms);
    }

    [Test]
    public void A_single_tone_soon_after_twelve_is_not_taken_for_a_downlink()
    {
        string twelve = Data.Replace("tones: 3, firstTone: 3", "tones: 12");

        var analysis = Analyse(new Air(RateHz, 0.04).With(twelve, 10 * Ms, snrDb: 20).With(Tone, 14 * Ms));

        (analysis.Bursts.Count, analysis.NotAnalysed.Count).Should().Be((2, 0));
    }

    private static BlindAnalysis Analyse(Air air) => Analyse(air.AsCapture());

    private static BlindAnalysis Analyse(Capture capture)
    {
        using (capture)
        {
            return new BlindAnalysis(capture, 0, capture.Samples);
        }
    }

    private static (Result Outcome, string Burst)[] Analyse(int bursts, int firstSeed, Func<int, double> snrDb)
    {
        var results = new (Result Outcome, string Burst)[bursts];
        AllCores.For(bursts, index =>
        {
            var burst = RandomBurst.Draw(firstSeed + index);
            var (outcome, why) = burst.Judge(Analyse(burst.Record(snrDb(burst.Seed))));
            results[index] = (outcome, $"{burst}, {snrDb(burst.Seed)} dB: {why}");
        });
        TestContext.Out.WriteLine(string.Join(", ", results.CountBy(result => result.Outcome)));
        return results;
    }
}
