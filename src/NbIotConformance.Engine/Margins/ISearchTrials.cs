using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Margins;

/// <summary>What one trial added to a check's counts.</summary>
public readonly record struct TrialOutcome(long Number, int Errors, int Units);

/// <summary>The numbered trials of one series and seed, as a margin search and the gate use them.</summary>
public interface ISearchTrials
{
    /// <summary>False if all trials have the same strength.</summary>
    bool Fades { get; }

    /// <summary>Measures the channel of each trial from <paramref name="first"/> on, higher for stronger. No receiver is asked.</summary>
    void MeasureFading(long first, float[] strengths);

    /// <summary>Runs these trials, which are in rising order, and adds their spot checks to <paramref name="tally"/>.</summary>
    TrialOutcome[] Run(double axisDb, long[] numbers, Tally tally);
}
