using NbIotConformance.Phy;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Signals;

namespace NbIotConformance.Simulation.Trials;

/// <summary>
/// Rates the fading of a trial without making its samples: the channel's power at a few times and frequencies of the burst.
/// A margin search sorts trials by it. A poor rating costs trials, but cannot bias a result. For one thread.
/// </summary>
public sealed class FadeGauge
{
    private const int LooksPerDopplerPeriod = 5, MostLooks = 32, MostFrequencies = 3;

    private readonly Trial trial = new();
    private readonly TrialSource source;
    private readonly long seed;
    private readonly double[] timesS;
    private readonly Iq[][] steering;
    private readonly Iq[] taps;
    private readonly double turnS;

    public FadeGauge(TrialSource source, long seed)
    {
        (this.source, this.seed) = (source, seed);
        var propagation = source.Scenario.Propagation;
        trial.Draw(source, seed, number: 0, atSnrDb: 0);

        // One burst stands for all. Another preamble or subcarrier meets nearly the same fade.
        var burst = new Transmitter().Build(trial.Config, trial.Truth);
        timesS = TimesIn(burst, propagation.DopplerHz);
        steering = [.. FrequenciesOf(burst).Select(hz => SteeringAt(hz, propagation.Profile))];
        taps = new Iq[source.Scenario.Antennas * propagation.Profile.Taps];
        turnS = trial.Config is Npusch1Config grant ? (double)HarqTimeline.PeriodTs(grant) / BasicTime.TsPerSecond : 0;
    }

    /// <summary>From 0 to 1, higher for a stronger channel. It does not depend on the SNR.</summary>
    public float StrengthOf(long number)
    {
        trial.Draw(source, seed, number, atSnrDb: 0);
        int turns = source.Stretch?.CountedTurns ?? 1;
        double sum = 0;
        for (int turn = trial.LeadIn; turn < trial.LeadIn + turns; turn++)
        {
            // A strong turn delivers no more than its one block, so it cannot make up for a weak one.
            sum += Math.Tanh(MeanPowerFrom(turn * turnS));
        }

        return (float)(sum / turns);
    }

    private static double[] TimesIn(Burst burst, double dopplerHz)
    {
        var symbols = burst.Symbols.ToArray();
        int looks = (int)Math.Clamp(Math.Ceiling(LooksPerDopplerPeriod * dopplerHz * burst.DurationTs / BasicTime.TsPerSecond), 1, MostLooks);
        return [.. Enumerable.Range(0, looks)
            .Select(look => (double)symbols[(int)((look + 0.5) * symbols.Length / looks)].StartTs / BasicTime.TsPerSecond)];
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
            trial.Fading.TapsAt(startS + timeS, taps);
            foreach (var turns in steering)
            {
                for (int first = 0; first < taps.Length; first += turns.Length)
                {
                    Iq gain = default;
                    for (int tap = 0; tap < turns.Length; tap++)
                    {
                        gain += taps[first + tap] * turns[tap];
                    }

                    power += gain.Power;
                }
            }
        }

        return power / (timesS.Length * steering.Length * source.Scenario.Antennas);
    }
}
