using System.Diagnostics;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Engine.Scheduling;

/// <summary>
/// Keeps the wait before a request from telling what it holds. A burst takes longer to make than noise alone, so every request is held
/// until somewhat more than a burst's usual time has passed. That time comes from earlier trials only. For one thread.
/// </summary>
/// <remarks>The wait comes before the noise is added. That takes as long with a burst as without, so it needs no allowance.</remarks>
internal sealed class RequestPacer
{
    private const int Remembered = 16;
    private const double Allowance = 1.5;

    // Scenarios that look alike to a receiver must wait alike, so the slowest of them sets the pace.
    private readonly Dictionary<(SignalConfig, int Antennas), List<MakingTimes>> alike = [];

    /// <param name="scenario">Of the trial.</param>
    /// <param name="hasSignal">False in a noise-only trial.</param>
    /// <param name="startedAt">The timestamp at which the trial began.</param>
    public void Hold(Scenario scenario, bool hasSignal, long startedAt)
    {
        long took = Stopwatch.GetTimestamp() - startedAt, usual = 0;
        var key = (scenario.Signal.Config, scenario.Antennas);
        var known = alike.GetValueOrDefault(key) ?? (alike[key] = []);
        MakingTimes? own = null;
        foreach (var times in known)
        {
            usual = Math.Max(usual, times.UpperQuartile);
            own = ReferenceEquals(times.Scenario, scenario) ? times : own;
        }

        if (hasSignal)
        {
            if (own is null)
            {
                known.Add(own = new MakingTimes(scenario));
            }

            own.Add(took);
        }

        // Sleeping is far too coarse for microseconds, and would show as idle time.
        while (Stopwatch.GetTimestamp() - startedAt < Allowance * usual)
        {
            Thread.SpinWait(1);
        }
    }

    private sealed class MakingTimes(Scenario scenario)
    {
        private readonly long[] latest = new long[Remembered];
        private long count;

        public Scenario Scenario => scenario;

        public long UpperQuartile { get; private set; }

        public void Add(long ticks)
        {
            latest[count++ % Remembered] = ticks;
            Span<long> sorted = stackalloc long[(int)Math.Min(count, Remembered)];
            latest.AsSpan(0, sorted.Length).CopyTo(sorted);
            sorted.Sort();
            UpperQuartile = sorted[3 * (sorted.Length - 1) / 4];
        }
    }
}
