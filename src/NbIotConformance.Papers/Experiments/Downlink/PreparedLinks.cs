using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Papers.Comparisons;

namespace NbIotConformance.Papers.Experiments.Downlink;

/// <summary>One thread's links and estimators for the cases that it has run lately. They are built on a case's first trial.</summary>
internal sealed class PreparedLinks
{
    private const int MostKept = 8;

    private readonly Dictionary<Func<Action<Bench, Scores>>, Action<Bench, Scores>> built = new(ReferenceEqualityComparer.Instance);

    /// <summary>A trial that any thread may run, from a maker of trials that keep buffers.</summary>
    public static Action<Bench, Scores> ForEachThread(Func<Action<Bench, Scores>> build) =>
        (bench, scores) => bench.Workspace<PreparedLinks>().Of(build)(bench, scores);

    private Action<Bench, Scores> Of(Func<Action<Bench, Scores>> build)
    {
        if (built.TryGetValue(build, out var known))
        {
            return known;
        }

        if (built.Count == MostKept)
        {
            built.Clear();
        }

        return built[build] = build();
    }
}
