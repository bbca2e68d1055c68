using MathNet.Numerics.Statistics;
using NbIotConformance.Captures.Inspection;
using NbIotConformance.Captures.Tuning;
using NbIotConformance.Measurements.Alignment;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Measurements.Quality;

/// <summary>All that is measured on one recorded burst.</summary>
public sealed class BurstQuality
{
    // A slot whose error is this large, beyond its noise, was not sent as its keys say. So were pilots this much worse than their data.
    private const double UnrelatedError = 0.6, UnrelatedShare = 0.05, WrongPilotError = 0.2, WrongPilotRatio = 4;

    /// <param name="sent">The burst.</param>
    /// <param name="mostSlots">Ends the measurement of the modulation early.</param>
    public BurstQuality(SentBurst sent, int mostSlots = int.MaxValue)
    {
        (Sent, IsPreamble, Recorder) = (sent, sent.IsPreamble, new RecorderLimits(sent));
        var meter = new ModulationMeter(sent, Recorder.Dc);
        Slots = [.. (IsPreamble ? meter.Preambles() : meter.Slots()).Take(mostSlots)];
        Constellation = meter.Constellation;
        Power = Recorder.Spectrum?.Power(-RecorderLimits.NearWidthHz, RecorderLimits.NearWidthHz) ?? 0;
        var (lowHz, highHz) = SentBurst.BandHz(sent.Ideal);
        NoiseDensity = Recorder.Noise(lowHz, highHz) / (highHz - lowHz);
    }

    public SentBurst Sent { get; }

    public bool IsPreamble { get; }

    public RecorderLimits Recorder { get; }

    public IReadOnlyList<SlotQuality> Slots { get; }

    /// <inheritdoc cref="ModulationMeter.Constellation"/>
    public IReadOnlyList<Iq> Constellation { get; }

    /// <summary>Within 200 kHz of the carrier.</summary>
    public double Power { get; }

    /// <summary>The recorder's noise in one hertz of the burst's own band.</summary>
    public double NoiseDensity { get; }

    /// <summary>In 180 kHz. Null where the capture does not show its noise.</summary>
    public double? SnrDb => Recorder.IsNoiseMeasured && NoiseDensity > 0
        ? Decibels.FromPower(Math.Max(1e-3, (Power - Recorder.Noise(-RecorderLimits.NearWidthHz, RecorderLimits.NearWidthHz))
            / (NoiseDensity * NbIotCarrier.WidthHz)))
        : null;

    /// <summary>Over all of its slots, at the worse position of the window.</summary>
    public double? EvmPercent => Slots.Count == 0 ? null
        : 100 * Math.Sqrt(Enumerable.Range(0, Slots[0].Data.Count).Max(position => Slots.Average(slot => slot.Data[position].Squared)));

    /// <summary>Null for a preamble.</summary>
    public double? DmrsEvmPercent => IsPreamble ? null : 100 * Math.Sqrt(Slots.Average(slot => slot.Pilots.Squared));

    /// <summary>The 99.9th percentile of the power over its mean, at 1.92 MHz and without gaps and guards.</summary>
    public double PaprDb()
    {
        const int MostSymbols = 20_000;
        var (extractor, powers) = (new CarrierExtractor(Sent.Capture, Sent.Tuning, WaveformFitter.RateHz), new PowerHistogram());
        var buffer = default(ScratchBuffer<Iq>);
        double energy = 0;
        foreach (var symbol in Sent.Ideal.Symbols.ToArray().Where(symbol => !symbol.IsSilent).Take(MostSymbols))
        {
            var samples = buffer.Take(symbol.LengthTs / WaveformFitter.TsPerSample);
            extractor.Extract(0, Sent.StartSample + (symbol.StartTs / WaveformFitter.TsPerSample * extractor.Step), Recorder.Dc, samples);
            energy += IqMath.Energy(samples);
            powers.Add(samples);
        }

        return Decibels.FromPower(powers.Quantile(LevelMeter.PaprShare) * powers.Count / energy);
    }

    /// <summary>Refuses a burst that is not the one that its keys describe, since its EVM would blame the device.</summary>
    /// <exception cref="AlignmentException">It is not.</exception>
    public void CheckKeys()
    {
        if (Slots.Count == 0)
        {
            return;
        }

        double noise = NoiseDensity * Sent.Ideal.OccupiedHz / Slots.Select(slot => slot.SignalPower).Quantile(0.9);
        var unrelated = Slots.Where(slot => slot.Data[0].Squared > UnrelatedError + (10 * noise)).ToList();
        double data = Slots.Average(slot => slot.Data[0].Squared), pilots = Slots.Average(slot => slot.Pilots.Squared);
        string? fault = pilots > WrongPilotError + (3 * noise) && pilots > WrongPilotRatio * data ? "has other pilots than its keys give"
            : unrelated.Count > UnrelatedShare * Slots.Count ? $"is not what its keys give, from {NumberText.General(1e3 * unrelated[0].TimeS)} ms on"
            : null;
        if (fault is not null)
        {
            throw new AlignmentException($"the burst at sample {Sent.StartSample} {fault}.", null, "Check the signal keys.");
        }
    }
}
