using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Simulation.FrontEnds;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Engine.Connections;

/// <summary>
/// The harness's only way to an instance of a receiver, built in or not. It holds every reply to the protocol,
/// and after a fault it starts a fresh instance, so that the other cases still run.
/// </summary>
/// <param name="source">Makes the instances.</param>
/// <param name="record">Shared by all connections to this receiver in one run.</param>
/// <param name="context">Shared by the connections of one thread.</param>
public sealed class ReceiverConnection(ReceiverSource source, ReceiverRecord? record = null, TrialContext? context = null) : IDisposable
{
    private readonly ReceiverRecord record = record ?? new();
    private IReceiver? receiver;
    private ReceiverInfo? info;
    private Delivery? delivery;
    private (SignalConfig Signal, SignalConfig AsDrawn) placed;

    /// <summary>Starts the receiver if it is not running.</summary>
    public ReceiverInfo Info => info ?? Start();

    public bool IsOutside => source.IsOutside;

    public TimeSpan Timeout => source.Timeout;

    /// <summary>Of the replies since it was last cleared.</summary>
    public AnswerDigest Answers { get; } = new();

    public TrialContext Context { get; } = context ?? new();

    /// <summary>The rate at which the receiver gets a scenario's samples.</summary>
    /// <exception cref="DeclinedException">Its front end cannot carry the case. To filter on its behalf would test the harness's filter.</exception>
    public int RateFor(Scenario scenario)
    {
        int rateHz = source.FollowsRate ? Math.Max(Info.SampleRateHz, scenario.Blocker?.LowestRateHz ?? 0) : Info.SampleRateHz;
        return FrontEndRules.WhyNotCarried(scenario, rateHz, Info.FrontEnd) is { } reason ? throw new DeclinedException(reason) : rateHz;
    }

    /// <summary>Moves a trial's current transmission to its place on the receiver's stream, if it has one. Make its samples next, and ask.</summary>
    /// <exception cref="DeclinedException">The receiver does not offer the channel, or its stream has no place for the burst.</exception>
    public void Place(Trial trial)
    {
        Ready(trial.Config, trial.Source.Scenario.Antennas);
        delivery!.Place(trial);
        placed = (trial.Config, trial.OwnConfig);
    }

    /// <summary>Delivers a burst in the form that the receiver declared. The reply lasts until the next call.</summary>
    /// <param name="air">With the carrier at 0 Hz, and noise of power 1 if the receiver declared a front end.</param>
    /// <param name="edit">Changes the samples just before they reach the receiver.</param>
    /// <exception cref="ReceiverException">The receiver crashed or broke the protocol.</exception>
    /// <exception cref="DeclinedException">The receiver declined the configuration.</exception>
    public ReceiverReply Ask(ReceiverRequest air, SampleEdit? edit = null)
    {
        Ready(air.Signal, air.Antennas);
        var asDrawn = ReferenceEquals(placed.Signal, air.Signal) ? placed.AsDrawn : air.Signal;
        return Exchange(delivery!.Prepare(air, edit), asDrawn);
    }

    /// <summary>The same for a burst that is in that form already.</summary>
    public ReceiverReply AskAsIs(ReceiverRequest request)
    {
        RequireChannel(request.Signal);
        return Exchange(request, request.Signal);
    }

    /// <summary>Hands on a grant of a stream that another harness drives and checks.</summary>
    public void PassOn(StreamGrant grant) => PassOn(grant, static (stream, next) => stream.Schedule(next));

    /// <summary>The same for a block.</summary>
    public void PassOn(SampleBlock block, StreamResults results) => PassOn(block, (stream, next) => stream.Receive(next, results));

    public void Dispose()
    {
        (info, delivery) = (null, null);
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

    private void PassOn<T>(T message, Action<IStreamReceiver, T> call)
        where T : allows ref struct
    {
        try
        {
            call((IStreamReceiver)receiver!, message);
        }
        catch (Exception error)
        {
            throw AsFault(error);
        }
    }

    // A stream keeps its number of antennas.
    private void Ready(SignalConfig signal, int antennas)
    {
        RequireChannel(signal);
        if (delivery is StreamDelivery { Antennas: { } before } && before != antennas)
        {
            Dispose();
            Start();
        }
    }

    private void RequireChannel(SignalConfig signal)
    {
        if (!Info.Offers(signal))
        {
            bool hasLink = Info.AllChannels().Select(own => ChannelModule.Find(own.Name)!.IsDownlink).Contains(ChannelModule.Of(signal).IsDownlink);
            throw new DeclinedException($"The receiver does not offer {signal.PhysicalChannel.Name}{(hasLink ? "." : DeclinedException.OtherLink)}");
        }
    }

    // On a stream the request has the clock's frame, and `asDrawn` the trial's own.
    private ReceiverReply Exchange(ReceiverRequest request, SignalConfig asDrawn)
    {
        request = request with { Indices = ChannelModule.Of(asDrawn).Indices(asDrawn) };
        ReceiverReply? reply = null;
        try
        {
            reply = delivery!.Send(request);
            CheckReply(reply, asDrawn, request.Antennas, request.NewData);
        }
        catch (Exception error)
        {
            Dispose();
            throw AsFault(error);
        }
        finally
        {
            Context.Clock.Leave();
            source.Watch?.Invoke(request, reply);
        }

        Answers.Add(reply);
        return reply.Unsupported is { } reason ? throw new DeclinedException(DeclinedException.AsGiven(reason)) : reply;
    }

    private ReceiverInfo Start()
    {
        Context.Clock.Enter();
        try
        {
            receiver = source.Create();
            var given = receiver.Info;
            if (given?.Name is null || given.Version is null || given.Channels is null || given.OtherChannels is null)
            {
                throw new ReceiverException("The receiver's Info lacks its name, its version or its channels.");
            }

            if (given.OtherChannels.FirstOrDefault(channel => ChannelModule.Find(channel.Name)?.Channel != channel) is { } unknown)
            {
                throw new ReceiverException(
                    $"The receiver offers the channel {Quoting.Quote(unknown.Name)}. Use the members of {nameof(PhysicalChannel)}.");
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
            given = given with { Channels = given.Channels.ToArray(), OtherChannels = given.OtherChannels.ToArray(), FrontEnd = frontEnd };
            record.RequireSameGreeting(given);
            CellKeys.Require(frontEnd?.Cell ?? [], "The receiver's front end");
            delivery = frontEnd is { Stream: true }
                ? new StreamDelivery((IStreamReceiver)receiver, given, Context, isWatched: source.Watch is not null)
                : new BurstDelivery(receiver, given, Context);
            return info = given;
        }
        catch (InputException)
        {
            Dispose();
            throw;
        }
        catch (Exception error)
        {
            Dispose();
            throw AsFault(error);
        }
        finally
        {
            Context.Clock.Leave();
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
