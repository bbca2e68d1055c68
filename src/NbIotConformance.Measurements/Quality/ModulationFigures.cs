using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Measurements.Quality;

/// <summary>The figures of TS 36.101 V19.6.0 6.5.1F and 6.5.2F. An average runs on from burst to burst, and the worst one counts.</summary>
public static class ModulationFigures
{
    /// <summary>How far from the carrier a frequency measurement needs a flat band.</summary>
    public const double FrequencyWidthHz = 100_000;

    private static DeviceLimits Limits => DeviceLimits.Standard;

    public static Figure EvmPercent(DeviceBursts bursts)
    {
        var first = bursts.All[0];
        int needed = first.IsPreamble ? Limits.EvmPreambles : Limits.EvmToneSlots;
        var positions = Enumerable.Range(0, first.Slots[0].Data.Count).Select(position => Error(bursts, slot => slot.Data[position], needed));
        return InPercent(Figure.Highest(positions), bursts);
    }

    public static Figure DmrsEvmPercent(DeviceBursts bursts) =>
        InPercent(Error(bursts, slot => slot.Pilots, Limits.DmrsPeriods * Limits.EvmToneSlots), bursts);

    /// <summary>Without its sign.</summary>
    public static Figure FrequencyErrorHz(DeviceBursts bursts)
    {
        var (periods, heldShare) = Periods(bursts, Limits.FrequencyToneSlots);
        double failReach = Figure.FailReach(2 * periods.Count);
        var figure = Figure.Highest(periods.Select(period =>
        {
            double errorHz = Math.Abs(Mean(period, part => part.Slot.FrequencyHz));
            double deviationHz = Math.Sqrt(Mean(period, FrequencyVariance) / period.Count);
            return new Figure(errorHz, Math.Max(0, errorHz - (failReach * deviationHz)), errorHz + (Figure.PassReach * deviationHz));
        }));
        return Through(bursts, heldShare < 1 ? figure.Undecided(Obstacles.Short) with { HeldShare = heldShare } : figure, FrequencyWidthHz);
    }

    /// <summary>Of the worst slot.</summary>
    public static Figure LeakageDbc(DeviceBursts bursts)
    {
        double failReach = Figure.FailReach(bursts.All.Sum(burst => burst.Slots.Count));
        return Figure.Highest(bursts.All.Select(burst => Figure.Highest(burst.Slots.Select(slot => Leakage(burst, slot, failReach)))
            .Relaxed(Limits.LeakageDbc(bursts.PowerDbmOf(burst)) - Limits.LeakageDbc(bursts.PowerDbm))
            .Through(burst.Recorder, RecorderLimits.NearWidthHz))).Map(DeviceBursts.Db);
    }

    /// <summary>How far the worst tone of the worst slot lies under its limit. At least one burst must leave a tone free.</summary>
    public static Figure InBandMarginDb(DeviceBursts bursts)
    {
        double failReach = Figure.FailReach(bursts.All.Sum(burst => burst.Slots.Sum(slot => slot.TonePowers.Count)));
        var each = bursts.All.Where(burst => burst.Sent.Ideal.OccupiedHz < NbIotCarrier.WidthHz)
            .Select(burst => Figure.Highest(Emissions(bursts, burst, failReach)).Through(burst.Recorder, RecorderLimits.NearWidthHz));
        return Figure.Highest(each).Map(overLimit => -DeviceBursts.Db(overLimit));
    }

    private static Figure InPercent(Figure squared, DeviceBursts bursts) =>
        Through(bursts, squared.Map(error => 100 * Math.Sqrt(error)), RecorderLimits.NearWidthHz);

    private static Figure Through(DeviceBursts bursts, Figure figure, double neededHz) =>
        bursts.All.Aggregate(figure, (sofar, burst) => sofar.Through(burst.Recorder, neededHz));

    private static double Mean(List<Part> period, Func<Part, double> value) =>
        period.Sum(part => part.Tones * value(part)) / period.Sum(part => part.Tones);

    // Runs of slots whose tones add up to the average's length. A last run ends with the last slot, so that none is left out.
    private static (List<List<Part>> Periods, double HeldShare) Periods(DeviceBursts bursts, int needed)
    {
        List<Part> parts = [.. bursts.All.SelectMany(burst => burst.Slots.Select(slot => new Part(burst, slot)))];
        List<List<Part>> periods = [[]];
        int held = 0;
        foreach (var part in parts)
        {
            if (held >= needed)
            {
                periods.Add([]);
                held = 0;
            }

            periods[^1].Add(part);
            held += part.Tones;
        }

        for (int i = parts.Count - periods[^1].Count - 1; held < needed && i >= 0; i--)
        {
            periods[^1].Add(parts[i]);
            held += parts[i].Tones;
        }

        return (periods, Math.Min(1, (double)held / needed));
    }

    private static Figure Error(DeviceBursts bursts, Func<SlotQuality, VectorError> errorOf, int needed)
    {
        var (periods, heldShare) = Periods(bursts, needed);
        double failReach = Figure.FailReach(periods.Count);
        var figure = Figure.Highest(periods.Select(period => Figure.OfPower(
            Mean(period, part => errorOf(part.Slot).Squared),
            Mean(period, NoiseError),
            Math.Max(1, period.Sum(part => errorOf(part.Slot).Values)),
            failReach)));

        // A short capture fails only if no slots that might follow could mend the average.
        return heldShare < 1 ? figure with { Best = figure.Best * heldShare, Worst = null, Obstacles = Obstacles.Short, HeldShare = heldShare }
            : figure;
    }

    private static double NoiseDensity(BurstQuality burst) => burst.NoiseDensity * burst.Recorder.NoiseMargin(burst.Sent.Ideal.OccupiedHz);

    // Each tone's equaliser divides by an estimate from seven noisy symbols, so in strong noise the error grows faster than the noise.
    private static double NoiseError(Part part)
    {
        double noise = NoiseDensity(part.Burst) * part.Burst.Sent.Ideal.OccupiedHz / part.Slot.SignalPower;
        return double.MinNumber(noise * (1 + (4 * noise)), 1e6);
    }

    // The Cramer-Rao bound for one slot, 6 / ((2 pi T)^2 E / N0).
    private static double FrequencyVariance(Part part) =>
        6 * NoiseDensity(part.Burst) / (Math.Pow(Math.Tau * part.Slot.DurationS, 2) * part.Slot.SignalPower * part.Slot.DurationS);

    private static Figure Leakage(BurstQuality burst, SlotQuality slot, double failReach)
    {
        // A tone beside the carrier can be so like a constant that the fit doubles the noise.
        double widthHz = burst.Sent.Ideal.SpacingHz, density = burst.Recorder.Noise(-widthHz, widthHz) / (2 * widthHz);
        double noise = 2 * density * burst.Recorder.NoiseMargin(2 * widthHz) / slot.DurationS;
        var figure = Figure.OfPower(slot.LeakagePower, noise, 1, failReach);

        // The constant that was taken out as the recorder's may be the device's, as far as it lies on the carrier.
        double dcAmplitude = Math.Sqrt(burst.Recorder.Dc.Power) / Math.Max(1, Math.PI * Math.Abs(burst.Sent.Tuning.CarrierOffsetHz) * slot.DurationS);
        bool dcMatters = dcAmplitude * dcAmplitude > figure.Worst / 100;
        figure = figure with { Worst = Math.Pow(Math.Sqrt(figure.Worst!.Value) + dcAmplitude, 2), Obstacles = dcMatters ? Obstacles.Dc : default };
        return figure.Map(power => power / slot.SignalPower);
    }

    // For each free tone, the power of its worst slot over the limit.
    private static IEnumerable<Figure> Emissions(DeviceBursts bursts, BurstQuality burst, double failReach)
    {
        var ideal = burst.Sent.Ideal;
        int carrierTones = NbIotCarrier.WidthHz / ideal.SpacingHz, firstTone = ideal.Symbols[0].LowestTone + (carrierTones / 2);
        var limitsDb = Limits.InBandDb(carrierTones, firstTone, ideal.Tones, bursts.EvmLimitPercent, bursts.PowerDbmOf(burst));
        var allocated = burst.Slots.Select(slot => (double)slot.TonePowers.Skip(firstTone).Take(ideal.Tones).Average()).ToList();
        foreach (int tone in Enumerable.Range(0, carrierTones).Where(tone => double.IsFinite(limitsDb[tone])))
        {
            double lowHz = (tone - (carrierTones / 2)) * ideal.SpacingHz;
            double noise = burst.Recorder.Noise(lowHz, lowHz + ideal.SpacingHz) * burst.Recorder.NoiseMargin(ideal.SpacingHz);
            int worst = Enumerable.Range(0, allocated.Count).MaxBy(slot => burst.Slots[slot].TonePowers[tone] / allocated[slot]);
            double limit = allocated[worst] * Decibels.ToPower(limitsDb[tone]);
            var figure = Figure.OfPower(burst.Slots[worst].TonePowers[tone], noise, ModulationMeter.SymbolsPerSlot, failReach);
            yield return figure.Map(power => power / limit) with { Place = tone };
        }
    }

    private readonly record struct Part(BurstQuality Burst, SlotQuality Slot)
    {
        public int Tones => Burst.Sent.Ideal.Tones;
    }
}
