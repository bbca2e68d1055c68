using System.Runtime.CompilerServices;
using NbIotConformance.Measurements.Activity;
using NbIotConformance.Measurements.Search;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>
/// Finds the time and frequency of NPUSCH on one allocation, from its first slots. A grid of both is searched with the pilots, and for
/// several tones also with the fourth power of the data. The best points are then ranked and refined by their exact likelihood.
/// </summary>
internal sealed class NpuschAcquisition
{
    private const int Symbols = NpuschLayout.SymbolsPerSlot;

    // A real transmitter, and a grid of times, leave errors that are not noise. The likelihood takes no SNR to be higher than this.
    private const double HighestSnr = 30;

    // The slots are chosen so that their pilots hold this much energy over the noise.
    private const double PilotEnergy = 120;

    // The banks lie a tenth of a spacing apart. The spectrum places one tone within three of those, and several within a spacing.
    private const int BanksPerSpacing = 10, SingleToneBanks = 3;

    // At 3.75 kHz the guard hides the frequency from the pilots, so the data is asked at these steps.
    private const double NarrowStepHz = 75;

    private const int KeptPoints = 20, RefinedLocks = 6, MostStarts = 3000;

    private readonly Recording recording;
    private readonly NpuschLayout allocation;
    private readonly Baseband band;
    private readonly Edge start;
    private readonly Dictionary<int, ToneBank> banks = [];
    private readonly FrequencyPeak peak = new();
    private readonly double endS, slotS, roughToneHz, noisePower;
    private ScratchBuffer<Iq> values, despread, fourthPowers;

    /// <param name="recording">With its mirroring.</param>
    /// <param name="region">What was seen.</param>
    /// <param name="shape">Gives the spacing and the number of tones.</param>
    /// <param name="centreHz">The middle of the allocation, as the spectrum of <paramref name="recording"/> shows it.</param>
    public NpuschAcquisition(Recording recording, Region region, NpuschConfig shape, double centreHz)
    {
        (this.recording, allocation) = (recording, new NpuschLayout(shape));
        int widthHz = allocation.Tones * shape.SpacingHz;
        (slotS, roughToneHz) = ((double)allocation.SlotTs / BasicTime.TsPerSecond, centreHz - ((widthHz - shape.SpacingHz) / 2.0));
        double tonePower = region.Power / allocation.Tones;
        noisePower = Math.Max(region.NoiseDensity * shape.SpacingHz, tonePower / HighestSnr);
        start = recording.FindEdge(region, centreHz, widthHz, isStart: true);
        double wantedSlots = PilotEnergy * noisePower / region.Power;
        int slots = allocation.Tones > 1 ? (int)Math.Clamp(2 * wantedSlots, 8, 96)
            : PilotPattern.WalshSlots * (int)Math.Clamp(Math.Ceiling(wantedSlots / PilotPattern.WalshSlots), 1, allocation.SlotsBetweenGaps / 32);
        endS = Math.Min(start.LikeliestS + (slots * slotS), recording.FindEdge(region, centreHz, widthHz, isStart: false).LikeliestS);
        band = recording.Read(centreHz, ToneBank.RateHz(allocation), start.EarliestS - slotS, Math.Max(endS, start.LatestS) + (2 * slotS));
    }

    private int SlotValues => Symbols * allocation.Tones;

    private double BankStepHz => (double)allocation.Config.SpacingHz / BanksPerSpacing;

    private int BankReach => allocation.Tones == 1 ? SingleToneBanks : allocation.Tones == 3 ? 7 : BanksPerSpacing;

    // A quarter of a modulation symbol.
    private double StartStepS => 0.25 / (allocation.Tones * allocation.Config.SpacingHz);

    /// <summary>The best locks of each format and modulation.</summary>
    public IEnumerable<NpuschLock> Locks()
    {
        var format1 = (Npusch1Config)allocation.Config;
        if (allocation.Tones == 1)
        {
            NpuschConfig[] shapes = [format1, format1 with { Modulation = Modulation.Bpsk }, new Npusch2Config { SpacingHz = format1.SpacingHz }];
            return [.. shapes.SelectMany(shape => Best(Points(shape), [shape]))];
        }

        // The pilots of several tones do not depend on the modulation, or on where the tones lie.
        var points = Points(format1 with { FirstTone = (12 - allocation.Tones) / 2 });
        var places = Enumerable.Range(0, 12 / allocation.Tones).Select(place => format1 with { FirstTone = place * allocation.Tones }).ToList();
        return [.. Best(points, [.. places]), .. Best(points, [.. places.Select(shape => shape with { Modulation = Modulation.Qam16 })])];
    }

    private int SlotsFrom(double startS) => (int)Math.Round((endS - startS) / slotS);

    private ToneBank BankAt(double toneHz)
    {
        int step = (int)Math.Round((toneHz - roughToneHz) / BankStepHz);
        return banks.TryGetValue(step, out var bank) ? bank : banks[step] = new ToneBank(band, allocation, roughToneHz + (step * BankStepHz));
    }

    private Span<Iq> Demodulate(ToneBank bank, double startS, int slots, Iq[] rotations, double slotTurns)
    {
        var all = values.Take(slots * SlotValues);
        for (int slot = 0; slot < slots; slot++)
        {
            var ofSlot = all.Slice(slot * SlotValues, SlotValues);
            bank.Demodulate(startS + (slot * slotS), ofSlot);
            NpuschLock.Rotate(ofSlot, slot, rotations, slotTurns == 0 ? new Iq(1, 0) : Iq.FromTurns(-slotTurns * slot));
        }

        return all;
    }

    private List<NpuschLock> Points(NpuschConfig shape)
    {
        var layout = new NpuschLayout(shape);
        var (search, rotations) = (new PilotSearch(layout, noisePower), NpuschLock.Rotations(layout, 0));

        // One pilot in a slot does not care for the frequency. Where there are many starts to try, the spectrum is long and its centre sure.
        int starts = 1 + (int)((start.LatestS - start.EarliestS) / StartStepS);
        int reach = layout.Tones * layout.PilotsPerSlot == 1 ? 0 : starts > MostStarts / BankReach ? BankReach / 2 : BankReach;
        double firstS = Math.Max(start.EarliestS, start.LikeliestS - (MostStarts / 2 * StartStepS));
        var points = new List<NpuschLock>();
        for (double startS = firstS; startS <= Math.Min(start.LatestS, firstS + (MostStarts * StartStepS)); startS += StartStepS)
        {
            int slots = SlotsFrom(startS);
            for (int step = -reach; step <= reach && slots >= layout.SlotsPerUnit * 3 / 4 && slots >= 2; step++)
            {
                var bank = BankAt(roughToneHz + (step * BankStepHz));
                var all = Demodulate(bank, startS, slots, rotations, 0);
                double ofData = layout.Tones > 1 ? FourthPowerEvidence(all) : 0;
                foreach (var fit in search.Fit(all))
                {
                    points.Add(new(recording, shape, band.CentreHz, startS, bank.ToneHz, fit) { Evidence = fit.Evidence - fit.Penalty + ofData });
                }
            }
        }

        return Distinct(points, KeptPoints, 1.5 * StartStepS, 1.5 * BankStepHz);
    }

    // The best, leaving out the neighbours of better ones.
    private static List<NpuschLock> Distinct(IEnumerable<NpuschLock> locks, int most, double nearS, double nearHz)
    {
        var kept = new List<NpuschLock>();
        foreach (var next in locks.OrderByDescending(next => next.Evidence).TakeWhile(_ => kept.Count < most))
        {
            bool IsNeighbour(NpuschLock better) => better.Shape == next.Shape && Math.Abs(better.StartS - next.StartS) < nearS
                && Math.Abs(better.ToneHz - next.ToneHz) < nearHz
                && Math.Abs(Math.IEEERemainder(better.Pilots.SlotTurns - next.Pilots.SlotTurns, 1)) < 0.1;
            kept.AddRange(kept.Exists(IsNeighbour) ? [] : [next]);
        }

        return kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FourthPowerEvidence(ReadOnlySpan<Iq> all)
    {
        int tones = allocation.Tones;
        var symbols = despread.Take(all.Length);
        var sums = fourthPowers.TakeCleared(all.Length / tones);
        TransformPrecoder.Despread(tones, all, symbols);
        double energy = 0;
        for (int symbol = 0; symbol < sums.Length; symbol++)
        {
            foreach (var value in allocation.IsPilot(symbol % Symbols) ? [] : symbols.Slice(symbol * tones, tones))
            {
                var unit = value * (float)(1 / Math.Sqrt(noisePower));
                var fourth = unit * unit * unit * unit * (1 / (unit.Power + 1e-9f));
                sums[symbol] += fourth;
                energy += fourth.Power;
            }
        }

        return energy > 0 ? peak.Of(sums).Power / energy : 0;
    }

    private List<NpuschLock> Best(List<NpuschLock> points, NpuschConfig[] shapes)
    {
        var tried = from point in points
                    from shape in shapes
                    let atPoint = point with { Shape = shape, Slots = SlotsFrom(point.StartS) }
                    from best in Frequencies(atPoint).Select(hz => Rated(atPoint with { ToneHz = hz })).OrderByDescending(each => each.Evidence)
                        .Take(2)
                    select best;
        var likely = Distinct(tried, RefinedLocks, 1.5 * StartStepS, BankStepHz);
        return Distinct(likely.Where(each => each.Evidence > likely[0].Evidence / 2).Select(Refined), RefinedLocks, StartStepS, BankStepHz);
    }

    // Pilots show the frequency only modulo the slot rate.
    private IEnumerable<double> Frequencies(NpuschLock point)
    {
        var layout = point.Layout;
        double reachHz = (layout.Tones * layout.PilotsPerSlot == 1 ? BankReach + 0.5 : 2.5) * BankStepHz;
        bool isNarrow = layout.Config.SpacingHz < 15_000;
        double stepHz = isNarrow ? NarrowStepHz : 1 / slotS;
        double fittingHz = isNarrow ? point.ToneHz : band.CentreHz + ((point.Pilots.SlotTurns + NpuschLock.FallbackTurns(layout)) / slotS);
        int first = (int)Math.Ceiling((point.ToneHz - reachHz - fittingHz) / stepHz);
        return Enumerable.Range(first, (int)Math.Floor((point.ToneHz + reachHz - fittingHz) / stepHz) - first + 1)
            .Select(i => fittingHz + (i * stepHz));
    }

    private NpuschLock Refined(NpuschLock rough)
    {
        bool isNarrow = rough.Shape.SpacingHz < 15_000;
        var best = rough;
        NpuschLock Turned(double turns) => best with
        {
            Pilots = best.Pilots with { SlotTurns = best.Pilots.SlotTurns + turns },
            ToneHz = best.ToneHz + (isNarrow ? 0 : turns / slotS),
        };
        foreach (double scale in (double[])[1, 0.3])
        {
            best = best with { StartS = Peak.Near(best.StartS, startS => Rated(best with { StartS = startS }).Evidence, scale * StartStepS / 2) };
            best = Turned(Peak.Near(0, turns => Rated(Turned(turns)).Evidence, scale * 0.1 / best.Slots));
            if (isNarrow)
            {
                best = best with { ToneHz = Peak.Near(best.ToneHz, hz => Rated(best with { ToneHz = hz }).Evidence, scale * NarrowStepHz / 2) };
            }
        }

        best = Rated(best);
        return best.Evidence > rough.Evidence ? best : rough;
    }

    // The gain is that of the pilots, moved once towards the data's soft decisions.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private NpuschLock Rated(NpuschLock tried)
    {
        var (layout, bank, pattern) = (tried.Layout, BankAt(tried.ToneHz), tried.Pilots.Pattern);
        var all = Demodulate(bank, tried.StartS, tried.Slots, NpuschLock.Rotations(layout, tried.ToneHz - bank.ToneHz), tried.Pilots.SlotTurns);
        var data = despread.Take(tried.Slots * layout.DataPerSlot * layout.Tones);
        int beforePilots = layout.FirstPilot * layout.Tones, pilotValues = layout.PilotsPerSlot * layout.Tones;
        Iq ofPilots = default;
        for (int slot = 0, at = 0; slot < tried.Slots; slot++, at += SlotValues - pilotValues)
        {
            var ofSlot = all.Slice(slot * SlotValues, SlotValues);
            ofPilots += pattern.Correlate(layout, slot, ofSlot);
            TransformPrecoder.Despread(layout.Tones, ofSlot[..beforePilots], data[at..]);
            TransformPrecoder.Despread(layout.Tones, ofSlot[(beforePilots + pilotValues)..], data[(at + beforePilots)..]);
        }

        var gain = ofPilots * (1f / (tried.Slots * pilotValues));
        if (gain.Power < 1e-6 * noisePower)
        {
            return tried with { Evidence = double.NegativeInfinity };
        }

        var (soft, inverse, sum) =
            (new SoftDecisions(layout.Modulation, (float)(gain.Power / noisePower)), gain.Conjugate() * (1 / gain.Power), ofPilots);
        foreach (var value in data)
        {
            sum += value * soft.Mean(value * inverse).Conjugate();
        }

        gain = sum * (1f / all.Length);
        (soft, inverse) = (new SoftDecisions(layout.Modulation, (float)(gain.Power / noisePower)), gain.Conjugate() * (1 / gain.Power));
        double evidence = ((2 * (ofPilots * gain.Conjugate()).I) - (gain.Power * tried.Slots * pilotValues)) / noisePower;
        foreach (var value in data)
        {
            evidence += soft.Evidence(value * inverse);
        }

        return tried with { Evidence = evidence - tried.Pilots.Penalty, Gain = gain, TonePower = IqMath.Energy(all) / all.Length };
    }
}
