using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Text.Json.Nodes;
using NbIotConformance.Cases.Kinds.Blocks;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Bringup;

/// <summary>Runs the first few trials of a case, and more only where those leave a doubt.</summary>
/// <param name="pool">With one job.</param>
/// <param name="timeout">The receiver's, which tells a hang from a crash.</param>
/// <param name="cancellation">Interrupts the trials.</param>
internal sealed class Prober(TrialPool pool, TimeSpan timeout, CancellationToken cancellation)
{
    private const int FirstLook = 8, FullLook = 48;

    // For a case that fails in a minority of trials, which takes more to tell from one that works.
    private const int CloseLook = 192;

    // False alarms are rare even where they are far too many.
    private const int FirstLookAtNoise = 100, FullLookAtNoise = 400;

    // Each costs a whole timeout. The second shows whether the first was chance.
    private const int MostHangs = 2;

    private int hangs;

    /// <summary>Whether the receiver has hung so often that nothing more should be sent.</summary>
    public bool HasGivenUp => hangs >= MostHangs;

    /// <summary>Enough trials to say whether the case works.</summary>
    public Probe Try(TestCase testCase)
    {
        var probe = new Probe(testCase, undone: null);
        Extend(probe, probe.HasSignal ? FirstLook : FirstLookAtNoise);
        return probe.Failures > 0 ? Complete(probe) : probe;
    }

    /// <summary>Null as soon as it is plain that most trials fail, which for a wrong guess takes two.</summary>
    public Probe? TryCure(TestCase testCase, InterfaceFault? undone = null)
    {
        var probe = new Probe(testCase, undone);
        foreach (int trials in (int[])[2, FirstLook, FullLook])
        {
            Extend(probe, trials);
            if (probe.Fault is not null || probe.Failures > Math.Max(1, trials / 4))
            {
                return null;
            }
        }

        return Complete(probe).Fault is null ? probe : null;
    }

    /// <summary>Enough trials to compare it with another.</summary>
    public Probe Complete(Probe probe)
    {
        Extend(probe, probe.HasSignal ? FullLook : FullLookAtNoise);
        return probe.Fails && 2 * probe.Failures < probe.Trials ? Extend(probe, CloseLook) : probe;
    }

    /// <summary>Runs on until the probe has this many trials, or the receiver declines or breaks.</summary>
    public Probe Extend(Probe probe, long trials)
    {
        var series = probe.Case.Plan.Series[0];
        long startedAt = 0;
        JsonObject? answer = null;
        while (probe.Trials < trials && probe.Fault is null)
        {
            var answering = series with { Run = Run, Responder = Respond };
            var order = new TrialOrder(answering, probe.Case.Plan.SnrDb ?? 0, probe.Trials, trials - probe.Trials);
            pool.Run([order]);
            cancellation.ThrowIfCancellationRequested();
            probe.Tally.Merge(order.Tally);
            if (order.Fault is { } fault)
            {
                Keep(fault, probe);
                hangs += probe.HasBroken && Stopwatch.GetElapsedTime(startedAt) >= timeout ? 1 : 0;
            }
        }

        return probe;

        void Run(Bench bench)
        {
            startedAt = Stopwatch.GetTimestamp();
            if (probe.Undone is { RestartsReceiver: true })
            {
                bench.Receiver.Dispose();
            }

            series.Run(bench);
            if (probe.Case.HarqTransmissions > 1 ? ThroughputKind.LostBlocks(bench.Tally) > 0 : bench.Failed)
            {
                probe.Failures++;
                probe.FirstFailure ??= (bench.Number, answer);
            }
        }

        ReceiverReply Respond(Bench bench)
        {
            var reply = bench.AskReceiver(probe.Undone?.OnSamples);
            probe.Undone?.OnReply?.Invoke(reply);
            answer = Replies.ToJson(bench.Trial.Config, reply);
            return reply;
        }
    }

    private static void Keep(TrialFault fault, Probe probe)
    {
        if (fault.Error is not (ReceiverException or DeclinedException))
        {
            ExceptionDispatchInfo.Throw(fault.Error);
        }

        (probe.Fault, probe.FirstFailure) = (fault.Error, (fault.Trial, null));
    }
}
