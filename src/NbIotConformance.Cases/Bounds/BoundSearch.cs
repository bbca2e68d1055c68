using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Ports;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Cases.Bounds;

/// <summary>Finds the SNR at which <see cref="PerfectKnowledge"/> just meets a case's limit, on the case's own trials.</summary>
public sealed class BoundSearch : IDisposable
{
    private const double LowestDb = -60, HighestDb = 60;

    // A fixed start, so that the result does not depend on the SNR that a case has been given.
    private const double StartDb = -5, FirstStepDb = 6;

    private readonly TrialPool pool;
    private readonly long seed;
    private readonly int jobs;
    private readonly CancellationToken cancellation;

    public BoundSearch(long seed, int jobs, CancellationToken cancellation = default)
    {
        pool = new TrialPool(ReceiverSource.None, seed, jobs, cancellation);
        (this.seed, this.jobs, this.cancellation) = (seed, jobs, cancellation);
    }

    /// <summary>Why a case has no bound, or null.</summary>
    public static string? Objection(TestCase testCase) => testCase.Plan is { Scenario: { } scenario, Series: [{ Checks: [RateCheck, ..] }, ..] }
        ? TrueChannel.Objection(scenario)
        : "it is for a rate of errors on NPUSCH format 1";

    /// <exception cref="OperationCanceledException">The search was interrupted.</exception>
    public SearchOutcome Find(TestCase testCase)
    {
        if (Objection(testCase) is { } objection)
        {
            return new(null, $"No bound: {objection}.");
        }

        var own = testCase.Plan.Series[0];
        var series = own with { Answer = PerfectKnowledge.Answer };
        var trials = new SeriesTrials(series, seed, jobs, order =>
        {
            pool.Run([order]);
            cancellation.ThrowIfCancellationRequested();
        });
        return new MarginSearch((RateCheck)own.Checks[0], trials, firstTrial: 0, LowestDb, HighestDb).Run(StartDb, FirstStepDb);
    }

    public void Dispose() => pool.Dispose();
}
