namespace NbIotConformance;

/// <summary>A base-station receiver under test: samples and configuration in, result out.</summary>
/// <remarks>
/// The harness makes one instance for each job and calls it from one thread at a time. An instance may keep the soft bits of the
/// current HARQ process; results repeat only if its answers depend on nothing else from earlier requests.
/// An instance that implements <see cref="IDisposable"/> is disposed at the end of the run.
/// </remarks>
public interface IReceiver
{
    /// <summary>Who the receiver is and what it wants to be given. Read once, before the first request.</summary>
    ReceiverInfo Info { get; }

    /// <summary>Processes one burst, or declines its configuration with <see cref="ReceiverReply.Decline"/>.</summary>
    /// <param name="request">The samples and what a base station would know about them. Valid during this call only.</param>
    /// <param name="reply">Empty on entry. Left empty, it means that nothing was received.</param>
    void Receive(ReceiverRequest request, ReceiverReply reply);
}
