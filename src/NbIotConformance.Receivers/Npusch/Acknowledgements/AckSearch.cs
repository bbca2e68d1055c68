using System.Numerics;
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
/// <param name="longestLookMs">Of sending: a power of two up to 256. A look may take twice that time where the burst waits for NPRACH.</param>
internal sealed class AckSearch(int longestLookMs)
{
    private const double WidestOffsetHz = OffsetSpectrum.WidestOffsetHz;
    private const int Symbols = NpuschLayout.SymbolsPerSlot;
    private const int BinsPerResolution = 4;

    private readonly Dictionary<(int Slots, int SlotTs), Tables> known = [];
    private readonly List<Look> looks = [];
    private ScratchBuffer<Iq> stripped;
    private ScratchBuffer<Scores> scores;

    /// <summary>The better answer, given the symbols of a NACK, and how often noise alone speaks as strongly for that answer.</summary>
    public (HarqAck Answer, double Chance) Run(ReceivedGrid grid, ReadOnlySpan<Iq> nack)
    {
        ref readonly var layout = ref grid.Layout;
        var (span, spreadS) = CutIntoLooks(layout);
        var tables = known.GetValueOrDefault((span, layout.SlotTs)) ?? (known[(span, layout.SlotTs)] = new Tables(layout, span));
        var totals = scores.TakeCleared(tables.BinVectors);
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            foreach (var look in looks)
            {
                AddLook(layout, tables, look, grid.Antenna(antenna), nack, totals);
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

        return (forAck > forNack ? HarqAck.Ack : HarqAck.Nack, ChanceInNoise(Math.Max(forAck, forNack), grid.Antennas * looks.Count, spreadS));
    }

    // How often noise lifts one answer's score this high at some offset. At one offset the score is gamma distributed,
    // and Rice's formula counts how often it rises through a level along the frequency axis, given the r.m.s. spread of a look in time.
    private static double ChanceInNoise(double score, int looks, double spreadS)
    {
        if (score <= looks)
        {
            return 1;
        }

        double density = Math.Exp(((looks - 1) * Math.Log(score)) - score - SpecialFunctions.GammaLn(looks));
        double radians = Math.Tau * 2 * WidestOffsetHz * spreadS;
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

    // Returns a power of two that no look's span in slots exceeds, and the r.m.s. spread in time of a look's symbols.
    private (int Span, double SpreadS) CutIntoLooks(in NpuschLayout layout)
    {
        int most = longestLookMs * BasicTime.TsPerMs / layout.SlotTs, widest = 0;
        double variances = 0;
        looks.Clear();
        for (int first = 0, end = 0; first < layout.Slots; first = end)
        {
            double sum = 0, sumOfSquares = 0;
            for (; end < Math.Min(layout.Slots, first + most) && layout.PlaceOf(end) - layout.PlaceOf(first) < 2 * most; end++)
            {
                double place = layout.PlaceOf(end) - layout.PlaceOf(first);
                (sum, sumOfSquares) = (sum + place, sumOfSquares + (place * place));
            }

            // Within its own slot, a symbol's time has a variance of 1/12.
            double mean = sum / (end - first);
            variances += (sumOfSquares / (end - first)) - (mean * mean) + (1.0 / 12);
            looks.Add(new Look(first, end, Span: layout.PlaceOf(end - 1) + 1 - layout.PlaceOf(first)));
            widest = Math.Max(widest, looks[^1].Span);
        }

        return ((int)BitOperations.RoundUpToPowerOf2((uint)widest), Math.Sqrt(variances / looks.Count) * layout.SlotTs / BasicTime.TsPerSecond);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddLook(in NpuschLayout layout, Tables tables, Look look, ReadOnlySpan<Iq> antenna, ReadOnlySpan<Iq> nack, Span<Scores> totals)
    {
        var received = antenna[(look.First * Symbols)..(look.End * Symbols)];
        float energy = (float)IqMath.Energy(received);
        if (energy < 1e-30f)
        {
            return;
        }

        // The slots of a wait enter as zeros.
        var symbols = stripped.TakeCleared(look.Span * Symbols);
        for (int slot = look.First; slot < look.End; slot++)
        {
            int at = (layout.PlaceOf(slot) - layout.PlaceOf(look.First)) * Symbols;
            for (int i = slot * Symbols; i < (slot + 1) * Symbols; i++)
            {
                symbols[at++] = antenna[i] * nack[i].Conjugate();
            }
        }

        for (int vector = 0; vector < totals.Length; vector++)
        {
            var bySlot = tables.BySlot.AsSpan(vector * tables.Slots, look.Span);
            var bySymbol = tables.BySymbol.AsSpan(vector * Symbols, Symbols);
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

    // The slots that are sent from First up to End, and the slots of time that they span.
    private readonly record struct Look(int First, int End, int Span);

    // What undoes each frequency offset. One table of slots serves all seven symbols of a slot.
    private sealed class Tables
    {
        public Tables(NpuschLayout layout, int slots)
        {
            int eachWay = (int)Math.Ceiling(WidestOffsetHz * BinsPerResolution * slots * layout.SlotTs / BasicTime.TsPerSecond);
            (Slots, BinVectors) = (slots, ((2 * eachWay) + IqVector.Lanes) / IqVector.Lanes);
            BySlot = [.. Enumerable.Range(0, BinVectors * slots).Select(i => UndoBins(i / slots, eachWay, i % slots * layout.SlotTs))];
            BySymbol = [.. Enumerable.Range(0, BinVectors * Symbols).Select(i => UndoBins(i / Symbols, eachWay, layout.UsefulStartTs(i % Symbols)))];
        }

        public int Slots { get; }

        public int BinVectors { get; }

        public IqVector[] BySlot { get; }

        public IqVector[] BySymbol { get; }
    }
}
