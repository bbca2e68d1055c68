using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace NbIotConformance.Measurements.Quality;

/// <summary>Works on bursts side by side.</summary>
public static class AllCores
{
    /// <summary>Bursts differ much in cost, so each thread takes one at a time. The earliest one's exception is thrown as it is.</summary>
    public static void For(int count, Action<int> work)
    {
        var errors = new Exception?[count];
        var indices = Partitioner.Create(Enumerable.Range(0, count), EnumerablePartitionerOptions.NoBuffering);
        Parallel.ForEach(indices, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, (index, loop) =>
        {
            try
            {
                work(index);
            }
            catch (Exception error)
            {
                errors[index] = error;
                loop.Break();
            }
        });
        if (Array.Find(errors, error => error is not null) is { } first)
        {
            ExceptionDispatchInfo.Throw(first);
        }
    }
}
