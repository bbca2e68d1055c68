using MathNet.Numerics;
using NbIotConformance.Phy;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Sequences;

namespace NbIotConformance.Receivers.Npusch;

/// <summary>An NPUSCH format 2 receiver: a generalised likelihood-ratio test of ACK, NACK and noise, over all frequency offsets.</summary>
/// <remarks>
/// Given the answer, every symbol is known. A look is one antenna over one stretch of the burst, within which symbols add coherently.
/// Each is judged by the share of its own energy that the answer explains, so no noise level is needed, and antennas may differ in gain.
/// </remarks>
internal sealed class AckDetector
{
    /// <summary>How often noise is read as ACK: a tenth of the limit of TS 36.104 V19.2.0 8.5.2.1.1.</summary>
    public const double FalseAckRate = 0.001;

    private const double WidestOffsetHz = Estimation.OffsetSpectrum.WidestOffsetHz;
    private const int Symbols = NpuschLayout.SymbolsPerSlot;

    // About the coherence time at 5 Hz. It divides the time between gaps, so no look spans one.
    private const int LongestLookTs = 64 * BasicTime.TsPerMs;
    private const int BinsPerResolution = 4;

    private readonly SymbolDemodulator demodulator = new();
    private readonly ReceivedGrid grid = new();
    private ScratchBuffer<Iq> stripped;
    private ScratchBuffer<Iq> sent;
    private ScratchBuffer<Iq> slotTurns;
    private ScratchBuffer<Iq> symbolTurns;
    private ScratchBuffer<(float Ack, float Nack)> scores;
    private (int Slots, int SlotTs) tabledFor;
    private int bins;

    /// <summary>Answers a request for a valid <see cref="Npusch2Config"/>.</summary>
    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        demodulator.Demodulate(request, grid);
        ref readonly var layout = ref grid.Layout;
        int slots = Math.Min(layout.Slots, LongestLookTs / layout.SlotTs);
        PrepareTables(layout, slots);
        var nack = NackSymbols(layout);
        var totals = scores.TakeCleared(bins);
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            for (int start = 0; start < layout.Symbols; start += slots * Symbols)
            {
                AddLook(grid.Antenna(antenna).Slice(start, slots * Symbols), nack[start..], totals);
            }
        }

        float forAck = 0, forNack = 0;
        foreach (var score in totals)
        {
            (forAck, forNack) = (Math.Max(forAck, score.Ack), Math.Max(forNack, score.Nack));
        }

        double lookS = (double)slots * layout.SlotTs / BasicTime.TsPerSecond;
        bool present = ChanceInNoise(Math.Max(forAck, forNack), grid.Antennas * layout.Slots / slots, lookS) < FalseAckRate;
        reply.HarqAck = !present ? HarqAck.Dtx : forAck > forNack ? HarqAck.Ack : HarqAck.Nack;
    }

    // How often noise lifts one answer's score this high at some offset. At one offset the score is gamma distributed,
    // and Rice's formula counts how often it rises through a level along the frequency axis.
    private static double ChanceInNoise(double score, int looks, double lookS)
    {
        if (score <= looks)
        {
            return 1;
        }

        double density = Math.Exp(((looks - 1) * Math.Log(score)) - score - SpecialFunctions.GammaLn(looks));
        double radians = Math.Tau * 2 * WidestOffsetHz * lookS / Math.Sqrt(12);
        return SpecialFunctions.GammaUpperRegularized(looks, score) + (radians * Math.Sqrt(score / Math.PI) * density);
    }

    // In noise, this function of the explained share of a look's energy is exponential with mean 1, whatever the level.
    private static float Score(Iq sum, float energy, int symbols)
    {
        const float LeastUnexplained = 1e-5f;
        return -(symbols - 1) * MathF.Log(Math.Max(LeastUnexplained, 1 - (sum.Power / (symbols * energy))));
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

    private void AddLook(ReadOnlySpan<Iq> received, ReadOnlySpan<Iq> nack, Span<(float Ack, float Nack)> totals)
    {
        float energy = (float)IqMath.Energy(received);
        if (energy < 1e-30f)
        {
            return;
        }

        // A row for each symbol of the slot, so that one table of slots serves all seven.
        int slots = tabledFor.Slots;
        var rows = stripped.Take(received.Length);
        for (int i = 0; i < received.Length; i++)
        {
            rows[(i % Symbols * slots) + (i / Symbols)] = received[i] * nack[i].Conjugate();
        }

        Span<Iq> bySlot = slotTurns.Take(bins * slots), bySymbol = symbolTurns.Take(bins * Symbols);
        for (int bin = 0; bin < bins; bin++)
        {
            Iq pilots = default, data = default;
            for (int l = 0; l < Symbols; l++)
            {
                var sum = IqMath.Correlate(rows.Slice(l * slots, slots), bySlot[(bin * slots)..]) * bySymbol[(bin * Symbols) + l];
                (pilots, data) = grid.Layout.IsPilot(l) ? (pilots + sum, data) : (pilots, data + sum);
            }

            totals[bin].Ack += Score(pilots - data, energy, received.Length);
            totals[bin].Nack += Score(pilots + data, energy, received.Length);
        }
    }

    private void PrepareTables(in NpuschLayout layout, int slots)
    {
        if (tabledFor == (slots, layout.SlotTs))
        {
            return;
        }

        tabledFor = (slots, layout.SlotTs);
        int eachWay = (int)Math.Ceiling(WidestOffsetHz * BinsPerResolution * slots * layout.SlotTs / BasicTime.TsPerSecond);
        bins = (2 * eachWay) + 1;
        Span<Iq> bySlot = slotTurns.Take(bins * slots), bySymbol = symbolTurns.Take(bins * Symbols);
        for (int bin = 0; bin < bins; bin++)
        {
            double turnsPerTs = WidestOffsetHz * (bin - eachWay) / eachWay / BasicTime.TsPerSecond;
            IqMath.FillTone(bySlot.Slice(bin * slots, slots), turnsPerTs * layout.SlotTs);
            for (int l = 0; l < Symbols; l++)
            {
                bySymbol[(bin * Symbols) + l] = Iq.FromTurns(-turnsPerTs * layout.UsefulStartTs(l));
            }
        }
    }
}
