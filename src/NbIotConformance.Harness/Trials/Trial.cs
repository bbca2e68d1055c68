using System.Diagnostics;
using NbIotConformance.Harness.Hosting;
using NbIotConformance.Harness.Statistics;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Harness.Trials;

/// <summary>The bench on which one thread runs trial after trial: its random numbers, its receiver, its buffers and its counts.</summary>
internal sealed class Trial(ReceiverPort receiver)
{
    private readonly Dictionary<Type, object> workspaces = [];

    private ulong stream;

    public long Seed { get; private set; }

    public long Number { get; private set; }

    /// <summary>The case's own, or the one that replaces it.</summary>
    public double SnrDb { get; private set; }

    public RandomStream Random { get; } = new();

    /// <summary>The counts of this trial alone.</summary>
    public Tally Tally { get; } = new();

    /// <summary>Set by a trial that held an error, so that it can be replayed.</summary>
    public bool Failed { get; set; }

    public ReceiverPort Receiver { get; } = receiver;

    /// <summary>Set by an export, which wants one of the series' <see cref="TrialSeries.Parts"/> in place of the whole trial.</summary>
    public int? Part { get; set; }

    /// <summary>The energy of the wanted signal after fading, in steps of 0.01 dB. The weakest trials make the best spot checks.</summary>
    public long Strength { get; set; }

    /// <summary>The timestamp at which the trial began.</summary>
    public long StartedAt { get; private set; }

    /// <summary>Moves to random numbers that depend on the trial and on this number alone, not on what was drawn so far.</summary>
    public void Branch(int branch) => Random.Restart(Seed, stream + (ulong)branch + 1, Number);

    /// <summary>This thread's one instance of a class of buffers, which all cases share.</summary>
    public T Workspace<T>()
        where T : class, new() => (T)(workspaces.GetValueOrDefault(typeof(T)) ?? (workspaces[typeof(T)] = new T()));

    /// <summary>Runs one trial, which depends on these arguments and the receiver alone. The tally lasts until the next call.</summary>
    /// <exception cref="ReceiverException">The receiver crashed, hung or broke the protocol.</exception>
    /// <exception cref="DeclinedException">The receiver declined the configuration.</exception>
    public Tally Run(TrialSeries series, long seed, long number, double snrDb)
    {
        (Seed, Number, SnrDb, Failed, Strength, StartedAt) = (seed, number, snrDb, false, 0, Stopwatch.GetTimestamp());
        stream = RandomStream.StreamOf(series.Stream);
        Random.Restart(seed, stream, number);
        Tally.Clear();
        Receiver.Answers.Clear();
        series.Run(this);
        Tally.EndTrial(number, Failed);
        if (Receiver.Answers.Value is { } digest)
        {
            Tally.KeepSpotCheck(new SpotCheck(Failed ? Strength - 1 : Strength, number, digest));
        }
        return Tally;
    }
}
