using NbIotConformance.Phy.Propagation;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Cells;

namespace NbIotConformance.Simulation.Scenarios;

/// <summary>Everything between the transmitter and the receiver of a case, as its file describes it.</summary>
public sealed record Scenario(SignalSpec Signal, int Antennas, PropagationSpec Propagation, Impairments Impairments)
{
    /// <summary>Null in a case that has noise-only trials alone.</summary>
    public double? SnrDb { get; init; }

    /// <summary>Where the SNR follows from an absolute level and a noise figure.</summary>
    public double? NoiseFigureDb { get; init; }

    /// <summary>Takes the transmitter's place.</summary>
    public IRecordedBurst? Recording { get; init; }

    public Blocker? Blocker { get; init; }

    /// <summary>Null unless the signal is sent in satellite segments.</summary>
    public Segments? Segments { get; } = Segments.Of(Signal.Config, Propagation.Drift);

    /// <summary>The readings of the standard that the description itself called on.</summary>
    public IReadOnlyList<Reading> Readings { get; init; } = [];

    /// <summary>The length of every request: enough for the burst wherever on the frame clock it starts.</summary>
    public long WindowTs { get; } = Transmitter.LongestWindowTs(Signal);

    public int OccupiedHz { get; } = Transmitter.OccupiedHz(Signal.Config);

    /// <summary>The work of one request, in the unit of a series' cost.</summary>
    public double Cost => (double)WindowTs / BasicTime.TsPerMs * Antennas;

    /// <summary>Names the noise-only trials by what shapes them, so that cases that look alike to a receiver share them.</summary>
    public string NoiseStream =>
        $"noise {Signal.ViewOfReceiver} {Antennas} "
        + $"{Impairments.InNoiseOnlyTrials}{(Impairments.Interferers.Count > 0 || Impairments.PauseUsers is not null ? Propagation.Describe() : "")}"
        + (Blocker is null ? "" : FormattableString.Invariant($" blocker {Blocker.OffsetHz} {Blocker.OverNoiseDb}"));

    /// <summary>Those of one transmission. Waiting counts towards a segment, so a burst that can wait has its own.</summary>
    public Segments? SegmentsOf(SignalConfig sent) =>
        Segments is not null && CellFit.Of(sent).ResourcesOf(sent).Count > 0 ? Segments.Of(sent, Propagation.Drift) : Segments;

    public string Describe() => string.Join("; ", new[]
    {
        SignalNames.Describe(Signal.Config),
        Recording is null ? "" : "from a capture",
        Propagation.Describe(),
        NumberText.Count(Antennas, "antenna"),
        Impairments.Describe(),
        Blocker?.Describe() ?? "",
        NoiseFigureDb is { } figureDb ? $"noise figure {Numbers.Show(figureDb)} dB" : "",
    }.Where(part => part != ""));
}

/// <summary>The case key `propagation`.</summary>
public sealed record PropagationSpec(DelayProfile Profile, double DopplerHz, Interval FrequencyOffsetHz, Interval DelayUs)
{
    public double AntennaCorrelation { get; init; }

    /// <summary>The two-sided 3 dB linewidth of the transmitter's Wiener phase noise.</summary>
    public double PhaseNoiseHz { get; init; }

    /// <summary>Within each satellite segment.</summary>
    public Drift Drift { get; init; }

    public string Describe() => Profile.Name.ToUpperInvariant()
        + (Profile.Fades ? $" {Numbers.Show(DopplerHz)} Hz" : "")
        + (FrequencyOffsetHz.IsZero ? "" : $", offset {FrequencyOffsetHz} Hz")
        + (AntennaCorrelation == 0 ? "" : $", correlation {Numbers.Show(AntennaCorrelation)}")
        + (PhaseNoiseHz == 0 ? "" : $", phase noise {Numbers.Show(PhaseNoiseHz)} Hz")
        + (Drift == default ? "" : $", drift {Numbers.Show(Drift.FrequencyHzPerS)} Hz/s{(Drift.IsOffsetConstant ? " as a constant offset" : "")}"
            + $" and {Numbers.Show(Drift.DelayUsPerS)} us/s");
}

/// <summary>A burst taken from a capture. Immutable to its users, and shared by all threads.</summary>
public interface IRecordedBurst
{
    /// <summary>The highest SNR that the recording's own noise leaves room for.</summary>
    double HighestSnrDb { get; }

    IReadOnlyList<InputFile> Files { get; }

    /// <summary>What a reader of the report must know about the recording.</summary>
    IReadOnlyList<string> Notes { get; }

    /// <summary>
    /// Adds the burst as <see cref="Synthesizer.Add"/> adds one of power 1. Returns the power per sample of the white noise
    /// that is still to be added for the SNR to be exact: <see cref="SnrScale.NoisePower"/> if nothing need be allowed for.
    /// </summary>
    double Add(in Arrival arrival, int sampleRateHz, Span<Iq> output);
}
