using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Hosting;
using NbIotConformance.Harness.Links;
using NbIotConformance.Harness.Margins;
using NbIotConformance.Harness.Statistics;
using NbIotConformance.Harness.Trials;

namespace NbIotConformance.Harness.Bounds;

/// <summary>Finds the SNR at which <see cref="PerfectKnowledge"/> just meets a case's limit, on the case's own trials.</summary>
internal sealed class BoundSearch : IDisposable
{
    private const double LowestDb = -60, HighestDb = 60;

    // A fixed start, so that the result does not depend on the SNR that a case has been given.
    private const double StartDb = -5, FirstStepDb = 6;

    private readonly ThreadLocal<Link> links = new();
    private readonly TrialPool pool;
    private readonly CancellationToken cancellation;

    public BoundSearch(long seed, int jobs, CancellationToken cancellation = default)
    {
        pool = new TrialPool(new ReceiverSource(PerfectKnowledge.Name, () => new PerfectKnowledge(() => links.Value!)), seed, jobs, cancellation);
        this.cancellation = cancellation;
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
        var series = own with { Run = trial => RunKnowing(trial, own) };
        var trials = new FreshTrials(series, first: 0, order =>
        {
            pool.Run([order]);
            cancellation.ThrowIfCancellationRequested();
        });
        return new MarginSearch((RateCheck)own.Checks[0], trials.Measure, LowestDb, HighestDb).Run(StartDb, FirstStepDb);
    }

    public void Dispose()
    {
        pool.Dispose();
        links.Dispose();
    }

    private void RunKnowing(Trial trial, TrialSeries series)
    {
        links.Value = trial.Workspace<Link>();
        series.Run(trial);
    }
}
