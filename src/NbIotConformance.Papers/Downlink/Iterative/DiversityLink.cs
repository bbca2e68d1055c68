using NbIotConformance.Papers.Downlink.Channels;
using NbIotConformance.Papers.Downlink.Estimation;
using NbIotConformance.Papers.Downlink.Grids;
using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Papers.Downlink.Iterative;

/// <summary>A coded subframe through block fading to two antennas.</summary>
internal sealed class DiversityLink(CodedSubframe format, ChannelModel model)
{
    private static readonly Carrier Carrier = CodedSubframe.Carrier;

    private readonly DownlinkChannel channel = new(Carrier, model, CodedSubframe.Antennas, blockFading: true);
    private readonly Grid sent = new(Carrier.Ports, Carrier.Subcarriers);
    private readonly byte[] block = new byte[format.BlockBits];
    private readonly float[] signs = new float[format.SentBits];

    public Reception Reception { get; } = new(Carrier, CodedSubframe.Antennas);

    /// <summary>The true channel.</summary>
    public Grid Response => channel.Response;

    /// <summary>Draws the payload and the channel.</summary>
    public void Draw(RandomStream random)
    {
        Span<byte> payload = stackalloc byte[block.Length / 8];
        random.Fill(payload);
        Bits.Unpack(payload, block);
        Crc24.Attach(block);
        format.Encode(block, signs);
        Carrier.WritePilots(sent);
        format.Map(signs, sent);
        channel.Draw(random);
        channel.Evaluate();
    }

    /// <summary>Draws the noise, whose power is given for one element.</summary>
    public void Send(double noisePower, RandomStream random)
    {
        DownlinkChannel.Apply(Response, sent, Reception.Received);
        GaussianNoise.Add(Reception.Received.All, noisePower, random);
        Reception.NoisePower = noisePower;
    }

    public bool IsRight(ReadOnlySpan<byte> decoded) => decoded.SequenceEqual(block);

    /// <summary>The share of the detector's soft values that do not have the sign of the bit that was sent.</summary>
    public double RawBitErrorRate(ReadOnlySpan<float> soft)
    {
        int errors = 0;
        for (int i = 0; i < signs.Length; i++)
        {
            errors += soft[i] * signs[i] > 0 ? 0 : 1;
        }

        return (double)errors / signs.Length;
    }
}
