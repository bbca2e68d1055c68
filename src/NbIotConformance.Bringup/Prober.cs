using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Text.Json.Nodes;
using NbIotConformance.Cases.Kinds.Blocks;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Bringup;

/// <summary>Runs the first few trials of a case, and more only where those leave a doubt.</summary>
/// <param name="pool">With one job.</param>
/// <param name="timeout">The receiver's, which tells a hang from a crash.</param>
/// <param name="cancellation">Interrupts the trials.</param>
internal sealed class Prober(TrialPool pool, TimeSpan timeout, CancellationToken cancellation)
{
    public const int FirstLook = 8, FullLook = 48;

    // For a case that fails in a minority of trials, which takes more to tell from one that works.
    public const int CloseLook = 192;

    // False alarms are rare even where they are far too many. These looks, in false alarms that the limit allows, find ten times that.
    private const double FirstLookAtNoise = 0.5, FullLookAtNoise = 4;
    private const int NoiseStep = 100;

    // A receiver that needs more than this for a verdict is close to its limit, which is no matter for a bring-up.
    private const int LongestRun = 1000;

    // Each costs a whole timeout. The second shows whether the first was chance.
    private const int MostHangs = 2;

    private const int LongestScatterMs = 640;

    private readonly RandomStream scatter = new();
    private TestCase? latestCase;
    private int hangs;
    private long age;

    /// <summary>Why a case must not be sent, or null. Such a case counts as declined.</summary>
    public Func<TestCase, string?> WhyNotSent { get; init; } = _ => null;

    public Action<string>? Working { get; init; }

    /// <summary>Whether each case gets a fresh instance, for a receiver that earlier cases disturb.</summary>
    public bool KeepsCasesApart { get; set; }

    /// <summary>Whether the receiver has hung so often that nothing more should be sent.</summary>
    public bool HasGivenUp => hangs >= MostHangs;

    /// <summary>Enough trials to say whether the case works.</summary>
    public Probe Try(TestCase testCase)
    {
        var probe = new Probe(testCase);

        // Without noise, all noise-only trials are the same.
        if (probe.HasSignal || !testCase.Plan.Scenario!.Impairments.Noise)
        {
            return Extend(probe, FirstLook).Failures > 0 ? Complete(probe) : probe;
        }

        double lookTrials = 1 / probe.AllowedErrorRate;
        while (probe.Works && probe.Trials < lookTrials * (IsSuspect(probe) ? FullLookAtNoise : FirstLookAtNoise))
        {
            Extend(probe, probe.Trials + NoiseStep);
        }

        return probe;

        static bool IsSuspect(Probe noise) => noise.Failures > 2 * noise.AllowedErrorRate * noise.Trials;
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
        Extend(probe, FullLook);
        return probe.Fails && 2 * probe.Failures < probe.Trials ? Extend(probe, CloseLook) : probe;
    }

    /// <summary>The trials that `nbiot run` would send, until its verdict is clear or that takes too long.</summary>
    public Probe Decide(TestCase testCase, InterfaceFault? undone = null)
    {
        var probe = new Probe(testCase, undone);
        long mostTrials = Math.Max(LongestRun, 2 * probe.Series.Checks.Max(check => check.UsualTrials));
        while (probe.Fault is null && probe.Trials < mostTrials && !probe.Series.IsDecided(probe.Tally))
        {
            Extend(probe, probe.Series.NextLook(probe.Trials));
        }

        return probe;
    }

    /// <summary>Ends the instance of the receiver. The next trial starts another.</summary>
    public void Restart()
    {
        pool.RunOnce(bench => bench.Receiver.Dispose());
        age = 0;
    }

    /// <summary>Runs on until the probe has this many trials, or the receiver declines or breaks.</summary>
    public Probe Extend(Probe probe, long trials)
    {
        if (probe.Trials == 0 && WhyNotSent(probe.Case) is { } reason)
        {
            probe.Fault = new DeclinedException(reason);
        }

        while (probe.Trials < trials && probe.Fault is null)
        {
            if (KeepsCasesApart && !ReferenceEquals(latestCase, probe.Case))
            {
                Restart();
            }

            latestCase = probe.Case;
            Working?.Invoke(probe.Case.Plan.Conditions);
            RunSome(probe, trials - probe.Trials);
        }

        return probe;
    }

    private void RunSome(Probe probe, long most)
    {
        long startedAt = 0;
        JsonObject? answer = null;
        var order = new TrialOrder(probe.Series with { Run = Run, Responder = Respond }, probe.Case.Plan.SnrDb ?? 0, probe.Trials, most);
        pool.Run([order]);
        cancellation.ThrowIfCancellationRequested();
        probe.Tally.Merge(order.Tally);
        probe.Age = age;
        if (order.Fault is { } fault)
        {
            if (fault.Error is not (ReceiverException or DeclinedException))
            {
                ExceptionDispatchInfo.Throw(fault.Error);
            }

            (probe.Fault, probe.FirstFailure) = (fault.Error, (fault.Trial, null));
            hangs += probe.HasBroken && Stopwatch.GetElapsedTime(startedAt) >= timeout ? 1 : 0;
            age = probe.HasBroken ? 0 : age;
        }

        void Run(Bench bench)
        {
            (startedAt, age) = (Stopwatch.GetTimestamp(), age + 1);
            if (probe.Undone is { RestartsReceiver: true })
            {
                bench.Receiver.Dispose();
            }

            if (probe is { IsScattered: true, Outcomes: [.., var (beforeMs, _)] })
            {
                int afterMs = (int)(FrameSchedule.HarqPeriodTs(bench.Trial.Config) / BasicTime.TsPerMs) + (2 * FrameClock.FrameMs);
                bench.Context.HeldUntilMs = (beforeMs + afterMs + scatter.Next(LongestScatterMs)) % FrameClock.HyperframeMs;
            }

            probe.Series.Run(bench);
            bool failed = probe.CountsLostBlocks ? ThroughputKind.LostBlocks(bench.Tally) > 0 : bench.Failed;
            var config = bench.Trial.FirstConfig;
            probe.Outcomes.Add((bench.Context.ClockMs ?? (int)(ChannelModule.Of(config).StartTs(config) / BasicTime.TsPerMs), failed));
            probe.FirstFailure ??= failed ? (bench.Number, answer) : null;
        }

        ReceiverReply Respond(Bench bench)
        {
            var reply = bench.AskReceiver(probe.Undone?.EditFor(bench.Trial));
            probe.Undone?.OnReply?.Invoke(reply);
            answer = Replies.ToJson(bench.Trial.Config, reply);
            return reply;
        }
    }
}
