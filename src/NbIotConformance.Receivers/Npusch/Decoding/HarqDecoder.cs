using System.Numerics.Tensors;
using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Receivers.Npusch.Decoding;

/// <summary>The back end of format 1: from a grid and its channel gains to transport blocks, with soft combining across transmissions.</summary>
/// <remarks>The last two transmissions are kept apart, so that either can be equalised again with a better estimate.</remarks>
internal sealed class HarqDecoder
{
    private readonly TurboDecoder turbo = new() { Iterations = 8 };
    private readonly TransportBlock[] blocks = [new(), new()];
    private Npusch1Config? grant;

    public Transmission Latest { get; private set; } = new();

    /// <summary>The transmission before the latest, if <see cref="IsRetransmission"/>.</summary>
    public Transmission Earlier { get; private set; } = new();

    public bool IsRetransmission { get; private set; }

    public ReadOnlySpan<TransportBlock> Blocks => blocks.AsSpan(0, grant!.TransportBlocks);

    /// <summary>Starts on a transmission. All earlier ones are forgotten for new data, and for a grant that is not the same again.</summary>
    public void Begin(in NpuschLayout layout, bool newData)
    {
        var next = (Npusch1Config)layout.Config;
        bool continues = !newData && grant is not null && Identity(grant) == Identity(next);
        for (int block = 0; block < next.TransportBlocks; block++)
        {
            if (!continues)
            {
                blocks[block].Reset(next.TbsBits);
            }
            else if (IsRetransmission)
            {
                TensorPrimitives.Add(blocks[block].Settled, Earlier.Coded(block), blocks[block].Settled);
            }
        }

        (grant, IsRetransmission, Earlier, Latest) = (next, continues, Latest, Earlier);
        Latest.Reset(layout);
    }

    /// <summary>Decodes from all transmissions, with this estimate for the latest. True if every block has a good CRC.</summary>
    public bool Decode(ReceivedGrid grid, ChannelEstimate estimate)
    {
        Latest.Equalise(grid, estimate);
        bool all = true;
        for (int index = 0; index < Blocks.Length; index++)
        {
            var block = blocks[index];
            TensorPrimitives.Add(block.Settled, Latest.Coded(index), block.Combined);
            if (IsRetransmission)
            {
                TensorPrimitives.Add(block.Combined, Earlier.Coded(index), block.Combined);
            }

            all &= block.CrcOk || block.Decode(turbo, Latest.RulesOutZeros(index));
        }

        return all;
    }

    /// <summary>How well the data symbols fit the latest estimate, up to a constant, with the coded bits taken as independent.</summary>
    public double LogLikelihood()
    {
        double sum = -Latest.SinrSum;
        foreach (var block in Blocks)
        {
            foreach (float soft in block.Combined)
            {
                // log(2 cosh(soft / 2))
                sum += (Math.Abs(soft) / 2) + MathF.Log(1 + MathF.Exp(-Math.Abs(soft)));
            }
        }

        return sum;
    }

    public void Answer(ReceiverReply reply)
    {
        foreach (var block in Blocks)
        {
            reply.AddBlock(block.CrcOk, block.Payload());
        }
    }

    // What names the sender, the allocation and the code word, and so is the same in a retransmission.
    private static (int, int, int, int, int, int, Modulation, int, int, int) Identity(Npusch1Config grant) => (
        grant.CellId, grant.Rnti, grant.SpacingHz, grant.Tones, grant.FirstTone, grant.TbsBits, grant.Modulation, grant.ResourceUnits,
        grant.Repetitions, grant.TransportBlocks);
}
