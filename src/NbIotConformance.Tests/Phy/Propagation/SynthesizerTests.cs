using System.Numerics;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Tests.Phy.Propagation;

[Category(Categories.Simd)]
internal sealed class SynthesizerTests
{
    private const double TsPerSecond = 30.72e6;

    // With Doppler the taps are held for a moment, which leaves an error about 45 dB down; without, only rounding is left.
    [TestCase(240_000, 1, 0, 0, -100)]
    [TestCase(240_000, 12, 0, 0, -100)]
    [TestCase(1_920_000, 3, 0, 0, -100)]
    [TestCase(7_680_000, 6, 0, 0, -100)]
    [TestCase(240_000, 3, 0, 150, -100)]
    [TestCase(240_000, 3, 5, 0, -40)]
    [TestCase(1_920_000, 1, 300, 0, -40)]
    public void Every_sample_is_the_sum_of_echoes_at_their_true_delays(int rateHz, int tones, double dopplerHz, double clockPpm, double errorDb)
    {
        var random = new RandomStream(3);
        var burst = RandomBurst(tones, random);
        var channel = new FadingChannel();
        channel.Draw(DelayProfile.Etu, dopplerHz, antennas: 2, random);
        var arrival = new Arrival(channel) { Amplitude = 0.7, DelayUs = -6.371, FrequencyOffsetHz = 213, StartS = 1.234, ClockErrorPpm = clockPpm };
        int length = (int)(1.3e-3 * rateHz);
        var samples = new Iq[2 * length];
        new Synthesizer().Add(burst, arrival, rateHz, samples);

        double error = 0, energy = 0;
        var taps = new Iq[18];
        for (int n = 0; n < length; n++)
        {
            double timeS = (double)n / rateHz;
            channel.TapsAt(arrival.StartS + timeS, taps);
            for (int antenna = 0; antenna < 2; antenna++)
            {
                var expected = Enumerable.Range(0, 9)
                    .Aggregate(Complex.Zero, (sum, tap) => sum + ((Complex)taps[(9 * antenna) + tap] * Sent(
                        burst, timeS - ((arrival.DelayUs + DelayProfile.Etu.DelaysUs[tap]) * 1e-6), clockPpm)))
                    * Complex.FromPolarCoordinates(0.7, Math.Tau * 213 * (arrival.StartS + timeS));
                error += Math.Pow((samples[(antenna * length) + n] - expected).Magnitude, 2);
                energy += Math.Pow(expected.Magnitude, 2);
            }
        }

        (10 * Math.Log10(error / energy)).Should().BeLessThan(errorDb);
    }

    // Fourteen symbols that hop, with a pause after the seventh.
    private static Burst RandomBurst(int tones, RandomStream random)
    {
        var burst = new Burst();
        burst.Reset(15_000, tones, (14 * 2192) + 3000);
        for (int i = 0; i < 14; i++)
        {
            foreach (ref var amplitude in burst.Add(new BurstSymbol((i * 2192) + (i < 7 ? 0 : 3000), 144, 2192, -6 + random.Next(13 - tones))))
            {
                amplitude = Iq.FromTurns(random.NextDouble());
            }
        }

        return burst;
    }

    private static Complex Sent(Burst burst, double timeS, double clockPpm)
    {
        double secondsPerTs = (1 + (clockPpm * 1e-6)) / TsPerSecond;
        var sum = Complex.Zero;
        for (int i = 0; i < burst.Symbols.Length; i++)
        {
            var symbol = burst.Symbols[i];
            double t = timeS - (symbol.StartTs * secondsPerTs);
            for (int m = 0; m < burst.Tones && t >= 0 && t < symbol.LengthTs * secondsPerTs; m++)
            {
                sum += burst.Amplitudes(i)[m] * Complex.FromPolarCoordinates(
                    1, Math.Tau * (symbol.LowestTone + m + 0.5) * 15_000 * (t - (symbol.PrefixTs * secondsPerTs)));
            }
        }

        return sum;
    }
}
