using NbIotConformance.Engine.Ports;
using NbIotConformance.Engine.Results;
using NbIotConformance.Vectors.Golden;
using NUnit.Framework;

namespace NbIotConformance.NUnit;

/// <summary>The golden vectors inside the package.</summary>
public static class GoldenVectors
{
    /// <summary>Checks the harness's transmitter and a receiver, as <c>nbiot golden check --allow-skips</c> does.</summary>
    /// <param name="create">Makes a new instance of the receiver.</param>
    /// <returns>One line for each problem. Inputs that the receiver declines are a problem only if it declines all.</returns>
    public static IReadOnlyList<string> Check(Func<IReceiver> create)
    {
        ArgumentNullException.ThrowIfNull(create);
        var check = new GoldenCheck(new GoldenSet(folder: null));
        var answers = check.Receiver(new ReceiverSource("", create), TestContext.CurrentContext.CancellationToken);
        bool answersSome = answers.Any(finding => finding.Verdict != Verdict.Skipped);
        var problems = check.Transmitter().Concat(answers)
            .Where(finding => finding.Verdict != Verdict.Pass && !(finding.Verdict == Verdict.Skipped && answersSome));
        return [.. problems.Select(finding => $"{finding.Name}: {finding.Detail}")];
    }
}
