using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Sequences;

namespace NbIotConformance.Receivers.Downlink;

/// <summary>The soft bits of one block over its repetitions and HARQ transmissions, and the best guess at its payload.</summary>
internal sealed class SoftBlock
{
    private ScratchBuffer<float> matched;
    private ScratchBuffer<float> coded;
    private ScratchBuffer<byte> scrambler;
    private ScratchBuffer<byte> bits;
    private CodeWordFormat format;
    private int? scramblerSeed;

    public bool CrcOk { get; private set; }

    public void Reset(CodeWordFormat codeWord)
    {
        (format, scramblerSeed, CrcOk) = (codeWord, null, false);
        matched.TakeCleared(format.MatchedBits);
    }

    /// <summary>Adds the scrambled soft bits of one subframe.</summary>
    public void Add(ChannelSubframe subframe, ReadOnlySpan<float> soft)
    {
        var sequence = scrambler.Take(format.MatchedBits);
        if (scramblerSeed != subframe.ScramblingSeed)
        {
            scramblerSeed = subframe.ScramblingSeed;
            new GoldSequence(subframe.ScramblingSeed).Fill(sequence);
        }

        int first = subframe.Part * soft.Length;
        var sum = matched.Take(format.MatchedBits).Slice(first, soft.Length);
        var flips = sequence.Slice(first, soft.Length);
        for (int i = 0; i < soft.Length; i++)
        {
            sum[i] += soft[i] * (1 - (2 * flips[i]));
        }
    }

    /// <summary>Decodes all that was added, unless that has succeeded before, and adds the block to a reply.</summary>
    public void Answer(ViterbiDecoder decoder, ReceiverReply reply)
    {
        var block = bits.Take(format.BlockBits);
        if (!CrcOk)
        {
            var soft = coded.TakeCleared(ConvolutionalCode.Streams * block.Length);
            ConvolutionalCode.Combine(matched.Take(format.MatchedBits), soft);

            // Silence would decode to all zeros, whose CRC holds.
            CrcOk = decoder.Decode(soft, block) && format.CrcHolds(block);
        }

        Span<byte> payload = stackalloc byte[format.PayloadBytes];
        Bits.Pack(block[..format.PayloadBits], payload);
        reply.AddBlock(CrcOk, payload);
    }
}
