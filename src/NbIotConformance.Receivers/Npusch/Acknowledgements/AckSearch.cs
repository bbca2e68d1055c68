using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Receivers.Npusch.Estimation;
using NbIotConformance.Receivers.Simd;

namespace NbIotConformance.Receivers.Npusch.Acknowledgements;

/// <summary>A generalised likelihood-ratio test of ACK, NACK and noise, over all frequency offsets.</summary>
/// <remarks>
/// Given the answer, every symbol is known. A look is one antenna over one stretch of the burst, within which symbols add coherently.
/// Each is judged by the share of its own energy that the answer explains, so no noise level is needed, and antennas may differ in gain.
/// </remarks>
/// <param name="longestLookMs">A power of two up to 256, so that no look spans a gap.</param>
internal sealed class AckSearch(int longestLookMs)
{
    private const double WidestOffsetHz = OffsetSpectrum.WidestOffsetHz;
    private const int Symbols = NpuschLayout.SymbolsPerSlot;
    private const int BinsPerResolution = 4;

    private ScratchBuffer<Iq> stripped;
    private ScratchBuffer<IqVector> slotTurns;
    private ScratchBuffer<IqVector> symbolTurns;
    private ScratchBuffer<Scores> scores;
    private (int Slots, int SlotTs) tabledFor;
    private int binVectors;

    /// <summary>The better answer, given the symbols of a NACK, and how often noise alone speaks as strongly for that answer.</summary>
    public (HarqAck Answer, double Chance) Run(ReceivedGrid grid, ReadOnlySpan<Iq> nack)
    {
        ref readonly var layout = ref grid.Layout;
        int slots = Math.Min(layout.Slots, longestLookMs * BasicTime.TsPerMs / layout.SlotTs);
        PrepareTables(layout, slots);
        var totals = scores.TakeCleared(binVectors);
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            for (int start = 0; start < layout.Symbols; start += slots * Symbols)
            {
                AddLook(layout, grid.Antenna(antenna).Slice(start, slots * Symbols), nack[start..], totals);
            }
        }

        float forAck = 0, forNack = 0;
        foreach (var score in totals)
        {
            for (int lane = 0; lane < IqVector.Lanes; lane++)
            {
                (forAck, forNack) = (Math.Max(forAck, score.Ack[lane]), Math.Max(forNack, score.Nack[lane]));
            }
        }

        double lookS = (double)slots * layout.SlotTs / BasicTime.TsPerSecond;
        return (forAck > forNack ? HarqAck.Ack : HarqAck.Nack, ChanceInNoise(Math.Max(forAck, forNack), grid.Antennas * layout.Slots / slots, lookS));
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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Score(IqVector sum, float energy, int symbols)
    {
        const float LeastUnexplained = 1e-5f;
        var unexplained = Vector256<float>.One - (sum.Power / (symbols * energy));
        return -(symbols - 1) * Vector256.Log(Vector256.Max(Vector256.Create(LeastUnexplained), unexplained));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLook(in NpuschLayout layout, ReadOnlySpan<Iq> received, ReadOnlySpan<Iq> nack, Span<Scores> totals)
    {
        float energy = (float)IqMath.Energy(received);
        if (energy < 1e-30f)
        {
            return;
        }

        // One table of slots serves all seven symbols of a slot.
        int slots = tabledFor.Slots;
        var symbols = stripped.Take(received.Length);
        for (int i = 0; i < received.Length; i++)
        {
            symbols[i] = received[i] * nack[i].Conjugate();
        }

        for (int vector = 0; vector < totals.Length; vector++)
        {
            var bySlot = slotTurns.Take(binVectors * slots).Slice(vector * slots, slots);
            var bySymbol = symbolTurns.Take(binVectors * Symbols).Slice(vector * Symbols, Symbols);
            IqVector pilots = default, data = default;
            for (int l = 0; l < Symbols; l++)
            {
                IqVector byI = default, byQ = default;
                for (int slot = 0; slot < bySlot.Length; slot++)
                {
                    ref readonly var symbol = ref symbols[(slot * Symbols) + l];
                    byI = byI.Add(bySlot[slot], Vector256.Create(symbol.I));
                    byQ = byQ.Add(bySlot[slot], Vector256.Create(symbol.Q));
                }

                var sum = byI.PlusJ(byQ) * bySymbol[l];
                (pilots, data) = layout.IsPilot(l) ? (pilots + sum, data) : (pilots, data + sum);
            }

            totals[vector].Ack += Score(pilots - data, energy, received.Length);
            totals[vector].Nack += Score(pilots + data, energy, received.Length);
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
        binVectors = ((2 * eachWay) + IqVector.Lanes) / IqVector.Lanes;
        Span<IqVector> bySlot = slotTurns.Take(binVectors * slots), bySymbol = symbolTurns.Take(binVectors * Symbols);
        for (int vector = 0; vector < binVectors; vector++)
        {
            for (int slot = 0; slot < slots; slot++)
            {
                bySlot[(vector * slots) + slot] = UndoBins(vector, eachWay, slot * layout.SlotTs);
            }

            for (int l = 0; l < Symbols; l++)
            {
                bySymbol[(vector * Symbols) + l] = UndoBins(vector, eachWay, layout.UsefulStartTs(l));
            }
        }
    }

    // Lanes past the last bin repeat it.
    private static IqVector UndoBins(int vector, int eachWay, int timeTs)
    {
        Span<float> real = stackalloc float[IqVector.Lanes], imaginary = stackalloc float[IqVector.Lanes];
        for (int lane = 0; lane < IqVector.Lanes; lane++)
        {
            double offsetHz = WidestOffsetHz * Math.Min((vector * IqVector.Lanes) + lane - eachWay, eachWay) / eachWay;
            (real[lane], imaginary[lane]) = Iq.FromTurns(-offsetHz * timeTs / BasicTime.TsPerSecond);
        }

        return new(Vector256.Create<float>(real), Vector256.Create<float>(imaginary));
    }

    // For eight frequency offsets.
    private record struct Scores(Vector256<float> Ack, Vector256<float> Nack);
}
