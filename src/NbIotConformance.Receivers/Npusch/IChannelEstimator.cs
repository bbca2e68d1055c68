using NbIotConformance.Receivers.Npusch.Decoding;

namespace NbIotConformance.Receivers.Npusch;

/// <summary>The middle of a format 1 receiver. Each method overwrites an estimate that has been reset for the grid.</summary>
internal interface IChannelEstimator
{
    /// <summary>The best guess from the pilots.</summary>
    void Estimate(ReceivedGrid grid, ChannelEstimate estimate);

    /// <summary>After a failed CRC: the next most likely guess, or false if no other is worth trying.</summary>
    bool GuessAgain(ReceivedGrid grid, ChannelEstimate estimate) => false;

    /// <summary>After a failed CRC: improves on <paramref name="previous"/> with what the decoder believes of the data, or returns false.</summary>
    bool Refine(ReceivedGrid grid, ChannelEstimate previous, SoftSymbols data, ChannelEstimate estimate) => false;
}
