using NbIotConformance.Library;
using NUnit.Framework;

namespace NbIotConformance.NUnit;

/// <summary>The golden vectors inside the package.</summary>
public static class GoldenVectors
{
    /// <inheritdoc cref="GoldenSuite.Check"/>
    public static IReadOnlyList<string> Check(Func<IReceiver> create) => GoldenSuite.Check(create, TestContext.CurrentContext.CancellationToken);
}
