using System.Runtime.InteropServices;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Tests.FrontEnds;

/// <summary>Stored trials replay by their seed, so each short cut of a stream must give the very samples of the plain way.</summary>
[Category(Categories.Simd)]
internal sealed class FastPathTests
{
    [Test]
    public void Noise_is_the_same_on_vectors_of_either_width([Values(5, 16, 24, 512, 1061, 4104)] int length, [Values] bool add)
    {
        Iq[] narrow = Noise(length), wide = Noise(length);
        GaussianNoise.Generate(narrow, power: 3, new RandomStream(2), add, isWide: false);
        GaussianNoise.Generate(wide, power: 3, new RandomStream(2), add, isWide: true);
        Bits(wide).Should().Equal(Bits(narrow)).And.NotEqual(Bits(Noise(length)));
    }

    [Test]
    public void The_mixer_gives_any_part_as_a_product_of_whole_blocks_does([Values(1024, 1301, 1303)] int length, [Values(1, 7, 600)] int step)
    {
        const double Turns = 0.2345, First = 77;
        Iq[] track = Noise(length), whole = Noise(length), inParts = new Iq[length], tone = new Iq[512];
        IqMath.FillTone(tone, Turns);
        for (int start = 0; start < length; start += tone.Length)
        {
            var turned = new Iq[tone.Length];
            var block = whole.AsSpan(start, Math.Min(tone.Length, length - start));
            IqMath.MultiplyAdd(tone, Iq.FromTurns((First + start) * Turns), turned);
            IqMath.Multiply(block, turned, block);
        }

        var mixer = new Mixer(Turns);
        for (int from = 0; from < length; from += step)
        {
            mixer.Shift(track, First, from, inParts.AsSpan(from, Math.Min(step, length - from)));
        }

        mixer.Shift(track, First);
        Bits(inParts).Should().Equal(Bits(whole)).And.Equal(Bits(track));
    }

    [TestCase("36.104/nprach/fdd-f0-r8-epa1", SampleFormat.Sc16, 22_500, 10)]
    [TestCase("36.104/npusch2/15khz-r1-epa5", SampleFormat.Sc16, -12_345.6, 3)]
    [TestCase("36.104/npusch2/15khz-r1-epa5", SampleFormat.Cf32, 0, 1)]
    public void A_stream_is_the_same_whether_or_not_it_is_watched(string id, SampleFormat type, double offsetHz, int blockMs)
    {
        (long[] Bits, (long Values, long Clipped) Rounded) Sent(Action<ReceiverRequest, ReceiverReply?>? watch)
        {
            var heard = new List<long>();
            var frontEnd = new ReceiverFrontEnd { SampleType = type, NoiseDbfs = -12, CarrierOffsetHz = offsetHz, BlockMs = blockMs };
            var station = new FakeStation(frontEnd, Keep, rateHz: 250_001);
            using var connection = new ReceiverConnection(new ReceiverSource("station", () => station) { Watch = watch });
            new Bench(connection).Run(Case(id).Plan.Series[0], seed: 1, number: 2, snrDb: 30);
            return ([.. heard], connection.Context.Rounded);

            void Keep(FakeStation from, StreamGrant grant, StreamResults results)
            {
                heard.AddRange(Bits([.. from.Samples(1, first: 0, (int)grant.StartSample), .. from.Samples(grant)]));
                results.Add(grant.Number);
            }
        }

        var (plain, watched) = (Sent(watch: null), Sent((_, _) => { }));
        plain.Bits.Should().NotBeEmpty().And.Equal(watched.Bits);
        plain.Rounded.Should().Be(watched.Rounded);
        (plain.Rounded.Clipped > 0).Should().Be(type == SampleFormat.Sc16);
    }

    [TestCase("robustness/npusch2/postponed-from-the-start", "impairments.antennaImbalanceDb=6")]
    [TestCase("36.104/npusch1/a16-5-r2-etu1", "propagation.phaseNoiseHz=5")]
    [TestCase("36.104/npusch1/a16-5-r16-etu1", "signal.segmentMs=8")]
    public void A_lead_in_only_moves_the_bursts(string id, string key)
    {
        const int LeadIn = 101;
        var source = Case(id, key, "impairments.noise=false").Plan.Series[0].Source!;
        ReceiverRequest Request(int leadIn) => new Trial().Draw(source, seed: 1, number: 0, atSnrDb: 0).MakeRequest(480_000, leadIn);

        for (int antenna = 0; antenna < 2; antenna++)
        {
            Iq[] burst = [.. Request(leadIn: 0).Antenna(antenna)];
            IqMath.Energy(burst).Should().BePositive();
            Request(LeadIn).Antenna(antenna).SequenceEqual([.. new Iq[LeadIn], .. burst]).Should().BeTrue();
        }
    }

    [Test]
    public void A_request_that_is_held_back_has_the_same_samples_and_is_held_once([Values] bool hasSignal)
    {
        var source = Case("36.104/npusch2/15khz-r1-epa5").Plan.Series.First(series => series.Source!.HasSignal == hasSignal).Source!;
        long[] Made(Action? hold) =>
            Bits(new Trial().Draw(source, seed: 1, number: 0, atSnrDb: 0).MakeRequest(240_000, leadIn: 50, hold).AllSamples);

        int holds = 0;
        Made(() => holds++).Should().Equal(Made(hold: null));
        holds.Should().Be(1);
    }

    private static TestCase Case(string id, params string[] keys) => new CaseSelection(Product.Catalog, [id]).With(keys).Cases.Single();

    private static long[] Bits(ReadOnlySpan<Iq> samples) => [.. MemoryMarshal.Cast<Iq, long>(samples)];

    private static Iq[] Noise(int length)
    {
        var samples = new Iq[length];
        GaussianNoise.Fill(samples, 1, new RandomStream(1));
        return samples;
    }
}
