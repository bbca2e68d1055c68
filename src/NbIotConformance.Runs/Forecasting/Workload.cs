using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Runs.Forecasting;

/// <summary>An amount of testing.</summary>
/// <param name="Trials">Of all series.</param>
/// <param name="Requests">To the receiver under test.</param>
/// <param name="AirSeconds">The length of those requests' samples, without a lead-in or the waits of a stream.</param>
/// <param name="Cost">In the unit of <see cref="TrialSeries.Cost"/>.</param>
public readonly record struct Workload(double Trials, double Requests, double AirSeconds, double Cost)
{
    public static Workload Sum(IEnumerable<Workload> parts) => parts.Aggregate(default(Workload), (sum, part) => sum.Plus(part));

    public Workload Plus(Workload other) => new(Trials + other.Trials, Requests + other.Requests, AirSeconds + other.AirSeconds, Cost + other.Cost);

    /// <summary>One trial. A block that is sent on its own is taken to get through the first time.</summary>
    internal static Workload OfTrial(CasePlan plan, TrialSeries series)
    {
        if (plan.Signal is not { } signal || series.Responder is not null)
        {
            return new Workload(1, 0, 0, series.Cost);
        }

        double requests = series.Source?.HarqWindow?.MeanTransmissions ?? 1;
        return new Workload(1, requests, requests * Transmitter.WindowTs(signal) / BasicTime.TsPerSecond, series.Cost);
    }

    internal Workload Times(double factor) => new(factor * Trials, factor * Requests, factor * AirSeconds, factor * Cost);
}
