namespace NbIotConformance.Tests.Support;

internal static class Allocation
{
    /// <summary>
    /// The bytes that some work allocates each time it is done: the least of five repeats. A single count now and then
    /// holds a few kilobytes that the same work does not show again, while an allocation in the work shows in every repeat.
    /// </summary>
    public static long EachTime(Action work) => Enumerable.Range(0, 5).Min(_ =>
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    });
}
