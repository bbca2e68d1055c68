using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Vectors.Playback;

/// <summary>One gain for the whole playback, and the powers at the connector that its samples stand for.</summary>
internal sealed class PlaybackLevels
{
    /// <summary>TS 36.141 V18.3.0 8.5: the noise in <see cref="NoiseBandHz"/>.</summary>
    public const double NoiseDbm = -100.5;
    public const double NoiseBandHz = 180_000;

    // Room above the strongest burst for the peaks of its fading and of its waveform.
    private const double HeadroomDb = 20;

    public PlaybackLevels(Timeline timeline)
    {
        double strongest = timeline.Occasions.Where(occasion => occasion.HasSignal).Max(occasion =>
        {
            var scenario = occasion.Trial.Of.Source.Scenario;
            double snrDb = occasion.SnrDb + Math.Max(0, -scenario.Impairments.AntennaImbalanceDb);
            return SnrScale.Amplitude(snrDb, scenario.OccupiedHz, timeline.SampleRateHz);
        });
        NoiseDbfs = -Math.Ceiling(HeadroomDb + Decibels.FromPower(SnrScale.NoisePower + (strongest * strongest)));
        WholeNoiseDbm = NoiseDbm + Decibels.FromPower(timeline.SampleRateHz / NoiseBandHz);
    }

    /// <summary>Over the whole sample rate, against a complex magnitude of 1.</summary>
    public double NoiseDbfs { get; }

    /// <summary>Over the whole sample rate.</summary>
    public double WholeNoiseDbm { get; }

    public double FullScaleDbm => WholeNoiseDbm - NoiseDbfs;

    /// <summary>While the burst is on, and on average over its fading.</summary>
    public static double SignalDbm(Scenario scenario) => NoiseDbm + (scenario.SnrDb ?? 0) + Decibels.FromPower(scenario.OccupiedHz / NoiseBandHz);
}
