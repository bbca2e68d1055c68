using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Receivers.Families;

namespace NbIotConformance.Papers.Comparisons;

/// <summary>A link on which methods are compared.</summary>
public abstract class Experiment
{
    /// <summary>The value of `experiment` in a case file.</summary>
    public abstract string Name { get; }

    /// <summary>One line for `nbiot list --methods`.</summary>
    public abstract string Summary { get; }

    /// <summary>What a case may sweep.</summary>
    public abstract IReadOnlyList<Axis> Axes { get; }

    /// <summary>What a trial gives for each method. The first is the default of checks and claims.</summary>
    public abstract IReadOnlyList<Metric> Metrics { get; }

    public abstract IReadOnlyList<MethodFamily> Methods { get; }

    /// <summary>Checks the keys under `setup`. It runs for `list` too, so costly set-up waits for the first trial.</summary>
    public abstract ExperimentPlan Read(Fields setup, Sweep sweep, IReadOnlyList<Method> methods, CaseContext context);
}

/// <param name="Conditions">The link in one line, for people.</param>
/// <param name="Run">
/// One trial: it scores every method at every point of the sweep, all methods on the same channel, data and noise.
/// It is called from many threads and keeps its buffers in the trial's workspace.
/// </param>
public sealed record ExperimentPlan(string Conditions, Action<Bench, Scores> Run)
{
    /// <summary>The closed form of a metric for the method of this index, by point, or null. Only the inner function may be costly.</summary>
    public Func<Metric, int, Func<int, double>?> Theory { get; init; } = (_, _) => null;

    /// <summary>The work of one trial, as <see cref="TrialSeries.Cost"/> counts it.</summary>
    public double Cost { get; init; } = 1;

    /// <summary>The files of the methods that are a user's own. Only a run asks for them.</summary>
    public Func<IReadOnlyList<InputFile>> Files { get; init; } = () => [];

    /// <summary>Notes, or anything that the experiment counted in the tally by itself.</summary>
    public Func<Tally, CaseDetails> Describe { get; init; } = _ => new();
}

/// <summary>A method by name, with the settings that a case may give it.</summary>
public sealed record MethodFamily(string Name, string Summary, params IReadOnlyList<ReceiverSetting> Settings)
{
    /// <summary>Set for a user's own code, which is named by this and a command or a path.</summary>
    public string? Prefix { get; init; }
}
