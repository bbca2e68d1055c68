using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Scheduling;

namespace NbIotConformance.Cases.Suites;

/// <summary>Finds the SNR at which perfect knowledge of the channel just meets a case's limit, on the case's own trials.</summary>
public sealed class BoundSearch(long seed, int jobs, CancellationToken cancellation = default) : IDisposable
{
    public const string Caveat =
        "Perfect knowledge is a bound, not a receiver: it is told the true channel, delay, frequency offset and noise power.";

    private const double LowestDb = -60, HighestDb = 60;

    // A fixed start, so that the result does not depend on the SNR that a case has been given.
    private const double StartDb = -5, FirstStepDb = 6;

    private readonly TrialPool pool = new(ReceiverSource.None, seed, jobs, cancellation);

    /// <exception cref="OperationCanceledException">The search was interrupted.</exception>
    public SearchOutcome Find(TestCase testCase) => testCase.Plan.WhyNoBound is { } objection
        ? new(null, $"No bound: {objection}.")
        : new SnrAxis(testCase.Plan.Series[0] with { Responder = testCase.Plan.Bound }, StartDb, LowestDb, HighestDb)
            .Search(pool, seed, firstTrial: 0).Run(StartDb, FirstStepDb);

    public void Dispose() => pool.Dispose();
}
