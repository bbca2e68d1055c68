using System.Diagnostics.CodeAnalysis;

namespace NbIotConformance.Receivers.Downlink;

/// <summary>Gives the equaliser the channel from each antenna port to each antenna, at the level of the demodulated elements.</summary>
[Experimental("NBIOT001")]
public interface IDownlinkEstimator
{
    /// <summary>Estimates a stretch of subframes. Returns the frequency offset that the demodulator is to take out within each subframe.</summary>
    double Estimate(CarrierPilots pilots);

    /// <summary>The channel of one path in a subframe of that stretch, for each of the twelve subcarriers.</summary>
    /// <param name="offsetMs">The subframe, counted from sample 0.</param>
    /// <param name="antenna">From 0.</param>
    /// <param name="port">From 0.</param>
    /// <param name="gains">Takes the channel in the middle of the subframe.</param>
    /// <param name="slopes">Takes its change in a millisecond, apart from the frequency offset.</param>
    void GainsAt(int offsetMs, int antenna, int port, Span<Iq> gains, Span<Iq> slopes);
}
