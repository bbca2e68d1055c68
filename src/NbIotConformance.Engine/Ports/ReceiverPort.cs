using NbIotConformance.Phy.Npusch;
using NbIotConformance.Simulation.FrontEnds;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Signals;

namespace NbIotConformance.Engine.Ports;

/// <summary>
/// The one door between the harness and an instance of a receiver, built in or not. It holds every reply to the protocol,
/// and after a fault it starts a fresh instance, so that the other cases still run.
/// </summary>
/// <param name="source">Makes the instances.</param>
/// <param name="record">Shared by the ports of one run.</param>
public sealed class ReceiverPort(ReceiverSource source, ReceiverRecord? record = null) : IDisposable
{
    private static readonly ReceiverFrontEnd Plain = new();

    private readonly ReceiverRecord record = record ?? new();
    private readonly ReceiverReply burstReply = new();
    private IReceiver? receiver;
    private ReceiverInfo? info;
    private StreamTimeline? timeline;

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

    internal ReceiverClock Clock { get; } = new();

    internal Radio Radio { get; } = new();

    /// <summary>The rate at which the receiver gets a scenario's samples.</summary>
    /// <exception cref="DeclinedException">Its front end cannot carry the case. To filter on its behalf would test the harness's filter.</exception>
    public int RateFor(Scenario scenario)
    {
        int rateHz = source.FollowsRate ? Math.Max(Info.SampleRateHz, scenario.Blocker?.LowestRateHz ?? 0) : Info.SampleRateHz;
        return FrontEndRules.WhyNotCarried(scenario, rateHz, Info.FrontEnd) is { } reason ? throw new DeclinedException(reason) : rateHz;
    }

    /// <summary>Delivers a burst in the form that the receiver declared. The reply lasts until the next call.</summary>
    /// <param name="air">With the carrier at 0 Hz, and noise of power 1 if the receiver declared a front end.</param>
    /// <exception cref="ReceiverException">The receiver crashed or broke the protocol.</exception>
    /// <exception cref="DeclinedException">The receiver declined the configuration.</exception>
    public ReceiverReply Ask(ReceiverRequest air)
    {
        RequireChannel(air.Signal);
        if (Info.FrontEnd is not { Stream: true })
        {
            return AskAsIs(Info.FrontEnd is null && Radio.Slip is null ? air : Radio.Convert(air, Info.FrontEnd ?? Plain, firstSample: 0));
        }

        if (timeline is not null && timeline.Antennas != air.Antennas)
        {
            Dispose();
        }

        var declared = Info;
        timeline ??= new StreamTimeline((IStreamReceiver)receiver!, declared, air.Antennas, Radio, Clock);
        return Exchange(timeline.Place(air, out long startSample), startSample, air.Signal);
    }

    /// <summary>The same for a burst that is in that form already.</summary>
    public ReceiverReply AskAsIs(ReceiverRequest request)
    {
        RequireChannel(request.Signal);
        return Exchange(request, streamStartSample: null, request.Signal);
    }

    /// <summary>Hands on a grant of a stream that another harness drives and checks.</summary>
    public void PassOn(StreamGrant grant)
    {
        try
        {
            ((IStreamReceiver)receiver!).Schedule(grant);
        }
        catch (Exception error)
        {
            throw AsFault(error);
        }
    }

    /// <summary>The same for a block.</summary>
    public void PassOn(SampleBlock block, StreamResults results)
    {
        try
        {
            ((IStreamReceiver)receiver!).Receive(block, results);
        }
        catch (Exception error)
        {
            throw AsFault(error);
        }
    }

    public void Dispose()
    {
        (info, timeline) = (null, null);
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

    private void RequireChannel(SignalConfig signal)
    {
        if (!Info.Channels.Contains(signal.Channel))
        {
            throw new DeclinedException($"The receiver does not offer {SignalNames.Of(signal.Channel)}.");
        }
    }

    // On a stream the request has the clock's frame, and `asDrawn` the trial's own.
    private ReceiverReply Exchange(ReceiverRequest request, long? streamStartSample, SignalConfig asDrawn)
    {
        request = request with { Indices = GrantIndices.Of(request.Signal) };
        ReceiverReply? reply = null;
        try
        {
            reply = streamStartSample is { } startSample ? timeline!.Play(request, startSample) : ReceiveBurst(request);
            CheckReply(reply, asDrawn, request.Antennas, request.NewData);
        }
        catch (Exception error)
        {
            Dispose();
            throw AsFault(error);
        }
        finally
        {
            Clock.Leave();
            source.Watch?.Invoke(request, reply);
        }

        Answers.Add(reply);
        return reply.Unsupported is { } reason ? throw new DeclinedException(reason) : reply;
    }

    private ReceiverReply ReceiveBurst(ReceiverRequest request)
    {
        burstReply.Clear();
        Clock.Enter();
        receiver!.Receive(request, burstReply);
        Clock.Leave((double)request.SampleCount / request.SampleRateHz);
        return burstReply;
    }

    private ReceiverInfo Start()
    {
        Clock.Enter();
        try
        {
            receiver = source.Create();
            var given = receiver.Info;
            if (given?.Name is null || given.Version is null || given.Channels is null)
            {
                throw new ReceiverException("The receiver's Info lacks its name, its version or its channels.");
            }

            if (FrontEndRules.Problem(given.SampleRateHz, given.FrontEnd) is { } problem)
            {
                throw new ReceiverException($"The receiver cannot be served: {problem}");
            }

            if (given.FrontEnd is { Stream: true } && receiver is not IStreamReceiver)
            {
                throw new ReceiverException($"The receiver asks for a stream, so it must implement {nameof(IStreamReceiver)}.");
            }

            // With the level written out, equal front ends compare as equal.
            var frontEnd = given.FrontEnd is { } own ? own with { NoiseDbfs = own.NoiseDbfs } : null;
            given = given with { Channels = given.Channels.ToArray(), FrontEnd = frontEnd };
            record.RequireSameGreeting(given);
            return info = given;
        }
        catch (Exception error) when (error is not InputException)
        {
            Dispose();
            throw AsFault(error);
        }
        finally
        {
            Clock.Leave();
        }
    }

    private void CheckReply(ReceiverReply reply, SignalConfig signal, int antennas, bool newData)
    {
        bool answers = reply.Unsupported is null;
        if (!record.IsConsistent(signal, antennas, answers) || (!answers && !newData))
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
