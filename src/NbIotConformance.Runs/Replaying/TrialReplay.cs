using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Runs.Replaying;

/// <summary>One request of a replayed trial: its signal keys, with the truth if a burst was sent, and its reply unless the receiver broke.</summary>
public sealed record ReplayedRequest(JsonObject Keys, int SampleRateHz, int Antennas, Iq[] Samples, int StartSample, JsonObject? Reply);

/// <summary>One trial run again, with everything that the receiver saw and said, and the truth that it did not see.</summary>
public sealed class TrialReplay
{
    private readonly List<ReplayedRequest> requests = [];
    private Trial? trial;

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
        TestCase testCase, TrialSeries series, long number, long seed, double? snrDb, ReceiverSource receiver, CancellationToken cancellation)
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

        var order = new TrialOrder(series with { Run = RunWatched }, snrDb ?? testCase.Plan.SnrDb ?? 0, number, count: 1);
        replay.Fault = pool.RunOnce(order);
        replay.Failed = order.Tally.FailedTrials.Count > 0;
        return replay;
    }

    private void Keep(ReceiverRequest request, ReceiverReply? reply)
    {
        var keys = trial is { Source.HasSignal: true } ? SignalJson.ToJson(request.Signal, trial.Truth) : SignalJson.ToJson(request.Signal);
        var answer = reply is null ? null : Replies.ToJson(request.Signal, reply);
        requests.Add(new ReplayedRequest(keys, request.SampleRateHz, request.Antennas, request.AllSamples.ToArray(), request.StartSample, answer));
    }
}
