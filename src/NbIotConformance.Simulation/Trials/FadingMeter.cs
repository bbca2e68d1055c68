using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Simulation.Trials;

/// <summary>
/// Measures the fading of a trial without making its samples: the channel's power at a few times and frequencies of the burst.
/// A margin search sorts trials by it. A poor measure costs trials, but cannot bias a result. For one thread.
/// </summary>
public sealed class FadingMeter
{
    private const int TimesPerDopplerPeriod = 5, MostTimes = 32, MostFrequencies = 3;

    private readonly Trial trial = new();
    private readonly TrialSource source;
    private readonly long seed;
    private readonly double[] timesS;
    private readonly Iq[][] steering;
    private readonly Iq[] taps;
    private readonly int ports;

    public FadingMeter(TrialSource source, long seed)
    {
        (this.source, this.seed) = (source, seed);
        var propagation = source.Scenario.Propagation;
        trial.Draw(source, seed, number: 0, atSnrDb: 0);

        // One burst stands for all. Another preamble or subcarrier meets nearly the same fade.
        var burst = new Transmitter().Build(trial.Config, trial.Truth);
        timesS = TimesIn(burst, propagation.DopplerHz);
        steering = [.. FrequenciesOf(burst).Select(hz => SteeringAt(hz, propagation.Profile))];
        (ports, taps) = (burst.Ports, new Iq[burst.Ports * source.Scenario.Antennas * propagation.Profile.Taps]);
    }

    /// <summary>From 0 to 1, higher for a stronger channel. It does not depend on the SNR.</summary>
    public float StrengthOf(long number)
    {
        trial.Draw(source, seed, number, atSnrDb: 0);
        int counted = source.HarqWindow?.CountedTransmissions ?? 1;
        double sum = 0;
        for (int transmission = trial.WarmUp; transmission < trial.WarmUp + counted; transmission++)
        {
            // A strong transmission delivers no more than its one block, so it cannot make up for a weak one.
            sum += Math.Tanh(MeanPowerFrom((double)trial.AfterFirstTs(transmission) / BasicTime.TsPerSecond));
        }

        return (float)(sum / counted);
    }

    private static double[] TimesIn(Burst burst, double dopplerHz)
    {
        var symbols = burst.Symbols.ToArray();
        int count = (int)Math.Clamp(Math.Ceiling(TimesPerDopplerPeriod * dopplerHz * burst.DurationTs / BasicTime.TsPerSecond), 1, MostTimes);
        return [.. Enumerable.Range(0, count)
            .Select(index => (double)symbols[(int)((index + 0.5) * symbols.Length / count)].StartTs / BasicTime.TsPerSecond)];
    }

    private static IEnumerable<double> FrequenciesOf(Burst burst)
    {
        var symbols = burst.Symbols.ToArray();
        int lowest = symbols.Min(symbol => symbol.LowestTone), tones = symbols.Max(symbol => symbol.LowestTone) + burst.Tones - lowest;
        int count = Math.Min(tones, MostFrequencies);
        return Enumerable.Range(0, count).Select(index => (lowest + ((index + 0.5) * tones / count)) * burst.SpacingHz);
    }

    private static Iq[] SteeringAt(double hz, DelayProfile profile) => [.. profile.DelaysUs.Select(delayUs => Iq.FromTurns(-hz * delayUs * 1e-6))];

    private double MeanPowerFrom(double startS)
    {
        double power = 0;
        foreach (double timeS in timesS)
        {
            for (int port = 0; port < ports; port++)
            {
                trial.Fading.FromPort(port).TapsAt(startS + timeS, taps.AsSpan(port * taps.Length / ports));
            }

            foreach (var phasors in steering)
            {
                for (int first = 0; first < taps.Length; first += phasors.Length)
                {
                    Iq gain = default;
                    for (int tap = 0; tap < phasors.Length; tap++)
                    {
                        gain += taps[first + tap] * phasors[tap];
                    }

                    power += gain.Power;
                }
            }
        }

        return power / (timesS.Length * steering.Length * ports * source.Scenario.Antennas);
    }
}
