using NbIotConformance.Captures;
using NbIotConformance.Captures.Inspection;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Captures.Tuning;

namespace NbIotConformance.Measurements.Search;

/// <summary>A tuning under which a burst's known symbols fit, and where it then starts.</summary>
internal readonly record struct TuningGuess(CarrierTuning Tuning, double StartSample, bool IsSignificant);

/// <summary>Guesses a capture's true rate, carrier offset and mirroring from the length and frequency of the bursts seen in it.</summary>
internal sealed class TuningSearch(BurstSearch search, Capture capture, CarrierTuning given)
{
    private const int ExcerptRateHz = 480_000;
    private const int MostBursts = 12;
    private const int FitsPerTry = 9;
    private const double MarginS = 2e-3;

    // The signal that it will scan over all its tries, which bounds its time.
    private const double BudgetS = 120;

    // The rates that SDRs and instruments are usually set to.
    private static readonly double[] UsualRatesHz =
    [
        .. SampleRates.All,
        .. ((double[])[
            0.192, 0.2, 0.25, 0.256, 0.3, 0.32, 0.384, 0.4, 0.5, 0.512, 0.6, 0.64, 0.768, 0.8, 0.9, 1, 1.024, 1.2, 1.25, 1.28, 1.4, 1.44, 1.5, 1.536,
            1.6, 1.8, 2, 2.048, 2.4, 2.5, 2.56, 2.88, 3, 3.2, 4, 5, 5.76, 6, 6.25, 8, 10, 11.52, 12.5, 16,
            20, 23.04, 25, 32, 40, 50, 56, 61.44, 100, 122.88,
        ]).Select(mhz => Math.Round(mhz * 1e6)),
    ];

    private double spentS;

    private KnownSignal Signal => search.Signal;

    /// <summary>Likelier guesses come first. A guess is only a fit: the caller confirms it by decoding.</summary>
    /// <param name="seen">The bursts to try, in order of preference.</param>
    public IEnumerable<TuningGuess> Guesses(IEnumerable<SeenBurst> seen)
    {
        var tries =
            from burst in seen
            from rateHz in UsualRatesHz.Prepend(capture.SampleRateHz).Distinct()
            let isStated = rateHz == capture.SampleRateHz
            let misfit = LengthMisfit(burst, rateHz)
            where (isStated || misfit < 1) && HasWidth(burst, rateHz)
            orderby misfit < 1 ? (isStated ? 0 : 1) : 2
            select (burst, rateHz);
        return tries.Take(4 * MostBursts).TakeWhile(_ => spentS < BudgetS).SelectMany(attempt => Try(attempt.burst, attempt.rateHz));
    }

    // In units of what the measurement of a length is good to. A burst with gaps is seen as its first unbroken run.
    private double LengthMisfit(SeenBurst burst, double rateHz)
    {
        const int ShortestGapTs = 16_384;
        var symbols = Signal.Outline.Symbols;
        int last = 0;
        while (last + 1 < symbols.Length && symbols[last + 1].StartTs - symbols[last].StartTs - symbols[last].LengthTs < ShortestGapTs)
        {
            last++;
        }

        double runS = (double)(symbols[last].StartTs + symbols[last].LengthTs) / Phy.BasicTime.TsPerSecond;
        return ((double[])[runS, Signal.DurationS]).Min(lengthS => Math.Abs((burst.Samples / rateHz) - lengthS) / ((0.01 * lengthS) + 0.1e-3));
    }

    private bool HasWidth(SeenBurst burst, double rateHz)
    {
        const double ResolutionHz = 15_000;
        double scale = rateHz / capture.SampleRateHz;
        double expectedHz = Signal.BandTones * Signal.SpacingHz;
        return burst.BandwidthHz * scale < (2 * expectedHz) + (ResolutionHz * scale) && (burst.BandwidthHz + ResolutionHz) * scale > expectedHz / 2;
    }

    // A strong burst also fits in part where it does not belong, so the guesses that explain the most of it come first.
    // A mirror must explain clearly more, since some waveforms are their own mirror image.
    private IEnumerable<TuningGuess> Try(SeenBurst burst, double rateHz) => Try(burst, rateHz, given.Mirrored)
        .Concat(Try(burst, rateHz, !given.Mirrored).Select(found => found with { Energy = 0.95 * found.Energy }))
        .OrderByDescending(found => found.Energy).Select(found => found.Guess);

    private List<(TuningGuess Guess, double Energy)> Try(SeenBurst burst, double rateHz, bool mirrored)
    {
        double seenHz = burst.FrequencyHz * rateHz / capture.SampleRateHz * (mirrored ? -1 : 1);
        var rough = new CarrierTuning(rateHz, seenHz - CentreOfBandHz(seenHz), mirrored);
        double firstSample = burst.StartSample - (MarginS * rateHz), step = rateHz / ExcerptRateHz;
        var samples = new Iq[capture.Antennas * (int)((Signal.KnownS + (2 * MarginS)) * ExcerptRateHz)];
        new CarrierExtractor(capture, rough, ExcerptRateHz).Extract(firstSample, samples);
        using var excerpt = Capture.Of(capture.Name, Waveform.Of(samples, capture.Antennas, ExcerptRateHz));

        long end = (long)((Signal.DurationS + (2 * MarginS)) * ExcerptRateHz);
        var shifts = ShiftsHz().Select(shiftHz => new CarrierTuning(ExcerptRateHz, shiftHz)).ToList();
        spentS += (shifts.Count + (4 * FitsPerTry)) * capture.Antennas * (Signal.KnownS + (2 * MarginS));
        return shifts.SelectMany(shift => search.Scan(excerpt, shift, 0, end).Take(1).Select(candidate => (shift, candidate)))
            .OrderByDescending(found => found.candidate.Score).Take(FitsPerTry)
            .Select(found => Settle(excerpt, found.shift, found.candidate))
            .Select(found => (Guess(found.Shift.CarrierOffsetHz, found.Fit), found.Fit.Energy))
            .ToList();

        TuningGuess Guess(double shiftHz, BurstFit fit) => new(
            rough with { CarrierOffsetHz = rough.CarrierOffsetHz + shiftHz + fit.FrequencyOffsetHz },
            firstSample + (fit.StartSample * step),
            search.IsSignificant(fit, 2 * MarginS * shifts.Count * MostBursts));
    }

    // A fit follows an offset from symbol to symbol but not within one. A symbol group is long enough for that to matter, so it is fitted again.
    private (CarrierTuning Shift, BurstFit Fit) Settle(Capture excerpt, CarrierTuning shift, Candidate candidate)
    {
        var fit = search.Fit(excerpt, shift, candidate);
        var closer = shift with { CarrierOffsetHz = shift.CarrierOffsetHz + fit.FrequencyOffsetHz };
        return Signal.Hops ? (closer, search.Fit(excerpt, closer, candidate)) : (shift, fit);
    }

    // A preamble fits every hop band of its resource alike, so the band that needs the least correction is taken.
    private double CentreOfBandHz(double seenHz)
    {
        int band = Signal.BandTones;
        return Enumerable.Range(0, Signal.Tones / band).Select(index => (Signal.LowestTone + ((index + 0.5) * band)) * Signal.SpacingHz)
            .MinBy(centreHz => Math.Abs(seenHz - centreHz - given.CarrierOffsetHz));
    }

    // Known symbols show a frequency only modulo their own rate, so each alias within the error of a burst's centre is tried.
    private IEnumerable<double> ShiftsHz()
    {
        double stepHz = (Signal.Hops ? 0.7 : 1) / Signal.PeriodS;
        double errorHz = Signal.Hops ? 12_000 : Signal.Tones == 1 ? Math.Min(4000, Signal.SpacingHz / 2.0) : 2000 * (Signal.Tones + 2);
        int steps = (int)Math.Ceiling(errorHz / stepHz);
        return Enumerable.Range(-steps, (2 * steps) + 1).Select(index => index * stepHz);
    }
}
