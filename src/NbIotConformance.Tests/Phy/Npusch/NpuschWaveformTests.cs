using System.Numerics;
using FftFlat;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Tests.Receivers.Npusch;

namespace NbIotConformance.Tests.Phy.Npusch;

internal sealed class NpuschWaveformTests
{
    private const int RateHz = SampleRates.StandardHz;

    private static readonly TestCaseData[] Waveforms =
    [
        Waveform("3.75 kHz across a gap", Grants.Of("A16-1", 8) with { Slot = 3, FirstTone = 47, GroupHopping = true, GroupAssignment = 7 }, 240_000),
        Waveform("3.75 kHz, two blocks in turn", Grants.Of("A15-2") with { TransportBlocks = 2, Frame = 1023 }, RateHz),
        Waveform("3.75 kHz, two blocks interleaved", Grants.Of("A15-2", 2) with { TransportBlocks = 2, Rv = 2 }, 480_000),
        Waveform("one tone across a gap", Grants.Of("A15-1", 64) with { Slot = 18, Frame = 5, CellId = 503, Rnti = 65_535 }, 240_000),
        Waveform("one tone, hopping", Grants.Of("A16-2", 2) with { Slot = 6, FirstTone = 0, GroupHopping = true }, RateHz),
        Waveform("three tones", Grants.Of("A16-3", 4) with { CyclicShift = 2, BaseSequence = 11, Rv = 2 }, RateHz),
        Waveform("six tones", Grants.Of("A16-4", 16) with { CyclicShift = 3, GroupHopping = true, GroupAssignment = 29, Slot = 14 }, 960_000),
        Waveform("twelve tones, two blocks in turn", Grants.Of("A16-6", 4), 240_000),
        Waveform("twelve tones, two blocks interleaved", Grants.Of("A16-6", 8) with { GroupHopping = true }, 240_000),
        Waveform("16QAM", Grants.Of("A16-7"), SampleRates.HighestHz),
        Waveform("format 2, 15 kHz", Grants.Ack(15_000, 8) with { Slot = 12, Frame = 1 }, RateHz),
        Waveform("format 2, 3.75 kHz across a gap", Grants.Ack(3750, 64) with { Slot = 4, FirstTone = 45 }, 240_000),
        Waveform("postponed, 3.75 kHz", Grants.Of("A16-1", 4) with { Slot = 3, GroupHopping = true, NprachResources = Grants.BusyCell }, 240_000),
        Waveform("postponed, one tone", Grants.Of("A16-2", 4) with { Slot = 6, GroupHopping = true, NprachResources = Grants.BusyCell }, 240_000),
        Waveform("postponed, twelve tones", Grants.Of("A16-6", 8) with { Frame = 1019, GroupHopping = true, NprachResources = Grants.BusyCell },
            240_000),
        Waveform("postponed, format 2", Grants.Ack(15_000, 16) with { Frame = 1, NprachResources = Grants.BusyCell }, 240_000),
    ];

    [TestCaseSource(nameof(Waveforms))]
    public void The_samples_equal_the_formulas(NpuschConfig config, int rateHz)
    {
        var transmitter = new NpuschTransmitter();
        var samples = Synthesizer.Render(Send(config, transmitter), rateHz);
        byte[] CodeWord(int block, int rv) =>
            config is Npusch1Config ? transmitter.Coding(block).Interleaved(rv).ToArray() : [.. Enumerable.Repeat((byte)1, 16)];
        var expected = new NpuschFormulas(config, CodeWord).Samples(rateHz);
        samples.Length.Should().Be(expected.Length);
        samples.Zip(expected, (sample, exact) => (sample - exact).Magnitude).Max().Should().BeLessThan(1e-3);
        NpuschTransmitter.DurationTs(config).Should().Be(expected.Length * (30_720_000L / rateHz));
    }

    [TestCase("A16-2", 0, -82_500)]
    [TestCase("A16-2", 6, 7500)]
    [TestCase("A16-1", 23, -1875)]
    [TestCase("A16-1", 47, 88_125)]
    public void A_tone_lies_half_a_subcarrier_off_the_grid(string name, int tone, double frequencyHz)
    {
        var samples = Render(Grants.Of(name) with { FirstTone = tone });
        (((Complex)(samples[51] * samples[50].Conjugate())).Phase / Math.Tau * RateHz).Should().BeApproximately(frequencyHz, 1);
    }

    [Test]
    public void Prefixes_are_10_and_9_samples_and_minus_the_tail()
    {
        var samples = Render(Grants.Of("A16-5"));
        int start = 0;
        foreach (int prefix in new[] { 10, 9, 9, 9, 9, 9, 9, 10, 9, 9, 9, 9, 9, 9 })
        {
            Enumerable.Range(start, 137 - 9).TakeWhile(n => n + 128 < samples.Length && (samples[n] + samples[n + 128]).Power < 1e-9)
                .Should().HaveCount(prefix);
            start += prefix + 128;
        }

        start.Should().Be(samples.Length);
    }

    [Test]
    public void A_narrow_slot_is_seven_symbols_of_528_samples_and_a_silent_guard()
    {
        var samples = Render(Grants.Of("A15-2"));
        samples.Select((sample, n) => Math.Abs(sample.Power - (n % 3840 < 7 * 528 ? 1 : 0))).Max().Should().BeLessThan(1e-4f);
        samples.Should().HaveCount(16 * 3840);
    }

    // Against a free-running tone, only the data and the rotation move the phase, and at 3.75 kHz the guard.
    [TestCase("A16-2", 2, 0.25, 0)]
    [TestCase("A15-1", 4, 0.125, 0)]
    [TestCase("A16-1", 2, 0.25, 9.0 / 64)]
    [TestCase("A15-2", 4, 0.125, 9.0 / 64)]
    public void A_single_tone_keeps_its_phase_through_symbols_and_repetitions(string name, int points, double rhoTurns, double guardTurns)
    {
        var grant = Grants.Of(name, 2) with { FirstTone = 2 };
        var samples = Render(grant);
        var (k, slotSamples, symbolSamples, firstPrefix) = grant.SpacingHz == 3750 ? (-22, 3840, 528, 16) : (-4, 960, 137, 10);
        var errors = Enumerable.Range(0, samples.Length / slotSamples * 7).Select(q =>
        {
            int n = (q / 7 * slotSamples) + (q % 7 * symbolSamples) + 60;
            double turns = ((k + 0.5) * grant.SpacingHz * (n - firstPrefix) / RateHz) - (q / 7 * ((2 * k) + 1) * guardTurns) + (q % 2 * rhoTurns);
            return (Complex.Pow(samples[n] * Iq.FromTurns(-turns - 0.125), points) - 1).Magnitude;
        });
        errors.Max().Should().BeLessThan(1e-3);
    }

    [Test]
    public void A_gap_of_40_ms_follows_every_256_ms_but_not_the_end()
    {
        NpuschTransmitter.DurationTs(Grants.Of("A16-1", 4)).Should().Be(256 * 30_720);
        NpuschTransmitter.DurationTs(Grants.Of("A16-1", 64)).Should().Be((4096 + (15 * 40)) * 30_720);
    }

    [Test]
    public void The_SNR_after_the_FFT_is_the_set_one([Values("A16-1", "A16-2", "A16-3", "A16-4", "A16-5", "A16-7", "3750", "15000")] string name)
    {
        const double SnrDb = -3;
        NpuschConfig config = name switch { "3750" => Grants.Ack(3750, 4), "15000" => Grants.Ack(15_000, 16), _ => Grants.Of(name) };
        foreach (int rateHz in config.SpacingHz == 3750 ? [240_000] : new[] { 240_000, 480_000 })
        {
            MeasureSnrDb(config, rateHz, SnrDb).Should().BeApproximately(SnrDb, 0.05);
        }
    }

    [Test]
    [Category(Categories.Long)]
    public void The_SNR_holds_at_1920_kHz([Values("A16-1", "A16-2", "A16-3", "A16-4", "A16-5")] string name)
    {
        MeasureSnrDb(Grants.Of(name), RateHz, 7).Should().BeApproximately(7, 0.05);
    }

    private static TestCaseData Waveform(string name, NpuschConfig config, int rateHz) => new TestCaseData(config, rateHz).SetArgDisplayNames(name);

    private static Iq[] Render(NpuschConfig config) => Synthesizer.Render(Send(config, new NpuschTransmitter()), RateHz);

    private static Burst Send(NpuschConfig config, NpuschTransmitter transmitter, int seed = 1)
    {
        var burst = new Burst();
        if (config is Npusch1Config grant)
        {
            var payload = new byte[grant.TbsBits / 8 * grant.TransportBlocks];
            new RandomStream(seed).Fill(payload);
            transmitter.Transmit(grant, payload, burst);
        }
        else
        {
            transmitter.Transmit((Npusch2Config)config, true, burst);
        }

        return burst;
    }

    // Signal and noise go through a plain FFT apart. The noise is white, so it is measured on all 12 or 48 tones, to 0.01 dB.
    private static double MeasureSnrDb(NpuschConfig config, int rateHz, double snrDb)
    {
        int size = rateHz / config.SpacingHz, carrier = 180_000 / config.SpacingHz;
        var fft = new FastFourierTransform(size);
        var (transmitter, synthesizer, random) = (new NpuschTransmitter(), new Synthesizer(), new RandomStream(1));
        var shift = new Iq[size];
        IqMath.FillTone(shift, -0.5 / size);
        var bins = new Complex[size];
        double Power(Iq[] samples, int start, int lowestTone, int tones)
        {
            for (int n = 0; n < size; n++)
            {
                bins[n] = samples[start + n] * shift[n];
            }

            fft.Forward(bins);
            return Enumerable.Range(lowestTone, tones).Average(k => ((Iq)bins[(k + size) % size]).Power);
        }

        double signal = 0, noise = 0;
        for (int trial = 0, measured = 0; measured < 200_000; trial++)
        {
            var burst = Send(config, transmitter, trial);
            var samples = new Iq[burst.DurationTs * rateHz / 30_720_000];
            var noiseSamples = new Iq[samples.Length];
            var arrival = new Arrival(FadingChannel.Ideal()) { Amplitude = SnrScale.Amplitude(snrDb, burst.OccupiedHz, rateHz) };
            synthesizer.Add(burst, arrival, rateHz, samples);
            GaussianNoise.Fill(noiseSamples, SnrScale.NoisePower, random);
            foreach (var symbol in burst.Symbols)
            {
                int start = (int)((symbol.StartTs + symbol.PrefixTs) * rateHz / 30_720_000);
                signal += Power(samples, start, symbol.LowestTone, burst.Tones);
                noise += Power(noiseSamples, start, -carrier / 2, carrier);
                measured += carrier;
            }
        }

        return Decibels.FromPower(signal / noise);
    }
}
