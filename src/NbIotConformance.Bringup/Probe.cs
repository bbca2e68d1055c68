using System.Text.Json.Nodes;
using MathNet.Numerics.Distributions;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Bringup;

/// <summary>The trials of one case so far, and what they show.</summary>
internal sealed class Probe(TestCase testCase, InterfaceFault? undone)
{
    // A bring-up has about 150 steps, and must not fault a receiver that is just within its limits on any of them.
    private const double FailRisk = 1e-7;
    private const double BlameRisk = 1e-4;

    public TestCase Case => testCase;

    public InterfaceFault? Undone => undone;

    public Tally Tally { get; } = new();

    public long Trials => Tally.Trials;

    public long Failures { get; set; }

    /// <summary>The first trial that failed or broke the receiver, with its last reply if there was one.</summary>
    public (long Trial, JsonObject? Reply)? FirstFailure { get; set; }

    /// <summary>A <see cref="ReceiverException"/> or a <see cref="DeclinedException"/>, if one ended the trials.</summary>
    public Exception? Fault { get; set; }

    public bool HasSignal => testCase.Plan.Series[0].HasSnr;

    public bool IsDeclined => Fault is DeclinedException;

    public bool HasBroken => Fault is ReceiverException;

    /// <summary>Whether so many trials failed that the error rate is beyond doubt over the case's limit.</summary>
    public bool Fails => Failures > 0 && Binomial.CDF(1 - AllowedErrorRate, (int)Trials, Trials - Failures) < FailRisk;

    public bool Works => Fault is null && !Fails;

    // With retransmissions a trial fails only if its block is lost, and the case's limit is not on that rate.
    private double AllowedErrorRate =>
        testCase.HarqTransmissions > 1 ? CommonSteps.CombiningErrorRate : ((RateCheck)testCase.Plan.Series[0].Checks[0]).AllowedErrorRate;

    /// <summary>Fisher's exact test, one-sided: whether this fails more often than the other.</summary>
    public bool IsWorseThan(Probe other) =>
        Hypergeometric.CDF((int)(Trials + other.Trials), (int)(Failures + other.Failures), (int)other.Trials, other.Failures) < BlameRisk;
}
