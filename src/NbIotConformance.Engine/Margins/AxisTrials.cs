using System.Collections.Concurrent;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Engine.Margins;

/// <summary>Runs chosen trials at points of an axis.</summary>
/// <param name="axis">Has the series.</param>
/// <param name="seed">Of the trials. In the gate it is the baseline's, and not the run's.</param>
/// <param name="runner">Runs them.</param>
public sealed class AxisTrials(MarginAxis axis, long seed, ITrialRunner runner) : ISearchTrials
{
    private readonly ConcurrentStack<FadingMeter> idleMeters = [];

    public bool Fades => axis.Series.Source?.Scenario.Propagation.Profile.Fades ?? false;

    public void MeasureFading(long first, float[] strengths) => Parallel.For(0, runner.Jobs, job =>
    {
        var meter = idleMeters.TryPop(out var idle) ? idle : new FadingMeter(axis.Series.Source!, seed);
        for (long i = (long)strengths.Length * job / runner.Jobs; i < (long)strengths.Length * (job + 1) / runner.Jobs; i++)
        {
            strengths[i] = meter.StrengthOf(first + i);
        }

        idleMeters.Push(meter);
    });

    public TrialOutcome[] Run(double axisDb, long[] numbers, Tally tally)
    {
        var outcomes = new TrialOutcome[numbers.Length];
        void Keep(long number, Tally counts)
        {
            var (errors, units) = axis.Check.OfOneTrial(counts);
            outcomes[Array.BinarySearch(numbers, number)] = new TrialOutcome(number, errors, units);
        }

        var point = axis.At(axisDb);
        var order = new TrialOrder(point.Series, point.SnrDb, first: 0, numbers.Length) { Numbers = numbers, Seed = seed, OnTrial = Keep };
        runner.RunToEnd([order]);
        tally.Merge(order.Tally);
        return outcomes;
    }
}
