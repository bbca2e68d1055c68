using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Engine.Margins;

/// <summary>Runs chosen trials of a series through the pool.</summary>
/// <param name="series">Its first check is the one that is counted.</param>
/// <param name="seed">Of the trials. In the gate it is the baseline's, and not the run's.</param>
/// <param name="jobs">The threads that may rate channels.</param>
/// <param name="run">Runs some or all of what is left of an order.</param>
public sealed class SeriesTrials(TrialSeries series, long seed, int jobs, Action<TrialOrder> run) : ISearchTrials
{
    private readonly RateCheck check = (RateCheck)series.Checks[0];
    private readonly ConcurrentStack<FadeGauge> idleGauges = [];

    /// <summary>The series and its SNR at a point on the axis of the search, where that axis is not the SNR itself.</summary>
    public Func<double, (TrialSeries Series, double SnrDb)> AtPoint { get; init; } = snrDb => (series, snrDb);

    public bool Fades => series.Source?.Scenario.Propagation.Profile.Fades ?? false;

    public void Gauge(long first, float[] strengths) => Parallel.For(0, jobs, job =>
    {
        var gauge = idleGauges.TryPop(out var idle) ? idle : new FadeGauge(series.Source!, seed);
        for (long i = (long)strengths.Length * job / jobs; i < (long)strengths.Length * (job + 1) / jobs; i++)
        {
            strengths[i] = gauge.StrengthOf(first + i);
        }

        idleGauges.Push(gauge);
    });

    public TrialOutcome[] Run(double snrDb, long[] numbers, Tally tally)
    {
        var outcomes = new TrialOutcome[numbers.Length];
        void Keep(long number, Tally counts)
        {
            var (errors, units) = check.OfOneTrial(counts);
            outcomes[Array.BinarySearch(numbers, number)] = new TrialOutcome(number, errors, units);
        }

        var point = AtPoint(snrDb);
        var order = new TrialOrder(point.Series, point.SnrDb, first: 0, numbers.Length) { Numbers = numbers, Seed = seed, OnTrial = Keep };
        while (order.Left > 0)
        {
            run(order);
        }

        if (order.Fault is { } fault)
        {
            ExceptionDispatchInfo.Throw(fault.Error);
        }

        tally.Merge(order.Tally);
        return outcomes;
    }
}
