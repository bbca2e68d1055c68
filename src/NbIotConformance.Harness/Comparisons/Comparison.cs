using NbIotConformance.Harness.Trials;

namespace NbIotConformance.Harness.Comparisons;

/// <summary>What one case compares, and where its scores lie.</summary>
internal sealed record Comparison(IReadOnlyList<Metric> Metrics, IReadOnlyList<Method> Methods, Sweep Sweep, ExperimentPlan Plan)
{
    public ScoreSheet Sheet { get; } = new(Metrics, Methods);

    public void Run(Trial trial)
    {
        Plan.Run(trial, new Scores(Sheet, trial));
        ScoreSheet.CountTrial(trial);
    }
}
