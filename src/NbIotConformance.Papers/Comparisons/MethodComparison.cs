using NbIotConformance.Engine.Scheduling;

namespace NbIotConformance.Papers.Comparisons;

/// <summary>What one case compares, and where its scores lie.</summary>
internal sealed record MethodComparison(IReadOnlyList<Metric> Metrics, IReadOnlyList<Method> Methods, Sweep Sweep, ExperimentPlan Plan)
{
    public ScoreSheet Sheet { get; } = new(Metrics, Methods);

    public void Run(Bench bench)
    {
        Plan.Run(bench, new Scores(Sheet, bench));
        ScoreSheet.CountTrial(bench);
    }
}
