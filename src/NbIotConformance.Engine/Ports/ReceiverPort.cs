using System.Collections.Concurrent;
using System.Diagnostics;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Signals;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Engine.Ports;

/// <summary>
/// The one door between the harness and an instance of a receiver, built in or not. It holds every reply to the protocol,
/// and after a fault it starts a fresh instance, so that the other cases still run.
/// </summary>
/// <param name="source">Makes the instances.</param>
/// <param name="answered">Which signals the receiver has answered or declined, shared by the ports of one run.</param>
public sealed class ReceiverPort(ReceiverSource source, ConcurrentDictionary<(SignalConfig, int), bool>? answered = null) : IDisposable
{
    // Cases with random keys would otherwise grow the record without end.
    private const int MostSignalsRemembered = 10_000;

    private readonly ConcurrentDictionary<(SignalConfig, int), bool> answered = answered ?? [];
    private readonly ReceiverReply reply = new();
    private IReceiver? receiver;
    private ReceiverInfo? info;
    private long busySince;

    /// <summary>A port on one existing instance.</summary>
    public ReceiverPort(IReceiver receiver)
        : this(new ReceiverSource(receiver.Info.Name, () => receiver))
    {
    }

    /// <summary>Starts the receiver if it is not running.</summary>
    public ReceiverInfo Info => info ?? Start();

    public bool IsOutside => source.IsOutside;

    public TimeSpan Timeout => source.Timeout;

    /// <summary>Of the replies since it was last cleared.</summary>
    public AnswerDigest Answers { get; } = new();

    /// <summary>How long the receiver has been inside its current call. Any thread may ask.</summary>
    public TimeSpan BusyFor => Volatile.Read(ref busySince) is var since and not 0 ? Stopwatch.GetElapsedTime(since) : TimeSpan.Zero;

    /// <summary>The rate at which the receiver gets a scenario's samples.</summary>
    /// <exception cref="DeclinedException">Its rate cannot hold the interferer. To filter on its behalf would test the harness's filter.</exception>
    public int RateFor(Scenario scenario) => scenario.Blocker is not { } blocker || blocker.LowestRateHz <= Info.SampleRateHz ? Info.SampleRateHz
        : source.FollowsRate ? blocker.LowestRateHz
        : throw new DeclinedException(blocker.WhyNotAt(Info.SampleRateHz));

    /// <summary>The reply, which lasts until the next call.</summary>
    /// <exception cref="ReceiverException">The receiver crashed or broke the protocol.</exception>
    /// <exception cref="DeclinedException">The receiver declined the configuration.</exception>
    public ReceiverReply Ask(ReceiverRequest request)
    {
        if (!Info.Channels.Contains(request.Signal.Channel))
        {
            throw new DeclinedException($"The receiver does not offer {SignalNames.Of(request.Signal.Channel)}.");
        }

        reply.Clear();
        bool hasReplied = false;
        Volatile.Write(ref busySince, Stopwatch.GetTimestamp());
        try
        {
            receiver!.Receive(request, reply);
            hasReplied = true;
            CheckReply(request);
        }
        catch (Exception error)
        {
            Dispose();
            throw AsFault(error);
        }
        finally
        {
            Volatile.Write(ref busySince, 0);
            source.Watch?.Invoke(request, hasReplied ? reply : null);
        }

        Answers.Add(reply);
        return reply.Unsupported is { } reason ? throw new DeclinedException(reason) : reply;
    }

    public void Dispose()
    {
        info = null;
        try
        {
            (Interlocked.Exchange(ref receiver, null) as IDisposable)?.Dispose();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The instance is being thrown away, and every answer that it gave has been scored.
        }
    }

    private static ReceiverException AsFault(Exception error) =>
        error as ReceiverException ?? new ReceiverException($"The receiver threw {error.GetType().Name}: {error.Message}", error);

    private ReceiverInfo Start()
    {
        Volatile.Write(ref busySince, Stopwatch.GetTimestamp());
        try
        {
            receiver = source.Create();
            var given = receiver.Info;
            if (given?.Name is null || given.Version is null || given.Channels is null)
            {
                throw new ReceiverException("The receiver's Info lacks its name, its version or its channels.");
            }

            return info = SampleRates.All.Contains(given.SampleRateHz)
                ? given with { Channels = given.Channels.ToArray() }
                : throw new ReceiverException($"The receiver asks for a rate of {given.SampleRateHz} Hz; it must be {Wording.Or(SampleRates.All)}.");
        }
        catch (Exception error) when (error is not InputException)
        {
            Dispose();
            throw AsFault(error);
        }
        finally
        {
            Volatile.Write(ref busySince, 0);
        }
    }

    private void CheckReply(ReceiverRequest request)
    {
        bool answers = reply.Unsupported is null;
        var key = (request.Signal, request.Antennas);
        if (!answered.TryGetValue(key, out bool answeredBefore))
        {
            answeredBefore = answered.Count < MostSignalsRemembered ? answered.GetOrAdd(key, answers) : answers;
        }

        if (answers != answeredBefore || (!answers && !request.NewData))
        {
            throw new ReceiverException("The receiver both answered and declined the same signal.");
        }

        foreach (var detection in reply.Detections)
        {
            if (!double.IsFinite(detection.ToaUs))
            {
                throw new ReceiverException(FormattableString.Invariant($"The receiver gave {detection.ToaUs} as a time of arrival."));
            }
        }

        if (reply.HarqAck is not (HarqAck.Dtx or HarqAck.Ack or HarqAck.Nack))
        {
            throw new ReceiverException($"The receiver gave {reply.HarqAck} as a HARQ decision.");
        }
    }
}
