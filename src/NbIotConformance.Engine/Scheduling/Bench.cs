using System.Diagnostics;
using NbIotConformance.Engine.Ports;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.FrontEnds;
using NbIotConformance.Simulation.Signals.Channels;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Engine.Scheduling;

/// <summary>Answers the current transmission of a trial from its truth or from a file, where no receiver is asked.</summary>
public delegate ReceiverReply TrialAnswer(Bench bench, Trial trial);

/// <summary>Where one thread runs trial after trial: its receiver, its buffers and its counts.</summary>
public sealed class Bench(ReceiverPort receiver)
{
    private const int RanksPerDb = 100;

    private readonly Dictionary<Type, object> workspaces = [];
    private readonly RequestPacer pacer = new();
    private TrialAnswer? answer;
    private ulong stream;
    private (long Values, long Clipped) roundedForOthers;
    private long startedAt;
    private long outsideSince;

    public long Seed { get; private set; }

    public long Number { get; private set; }

    /// <summary>The case's own, or the one that replaces it.</summary>
    public double SnrDb { get; private set; }

    /// <summary>The current trial of a series that has a <see cref="TrialSeries.Source"/>.</summary>
    public Trial Trial { get; } = new();

    /// <summary>For a series that makes its own trials.</summary>
    public RandomStream Random { get; } = new();

    /// <summary>The counts of this trial alone.</summary>
    public Tally Tally { get; } = new();

    /// <summary>Set by a trial that held an error, so that it can be replayed.</summary>
    public bool Failed { get; set; }

    public ReceiverPort Receiver { get; } = receiver;

    /// <summary>Changes all samples just before they reach the receiver, for a bring-up.</summary>
    public SampleSlip? Slip
    {
        get => Receiver.Radio.Slip;
        set => Receiver.Radio.Slip = value;
    }

    /// <summary>Changes each reply before it is scored, for a bring-up.</summary>
    public Action<ReceiverReply>? ReplySlip { get; set; }

    /// <summary>How long this thread has been inside the receiver, or inside other code that may hang. Any thread may ask.</summary>
    public TimeSpan BusyFor => Volatile.Read(ref outsideSince) is var since and not 0 ? Stopwatch.GetElapsedTime(since) : Receiver.Clock.BusyFor;

    /// <summary>Puts the thread under the receiver's timeout while it runs a user's code other than the receiver.</summary>
    public void SetOutside(bool isOutside) => Volatile.Write(ref outsideSince, isOutside ? Stopwatch.GetTimestamp() : 0);

    /// <summary>Ends the receiver, and whatever a workspace has started.</summary>
    public void Close()
    {
        Receiver.Dispose();
        foreach (var workspace in workspaces.Values.OfType<IDisposable>())
        {
            workspace.Dispose();
        }
    }

    /// <summary>This thread's one instance of a class of buffers, which all cases share.</summary>
    public T Workspace<T>()
        where T : class, new() => (T)(workspaces.GetValueOrDefault(typeof(T)) ?? (workspaces[typeof(T)] = new T()));

    /// <summary>The answer to the current transmission of <see cref="Trial"/>. It lasts until the next call.</summary>
    public ReceiverReply Ask()
    {
        if (answer is not null)
        {
            return answer(this, Trial);
        }

        int rateHz = Receiver.RateFor(Trial.Source.Scenario);
        var request = Trial.MakeRequest(rateHz, FrontEndRules.LeadInSamples(rateHz, Receiver.Info.FrontEnd));

        // A channel with a CRC has no noise-only trials to be told from.
        if (Receiver.IsOutside && !ChannelModule.Of(Trial.Config).HasCrc)
        {
            pacer.Hold(Trial.Source.Scenario, Trial.Source.HasSignal, startedAt);
        }

        var reply = Receiver.Ask(request);
        ReplySlip?.Invoke(reply);
        return reply;
    }

    /// <summary>Gives a burst of <see cref="Trial"/> to one of several receivers in a comparison, in the form that it declared.</summary>
    public ReceiverReply Ask(ReceiverPort other, ReceiverRequest air)
    {
        var scenario = Trial.Source.Scenario;
        if (FrontEndRules.WhyNotCarried(scenario, air.SampleRateHz, other.Info.FrontEnd) is { } reason)
        {
            throw new DeclinedException(reason);
        }

        other.Radio.BeginTrial(Seed, stream, Number, scenario.Impairments.NoisePower);
        var reply = other.Ask(air);
        roundedForOthers = Plus(roundedForOthers, other.Radio.Rounded);
        return reply;
    }

    /// <summary>Runs one trial, which depends on these arguments and the receiver alone. The tally lasts until the next call.</summary>
    /// <exception cref="ReceiverException">The receiver crashed, hung or broke the protocol.</exception>
    /// <exception cref="DeclinedException">The receiver declined the configuration.</exception>
    public Tally Run(TrialSeries series, long seed, long number, double snrDb)
    {
        startedAt = Stopwatch.GetTimestamp();
        (Seed, Number, SnrDb, Failed, answer) = (seed, number, snrDb, false, series.Answer);
        (stream, roundedForOthers) = (RandomStream.StreamOf(series.Stream), default);
        Tally.Clear();
        Receiver.Answers.Clear();
        Receiver.Clock.Speed = default;
        double idlePower = series.Source?.Scenario.Impairments.NoisePower ?? SnrScale.NoisePower;
        Receiver.Radio.BeginTrial(seed, stream, number, idlePower);
        if (series.Source is { } source)
        {
            Trial.Draw(source, seed, number, snrDb);
        }
        else
        {
            Random.Restart(seed, stream, number);
        }

        series.Run(this);
        Tally.EndTrial(number, Failed);
        Tally.Speed = Receiver.Clock.Speed;
        Clipping.Record(Tally, Plus(Receiver.Radio.Rounded, roundedForOthers));
        if (Receiver.Answers.Value is { } digest)
        {
            // The weakest trials make the best spot checks, and of equals those that failed.
            long rank = series.Source is null ? 0 : (long)(RanksPerDb * Trial.StrengthDb);
            Tally.KeepSpotCheck(new SpotCheck(Failed ? rank - 1 : rank, number, digest));
        }

        return Tally;
    }

    private static (long Values, long Clipped) Plus((long Values, long Clipped) one, (long Values, long Clipped) other) =>
        (one.Values + other.Values, one.Clipped + other.Clipped);
}
