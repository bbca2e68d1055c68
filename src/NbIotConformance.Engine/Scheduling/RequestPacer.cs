using System.Diagnostics;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Engine.Scheduling;

/// <summary>
/// Keeps the wait before a request from telling what it holds. A burst takes longer to make than noise alone, so every request is held
/// until somewhat more than a burst's usual time has passed. That time comes from earlier trials only. For one thread.
/// </summary>
/// <remarks>
/// The wait comes before the noise is added, which takes about 1 % less time with a burst than without. On a quiet machine that would show,
/// so the allowance is drawn afresh for each request, from a far wider range. No result depends on the draw.
/// </remarks>
internal sealed class RequestPacer
{
    private const int Remembered = 16;
    private const double LeastAllowance = 1.4;
    private const double AllowanceRange = 0.3;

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
        double heldFor = (LeastAllowance + (AllowanceRange * Random.Shared.NextDouble())) * usual;
        while (Stopwatch.GetTimestamp() - startedAt < heldFor)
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
