[assembly: Parallelizable(ParallelScope.Fixtures)]

namespace NbIotConformance.Tests.Support;

internal static class Categories
{
    /// <summary>Quick tests of vector code, which CI runs again with the processor's vector instructions switched off.</summary>
    public const string Simd = "Simd";

    /// <summary>Tests that take many seconds. They are left out unless NBIOT_LONG_TESTS is 1, or a --filter names them.</summary>
    public const string Long = "Long";
}
