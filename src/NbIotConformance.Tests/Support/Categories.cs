[assembly: Parallelizable(ParallelScope.Fixtures)]

namespace NbIotConformance.Tests.Support;

internal static class Categories
{
    /// <summary>Quick tests of vector code, which CI runs again with the processor's vector instructions switched off.</summary>
    public const string Simd = "Simd";
}
