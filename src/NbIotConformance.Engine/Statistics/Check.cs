using NbIotConformance.Engine.Results;

namespace NbIotConformance.Engine.Statistics;

/// <summary>One limit, and the rule that turns a tally into a verdict on it.</summary>
public abstract class Check(string name, double limit)
{
    /// <summary>The chance that a receiver exactly at a limit passes.</summary>
    public const double PassRisk = 0.05;

    /// <summary>The chance that a receiver exactly at a limit fails.</summary>
    public const double FailRisk = 0.001;

    /// <summary>On each side of an interval that decides nothing, which makes it a 95 % one.</summary>
    public const double ShownRisk = 0.025;

    /// <summary>The limit's key in the case file.</summary>
    public string Name { get; } = name;

    public double Limit { get; } = limit;

    /// <summary>The trials after which the verdict is left inconclusive.</summary>
    public abstract long TrialCap { get; }

    /// <summary>About how many trials a good receiver needs.</summary>
    public virtual long UsualTrials => TrialCap;

    /// <summary>
    /// The trials between two looks at the counts. The default is one look at the cap;
    /// only a check whose confidence holds however often it is looked at may ask for fewer.
    /// </summary>
    public virtual long LookStep => TrialCap;

    public abstract CheckResult Judge(Tally tally);

    /// <summary>Why no number of trials can decide it, if that is so. Shared risk then does not decide it either.</summary>
    public virtual string? WhyUnsupported(Tally tally) => null;

    /// <summary>Whether trials could have left these counts.</summary>
    public virtual bool Fits(Tally tally) => true;

    /// <summary>The verdict of <see cref="Judge"/>, without the cost of an interval.</summary>
    public virtual Verdict Decide(Tally tally) => Judge(tally).Verdict;
}
