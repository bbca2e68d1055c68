using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;

namespace NbIotConformance.Papers.Downlink.Channels;

/// <summary>Turns the taps of a profile into their response on the subcarriers.</summary>
internal sealed class TapBasis(Carrier carrier, DelayProfile profile)
{
    private readonly Iq[][] responses =
    [
        .. Enumerable.Range(0, profile.Taps)
            .Select(tap =>
                Enumerable.Range(0, carrier.Subcarriers).Select(k => (Iq)ChannelModel.TapResponse(profile, tap, carrier.Tone(k))).ToArray()),
    ];

    /// <summary>Fills <paramref name="response"/> from this subcarrier upwards.</summary>
    public void Expand(ReadOnlySpan<Iq> taps, Span<Iq> response, int firstSubcarrier = 0)
    {
        response.Clear();
        for (int tap = 0; tap < responses.Length; tap++)
        {
            IqMath.MultiplyAdd(responses[tap].AsSpan(firstSubcarrier, response.Length), taps[tap], response);
        }
    }
}
