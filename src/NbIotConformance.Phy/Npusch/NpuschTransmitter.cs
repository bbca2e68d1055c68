using System.Numerics.Tensors;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Sequences;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Phy.Npusch;

/// <summary>
/// Makes NPUSCH bursts (TS 36.211 V19.3.0 10.1.3 to 10.1.5) for configurations that <see cref="NpuschRules"/> accepts.
/// The stages of the latest burst can be read until the next. It keeps its storage, so it is for one thread.
/// </summary>
public sealed class NpuschTransmitter
{
    private readonly UlschEncoder[] encoders = [new(), new()];
    private ScratchBuffer<byte> scrambled;
    private ScratchBuffer<Iq> modulated;
    private ScratchBuffer<Iq> precoded;
    private ScratchBuffer<Iq> grid;
    private ScratchBuffer<Iq> amplitudes;
    private NpuschLayout layout;

    /// <summary>The allocated tones of each symbol in turn, pilots included: mean power 1, before a single tone's rotation.</summary>
    public ReadOnlySpan<Iq> Grid => grid.Take(layout.Symbols * layout.Tones);

    /// <summary>From the nominal start to the end, gaps and a final guard included.</summary>
    public static long DurationTs(NpuschConfig config) => new NpuschLayout(config).DurationTs;

    /// <summary>Format 1: the coding stages of transport block 0 or 1.</summary>
    public UlschEncoder Coding(int transportBlock) => encoders[transportBlock];

    /// <summary>The scrambled code word of one of <see cref="NpuschLayout.Runs"/>, one bit to a byte.</summary>
    public ReadOnlySpan<byte> Scrambled(int run) => BitsOf(run);

    /// <summary>Refills a burst with format 1. The payload is the transport blocks end to end, first bit most significant.</summary>
    public void Transmit(Npusch1Config config, ReadOnlySpan<byte> payload, Burst burst)
    {
        int bytes = config.TbsBits / 8;
        ArgumentOutOfRangeException.ThrowIfNotEqual(payload.Length, bytes * config.TransportBlocks);
        layout = new NpuschLayout(config);
        for (int block = 0; block < config.TransportBlocks; block++)
        {
            encoders[block].Encode(layout, payload.Slice(block * bytes, bytes));
        }

        for (int run = 0; run < layout.Runs; run++)
        {
            MapRun(run, encoders[layout.TransportBlockOf(run)].Interleaved(layout.RvOf(run)));
        }

        Finish(burst);
    }

    /// <summary>Refills a burst with format 2.</summary>
    public void Transmit(Npusch2Config config, bool ack, Burst burst)
    {
        layout = new NpuschLayout(config);

        // TS 36.212 V19.3.0 6.3.3.
        Span<byte> codeWord = stackalloc byte[layout.CodeWordBits];
        codeWord.Fill(ack ? (byte)1 : (byte)0);
        for (int run = 0; run < layout.Runs; run++)
        {
            MapRun(run, codeWord);
        }

        Finish(burst);
    }

    private Span<byte> BitsOf(int run) => scrambled.Take(layout.Runs * layout.CodeWordBits).Slice(run * layout.CodeWordBits, layout.CodeWordBits);

    private void MapRun(int run, ReadOnlySpan<byte> codeWord)
    {
        var bits = BitsOf(run);
        new GoldSequence(layout.ScramblerSeed(run)).Fill(bits);
        TensorPrimitives.Xor(bits, codeWord, bits);

        var symbols = modulated.Take(layout.CodeWordSymbols);
        var onTones = precoded.Take(layout.CodeWordSymbols);
        Constellation.Map(layout.Modulation, bits, symbols);
        TransformPrecoder.Spread(layout.Tones, symbols, onTones);
        ResourceMapper.Map(layout, run, onTones, grid.Take(layout.Symbols * layout.Tones));
    }

    // TS 36.211 10.1.3.6: a gap counts in the mapping, so scrambling, pilots and a single tone's phase run on through it.
    private void SilenceSegmentGaps()
    {
        var elements = grid.Take(layout.Symbols * layout.Tones);
        for (int symbol = 0; layout.SegmentGapSymbols > 0 && symbol < layout.Symbols; symbol++)
        {
            if (layout.IsInSegmentGap(symbol))
            {
                elements.Slice(symbol * layout.Tones, layout.Tones).Clear();
            }
        }
    }

    private void Finish(Burst burst)
    {
        int tones = layout.Tones;
        ReferenceSignal.Write(layout, grid.Take(layout.Symbols * tones));
        SilenceSegmentGaps();
        var sent = amplitudes.Take(layout.Symbols * tones);
        TensorPrimitives.Multiply(IqMath.Floats(Grid), 1 / MathF.Sqrt(tones), IqMath.Floats(sent));
        if (tones == 1)
        {
            SingleTonePhase.Apply(layout, sent);
        }

        burst.Reset(layout.Config.SpacingHz, tones, layout.DurationTs);
        for (int slot = 0, at = 0; slot < layout.Slots; slot++)
        {
            long startTs = layout.SlotStartTs(slot);
            for (int l = 0; l < NpuschLayout.SymbolsPerSlot; l++, at += tones)
            {
                var symbol = new BurstSymbol(startTs, layout.PrefixTs(l), layout.PrefixTs(l) + layout.UsefulTs, layout.LowestTone, layout.IsPilot(l));
                sent.Slice(at, tones).CopyTo(burst.Add(symbol with { IsSilent = layout.IsInSegmentGap(burst.Symbols.Length) }));
                startTs += symbol.LengthTs;
            }
        }
    }
}
