using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Vectors.Playback.Logs;

/// <summary>What a user says about a station's log.</summary>
public sealed record LogOptions
{
    /// <summary>Is taken off every arrival time.</summary>
    public double CableDelayUs { get; init; }

    /// <summary>How far the station's clock was ahead of the playback's.</summary>
    public long ShiftFrames { get; init; }

    /// <summary>How long after its occasion the station logs a row. It adds to <see cref="ShiftFrames"/>.</summary>
    public long ShiftMs { get; init; }

    /// <summary>The NAME=HEADING texts of --column.</summary>
    public IReadOnlyList<string> Columns { get; init; } = [];

    internal long WholeShiftMs => (ShiftFrames * FrameClock.FrameMs) + ShiftMs;
}
