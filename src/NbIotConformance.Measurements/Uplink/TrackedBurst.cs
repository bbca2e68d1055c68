using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>The demodulated slots of one NPUSCH burst, and how well a known grid explains them.</summary>
internal sealed class TrackedBurst(NpuschLock start, NpuschTracker tracker, int slots)
{
    /// <summary>A hypothesis that is this much less likely than the best, as a logarithm, is dropped: once in a million times it is true.</summary>
    public const double Margin = 14;

    private const int Symbols = NpuschLayout.SymbolsPerSlot;

    // Hypotheses are compared at no higher SNR than this, so that a poor transmitter's distortion does not count as evidence.
    private const double HighestSnr = 8;

    // Each part holds this much energy over the noise, and whole resource units.
    private const double PartEnergy = 150;

    // A filter in the transmitter can tilt the phase within a slot by as much as this frequency does.
    private const double TiltHz = 3;

    private readonly Iq[] values = tracker.Values[..(slots * Symbols * start.Layout.Tones)].ToArray();

    public NpuschLock Lock => start;

    public int Slots => slots;

    public double Snr => tracker.Snr;

    public double ComparingSnr => Math.Min(HighestSnr, Snr);

    public bool IsSurrounded => tracker.Extent.IsSurrounded(slots);

    private int Tones => start.Layout.Tones;

    private int SlotValues => Symbols * Tones;

    public ReadOnlySpan<Iq> Slot(int slot) => values.AsSpan(slot * SlotValues, SlotValues);

    /// <summary>Takes out a gain for each tone, such as a filter's droop, as far as the soft decisions show it above the noise.</summary>
    public void Equalise()
    {
        const double UsualDeviation = 0.1;
        const int MostSlots = 256;
        var (layout, soft) = (start.Layout, new SoftDecisions(start.Layout.Modulation, (float)Math.Min(Snr, 30)));
        Iq[] symbols = new Iq[Tones], expected = new Iq[Tones], sums = new Iq[Tones];
        var energies = new double[Tones];
        for (int symbol = 0; Tones > 1 && Snr > HighestSnr && symbol < Math.Min(slots, MostSlots) * Symbols; symbol++)
        {
            var received = values.AsSpan(symbol * Tones, Tones);
            TransformPrecoder.Despread(Tones, received, symbols);
            TransformPrecoder.Spread(Tones, Array.ConvertAll(symbols, soft.Mean), expected);
            for (int m = 0; m < Tones && !layout.IsPilot(symbol % Symbols); m++)
            {
                sums[m] += (received[m] - expected[m]) * expected[m].Conjugate();
                energies[m] += expected[m].Power;
            }
        }

        var gains = sums.Zip(energies, (sum, energy) => new Iq(1, 0) + (sum * (float)(1 / (energy + (1 / (Snr * UsualDeviation * UsualDeviation))))))
            .ToArray();
        for (int i = 0; i < values.Length; i++)
        {
            values[i] *= gains[i % Tones].Conjugate() * (1 / gains[i % Tones].Power);
        }
    }

    /// <summary>For each part of the burst, the gain of a grid's data in it. All have magnitude 1 if the grid is the one that was sent.</summary>
    public Iq[] DataGains(ReadOnlySpan<Iq> grid)
    {
        var layout = start.Layout;
        int partSlots = PartSlots(), parts = Math.Max(1, slots / partSlots);
        var (sums, energies) = (new Iq[parts], new float[parts]);
        for (int i = 0; i < values.Length; i++)
        {
            if (!layout.IsPilot(i / Tones % Symbols))
            {
                int part = Math.Min(parts - 1, i / SlotValues / partSlots);
                sums[part] += values[i] * grid[i].Conjugate();
                energies[part] += grid[i].Power;
            }
        }

        return [.. sums.Zip(energies, (sum, energy) => sum * (1 / energy))];
    }

    /// <summary>The mean gain of a grid's pilots, at the phases that its data has.</summary>
    public double PilotGain(ReadOnlySpan<Iq> grid, Iq[] dataGains)
    {
        var layout = start.Layout;
        int partSlots = PartSlots(), length = layout.PilotsPerSlot * Tones;
        double sum = 0;
        for (int slot = 0, at = layout.FirstPilot * Tones; slot < slots; slot++, at += SlotValues)
        {
            var gain = dataGains[Math.Min(dataGains.Length - 1, slot / partSlots)];
            sum += (IqMath.Correlate(values.AsSpan(at, length), grid[at..]) * gain.Conjugate()).I / Math.Sqrt(gain.Power);
        }

        return sum / (slots * length);
    }

    /// <summary>The first tones that fit, each with its carrier.</summary>
    /// <param name="grid">What was sent.</param>
    /// <param name="extraTurns">How much further the phase advances in each slot than was tracked.</param>
    public List<(int FirstTone, double CarrierHz)> Places(ReadOnlySpan<Iq> grid, double extraTurns = 0)
    {
        var shape = start.Shape;
        double slotTurns = tracker.SlotTurns(slots) + extraTurns;
        var (tiltHz, deviationHz) = Tilt(grid);
        double roughHz = start.ToneHz + tiltHz;
        int carrierTones = NbIotCarrier.WidthHz / shape.SpacingHz;
        var places = (Tones > 1 ? [shape.FirstTone] : Enumerable.Range(0, carrierTones)).Select(tone =>
        {
            double fittingHz =
                start.CentreHz + ((slotTurns + NpuschLock.FallbackTurns(new NpuschLayout(shape with { FirstTone = tone }))) / start.SlotS);
            double errorHz = Math.IEEERemainder(fittingHz - roughHz, 1 / start.SlotS);
            double carrierHz = roughHz + errorHz - ((tone - (carrierTones / 2) + 0.5) * shape.SpacingHz);
            return (Tone: tone, CarrierHz: carrierHz, Misfit: Math.Pow(errorHz / double.Hypot(deviationHz, TiltHz), 2) / 2);
        }).ToList();

        // At 3.75 kHz the guard sets the phase back by an amount that shows the tone.
        double least = places.Min(place => place.Misfit);
        return [.. places.Where(place => place.Misfit <= least + Margin).Select(place => (place.Tone, place.CarrierHz))];
    }

    // The frequency that is left within the slots, and its standard deviation.
    private (double Hz, double DeviationHz) Tilt(ReadOnlySpan<Iq> grid)
    {
        var layout = start.Layout;
        double sum = 0, spread = 0;
        var gains = DataGains(grid);
        int used = Math.Min(slots, layout.SlotsBetweenGaps), partSlots = PartSlots();
        for (int i = 0; i < used * SlotValues; i++)
        {
            double timeS =
                (double)(layout.UsefulStartTs(i / Tones % Symbols) - layout.UsefulStartTs(ToneBank.ReferenceSymbol)) / BasicTime.TsPerSecond;
            var gain = gains[Math.Min(gains.Length - 1, i / SlotValues / partSlots)];
            sum += timeS * (values[i] * (grid[i] * gain).Conjugate()).Q / gain.Power;
            spread += timeS * timeS;
        }

        return (sum / spread / Math.Tau, 1 / Math.Sqrt(2 * Snr * spread) / Math.Tau);
    }

    private int PartSlots()
    {
        var layout = start.Layout;
        return layout.SlotsPerUnit * (int)Math.Ceiling(PartEnergy / (Snr * layout.SlotsPerUnit * layout.DataPerSlot * Tones));
    }
}
