namespace NbIotConformance;

/// <summary>An occasion on a stream at which the receiver is to listen.</summary>
/// <param name="Number">Counts the stream's grants from 1. The result is given under it.</param>
/// <param name="Signal">What the base station has configured or granted. The frame and slot of an NPUSCH are those of the stream's clock.</param>
/// <param name="NewData">False for a HARQ retransmission of the previous grant's data.</param>
/// <param name="StartSample">The burst's nominal start on the timeline, from which a time of arrival counts.</param>
/// <param name="Samples">Its length on each antenna, to past the burst's latest possible end.</param>
public readonly record struct StreamGrant(long Number, SignalConfig Signal, bool NewData, long StartSample, int Samples)
{
    /// <summary>Null unless the signal is NPUSCH format 1.</summary>
    public SchedulerIndices? Indices { get; init; }
}
