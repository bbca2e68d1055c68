using System.Numerics.Tensors;
using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Sequences;

namespace NbIotConformance.Receivers.Npusch.Decoding;

/// <summary>The soft coded bits that one transmission gives of its transport blocks, and the way back from coded bits to its symbols.</summary>
internal sealed class Transmission
{
    private readonly Equaliser equaliser = new();
    private ScratchBuffer<byte> scrambler;
    private ScratchBuffer<float> signs;
    private ScratchBuffer<float> interleaved;
    private ScratchBuffer<float> matched;
    private ScratchBuffer<float> coded;
    private ScratchBuffer<(float Against, float Total)> zeroVotes;
    private NpuschLayout layout;
    private int codedBits;

    /// <summary>The sum of the SINRs of all modulation symbols.</summary>
    public double SinrSum { get; private set; }

    public ReadOnlySpan<float> Coded(int block) => AllCoded.Slice(block * codedBits, codedBits);

    private Span<float> AllCoded => coded.Take(layout.TransportBlocks * codedBits);

    /// <summary>Starts with no knowledge of any bit.</summary>
    public void Reset(in NpuschLayout next)
    {
        layout = next;
        codedBits = TurboEncoder.CodedBits(((Npusch1Config)layout.Config).TbsBits + Crc24.Length);
        AllCoded.Clear();
        var bits = scrambler.Take(layout.CodeWordBits);
        for (int run = 0; run < layout.Runs; run++)
        {
            new GoldSequence(layout.ScramblerSeed(run)).Fill(bits);
            var runSigns = Signs(run);
            for (int i = 0; i < bits.Length; i++)
            {
                runSigns[i] = 1 - (2 * bits[i]);
            }
        }
    }

    /// <summary>Replaces the soft bits by those that follow from this estimate.</summary>
    public void Equalise(ReceivedGrid grid, ChannelEstimate estimate)
    {
        AllCoded.Clear();
        SinrSum = 0;
        var votes = zeroVotes.TakeCleared(layout.TransportBlocks);
        Span<float> soft = interleaved.Take(layout.CodeWordBits), inOrder = matched.Take(layout.CodeWordBits);
        for (int run = 0; run < layout.Runs; run++)
        {
            int block = layout.TransportBlockOf(run);
            SinrSum += equaliser.Equalise(grid, estimate, run, soft);
            TensorPrimitives.Multiply(soft, Signs(run), soft);
            float total = TensorPrimitives.SumOfMagnitudes(soft);
            votes[block] = (votes[block].Against + ((total - TensorPrimitives.Sum(soft)) / 2), votes[block].Total + total);
            ChannelInterleaver.Deinterleave<float>(layout, soft, inOrder);
            RateMatcher.Combine(inOrder, layout.RvOf(run), AllCoded.Slice(block * codedBits, codedBits));
        }
    }

    /// <summary>Whether the received bits speak against a block of zeros, more firmly and more often than noise can.</summary>
    public bool RulesOutZeros(int block)
    {
        // At any SNR, true soft bits are wrong by less than 0.3 on average.
        var (against, total) = zeroVotes.Take(layout.TransportBlocks)[block];
        return against > layout.CodeWordBits * layout.Runs / layout.TransportBlocks && against > 0.01f * total;
    }

    /// <summary>Sets the expected data symbols from the decoder's view of the blocks.</summary>
    public void Predict(ReadOnlySpan<TransportBlock> blocks, SoftSymbols data)
    {
        data.Reset(layout);
        Span<float> soft = interleaved.Take(layout.CodeWordBits), inOrder = matched.Take(layout.CodeWordBits);
        for (int run = 0; run < layout.Runs; run++)
        {
            RateMatcher.Select<float>(blocks[layout.TransportBlockOf(run)].Posterior, layout.RvOf(run), inOrder);
            ChannelInterleaver.Interleave<float>(layout, inOrder, soft);
            TensorPrimitives.Multiply(soft, Signs(run), soft);
            data.SetRun(run, soft);
        }
    }

    private Span<float> Signs(int run) => signs.Take(layout.Runs * layout.CodeWordBits).Slice(run * layout.CodeWordBits, layout.CodeWordBits);
}
