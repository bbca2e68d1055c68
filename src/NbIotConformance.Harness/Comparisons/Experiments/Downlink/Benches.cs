using NbIotConformance.Harness.Trials;

namespace NbIotConformance.Harness.Comparisons.Experiments.Downlink;

/// <summary>One thread's links and estimators for the cases that it has run lately. They are built on a case's first trial.</summary>
internal sealed class Benches
{
    private const int MostKept = 8;

    private readonly Dictionary<Func<Action<Trial, Scores>>, Action<Trial, Scores>> built = new(ReferenceEqualityComparer.Instance);

    /// <summary>A trial that any thread may run, from a maker of trials that keep buffers.</summary>
    public static Action<Trial, Scores> ForEachThread(Func<Action<Trial, Scores>> build) =>
        (trial, scores) => trial.Workspace<Benches>().Of(build)(trial, scores);

    private Action<Trial, Scores> Of(Func<Action<Trial, Scores>> build)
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
