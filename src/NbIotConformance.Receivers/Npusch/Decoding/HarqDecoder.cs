using System.Numerics.Tensors;
using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Sequences;

namespace NbIotConformance.Receivers.Npusch.Decoding;

/// <summary>The back end of format 1: from a grid and its channel gains to transport blocks, with soft combining across transmissions.</summary>
/// <remarks>For each transmission call Begin, then Decode with one estimate or several in turn, then KeepSoftBits and Answer.</remarks>
internal sealed class HarqDecoder
{
    private readonly Equaliser equaliser = new();
    private readonly TurboDecoder turbo = new() { Iterations = 8 };
    private readonly TransportBlock[] blocks = [new(), new()];
    private ScratchBuffer<byte> scrambler;
    private ScratchBuffer<float> signs;
    private ScratchBuffer<float> received;
    private ScratchBuffer<float> interleaved;
    private ScratchBuffer<float> matched;
    private NpuschLayout layout;
    private double sinrSum;

    private ReadOnlySpan<TransportBlock> Blocks => blocks.AsSpan(0, layout.TransportBlocks);

    /// <summary>Starts on a transmission. Earlier soft bits are dropped for new data, and for a grant that is not the same again.</summary>
    public void Begin(in NpuschLayout next, bool newData)
    {
        var grant = (Npusch1Config)next.Config;
        bool continues = !newData && layout.Config is Npusch1Config last && Identity(last) == Identity(grant);
        layout = next;
        for (int block = 0; !continues && block < layout.TransportBlocks; block++)
        {
            blocks[block].Reset(grant.TbsBits);
        }

        var bits = scrambler.Take(layout.CodeWordBits);
        for (int run = 0; run < layout.Runs; run++)
        {
            new GoldSequence(layout.ScramblerSeed(run)).Fill(bits);
            var runSigns = OfRun(ref signs, run);
            for (int i = 0; i < bits.Length; i++)
            {
                runSigns[i] = 1 - (2 * bits[i]);
            }
        }
    }

    /// <summary>Decodes with this estimate in place of any earlier one for the same transmission. True if every block has a good CRC.</summary>
    public bool Decode(ReceivedGrid grid, ChannelEstimate estimate)
    {
        foreach (var block in Blocks)
        {
            block.Kept.CopyTo(block.Combined);
        }

        sinrSum = 0;
        Span<float> descrambled = interleaved.Take(layout.CodeWordBits), inOrder = matched.Take(layout.CodeWordBits);
        for (int run = 0; run < layout.Runs; run++)
        {
            var soft = OfRun(ref received, run);
            sinrSum += equaliser.Equalise(grid, estimate, run, soft);
            TensorPrimitives.Multiply(soft, OfRun(ref signs, run), descrambled);
            ChannelInterleaver.Deinterleave<float>(layout, descrambled, inOrder);
            RateMatcher.Combine(inOrder, layout.RvOf(run), blocks[layout.TransportBlockOf(run)].Combined);
        }

        bool all = true;
        foreach (var block in Blocks)
        {
            if (!block.CrcOk)
            {
                block.Decode(turbo);
            }

            all &= block.CrcOk;
        }

        return all;
    }

    /// <summary>How well the data symbols fit the latest estimate, up to a constant, with the coded bits taken as independent.</summary>
    public double LogLikelihood()
    {
        double sum = -sinrSum;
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

    /// <summary>What the code and all other copies say of each data symbol. A symbol's own reception is left out, lest it confirm itself.</summary>
    public void Predict(SoftSymbols data)
    {
        data.Reset(layout);
        Span<float> soft = interleaved.Take(layout.CodeWordBits), inOrder = matched.Take(layout.CodeWordBits);
        for (int run = 0; run < layout.Runs; run++)
        {
            var block = blocks[layout.TransportBlockOf(run)];
            RateMatcher.Select<float>(block.Posterior, layout.RvOf(run), inOrder);
            ChannelInterleaver.Interleave<float>(layout, inOrder, soft);
            TensorPrimitives.Multiply(soft, OfRun(ref signs, run), soft);
            if (!block.CrcOk)
            {
                TensorPrimitives.Subtract(soft, OfRun(ref received, run), soft);
            }

            data.SetRun(run, soft);
        }
    }

    /// <summary>Keeps the latest attempt for a retransmission.</summary>
    public void KeepSoftBits()
    {
        foreach (var block in Blocks)
        {
            block.Combined.CopyTo(block.Kept);
        }
    }

    public void Answer(ReceiverReply reply)
    {
        foreach (var block in Blocks)
        {
            reply.AddBlock(block.CrcOk, block.Payload());
        }
    }

    // All that a retransmission of the same grant leaves unchanged and that bears on the code word or names the sender.
    private static (int, int, int, int, int, int, Modulation, int, int, int) Identity(Npusch1Config grant) => (
        grant.CellId, grant.Rnti, grant.SpacingHz, grant.Tones, grant.FirstTone, grant.TbsBits, grant.Modulation, grant.ResourceUnits,
        grant.Repetitions, grant.TransportBlocks);

    private Span<float> OfRun(ref ScratchBuffer<float> all, int run) =>
        all.Take(layout.Runs * layout.CodeWordBits).Slice(run * layout.CodeWordBits, layout.CodeWordBits);
}
