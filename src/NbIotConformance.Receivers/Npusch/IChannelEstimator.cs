using System.Diagnostics.CodeAnalysis;
using NbIotConformance.Receivers.Npusch.Decoding;

namespace NbIotConformance.Receivers.Npusch;

/// <summary>The middle of a format 1 receiver. Each method overwrites an estimate that has been reset for the grid.</summary>
[Experimental("NBIOT001")]
public interface IChannelEstimator
{
    /// <summary>The best guess from the pilots.</summary>
    void Estimate(ReceivedGrid grid, ChannelEstimate estimate);

    /// <summary>After a failed CRC: the next most likely guess, or false if no other is worth trying.</summary>
    bool GuessAgain(ReceivedGrid grid, ChannelEstimate estimate) => false;

    /// <summary>After a failed CRC: a better estimate near an offset, from the decoder's view of the data, or false.</summary>
    bool Refine(ReceivedGrid grid, ChannelEstimate previous, SoftSymbols data, double nearOffsetHz, ChannelEstimate estimate) => false;
}
