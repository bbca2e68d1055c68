namespace NbIotConformance;

/// <summary>A receiver that takes one unbroken timeline, as a base station does. It sets <see cref="ReceiverFrontEnd.Stream"/>.</summary>
/// <remarks>The stream is in lockstep: it waits for each call to return. Cases with another number of antennas get a new instance.</remarks>
public interface IStreamReceiver : IReceiver
{
    /// <summary>Announces an occasion, before the block that holds its first sample. It may hold a burst or noise alone.</summary>
    void Schedule(StreamGrant grant);

    /// <summary>Processes the next block. Each grant needs exactly one result, within 20 ms of air time after it ends.</summary>
    /// <param name="block">Valid during this call only.</param>
    /// <param name="results">Empty on entry.</param>
    void Receive(SampleBlock block, StreamResults results);

    /// <summary>Is not called on a stream.</summary>
    void IReceiver.Receive(ReceiverRequest request, ReceiverReply reply) =>
        throw new NotSupportedException("This receiver takes a stream, so its Info must set FrontEnd.Stream.");
}
