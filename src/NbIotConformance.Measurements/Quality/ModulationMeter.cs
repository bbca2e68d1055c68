using System.Numerics;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Measurements.Quality;

/// <summary>The mean squared error of some symbols, over the nominal power of the constellation.</summary>
/// <param name="Squared">The square of the EVM.</param>
/// <param name="Values">How many complex values it is the mean of.</param>
public readonly record struct VectorError(double Squared, int Values);

/// <summary>What one slot, or one repetition of a preamble, shows of a transmitter's modulation.</summary>
/// <param name="TimeS">Its start, from the burst's.</param>
/// <param name="DurationS">Without a guard.</param>
/// <param name="SignalPower">In the capture's own units, as all powers here.</param>
public sealed record SlotQuality(double TimeS, double DurationS, double SignalPower)
{
    public required double FrequencyHz { get; init; }

    public required double DelayS { get; init; }

    public required double LeakagePower { get; init; }

    /// <summary>At each position of the FFT window.</summary>
    public required IReadOnlyList<VectorError> Data { get; init; }

    public VectorError Pilots { get; init; }

    /// <summary>The mean power on each tone of the carrier. It is empty for a preamble.</summary>
    public IReadOnlyList<float> TonePowers { get; init; } = [];
}

/// <summary>Measures EVM, leakage, frequency and in-band emissions slot by slot, as TS 36.101 V19.6.0 Annex F does.</summary>
internal sealed class ModulationMeter
{
    public const int SymbolsPerSlot = 7;

    private const int GroupsPerPreamble = 4, MostPoints = 600;
    private const int TsPerSample = WaveformFitter.TsPerSample;

    // Where there is no signal the equaliser divides by nothing.
    private const double LargestError = 100;

    private readonly Burst ideal;
    private readonly WaveformFitter fitter;
    private readonly HashSet<long> edgesTs;
    private readonly Iq[][] tones;
    private readonly List<Iq> points = [];

    public ModulationMeter(SentBurst sent, Iq dc)
    {
        (ideal, fitter) = (sent.Ideal, new WaveformFitter(sent, dc));
        edgesTs = [.. ideal.OnTimes().SelectMany(on => (long[])[on.StartTs, on.EndTs])];
        tones = new Iq[NbIotCarrier.WidthHz / ideal.SpacingHz][];
    }

    /// <summary>The first equalised data symbols, scaled to a mean power of 1. A single tone keeps its rotation by pi/2 or pi/4.</summary>
    public IReadOnlyList<Iq> Constellation => points;

    private int FftSize => WaveformFitter.RateHz / ideal.SpacingHz;

    /// <summary>Leaves out the slots that a satellite's segment gap cuts into.</summary>
    public IEnumerable<SlotQuality> Slots() => Enumerable.Range(0, ideal.Symbols.Length / SymbolsPerSlot)
        .Select(slot => slot * SymbolsPerSlot).Where(first => !ideal.Symbols[first].IsSilent).Select(MeasureSlot);

    /// <summary>None for a format without an EVM requirement.</summary>
    public IEnumerable<SlotQuality> Preambles() => DeviceLimits.Standard.PreambleWindow(ideal.Symbols[0]) is { } window
        ? Enumerable.Range(0, ideal.Symbols.Length / GroupsPerPreamble).Select(preamble => MeasurePreamble(preamble * GroupsPerPreamble, window))
        : [];

    private static VectorError Mean(double sum, int symbols, int tones) =>
        new(symbols == 0 ? 0 : double.MinNumber(sum / symbols, LargestError), symbols * tones);

    private SlotQuality Describe(int first, FittedStretch fit, params VectorError[] data) =>
        new((double)ideal.Symbols[first].StartTs / BasicTime.TsPerSecond, (double)fit.Samples.Length / WaveformFitter.RateHz, fit.SignalPower)
        {
            FrequencyHz = fit.FrequencyHz,
            DelayS = fit.DelaySamples / WaveformFitter.RateHz,
            LeakagePower = fit.LeakagePower,
            Data = data,
        };

    // One bin of the FFT whose window opens this many samples before the useful part, with the phase that it has at the useful part.
    private Iq Bin(FittedStretch fit, int usefulStart, int early, int k)
    {
        ref var tone = ref tones[k + (tones.Length / 2)];
        if (tone is null)
        {
            IqMath.FillTone(tone = new Iq[FftSize], (k + 0.5) / FftSize);
        }

        return IqMath.Correlate(tone, fit.Samples.AsSpan(usefulStart - early)).Conjugate()
            * Iq.FromTurns((k + 0.5) * early / FftSize) * (1f / FftSize);
    }

    private int UsefulStart(int first, int symbol) =>
        (int)(ideal.Symbols[symbol].StartTs + ideal.Symbols[symbol].PrefixTs - ideal.Symbols[first].StartTs) / TsPerSample;

    private SlotQuality MeasureSlot(int first)
    {
        var fit = fitter.Fit(first, SymbolsPerSlot);
        int lowest = ideal.Symbols[first].LowestTone + (tones.Length / 2);
        var received = new Iq[SymbolsPerSlot, tones.Length];
        var powers = new float[tones.Length];
        for (int l = 0; l < SymbolsPerSlot; l++)
        {
            // W is 1, so the window opens in the middle of the prefix.
            int early = ((ideal.Symbols[first + l].PrefixTs / TsPerSample) + 1) / 2;
            for (int tone = 0; tone < tones.Length; tone++)
            {
                received[l, tone] = Bin(fit, UsefulStart(first, first + l), early, tone - (tones.Length / 2));
                powers[tone] += received[l, tone].Power / SymbolsPerSlot;
            }
        }

        var equaliser = Enumerable.Range(0, ideal.Tones).Select(m => Equaliser(first, m, l => received[l, lowest + m])).ToArray();
        (double Sum, int Symbols) data = default, pilots = default;
        for (int l = 0; l < SymbolsPerSlot; l++)
        {
            // The transients of a transmission lie in its first and last symbols.
            var symbol = ideal.Symbols[first + l];
            if (edgesTs.Contains(symbol.StartTs) || edgesTs.Contains(symbol.StartTs + symbol.LengthTs))
            {
                continue;
            }

            // The IDFT is unitary, so the error has the same power on the tones.
            Iq[] equalised = [.. equaliser.Select((coefficient, m) => received[l, lowest + m] * coefficient)];
            double error = equalised.Zip(ideal.Amplitudes(first + l).ToArray(), (got, meant) => (double)(got - meant).Power).Sum();
            ref var total = ref symbol.IsPilot ? ref pilots : ref data;
            total = (total.Sum + error, total.Symbols + 1);
            KeepPoints(first + l, equalised);
        }

        return Describe(first, fit, Mean(data.Sum, data.Symbols, ideal.Tones)) with
        {
            Pilots = Mean(pilots.Sum, pilots.Symbols, ideal.Tones),
            TonePowers = powers,
        };
    }

    // F.3: from all seven symbols, data and pilots.
    private Iq Equaliser(int first, int tone, Func<int, Iq> received)
    {
        Complex product = default;
        double energy = 0;
        for (int l = 0; l < SymbolsPerSlot; l++)
        {
            var meant = ideal.Amplitudes(first + l)[tone];
            product += received(l) * meant.Conjugate();
            energy += meant.Power;
        }

        return energy > 1e-9 ? (Iq)(energy / product) : default;
    }

    private void KeepPoints(int index, Iq[] equalised)
    {
        var symbol = ideal.Symbols[index];
        for (int i = 0; i < equalised.Length && !symbol.IsPilot && points.Count < MostPoints; i++)
        {
            points.Add(equalised.Select((value, m) => value * Iq.FromTurns((double)i * m / equalised.Length)).Aggregate((sum, next) => sum + next)
                * Iq.FromTurns(ideal.Tones == 1 ? -ToneTurns(index) : 0));
        }
    }

    // The phase that a single tone has run through since its first symbol (TS 36.211 V19.3.0 10.1.5).
    private double ToneTurns(int index)
    {
        long elapsedTs = 0;
        for (int i = 1; i <= index; i++)
        {
            elapsedTs += ideal.Symbols[i].LengthTs;
        }

        return (ideal.Symbols[index].LowestTone + 0.5) * ideal.SpacingHz * elapsedTs / BasicTime.TsPerSecond;
    }

    // F.5.F: the window of W samples is centred on the prefix, and the FFT starts at each of its ends in turn.
    private SlotQuality MeasurePreamble(int first, int window)
    {
        var fit = fitter.Fit(first, GroupsPerPreamble);
        int prefix = ideal.Symbols[first].PrefixTs / TsPerSample, centre = (prefix - 1) / 2;
        int low = centre - (window / 2) + (window % 2 == 0 ? 1 : 0), high = centre + (window / 2);
        return Describe(first, fit, PreambleError(first, fit, prefix - low), PreambleError(first, fit, prefix - high));
    }

    // There is no equaliser: one gain serves the whole preamble.
    private VectorError PreambleError(int first, FittedStretch fit, int early)
    {
        var values = new List<Iq>();
        for (int group = first; group < first + GroupsPerPreamble; group++)
        {
            var symbol = ideal.Symbols[group];
            for (int i = 0; i < (symbol.LengthTs - symbol.PrefixTs) / TsPerSample / FftSize; i++)
            {
                // The tone is unbroken, so each symbol is minus the one before.
                values.Add(Bin(fit, UsefulStart(first, group) + (i * FftSize), early, symbol.LowestTone) * (i % 2 == 0 ? 1 : -1));
            }
        }

        var gain = (Iq)(values.Aggregate(Complex.Zero, (sum, value) => sum + value.Conjugate()) / values.Sum(value => (double)value.Power));
        points.AddRange(values.Take(MostPoints - points.Count).Select(value => value * gain));
        return Mean(values.Sum(value => (double)((value * gain) - new Iq(1, 0)).Power), values.Count, 1);
    }
}
