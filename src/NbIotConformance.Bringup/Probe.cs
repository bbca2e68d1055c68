using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Bringup;

/// <summary>The trials of one case so far, and what they show.</summary>
internal sealed class Probe(TestCase testCase, InterfaceFault? undone = null)
{
    // A bring-up has about 150 steps, and must not fault a receiver that is just within its limits on any of them.
    private const double FailRisk = 1e-7;
    private const double BlameRisk = 1e-4;

    public TestCase Case => testCase;

    public TrialSeries Series => testCase.Plan.Series[0];

    public InterfaceFault? Undone => undone;

    /// <summary>Whether its trials wait at random on a stream, so that their places on the frame clock do not follow from their order.</summary>
    public bool IsScattered { get; init; }

    public Tally Tally { get; } = new();

    public long Trials => Tally.Trials;

    /// <summary>For each trial, where it started on the frame clock, and whether it failed.</summary>
    public List<(int StartMs, bool Failed)> Outcomes { get; } = [];

    public long Failures => Outcomes.Count(outcome => outcome.Failed);

    /// <summary>The first trial that failed or broke the receiver, with its last reply if there was one.</summary>
    public (long Trial, JsonObject? Reply)? FirstFailure { get; set; }

    /// <summary>The trials that the instance of the receiver had served when the latest of these ended, those of other cases included.</summary>
    public long Age { get; set; }

    /// <summary>A <see cref="ReceiverException"/> or a <see cref="DeclinedException"/>, if one ended the trials.</summary>
    public Exception? Fault { get; set; }

    public bool HasSignal => Series.HasSnr;

    public bool IsDeclined => Fault is DeclinedException;

    public bool HasBroken => Fault is ReceiverException;

    /// <summary>Whether so many trials failed that the error rate is beyond doubt over the case's limit.</summary>
    public bool Fails => Failures > 0 && Binomial.CDF(1 - AllowedErrorRate, (int)Trials, Trials - Failures) < FailRisk;

    public bool Works => Fault is null && !Fails;

    /// <summary>What `nbiot run` would say of these trials.</summary>
    public Verdict RunVerdict => HasBroken ? Verdict.Error
        : IsDeclined ? Verdict.Skipped
        : Series.Checks.Any(check => check.Decide(Tally) == Verdict.Fail) ? Verdict.Fail
        : Series.Checks.All(check => check.Decide(Tally) == Verdict.Pass) ? Verdict.Pass
        : Verdict.Inconclusive;

    /// <summary>With retransmissions, a trial of one block fails only if that is lost. The case's limit is not on that rate.</summary>
    public bool CountsLostBlocks => testCase is { HarqTransmissions: > 1, FadesPerBlock: true };

    public double AllowedErrorRate => CountsLostBlocks ? CommonSteps.CombiningErrorRate : ((RateCheck)Series.Checks[0]).AllowedErrorRate;

    /// <summary>Fisher's exact test, one-sided: whether the first trials fail more often than the others.</summary>
    public static bool IsWorse((long Failures, long Trials) first, (long Failures, long Trials) others) =>
        Hypergeometric.CDF((int)(first.Trials + others.Trials), (int)(first.Failures + others.Failures), (int)others.Trials, others.Failures)
        < BlameRisk;

    public bool IsWorseThan(Probe other) => Failures > 0 && other.Trials > 0 && IsWorse((Failures, Trials), (other.Failures, other.Trials));
}
