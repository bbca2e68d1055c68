using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Simulation.Trials;

/// <summary>The turns of a throughput trial on a running channel: a short lead-in, and then a fixed number that are counted.</summary>
/// <remarks>
/// Throughput is blocks per unit of time, so every fading draw must weigh the same, however many transmissions its blocks need.
/// A trial starts with an empty HARQ buffer, which a station in mid-run seldom has; counting from there would read up to a point low.
/// The lead-in lets HARQ settle, and its length is drawn so that the count does not always start in the same phase of a retransmission.
/// </remarks>
/// <param name="HarqTransmissions">The most transmissions of one block.</param>
public sealed record Stretch(int HarqTransmissions)
{
    /// <summary>Twelve turns hold a whole number of blocks, whether each needs 1, 2, 3 or 4 transmissions.</summary>
    public int CountedTurns => 12 * ((HarqTransmissions + 3) / 4);

    /// <summary>The turns of the longest trial.</summary>
    public int Turns => LongestLeadIn + CountedTurns;

    /// <summary>The turns of a trial, on average.</summary>
    public double MeanTurns => ((ShortestLeadIn + LongestLeadIn) / 2.0) + CountedTurns;

    private int ShortestLeadIn => HarqTransmissions / 2;

    private int LongestLeadIn => ShortestLeadIn + HarqTransmissions - 1;

    public int DrawLeadIn(RandomStream random) => ShortestLeadIn + random.Next(LongestLeadIn - ShortestLeadIn + 1);
}
