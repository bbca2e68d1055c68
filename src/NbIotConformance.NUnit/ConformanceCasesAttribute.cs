using NUnit.Framework;

namespace NbIotConformance.NUnit;

/// <summary>Makes one test for each case. The test method takes a <see cref="ConformanceCase"/>.</summary>
/// <param name="cases">Suite names, id patterns, case files or folders, as for <c>nbiot run</c>. The default is 36.104.</param>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true, Inherited = false)]
public sealed class ConformanceCasesAttribute(params string[] cases) : TestCaseSourceAttribute(typeof(Source), nameof(Source.Tests), [cases])
{
    private static class Source
    {
        // In quotes, the dots of an id do not split the test's name into a tree.
        public static IEnumerable<TestCaseData> Tests(string[] cases) => ConformanceCase.Load(cases)
            .Select(row => new TestCaseData(row).SetArgDisplayNames($"\"{row.Id}\"").SetDescription(row.Source).SetCategory(row.Id.Split('/')[0]));
    }
}
