using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Vectors.Golden;

namespace NbIotConformance.Library;

/// <summary>The golden vectors inside the package.</summary>
public static class GoldenSuite
{
    /// <summary>Checks the harness's transmitter and a receiver, as <c>nbiot golden check --allow-skips</c> does.</summary>
    /// <param name="create">Makes a new instance of the receiver.</param>
    /// <param name="cancellation">Ends the check.</param>
    /// <returns>One line for each problem. Inputs that the receiver declines are a problem only if it declines all.</returns>
    public static IReadOnlyList<string> Check(Func<IReceiver> create, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(create);
        var check = new GoldenCheck(new GoldenSet(folder: null));
        var answers = check.Receiver(new ReceiverSource("", create), cancellation);
        bool answersSome = answers.Any(finding => finding.Verdict != Verdict.Skipped);
        var problems = check.Transmitter().Concat(answers)
            .Where(finding => finding.Verdict != Verdict.Pass && !(finding.Verdict == Verdict.Skipped && answersSome));
        return [.. problems.Select(finding => $"{finding.Name}: {finding.Detail}")];
    }
}
