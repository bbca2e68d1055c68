using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Captures.Tuning;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using static NbIotConformance.Tests.Captures.Files;

namespace NbIotConformance.Tests.Captures;

/// <summary>The extractor and the sampled channel, against the formula of a tone and against the exact synthesizer.</summary>
[Category(Categories.Simd)]
internal sealed class ResamplingTests
{
    [TestCase(1_920_000, 240_000, 0)]
    [TestCase(2_048_000, 240_000, 412_345.6)]
    [TestCase(2_000_000, 1_920_000, -300_000)]
    [TestCase(640_000, 1_920_000, -25_779.5)]
    [TestCase(250_000, 240_000, 20_000)]
    [TestCase(192_000, 240_000, 0)]
    [TestCase(240_000, 240_000, 0)]
    public void A_tone_anywhere_in_the_carrier_keeps_its_gain_and_its_timing(double inputHz, double outputHz, double offsetHz)
    {
        const double Start = 1000.37;
        foreach (double toneHz in (double[])[-90_000, -31_000, 7_500, 90_000])
        {
            using var capture = Tone(inputHz, offsetHz + toneHz);
            var output = new Iq[500];

            new CarrierExtractor(capture, new CarrierTuning(inputHz, offsetHz), outputHz).Extract(0, Start, default, output);

            var errors = output.Select((sample, n) => (sample - Iq.FromTurns(toneHz * ((Start / inputHz) + (n / outputHz)))).Power);
            Decibels.FromPower(errors.Max()).Should().BeLessThan(-60, "at {0} Hz", toneHz);
        }
    }

    [TestCase(150_000)]
    [TestCase(-200_000)]
    [TestCase(700_000)]
    public void A_neighbour_does_not_fold_into_the_carrier(double toneHz)
    {
        using var capture = Tone(2_048_000, toneHz);
        var output = new Iq[500];

        new CarrierExtractor(capture, 240_000).Extract(0, 1000, default, output);

        Decibels.FromPower(IqMath.Energy(output) / output.Length).Should().BeLessThan(-68);
    }

    [Test]
    public void Noise_keeps_its_density_and_stays_white()
    {
        var air = new Air(1_000_000, 0.5);
        using var capture = air.AsCapture();
        var output = new Iq[110_000];

        new CarrierExtractor(capture, new CarrierTuning(1e6, 123_456), 240_000).Extract(1000, output);

        double power = IqMath.Energy(output) / output.Length;
        Decibels.FromPower(power / 240e3 / (IqMath.Energy(air.Samples) / air.Samples.Length / 1e6)).Should().BeApproximately(0, 0.05);
        Math.Sqrt(IqMath.Correlate(output.AsSpan(1), output).Power).Should().BeLessThan(0.01 * power * output.Length);
    }

    [TestCase(Air.ThreeTones + ", rnti: 1")]
    [TestCase(Air.Ack + ", rnti: 1")]
    [TestCase("channel: npusch1, spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 88, resourceUnits: 1, repetitions: 1, cellId: 9, rnti: 1")]
    public void A_clean_file_at_the_receivers_rate_is_not_touched(string keys)
    {
        var burst = Synthesizer.Render(Air.BurstOf(keys), 240_000);
        using var capture = Capture.Of("clean", Waveform.Of(burst, 1, 240_000));
        var output = new Iq[burst.Length + 16];

        new CarrierExtractor(capture, 240_000).Extract(0, output);

        output.Should().Equal([.. burst, .. new Iq[16]]);
    }

    [Test]
    public void Dc_is_removed_and_a_mirror_undone()
    {
        Air Record() => new Air(240_000, 0.05).With(Air.OneTone + ", rnti: 1", 2000, snrDb: 20);
        using var capture = Record().Changed(sample => sample.Conjugate() + new Iq(0.5f, -0.2f)).AsCapture();
        var output = new Iq[5000];

        new CarrierExtractor(capture, new CarrierTuning(240_000, Mirrored: true), 240_000).Extract(1000, output);

        output.Zip(Record().Samples[1000..], (left, right) => (left - right).Power).Max().Should().BeLessThan(1e-6f);
    }

    [Test]
    public void Lost_samples_become_silence_so_that_later_ones_keep_their_time()
    {
        using var folder = new TempFolder();
        string captures =
            """{"core:sample_start": 0}, {"core:sample_start": 1, "core:global_index": 8}, {"core:sample_start": 3, "core:global_index": 12}""";
        using var capture = Open(folder.SigMf(Meta(captures: captures), Bytes(1f, 0, 2, 0, 3, 0, 4, 0)), AnyRate);
        var output = new Iq[6];

        new CarrierExtractor(capture, 1e6).Extract(1, output);

        output.Select(sample => sample.I).Should().Equal(2, 3, 0, 0, 4, 0);
    }

    [TestCase("etu", 240_000, 0)]
    [TestCase("epa", 1_920_000, 0)]
    [TestCase("awgn", 240_000, 20)]
    public void Recorded_samples_fade_as_the_formula_does(string profile, int rateHz, double clockErrorPpm)
    {
        // One long symbol has no edges to spread its spectrum, so interpolation can be exact.
        var burst = new NbIotConformance.Phy.Waveforms.Burst();
        burst.Reset(15_000, tones: 12, durationTs: 61_440);
        GaussianNoise.Fill(burst.Add(new(0, 0, 61_440, LowestTone: -6)), 1, new RandomStream(1));
        var channel = new FadingChannel();
        channel.Draw(DelayProfile.All.Single(known => known.Name == profile), dopplerHz: 1, antennas: 2, new RandomStream(2));
        var arrival = new Arrival(channel) { Amplitude = 3, DelayUs = 13.7, FrequencyOffsetHz = 200, StartS = 0.0205, ClockErrorPpm = clockErrorPpm };
        var source = Synthesizer.Render(burst, rateHz);
        Iq[] exact = new Iq[2 * source.Length], sampled = new Iq[exact.Length];

        new Synthesizer().Add(burst, arrival, rateHz, exact);
        SampledChannel.Add([source], lead: 0, arrival, rateHz, sampled);

        int margin = source.Length / 10;
        var inside = Enumerable.Range(0, exact.Length).Where(n => n % source.Length > margin && n % source.Length < source.Length - margin).ToList();
        Decibels.FromPower(inside.Sum(n => (exact[n] - sampled[n]).Power) / inside.Sum(n => exact[n].Power))
            .Should().BeLessThan(clockErrorPpm == 0 ? -45 : -35);
    }

    private static Capture Tone(double rateHz, double toneHz)
    {
        var samples = new Iq[8000];
        IqMath.FillTone(samples, toneHz / rateHz);
        return Capture.Of("tone", Waveform.Of(samples, 1, rateHz));
    }
}
