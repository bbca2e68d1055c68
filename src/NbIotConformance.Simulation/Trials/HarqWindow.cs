using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Simulation.Trials;

/// <summary>The transmissions of a throughput trial on a running channel: a short warm-up, and then a fixed number that are counted.</summary>
/// <remarks>
/// Throughput is blocks per unit of time, so every fading draw must weigh the same, however many transmissions its blocks need.
/// A trial starts with an empty HARQ buffer, which a station in mid-run seldom has; counting from there would read up to a point low.
/// The warm-up lets HARQ settle, and its length is drawn so that the count does not always start in the same phase of a retransmission.
/// </remarks>
/// <param name="HarqTransmissions">The most transmissions of one block.</param>
public sealed record HarqWindow(int HarqTransmissions)
{
    /// <summary>Whether each block of a grant has its own process, which takes new data without waiting for the other.</summary>
    public bool HasSeparateProcesses { get; init; }

    /// <summary>Twelve transmissions hold a whole number of blocks, whether each needs 1, 2, 3 or 4 transmissions.</summary>
    public int CountedTransmissions => 12 * ((HarqTransmissions + 3) / 4);

    /// <summary>The transmissions of the longest trial.</summary>
    public int Transmissions => LongestWarmUp + CountedTransmissions;

    /// <summary>The transmissions of a trial, on average.</summary>
    public double MeanTransmissions => ((ShortestWarmUp + LongestWarmUp) / 2.0) + CountedTransmissions;

    private int ShortestWarmUp => HarqTransmissions / 2;

    private int LongestWarmUp => ShortestWarmUp + HarqTransmissions - 1;

    public int DrawWarmUp(RandomStream random) => ShortestWarmUp + random.Next(LongestWarmUp - ShortestWarmUp + 1);
}
