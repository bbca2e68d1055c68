using System.Diagnostics;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.FrontEnds;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Engine.Scheduling;

/// <summary>Answers the current transmission of a bench's trial: by asking its receiver, or from the truth, or from a file.</summary>
public delegate ReceiverReply Responder(Bench bench);

/// <summary>Where one thread runs trial after trial: its receiver, its buffers and its counts.</summary>
public sealed class Bench(ReceiverConnection receiver)
{
    private const int RanksPerDb = 100;

    private readonly Dictionary<Type, object> workspaces = [];
    private readonly RequestPacer pacer = new();
    private Responder? responder;
    private Action? hold;
    private long startedAt;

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

    public ReceiverConnection Receiver { get; } = receiver;

    public TrialContext Context => Receiver.Context;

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
    public ReceiverReply Ask() => responder is null ? AskReceiver() : responder(this);

    /// <summary>The usual responder: it makes the samples and puts them to the receiver.</summary>
    public ReceiverReply AskReceiver(SampleEdit? edit = null)
    {
        int rateHz = Receiver.RateFor(Trial.Source.Scenario);
        Receiver.Place(Trial);
        bool isHeld = Receiver.IsOutside && Replies.FormOf(Trial.Config).HasNoiseOnlyTrials;
        int leadIn = FrontEndRules.LeadInSamples(rateHz, Receiver.Info.FrontEnd);
        return Receiver.Ask(Trial.MakeRequest(rateHz, leadIn, isHeld ? hold ??= Hold : null), edit);
    }

    /// <summary>Runs one trial, which depends on these arguments and the receiver alone. The tally lasts until the next call.</summary>
    /// <exception cref="ReceiverException">The receiver crashed, hung or broke the protocol.</exception>
    /// <exception cref="DeclinedException">The receiver declined the configuration.</exception>
    public Tally Run(TrialSeries series, long seed, long number, double snrDb)
    {
        startedAt = Stopwatch.GetTimestamp();
        (Seed, Number, SnrDb, Failed, responder) = (seed, number, snrDb, false, series.Responder);
        ulong stream = RandomStream.StreamOf(series.Stream);
        Tally.Clear();
        Receiver.Answers.Clear();
        Context.Begin(seed, stream, number, series.Source?.Scenario.Impairments.NoisePower ?? SnrScale.NoisePower);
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
        Clipping.Record(Tally, Context.Rounded);
        if (Receiver.Answers.Value is { } digest)
        {
            Tally.Speed = Context.Clock.Speed;

            // The weakest trials make the best spot checks, and of equals those that failed.
            long rank = series.Source is null ? 0 : (long)(RanksPerDb * Trial.StrengthDb);
            Tally.KeepSpotCheck(new SpotCheck(Failed ? rank - 1 : rank, number, digest));
        }

        return Tally;
    }

    private void Hold() => pacer.Hold(Trial.Source.Scenario, Trial.Source.HasSignal, startedAt);
}
