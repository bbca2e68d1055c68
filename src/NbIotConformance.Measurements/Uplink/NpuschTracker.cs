using System.Runtime.InteropServices;
using NbIotConformance.Measurements.Search;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>
/// Demodulates a burst from a lock to its end, through its 40 ms gaps. A loop on the soft decisions follows its phase and its timing,
/// and the power on its tones says where it ends.
/// </summary>
internal sealed class NpuschTracker
{
    private const int Symbols = NpuschLayout.SymbolsPerSlot, BankSlots = 64, LongestSlots = 2 * 128 * 10 * 16;
    private const double GapS = 40e-3;

    // The loop averages until its own estimate has this SNR, within these numbers of slots.
    private const double LoopSnr = 400, FewestLoopSlots = 3, MostLoopSlots = 96;

    // The SNRs beyond which distortion matters more than noise: for decisions, and for telling a burst from silence.
    private const double HighestSnr = 100, HighestOnOverOff = 10;

    // The burst has ended once the evidence for it has fallen this far.
    private const double EndEvidence = 25;

    private readonly NpuschLock start;
    private readonly NpuschLayout layout;
    private readonly List<Iq> values = [];
    private readonly Iq[] expected, scratch;
    private readonly double amplitude, offPower, loopSlots;
    private readonly SoftDecisions soft;
    private PilotPattern pattern;
    private ToneBank bank = null!;
    private Iq[] rotations = [];
    private double turns, slotTurns, delayS, firstPieceTurns;

    /// <param name="start">The lock.</param>
    /// <param name="noiseDensity">As the capture's floor has it.</param>
    public NpuschTracker(NpuschLock start, double noiseDensity)
    {
        (this.start, layout, pattern, slotTurns) = (start, start.Layout, start.Pilots.Pattern, start.Pilots.SlotTurns);
        (expected, scratch) = (new Iq[SlotValues], new Iq[SlotValues]);
        (amplitude, turns) = (Math.Sqrt(start.Gain.Power), Math.Atan2(start.Gain.Q, start.Gain.I) / Math.Tau);
        double floorPower = noiseDensity * start.Shape.SpacingHz, restPower = start.TonePower - start.Gain.Power;
        Snr = Math.Min(HighestSnr, start.Gain.Power / Math.Max(1e-30, Math.Max(restPower, Math.Min(floorPower, start.TonePower) / 2)));
        offPower = Math.Max(start.TonePower / HighestOnOverOff, Math.Min(floorPower, start.TonePower - (0.6 * start.Gain.Power)));
        soft = new SoftDecisions(layout.Modulation, (float)Snr);

        // Below this SNR, decisions add little to what the pilots say of the phase.
        double decisionSnr = layout.Modulation switch { Modulation.Bpsk => 0.7, Modulation.Qpsk => 2.5, _ => 20 };
        double dataShare = 1 / (1 + Math.Pow(decisionSnr / Snr, 2));
        loopSlots =
            Math.Clamp(LoopSnr / (Snr * layout.Tones * (layout.PilotsPerSlot + (layout.DataPerSlot * dataShare))), FewestLoopSlots, MostLoopSlots);
        Extent = new BurstExtent(start, Follow(), LookBack());
    }

    /// <summary>Of one tone.</summary>
    public double Snr { get; }

    public BurstExtent Extent { get; }

    /// <summary>Each symbol's tones in turn, as the elements of the grid that was sent plus noise. They run on past the burst's end.</summary>
    public ReadOnlySpan<Iq> Values => CollectionsMarshal.AsSpan(values);

    private int SlotValues => Symbols * layout.Tones;

    /// <summary>The mean advance of the phase from slot to slot, as far as the first gap, if the burst has this many slots.</summary>
    public double SlotTurns(int slots) => slots > 2 * start.Slots ? MeanTurns[Math.Min(slots, MeanTurns.Count) - 1] : start.Pilots.SlotTurns;

    private List<double> MeanTurns { get; } = [];

    private double TimeS(int slot) => start.StartS + delayS + (slot * start.SlotS) + (slot / layout.SlotsBetweenGaps * GapS);

    private ToneBank BankFor(double fromS, int slots, double toneHz) => new(
        start.Recording.Read(start.CentreHz, ToneBank.RateHz(layout), fromS - start.SlotS, fromS + ((slots + 1) * start.SlotS)), layout, toneHz);

    // For each symbol from the start on, the evidence that the burst is on.
    private List<double> Follow()
    {
        var evidence = new List<double>();
        double sum = 0, best = 0;
        for (int slot = 0; slot < LongestSlots + BankSlots && sum > best - EndEvidence && TimeS(slot) < start.Recording.EndS; slot++)
        {
            if (slot % BankSlots == 0)
            {
                NextBank(slot);
            }

            CollectionsMarshal.SetCount(values, (slot + 1) * SlotValues);
            var ofSlot = CollectionsMarshal.AsSpan(values)[(slot * SlotValues)..];
            Demodulate(slot, ofSlot, turns);
            for (int l = 0; l < Symbols && IsRecorded(TimeS(slot), l); l++)
            {
                evidence.Add(Presence(IqMath.Energy(ofSlot.Slice(l * layout.Tones, layout.Tones)) * amplitude * amplitude));
                sum += evidence[^1];
                best = Math.Max(best, sum);
            }

            Steer(slot, ofSlot);
        }

        return evidence;
    }

    // The same for each symbol before the start, going back.
    private List<double> LookBack()
    {
        var evidence = new List<double>();
        var before = BankFor(start.StartS - (BankSlots * start.SlotS), BankSlots, start.ToneHz);
        for (int slot = -1; slot >= -BankSlots && evidence.Sum() > -EndEvidence; slot--)
        {
            double slotS = start.StartS + (slot * start.SlotS);
            before.Demodulate(slotS, scratch);
            for (int l = Symbols - 1; l >= 0 && IsRecorded(slotS, l); l--)
            {
                evidence.Add(Presence(IqMath.Energy(scratch.AsSpan(l * layout.Tones, layout.Tones))));
            }
        }

        return evidence;
    }

    private bool IsRecorded(double slotS, int symbol)
    {
        double usefulS = slotS + ((double)layout.UsefulStartTs(symbol) / BasicTime.TsPerSecond), lengthS = 1.0 / start.Shape.SpacingHz;
        return usefulS + (0.1 * lengthS) > start.Recording.StartS && usefulS + (0.8 * lengthS) < start.Recording.EndS;
    }

    private double Presence(double energy) =>
        (Math.Min(energy, 4 * layout.Tones * start.TonePower) * ((1 / offPower) - (1 / start.TonePower)))
        - (layout.Tones * Math.Log(start.TonePower / offPower));

    private void Demodulate(int slot, Span<Iq> ofSlot, double phaseTurns)
    {
        bank.Demodulate(TimeS(slot), ofSlot);
        NpuschLock.Rotate(ofSlot, slot, rotations, Iq.FromTurns(-phaseTurns) * (float)(1 / amplitude));
    }

    private void NextBank(int slot)
    {
        bank = BankFor(TimeS(slot), BankSlots, start.ToneHz + ((slotTurns - start.Pilots.SlotTurns) / start.SlotS));
        rotations = NpuschLock.Rotations(layout, 0);
        if (slot == layout.SlotsBetweenGaps)
        {
            pattern = new PilotSearch(layout, 1).Complete(pattern, Values);
        }

        if (slot > 0 && layout.Tones == 1)
        {
            // One tone has no slope to show its delay, but its symbols hold the most energy on time.
            double stepS = 0.125 / start.Shape.SpacingHz, nowS = TimeS(slot);
            delayS += Math.Min(0.5, Snr / 20) * (Peak.Near(nowS, EnergyFrom, stepS) - nowS);
        }

        if (slot > 0 && slot % layout.SlotsBetweenGaps == 0)
        {
            Reacquire(slot);
        }
    }

    private double EnergyFrom(double startS) => Enumerable.Range(0, BankSlots).Sum(slot =>
    {
        bank.Demodulate(startS + (slot * start.SlotS), scratch);
        return IqMath.Energy(scratch);
    });

    // A device may come out of a gap at a new phase, and with its timing corrected.
    private void Reacquire(int first)
    {
        int slots = (int)Math.Clamp(2 * loopSlots, 8, BankSlots);
        Iq PilotsAt(double triedS)
        {
            (Iq sum, delayS) = (default, triedS);
            for (int i = 0; i < slots; i++)
            {
                Demodulate(first + i, scratch, i * slotTurns);
                sum += pattern.Correlate(layout, first + i, scratch);
            }

            return sum;
        }

        double stepS = 0.25 / (layout.Tones * start.Shape.SpacingHz), beforeS = delayS;
        double roughS = Enumerable.Range(-3, 7).Select(step => beforeS + (step * stepS)).MaxBy(triedS => PilotsAt(triedS).Power);
        var gain = PilotsAt(layout.Tones > 1 ? Peak.Near(roughS, triedS => PilotsAt(triedS).Power, stepS / 2) : beforeS);
        turns = Math.Atan2(gain.Q, gain.I) / Math.Tau;
    }

    private void Steer(int slot, ReadOnlySpan<Iq> ofSlot)
    {
        int tones = layout.Tones;
        TransformPrecoder.Despread(tones, ofSlot, scratch);
        foreach (ref var value in scratch.AsSpan())
        {
            value = soft.Mean(value);
        }

        TransformPrecoder.Spread(tones, scratch, expected);
        var pilots = expected.AsSpan(layout.FirstPilot * tones, layout.PilotsPerSlot * tones);
        PilotPattern.VectorsOf(layout)[pattern.VectorOf(slot)].CopyTo(pilots);

        // Pilots that were not fitted may hop or belong to a second block. Where the data is strong, they count only if they agree with it.
        bool agree = pattern.Correlate(layout, slot, ofSlot).I > 0.7 * pilots.Length;
        IqMath.Scale(pilots, slot < start.Slots || Snr < 4 || agree ? pattern.SignOf(slot) : 0);
        double phaseError = 0, slope = 0;
        for (int i = 0; i < ofSlot.Length; i++)
        {
            float error = (ofSlot[i] * expected[i].Conjugate()).Q;
            (phaseError, slope) = (phaseError + error, slope + (error * ((i % tones) - ((tones - 1) / 2.0))));
        }

        // The mean error grows with the phase by the energy of the decisions less their uncertainty.
        double certainty = IqMath.Energy(expected) / expected.Length, weight = expected.Length * Math.Max(certainty * certainty, 1.0 / Symbols);
        double errorTurns = Math.Clamp(phaseError / weight / Math.Tau, -0.5, 0.5), gain = 1 / loopSlots;
        slotTurns += gain * gain / 4 * errorTurns;
        turns += slotTurns + (gain * errorTurns);
        if (tones > 1)
        {
            delayS -= gain / 4 * slope / (weight * ((tones * tones) - 1) / 12) / (Math.Tau * start.Shape.SpacingHz);
        }

        if (slot < layout.SlotsBetweenGaps)
        {
            firstPieceTurns += slotTurns + (gain * errorTurns);
            MeanTurns.Add(firstPieceTurns / (slot + 1));
        }
    }
}
