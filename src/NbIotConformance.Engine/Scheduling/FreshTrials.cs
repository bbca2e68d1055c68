using System.Runtime.ExceptionServices;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Scheduling;

/// <summary>Measures a series at one SNR after another, never with the same trial twice.</summary>
/// <param name="series">The trials.</param>
/// <param name="first">The number of the first one.</param>
/// <param name="run">Runs some or all of an order.</param>
public sealed class FreshTrials(TrialSeries series, long first, Action<TrialOrder> run)
{
    private long next = first;

    /// <summary>After an exception, the order whose fault it was.</summary>
    public TrialOrder? Latest { get; private set; }

    public Tally Measure(double snrDb, long trials) => Measure(series, snrDb, trials);

    /// <summary>The same, for the series under other conditions.</summary>
    public Tally Measure(TrialSeries variant, double snrDb, long trials)
    {
        var tally = new Tally();
        while (tally.Trials < trials)
        {
            Latest = new TrialOrder(variant, snrDb, next, trials - tally.Trials);
            run(Latest);
            if (Latest.Fault is { } fault)
            {
                ExceptionDispatchInfo.Throw(fault.Error);
            }

            tally.Merge(Latest.Tally);
            next += Latest.Tally.Trials;
        }

        return tally;
    }
}
