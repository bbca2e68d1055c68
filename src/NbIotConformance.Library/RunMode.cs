namespace NbIotConformance.Library;

/// <summary>The question that a run answers.</summary>
public enum RunMode
{
    /// <summary>Does the receiver meet the limits? As <c>nbiot run</c>.</summary>
    Conformance,

    /// <summary>Is it worse than in the baseline? As <c>nbiot gate</c>. No case gets a verdict on its limits.</summary>
    Gate,

    /// <summary>The same on far fewer trials, as <c>nbiot gate --quick</c>.</summary>
    QuickGate,

    /// <summary>None: the results serve as a baseline, as those of <c>nbiot gate --record</c>.</summary>
    Record,
}

/// <summary>How a case compares with the baseline.</summary>
public enum BaselineChange
{
    /// <summary>No change beyond chance.</summary>
    Unchanged,

    /// <summary>Better beyond chance.</summary>
    Gained,

    /// <summary>Worse beyond chance, but within the tolerance.</summary>
    Lost,

    /// <summary>Worse by more than the tolerance, or it no longer runs.</summary>
    Regressed,

    /// <summary>The baseline lacks the case, or holds too little of it.</summary>
    NotCompared,
}
