namespace NbIotConformance.Runs.Forecasting;

/// <summary>Learns a run's pace from the work that it has done, and turns the work that is left into time.</summary>
/// <remarks>
/// Time is taken to go with cost + overhead x requests. A fast receiver's time follows the samples, and a simulator that starts anew
/// for each request takes as long over a short one as over a long one. Of a few overheads, the one that makes the pace steadiest is used.
/// </remarks>
internal sealed class TimeLeft
{
    // In the unit of a series' cost: from nothing to ten seconds of signal.
    private static readonly double[] Overheads = [0, 30, 100, 300, 1000, 10_000];

    // The first moments are mostly start-up.
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(2);

    // For each overhead, the sum of work^2 / seconds over the intervals so far.
    private readonly double[] squares = new double[Overheads.Length];
    private (TimeSpan At, Workload Done)? first;
    private (TimeSpan At, Workload Done) latest;

    /// <summary>Null until the pace is known. The first call only marks the start, so the work of a resumed run's past does not count.</summary>
    public TimeSpan? Estimate(TimeSpan now, Workload done, Workload left)
    {
        for (int i = 0; i < Overheads.Length && first is not null && now > latest.At; i++)
        {
            squares[i] += Math.Pow(Work(done, i) - Work(latest.Done, i), 2) / (now - latest.At).TotalSeconds;
        }

        latest = (now, done);
        var start = first ??= latest;
        if (now - start.At < WarmUp || done.Cost <= start.Done.Cost)
        {
            return null;
        }

        // By the Cauchy-Schwarz inequality the unsteadiness is 0 if the pace never changed, and above 0 otherwise.
        double seconds = (now - start.At).TotalSeconds;
        double WorkDone(int i) => Work(done, i) - Work(start.Done, i);
        double Unsteadiness(int i) => 1 - (WorkDone(i) * WorkDone(i) / (seconds * squares[i]));
        int steadiest = Enumerable.Range(0, Overheads.Length).MinBy(Unsteadiness);

        // While all requests have had one length, the overheads differ only by rounding.
        int best = Unsteadiness(steadiest) + 1e-6 < Unsteadiness(0) / 2 ? steadiest : 0;
        return TimeSpan.FromSeconds(Math.Min(int.MaxValue, seconds * Work(left, best) / WorkDone(best)));
    }

    private static double Work(Workload load, int overhead) => load.Cost + (Overheads[overhead] * load.Requests);
}
