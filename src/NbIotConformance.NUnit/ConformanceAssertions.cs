using FluentAssertions;
using FluentAssertions.Execution;
using NbIotConformance.Library;
using NUnit.Framework;

namespace NbIotConformance.NUnit;

/// <summary>Gives a <see cref="ConformanceResult"/> its assertions.</summary>
public static class ConformanceResultExtensions
{
    /// <summary>Starts an assertion on a result.</summary>
    public static ConformanceAssertions Should(this ConformanceResult result) => new(result ?? throw new ArgumentNullException(nameof(result)));
}

/// <summary>
/// Assertions on a result. Except in <see cref="ConformStrictly"/>, a skipped case makes the test ignored and an inconclusive one makes it
/// inconclusive. Neither passes, but <c>dotnet test</c> still exits 0.
/// </summary>
public sealed class ConformanceAssertions
{
    internal ConformanceAssertions(ConformanceResult subject) => Subject = subject;

    /// <summary>The result.</summary>
    public ConformanceResult Subject { get; }

    /// <summary>Asserts that the case passed.</summary>
    /// <param name="because">Why it should, as in any FluentAssertions method.</param>
    /// <param name="becauseArgs">The values of the placeholders in <paramref name="because"/>.</param>
    public AndConstraint<ConformanceAssertions> Conform(string because = "", params object[] becauseArgs) =>
        Expect(Subject.Verdict == ConformanceVerdict.Pass, "to conform", because, becauseArgs);

    /// <summary>
    /// Asserts that the case passed, as strictly as <c>nbiot run</c>: an inconclusive case fails the test, and so does a mandatory one that
    /// the receiver declines. Only an optional case that it declines, or one that the declaration leaves out, makes the test ignored.
    /// </summary>
    /// <param name="because">Why it should, as in any FluentAssertions method.</param>
    /// <param name="becauseArgs">The values of the placeholders in <paramref name="because"/>.</param>
    public AndConstraint<ConformanceAssertions> ConformStrictly(string because = "", params object[] becauseArgs) =>
        Subject.Case.IsExcused
            ? throw new IgnoreException(Subject.ToString())
            : Require(Subject.Verdict == ConformanceVerdict.Pass, "to conform", because, becauseArgs);

    /// <summary>Asserts that the case failed, as a receiver with a seeded fault must. A crash does not count.</summary>
    /// <param name="because">Why it should, as in any FluentAssertions method.</param>
    /// <param name="becauseArgs">The values of the placeholders in <paramref name="because"/>.</param>
    public AndConstraint<ConformanceAssertions> NotConform(string because = "", params object[] becauseArgs) =>
        Expect(Subject.Verdict == ConformanceVerdict.Fail, "to fail", because, becauseArgs);

    /// <summary>Asserts that the case passed, and that the low end of its margin's interval is at least <paramref name="db"/>.</summary>
    /// <param name="db">The SNR that must be to spare. The case must have run with <see cref="ConformanceOptions.Margin"/>.</param>
    /// <param name="because">Why it should, as in any FluentAssertions method.</param>
    /// <param name="becauseArgs">The values of the placeholders in <paramref name="because"/>.</param>
    public AndConstraint<ConformanceAssertions> HaveMarginOfAtLeast(double db, string because = "", params object[] becauseArgs)
    {
        string hint = Subject.Case is { MarginDb: null, NoMarginReason: null } ? " (none was measured: set Margin in ConformanceOptions)" : "";
        bool holds = Subject.Verdict == ConformanceVerdict.Pass && Subject.Case.MarginLowDb >= db;
        return Expect(holds, FormattableString.Invariant($"to conform with {db} dB to spare{hint}"), because, becauseArgs);
    }

    /// <summary>
    /// Asserts that the receiver is no worse than in <see cref="ConformanceOptions.BaselineFile"/>, whether or not it conforms.
    /// A case that could not be compared fails the test. One that ran neither then nor now makes it ignored.
    /// </summary>
    /// <param name="because">Why it should not be, as in any FluentAssertions method.</param>
    /// <param name="becauseArgs">The values of the placeholders in <paramref name="because"/>.</param>
    public AndConstraint<ConformanceAssertions> NotRegress(string because = "", params object[] becauseArgs)
    {
        if (Subject is { Verdict: ConformanceVerdict.Skipped, Case: { Change: BaselineChange.Unchanged } or { Change: null, IsExcused: true } })
        {
            throw new IgnoreException(Subject.ToString());
        }

        string hint = Subject.Case.Change is null ? " (nothing was compared: set BaselineFile in ConformanceOptions)" : "";
        bool holds = Subject.Verdict != ConformanceVerdict.Error
            && Subject.Case.Change is BaselineChange.Unchanged or BaselineChange.Gained or BaselineChange.Lost;
        return Require(holds, $"to be no worse than its baseline{hint}", because, becauseArgs);
    }

    private AndConstraint<ConformanceAssertions> Expect(bool holds, string expectation, string because, object[] becauseArgs)
    {
        if (Subject.Verdict == ConformanceVerdict.Skipped)
        {
            throw new IgnoreException(Subject.ToString());
        }

        if (Subject.Verdict == ConformanceVerdict.Inconclusive)
        {
            throw new InconclusiveException(Subject.ToString());
        }

        return Require(holds, expectation, because, becauseArgs);
    }

    private AndConstraint<ConformanceAssertions> Require(bool holds, string expectation, string because, object[] becauseArgs)
    {
        // The result is passed as a value, since a receiver's own words in it may hold braces or backslashes.
        Execute.Assertion.ForCondition(holds).BecauseOf(because, becauseArgs)
            .FailWith($"Expected the receiver {expectation}{{reason}}, but found {{0}}", Subject);
        TestContext.Out.WriteLine(Subject);
        return new(this);
    }
}
