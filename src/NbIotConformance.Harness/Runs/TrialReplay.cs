using System.Text.Json.Nodes;
using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Hosting;
using NbIotConformance.Harness.Links;
using NbIotConformance.Harness.Signals;
using NbIotConformance.Harness.Trials;

namespace NbIotConformance.Harness.Runs;

/// <summary>One request of a replayed trial. <see cref="Reply"/> is null if the receiver broke on it.</summary>
internal sealed record ReplayedRequest(SignalConfig Signal, int SampleRateHz, int Antennas, Iq[] Samples, bool NewData)
{
    public JsonObject? Reply { get; set; }

    /// <summary>Its signal keys, with the truth if a burst was sent. Each block of a trial has its own payload.</summary>
    public required JsonObject Keys { get; init; }
}

/// <summary>One trial run again, with everything that the receiver saw and said, and the truth that it did not see.</summary>
internal sealed class TrialReplay
{
    private readonly List<ReplayedRequest> requests = [];
    private Link? link;

    public IReadOnlyList<ReplayedRequest> Requests => requests;

    public bool Failed { get; private set; }

    /// <summary>A <see cref="ReceiverException"/> or a <see cref="DeclinedException"/>, if one ended the trial.</summary>
    public Exception? Fault { get; private set; }

    /// <summary>Null in a noise-only trial.</summary>
    public JsonObject? Truth => link is { HasSignal: true } && requests.Count > 0
        ? new JsonObject
        {
            ["signal"] = requests[0].Keys.DeepClone(),
            ["delayUs"] = Math.Round(link.Arrival.DelayUs, 4),
            ["frequencyOffsetHz"] = Math.Round(link.Arrival.FrequencyOffsetHz, 3),
        }
        : null;

    public static TrialReplay Run(
        TestCase testCase, TrialSeries series, long number, long seed, double? snrDb, ReceiverSource receiver, CancellationToken cancellation)
    {
        var replay = new TrialReplay();
        var recorded = receiver with { Create = () => new Recorder(receiver.Create(), replay) };
        using var pool = new TrialPool(recorded, seed, jobs: 1, cancellation);
        RequestSize.Check(testCase, pool.Greet().SampleRateHz, snrDb);
        var order =
            new TrialOrder(series with { Run = trial => replay.Watch(trial, series, testCase) }, snrDb ?? testCase.Plan.SnrDb ?? 0, number, count: 1);
        pool.Run([order]);
        cancellation.ThrowIfCancellationRequested();
        replay.Failed = order.Tally.FailedTrials.Count > 0;
        replay.Fault = order.Fault?.Error;
        return replay.Fault is null or ReceiverException or DeclinedException ? replay : throw replay.Fault;
    }

    private void Watch(Trial trial, TrialSeries series, TestCase testCase)
    {
        link = testCase.Plan.Scenario is null ? null : trial.Workspace<Link>();
        series.Run(trial);
    }

    private sealed class Recorder(IReceiver inner, TrialReplay replay) : IReceiver, IDisposable
    {
        public ReceiverInfo Info => inner.Info;

        public void Receive(ReceiverRequest request, ReceiverReply reply)
        {
            var copy = new ReplayedRequest(request.Signal, request.SampleRateHz, request.Antennas, request.AllSamples.ToArray(), request.NewData)
            {
                Keys = replay.link is { HasSignal: true } ? SignalJson.ToJson(request.Signal, replay.link.Truth) : SignalJson.ToJson(request.Signal),
            };
            replay.requests.Add(copy);
            inner.Receive(request, reply);
            copy.Reply = ReplyJson.ToJson(request.Signal.Channel, reply);
        }

        public void Dispose() => (inner as IDisposable)?.Dispose();
    }
}
