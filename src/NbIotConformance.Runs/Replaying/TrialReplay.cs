using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Runs.Replaying;

/// <summary>One request of a replayed trial: its signal keys, with the truth if a burst was sent, and its reply unless the receiver broke.</summary>
public sealed record ReplayedRequest(JsonObject Keys, int SampleRateHz, int Antennas, Iq[] Samples, int StartSample, JsonObject? Reply)
{
    /// <summary>Of one antenna.</summary>
    public int SampleCount => Samples.Length / Antennas;

    public bool IsNewData { get; init; }

    /// <summary>Whether the reply gives what was sent, timing aside, or detects nothing in noise. Null for a recorded trial.</summary>
    public bool? IsRight { get; init; }

    /// <summary>Null unless the stages were asked for.</summary>
    public TransmissionTruth? Truth { get; init; }
}

/// <summary>One trial run again, with everything that the receiver saw and said, and the truth that it did not see.</summary>
public sealed class TrialReplay
{
    private readonly List<ReplayedRequest> requests = [];
    private Trial? trial;
    private Iq[]? noiseless;
    private long? firstSample;

    public IReadOnlyList<ReplayedRequest> Requests => requests;

    /// <summary>The form of the samples, or null for plain bursts.</summary>
    public ReceiverFrontEnd? FrontEnd { get; private set; }

    public bool Failed { get; private set; }

    /// <summary>A <see cref="ReceiverException"/> or a <see cref="DeclinedException"/>, if one ended the trial.</summary>
    public Exception? Fault { get; private set; }

    /// <summary>Null in a noise-only trial.</summary>
    public JsonObject? Truth => trial is { Source.HasSignal: true } && requests.Count > 0
        ? new JsonObject
        {
            ["signal"] = requests[0].Keys.DeepClone(),
            ["delayUs"] = Math.Round(trial.Arrival.DelayUs, 4),
            ["frequencyOffsetHz"] = Math.Round(trial.Arrival.FrequencyOffsetHz, 3),
        }
        : null;

    public static TrialReplay Run(
        TestCase testCase, TrialSeries series, long number, long seed, double? snrDb, ReceiverSource receiver, CancellationToken cancellation,
        bool withStages = false)
    {
        var replay = new TrialReplay();
        using var pool = new TrialPool(receiver with { Watch = replay.Keep }, seed, jobs: 1, cancellation);
        var info = pool.Greet();
        replay.FrontEnd = info.FrontEnd;
        RequestSize.CheckForReceiver(testCase, info, receiver.FollowsRate, snrDb);
        void RunWatched(Bench bench)
        {
            replay.trial = series.Source is null ? null : bench.Trial;
            series.Run(bench);
        }

        var watched = series with { Run = RunWatched, Responder = withStages ? replay.AskForStages : series.Responder };
        var order = new TrialOrder(watched, snrDb ?? testCase.Plan.SnrDb ?? 0, number, count: 1);
        replay.Fault = pool.RunOnce(order);
        replay.Failed = order.Tally.FailedTrials.Count > 0;
        return replay;
    }

    private ReceiverReply AskForStages(Bench bench)
    {
        firstSample = null;
        bench.Trial.BeforeNoise = samples => noiseless = samples.ToArray();

        // The burst passes the front end before any idle block of a stream does.
        return bench.AskReceiver(FrontEnd is null ? null : (_, _, first) => firstSample ??= first);
    }

    private void Keep(ReceiverRequest request, ReceiverReply? reply)
    {
        var keys = trial is { Source.HasSignal: true } ? SignalJson.ToJson(request.Signal, trial.Truth) : SignalJson.ToJson(request.Signal);
        var answer = reply is null ? null : Replies.ToJson(request.Signal, reply);
        var kept = new ReplayedRequest(keys, request.SampleRateHz, request.Antennas, request.AllSamples.ToArray(), request.StartSample, answer)
        {
            IsNewData = request.NewData,
            IsRight = trial is null ? null : reply is { Unsupported: null } && IsRight(trial, reply),
        };
        requests.Add(noiseless is null ? kept : kept with { Truth = TransmissionTruth.Of(trial!, kept, noiseless, FrontEnd, firstSample ?? 0) });
    }

    private static bool IsRight(Trial trial, ReceiverReply reply)
    {
        var form = Replies.FormOf(trial.Config);
        bool isDetected = form.IsDetected(trial.Config, reply);
        return trial.Source.HasSignal ? isDetected && form.IsTruth(trial.Config, trial.Truth, reply) : !isDetected;
    }
}
