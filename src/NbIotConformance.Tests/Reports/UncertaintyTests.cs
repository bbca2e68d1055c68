using System.Numerics;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Reports.Content;

namespace NbIotConformance.Tests.Reports;

/// <summary>Holds the simulation to the bounds that the reports state.</summary>
internal sealed class UncertaintyTests
{
    // On several tones the pilot's cyclic prefix has more or less than the mean power, so each base sequence is tried: one for each cell.
    // 16QAM has the pilots of A16-5, and needs many trials because its power depends on the payload.
    [TestCase("nprach-detection", "channel: nprach, format: '0', preamble: 0", 3750, 1)]
    [TestCase("nprach-detection", "channel: nprach, format: '2', preamble: 0", 1250, 1)]
    [TestCase("npusch-ack", "channel: npusch2, spacingKhz: 15, rnti: 1, firstTone: 0", 15_000, 1)]
    [TestCase("npusch-throughput", "frc: A16-1, rnti: 1, firstTone: 0", 3750, 1)]
    [TestCase("npusch-throughput", "frc: A16-3, rnti: 1, firstTone: 0", 45_000, 12)]
    [TestCase("npusch-throughput", "frc: A16-4, rnti: 1, firstTone: 0", 90_000, 14)]
    [TestCase("npusch-throughput", "frc: A16-5, rnti: 1, firstTone: 0", 180_000, 30)]
    [TestCase("npusch-throughput", "frc: A16-7, rnti: 1, firstTone: 0", 180_000, 2, 512)]
    public void The_signal_has_the_power_that_its_SNR_asks_for(string kind, string signal, double occupiedHz, int cells, int trials = 16)
    {
        var errorsDb = Enumerable.Range(0, cells).Select(cell => PowerErrorDb(kind, $"{signal}, repetitions: 1, cellId: {cell}", occupiedHz, trials))
            .ToList();

        TestContext.Out.WriteLine($"Signal power: {errorsDb.Min():F4} to {errorsDb.Max():F4} dB");
        errorsDb.Should().AllSatisfy(errorDb => errorDb.Should().BeApproximately(0, Uncertainty.SignalPowerDb));
    }

    [Test]
    public void The_noise_has_power_1()
    {
        var noise = new Iq[1 << 20];

        GaussianNoise.Add(noise, SnrScale.NoisePower, new RandomStream(1));

        double errorDb = Decibels.FromPower(noise.Average(sample => (double)sample.Power));
        TestContext.Out.WriteLine($"Noise power: {errorDb:F5} dB");
        errorDb.Should().BeApproximately(0, Uncertainty.NoisePowerDb);
    }

    [Test]
    public void A_delay_turns_a_tone_as_it_should([Values(240_000, 1_920_000)] int rateHz, [Values(0.004, 3.646, 33.1, 133.337)] double delayUs)
    {
        const double ToneHz = 3750 / 2.0;
        var burst = new Burst();
        burst.Reset(3750, tones: 1, durationTs: 43_008);
        burst.Add(new BurstSymbol(0, PrefixTs: 0, LengthTs: 43_008, LowestTone: 0))[0] = Iq.FromTurns(0);
        var samples = new Iq[rateHz / 1000];

        new Synthesizer().Add(burst, new Arrival(FadingChannel.Ideal()) { DelayUs = delayUs }, rateHz, samples);

        var turn = samples.Select((sample, n) => (Complex)sample * Complex.FromPolarCoordinates(1, -Math.Tau * ToneHz * n / rateHz))
            .Aggregate(Complex.Add);
        double errorNs = (-turn.Phase / Math.Tau / ToneHz * 1e9) - (delayUs * 1000);
        TestContext.Out.WriteLine($"Delay: {errorNs:F5} ns");
        errorNs.Should().BeApproximately(0, Uncertainty.DelayNs);
    }

    private static double PowerErrorDb(string kind, string signal, double occupiedHz, int trials)
    {
        const int RateHz = 240_000, SnrDb = -7;
        string limit = kind switch { "nprach-detection" => "detection", "npusch-ack" => "missedAck", _ => "throughput" };
        string yaml = $$"""
            cases:
              - {id: t, kind: {{kind}}, signal: { {{signal}} }, snrDb: {{SnrDb}}, impairments: {noise: false}, limits: { {{limit}}: 0.5 } }
            """;
        double energy = 0, samplesOn = 0;
        void Measure(ReceiverRequest request)
        {
            foreach (var sample in request.Antenna(0))
            {
                energy += sample.Power;
                samplesOn += sample.Power > 0 ? 1 : 0;
            }
        }

        (FakeRuns.Of(yaml, (request, _) => Measure(request), RateHz) with { Trials = trials }).Execute();

        // Noise has power 1 over the whole rate.
        return Decibels.FromPower(energy / samplesOn / (occupiedHz / RateHz)) - SnrDb;
    }
}
