using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Simulation.Trials;

/// <summary>Numbered trials of one sort. With a seed, a number and an SNR, it fixes a <see cref="Trial"/>.</summary>
/// <param name="Scenario">What is sent, and through what.</param>
/// <param name="Stream">Names the random numbers.</param>
public sealed record TrialSource(Scenario Scenario, string Stream)
{
    /// <summary>False for noise-only trials.</summary>
    public bool HasSignal { get; init; } = true;

    /// <summary>The most transmissions of one block.</summary>
    public int HarqTransmissions { get; init; } = 1;

    /// <summary>Null if a trial is one block.</summary>
    public HarqWindow? HarqWindow { get; init; }

    /// <summary>Null if a trial starts where its signal keys say, and goes on at <see cref="FrameSchedule.HarqPeriodTs"/>.</summary>
    public Timetable? Timetable { get; init; }

    /// <summary>The transmissions at which a block may start.</summary>
    public int BlockStarts => HarqWindow?.Transmissions ?? 1;

    /// <summary>Cases that look alike to a receiver share these.</summary>
    public static TrialSource NoiseOnly(Scenario scenario) => new(scenario, scenario.NoiseStream) { HasSignal = false };
}
