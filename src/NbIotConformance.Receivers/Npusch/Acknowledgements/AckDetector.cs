using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Sequences;

namespace NbIotConformance.Receivers.Npusch.Acknowledgements;

/// <summary>An NPUSCH format 2 receiver. It looks for a slowly fading burst first, and in a long one for fast fading too.</summary>
internal sealed class AckDetector
{
    // A tenth of the limit of TS 36.104 V19.2.0 8.5.2.1.1.
    private const double FalseAckRate = 0.001;

    // The part of that rate which the search for fast fading may use.
    private const double FastShare = 0.2;

    // On one antenna in a satellite cell, so low a rate would miss nearly 1 % of ACKs. This union bound gives about 0.3 %.
    private const double SatelliteFalseAckBound = 0.005;

    // Below this chance, a second search would only cost time.
    private const double BeyondDoubt = 1e-20;

    // About the coherence times at 5 Hz and at 50 Hz.
    private const int SlowLookMs = 64;
    private const int FastLookMs = 8;

    private readonly SymbolDemodulator demodulator = new();
    private readonly ReceivedGrid grid = new();
    private readonly AckSearch slow = new(SlowLookMs);
    private readonly AckSearch fast = new(FastLookMs);
    private readonly SegmentAckSearch drifting = new();
    private ScratchBuffer<Iq> sent;

    /// <summary>Answers a request for a valid <see cref="Npusch2Config"/>.</summary>
    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        demodulator.Demodulate(request, grid);
        var nack = NackSymbols(grid.Layout);
        bool hasSegments = grid.Layout.Config.SegmentMs is not null;
        var (answer, chance) = hasSegments ? drifting.Run(grid, nack) : slow.Run(grid, nack);
        if (grid.Layout.DurationTs - grid.Layout.SlotStartTs(0) > FastLookMs * BasicTime.TsPerMs && chance > BeyondDoubt)
        {
            var other = fast.Run(grid, nack);
            chance /= 1 - FastShare;
            if (other.Chance / FastShare < chance)
            {
                (answer, chance) = (other.Answer, other.Chance / FastShare);
            }
        }

        reply.HarqAck = chance < (hasSegments ? SatelliteFalseAckBound : FalseAckRate) ? answer : HarqAck.Dtx;
    }

    // ACK has the same pilots and the opposite data.
    private ReadOnlySpan<Iq> NackSymbols(in NpuschLayout layout)
    {
        var symbols = sent.Take(layout.Symbols);
        Span<byte> bits = stackalloc byte[layout.CodeWordBits];
        Span<Iq> codeWord = stackalloc Iq[layout.CodeWordSymbols];
        for (int run = 0; run < layout.Runs; run++)
        {
            new GoldSequence(layout.ScramblerSeed(run)).Fill(bits);
            Constellation.Map(Modulation.Bpsk, bits, codeWord);
            ResourceMapper.Map(layout, run, codeWord, symbols);
        }

        ReferenceSignal.Write(layout, symbols);
        return symbols;
    }
}
