using System.Numerics;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Sequences;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>
/// Recovers NPUSCH format 2. Its pilots narrow down the cell and the slot. Its 16 bits then give one RNTI for each parity of the frame,
/// and for each of ACK and NACK, so a lone burst always has several hypotheses.
/// </summary>
internal static class AckRecovery
{
    private const int Cells = 504, CodeWordBits = 16, RntiShift = BlockSolver.CellBits + BlockSolver.ClockBits;

    // Two locks on one burst differ by this share of its evidence through their timing alone.
    private const double LockSpread = 0.02;

    // With no CRC, the burst must stand far out of the noise, and the best hypothesis must explain nearly all of its power.
    private const double LeastEvidence = 60, LeastGain = 0.85;

    // More doubt than this is no recovery.
    private const int MostHypotheses = 4000, MostDoubtfulBits = 4;

    // For each cell, the overlay of each slot number (TS 36.211 V19.3.0 10.1.4.1.1).
    private static readonly Lazy<int[][]> Overlays = new(() => [.. Enumerable.Range(0, Cells).Select(OverlaysOf)]);

    // For the first 16 bits that an RNTI adds to the scrambling, that RNTI.
    private static readonly Lazy<ILookup<int, int>> Rntis = new(MakeRntis);

    public static bool IsLength(int slots) => slots % 4 == 0 && BitOperations.IsPow2(slots) && slots <= 4 * 128;

    /// <param name="bursts">The same samples under each likely lock.</param>
    /// <param name="known">If there are any, only these are considered.</param>
    public static Recovery? Recover(IReadOnlyList<TrackedBurst> bursts, IReadOnlyList<Identity> known)
    {
        if (bursts.Count == 0)
        {
            return null;
        }

        // Evidence is counted in the units of the first lock.
        double noisePower = bursts[0].Lock.Gain.Power / bursts[0].ComparingSnr;
        var fits = bursts.SelectMany(burst => Fits(burst, 2 * Math.Sqrt(burst.Lock.Gain.Power * bursts[0].Lock.Gain.Power) / noisePower)).ToList();
        var best = fits.MaxBy(fit => fit.Evidence)!;
        int values = best.Burst.Slots * NpuschLayout.SymbolsPerSlot;
        double least = best.Evidence - TrackedBurst.Margin - (LockSpread * best.Evidence);
        var likely = fits.FindAll(fit => fit.Evidence >= least);
        if (best.Gain < LeastGain || best.Burst.Snr * values < LeastEvidence || likely.Exists(fit => !IsSameSpan(fit.Burst, best.Burst))
            || (known.Count == 0 && likely.Exists(fit => fit.DoubtfulBits(least).Count() > MostDoubtfulBits)))
        {
            return null;
        }

        var signals = likely.OrderByDescending(fit => fit.Evidence)
            .SelectMany(fit => Signals(fit, least, known).Select(signal => (Fit: fit, Signal: signal)))
            .Take(MostHypotheses + 1).ToList();
        var places = signals.DistinctBy(each => (each.Fit.Burst, each.Fit.HalfTurns))
            .ToDictionary(each => (each.Fit.Burst, each.Fit.HalfTurns), each => Places(each.Fit, each.Signal));
        var hypotheses = from each in signals.ConvertAll(each =>
                           (each.Signal, each.Fit.Burst.Lock.Recording.Mirrored, Places: places[(each.Fit.Burst, each.Fit.HalfTurns)]))
                         from place in each.Places
                         let config = (Npusch2Config)each.Signal.Config with { FirstTone = place.FirstTone }
                         select new Hypothesis(each.Signal with { Config = config }, each.Mirrored, place.CarrierHz);
        return signals.Count is 0 or > MostHypotheses ? null
            : new(best.Burst.Lock.StartS, hypotheses) { Power = best.Burst.Lock.Gain.Power, IsSurrounded = best.Burst.IsSurrounded };
    }

    private static bool IsSameSpan(TrackedBurst one, TrackedBurst other) =>
        one.Slots == other.Slots && Math.Abs(one.Lock.StartS - other.Lock.StartS) < 0.6 / one.Lock.Shape.SpacingHz;

    private static int[] OverlaysOf(int cell)
    {
        var (gold, overlays) = (new GoldSequence(cell), new int[20]);
        foreach (ref int overlay in overlays.AsSpan())
        {
            overlay = gold.Next(8) % 3;
        }

        return overlays;
    }

    private static ILookup<int, int> MakeRntis()
    {
        var sequences = new int[1 << 16];
        for (int rnti = 1; rnti < sequences.Length; rnti++)
        {
            int lowest = rnti & -rnti;
            sequences[rnti] = rnti == lowest ? BlockSolver.SequenceOf(rnti << RntiShift, CodeWordBits) : sequences[lowest] ^ sequences[rnti ^ lowest];
        }

        return Enumerable.Range(0, sequences.Length).ToLookup(rnti => sequences[rnti]);
    }

    // The cells, slots and parities that the pilots leave, each with its 16 soft bits. The lock's sign is open, and at 3.75 kHz also
    // that of every second slot.
    private static List<Fit> Fits(TrackedBurst burst, double evidencePerGain)
    {
        var layout = burst.Lock.Layout;
        int period = Math.Min(burst.Slots, 80), frameSlots = layout.SlotsPerFrame, values = burst.Slots * NpuschLayout.SymbolsPerSlot;
        var folded = new float[period, 3];
        for (int slot = 0; slot < burst.Slots; slot++)
        {
            for (int overlay = 0; overlay < 3; overlay++)
            {
                folded[slot % period, overlay] +=
                    PilotPattern.Correlate(layout, burst.Slot(slot), PilotPattern.VectorsOf(layout)[overlay]).I * PilotPattern.Sign(slot, 0);
            }
        }

        var ofPilots = new List<(int Cell, int Slot, int HalfTurns, double Sum)>();
        for (int cell = 0; cell < Cells; cell++)
        {
            int[] overlays = Overlays.Value[cell];
            for (int first = 0; first < frameSlots; first += frameSlots == 20 ? 2 : 1)
            {
                for (int halfTurns = 0; halfTurns < (frameSlots == 20 ? 1 : 2); halfTurns++)
                {
                    double sum = 0;
                    for (int slot = 0, u = (cell % 16) ^ halfTurns; slot < period; slot++)
                    {
                        sum += folded[slot, overlays[(first + slot) % frameSlots]] * (1 - (2 * (BitOperations.PopCount((uint)(u & slot)) & 1)));
                    }

                    ofPilots.Add((cell, first, halfTurns, sum));
                }
            }
        }

        double best = ofPilots.Max(each => Math.Abs(each.Sum)), least = best - (2 * TrackedBurst.Margin / evidencePerGain) - (0.1 * best);
        return
        [
            .. from each in ofPilots.Where(each => Math.Abs(each.Sum) >= least).OrderByDescending(each => Math.Abs(each.Sum)).Take(MostHypotheses)
               from frame in (int[])[0, 1]
               let config = (Npusch2Config)layout.Config with { Repetitions = burst.Slots / 4, CellId = each.Cell, Slot = each.Slot, Frame = frame }
               let bits = Descrambled(burst, config, Math.Sign(each.Sum), each.HalfTurns)
               let sum = Math.Abs(each.Sum) + bits.Sum(Math.Abs)
               select new Fit(
                   burst, config, each.HalfTurns, Array.ConvertAll(bits, bit => 2 * evidencePerGain * bit), evidencePerGain * sum, sum / values),
        ];
    }

    // The sums of the repetitions of each bit, with all of the scrambling but the RNTI's part taken out.
    private static double[] Descrambled(TrackedBurst burst, Npusch2Config config, int sign, int halfTurns)
    {
        var (layout, sums) = (new NpuschLayout(config), new double[CodeWordBits]);
        for (int run = 0; run < layout.Runs; run++)
        {
            int sequence = new GoldSequence(layout.ScramblerSeed(run)).Next(CodeWordBits);
            for (int symbol = 0, bit = 0; symbol < layout.RunSlots * NpuschLayout.SymbolsPerSlot; symbol++)
            {
                var (slot, l) = Math.DivRem(symbol, NpuschLayout.SymbolsPerSlot);
                if (!layout.IsPilot(l))
                {
                    var value = burst.Slot((run * layout.RunSlots) + slot)[l];
                    int flips = (sequence >> bit) + (slot * halfTurns);
                    sums[bit++] += (value.I + value.Q) * Constellation.PskLevel * sign * (1 - (2 * (flips & 1)));
                }
            }
        }

        return sums;
    }

    private static IEnumerable<SignalSpec> Signals(Fit fit, double least, IReadOnlyList<Identity> known)
    {
        const int AllBits = (1 << CodeWordBits) - 1;
        int decided = Enumerable.Range(0, CodeWordBits).Sum(bit => fit.Soft[bit] < 0 ? 1 << bit : 0);
        bool Fits(int bits) =>
            fit.Evidence - Enumerable.Range(0, CodeWordBits).Sum(bit => (((bits ^ decided) >> bit) & 1) * Math.Abs(fit.Soft[bit])) >= least;
        var patterns = fit.DoubtfulBits(least)
            .Aggregate((IEnumerable<int>)[decided], (sofar, bit) => sofar.SelectMany(bits => (int[])[bits, bits ^ (1 << bit)]));
        return from harqAck in (HarqAck[])[HarqAck.Ack, HarqAck.Nack]
               let codeWord = harqAck == HarqAck.Ack ? AllBits : 0
               from rnti in known.Count == 0
                   ? patterns.Where(Fits).SelectMany(bits => Rntis.Value[bits ^ codeWord])
                   : known.Where(identity => identity.CellId == fit.Config.CellId).Select(identity => identity.Rnti)
                       .Where(rnti => Fits(BlockSolver.SequenceOf(rnti << RntiShift, CodeWordBits) ^ codeWord))
               select new SignalSpec(fit.Config with { Rnti = rnti }) { HarqAck = harqAck };
    }

    private static List<(int FirstTone, double CarrierHz)> Places(Fit fit, SignalSpec signal)
    {
        var transmitter = new NpuschTransmitter();
        transmitter.Transmit((Npusch2Config)signal.Config, signal.HarqAck == HarqAck.Ack, new Burst());
        Iq[] asTracked =
            [.. transmitter.Grid.ToArray().Select((value, i) => i / NpuschLayout.SymbolsPerSlot * fit.HalfTurns % 2 == 0 ? value : -value)];
        return fit.Burst.Places(asTracked, fit.HalfTurns / 2.0);
    }

    private sealed record Fit(TrackedBurst Burst, Npusch2Config Config, int HalfTurns, double[] Soft, double Evidence, double Gain)
    {
        public IEnumerable<int> DoubtfulBits(double least) => Enumerable.Range(0, CodeWordBits).Where(bit => Evidence - Math.Abs(Soft[bit]) >= least);
    }
}
