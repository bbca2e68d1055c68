using System.Numerics.Tensors;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Papers.Downlink.Channels;

/// <summary>The uplink's fading, seen on a downlink grid. It holds still within a symbol, and the prefix is taken to cover every tap.</summary>
/// <param name="carrier">The grid.</param>
/// <param name="model">What to draw from.</param>
/// <param name="antennas">Of the receiver.</param>
/// <param name="blockFading">Whether it holds still for the whole subframe.</param>
internal sealed class DownlinkChannel(Carrier carrier, ChannelModel model, int antennas, bool blockFading = false)
{
    private readonly FadingChannel fading = new();
    private readonly TapBasis? basis = model.Profile is null ? null : new TapBasis(carrier, model.Profile);
    private readonly Iq[] taps = new Iq[antennas * carrier.Ports * (model.Profile?.Taps ?? 0)];

    /// <summary>The truth, with a plane for each path.</summary>
    public Grid Response { get; } = new(antennas * carrier.Ports, carrier.Subcarriers, blockFading);

    /// <summary>What one antenna receives in one symbol, without noise.</summary>
    public static void Apply(Grid response, Grid sent, int antenna, int symbol, Span<Iq> received)
    {
        Span<Iq> part = stackalloc Iq[received.Length];
        IqMath.Multiply(response.Row(antenna * sent.Planes, symbol), sent.Row(0, symbol), received);
        for (int port = 1; port < sent.Planes; port++)
        {
            IqMath.Multiply(response.Row((antenna * sent.Planes) + port, symbol), sent.Row(port, symbol), part);
            TensorPrimitives.Add(IqMath.Floats(received), IqMath.Floats(part), IqMath.Floats(received));
        }
    }

    public static void Apply(Grid response, Grid sent, Grid received)
    {
        for (int antenna = 0; antenna < received.Planes; antenna++)
        {
            for (int symbol = 0; symbol < Carrier.Symbols; symbol++)
            {
                Apply(response, sent, antenna, symbol, received.Row(antenna, symbol));
            }
        }
    }

    /// <summary>Draws afresh. <see cref="Evaluate"/> then gives the response.</summary>
    public void Draw(RandomStream random)
    {
        if (model.Profile is null)
        {
            GaussianNoise.Fill(Response.All, 1, random);
        }
        else
        {
            fading.Draw(model.Profile, model.DopplerHz, Response.Planes, random);
        }
    }

    /// <summary>Writes one symbol of <see cref="Response"/>.</summary>
    public void Evaluate(int symbol = 0, int subframe = 0)
    {
        if (basis is null)
        {
            return;
        }

        fading.TapsAt(carrier.TimeOf(symbol) + (subframe * Carrier.SubframeS), taps);
        for (int path = 0; path < Response.Planes; path++)
        {
            basis.Expand(taps.AsSpan(path * fading.Profile.Taps), Response.Row(path, symbol));
        }
    }
}
