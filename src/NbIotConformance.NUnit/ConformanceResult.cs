using NbIotConformance.Library;

namespace NbIotConformance.NUnit;

/// <summary>The verdict on one case, as in results.json.</summary>
public enum ConformanceVerdict
{
    /// <summary>Every limit is met, with 95 % confidence.</summary>
    Pass,

    /// <summary>A limit is missed, with 99.9 % confidence.</summary>
    Fail,

    /// <summary>The trials show neither.</summary>
    Inconclusive,

    /// <summary>The receiver declined the case.</summary>
    Skipped,

    /// <summary>The receiver crashed, hung or broke the protocol.</summary>
    Error,
}

/// <summary>What running one case found.</summary>
public sealed class ConformanceResult
{
    internal ConformanceResult(RunOutcome run) => (Run, Case) = (run, run.OnlyCase());

    /// <summary>The case's id.</summary>
    public string Id => Case.Id;

    /// <summary>The verdict.</summary>
    public ConformanceVerdict Verdict => Enum.Parse<ConformanceVerdict>(Case.Verdict.ToString());

    /// <summary>The SNR to spare, if <see cref="ConformanceOptions.Margin"/> was set and one was found.</summary>
    public double? MarginDb => Case.MarginDb;

    /// <summary>The case as the library gives it, with its measured values and its reason.</summary>
    public CaseOutcome Case { get; }

    /// <summary>The run as the library gives it, with its standing and its reports.</summary>
    public RunOutcome Run { get; }

    /// <inheritdoc cref="CaseOutcome.ToString"/>
    public override string ToString() => Case.ToString();
}
