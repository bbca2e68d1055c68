using NbIotConformance.Captures.Inspection;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Measurements.Search;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Alignment;

/// <summary>
/// Tries the usual reasons why a recorded burst does not decode: a wrong start, a mirrored spectrum, a carrier offset and a wrong rate.
/// </summary>
/// <param name="locator">The capture and the signal.</param>
/// <param name="given">The tuning that failed.</param>
/// <param name="startSample">The start that the user gave, if any.</param>
/// <param name="end">The sample at which the chosen part of the capture ends.</param>
public sealed class CaptureDiagnosis(BurstLocator locator, CarrierTuning given, long? startSample, long end)
{
    // A blind search of each simple mistake covers this much either side of the start; energy detection covers the rest.
    private const double NearbyS = 1;

    // An offset this close to the given one, its negative or zero is the device's own error.
    private const double OwnErrorHz = 250;

    // The seen bursts whose spectrum is looked at again on a finer grid, and how far their start may be off.
    private const int FinerLooks = 3;
    private const double FinerReachS = 4e-3;

    // Of a preamble one subcarrier off, a fit holds at most (11/12)^2 of the energy.
    private const double ClearlyFuller = 1.15;

    private KnownSignal Known => locator.Search.Signal;

    /// <summary>The smallest change under which the reference receiver decodes the burst, or null if none was found.</summary>
    public Correction? Find()
    {
        // A strong single tone can be decoded from a sidelobe, so where its energy lies is asked before any other offset is guessed.
        var mirrored = given with { Mirrored = !given.Mirrored };
        CarrierTuning[] mistakes = [given, mirrored, Negated(mirrored), Negated(given)];
        var found = Mistuned().Concat(Nearby([given]).Take(1).Where(guess => guess.Tuning == given)).Concat(FromSeenBursts()).Concat(Nearby(mistakes))
            .Where(guess => guess.IsSignificant || Replies.FormOf(locator.Signal.Config).HasCrc)
            .SelectMany(Simplifications)
            .FirstOrDefault(locator.Decodes);
        return found is null ? null : new Correction(given, startSample, Fullest(Settled(found) ?? found));
    }

    /// <summary>The true offset, if a window's own is an alias of it.</summary>
    public Correction? FindAlias(RecordedWindow window) => Settled(window) is { } found ? new Correction(given, startSample, found) : null;

    /// <summary>Refuses a window whose frequency is an alias so far from the true one that no receiver could be expected to follow.</summary>
    /// <exception cref="AlignmentException">It is one.</exception>
    public void RefuseAlias(RecordedWindow window)
    {
        if (FindAlias(window) is { IsGross: true } alias)
        {
            const string Sidelobe = "the carrier offset is an alias, at which only a sidelobe of the burst lies.";
            throw new AlignmentException(Known.Hops ? "the case does not describe this capture." : Sidelobe, alias);
        }
    }

    private RecordedWindow? Settled(RecordedWindow window) => locator.Unaliased(window) is { } found
        ? Simplifications(new TuningGuess(found.Tuning, found.StartSample, IsSignificant: true)).FirstOrDefault(locator.Decodes)
        : null;

    // A preamble that is whole subcarriers off shares most of its hops with another, and can be read as that one.
    private RecordedWindow Fullest(RecordedWindow window)
    {
        double Energy(RecordedWindow at) => locator.MatchAt(at)?.Fit.Energy ?? 0;
        var seen = (Known.Hops ? FromSeenBursts() : []).Where(guess => guess.IsSignificant)
            .SelectMany(Simplifications).FirstOrDefault(locator.Decodes);
        return seen is not null && Math.Abs(seen.StartSample - window.StartSample) < window.BurstSamples / 2
            && Energy(seen) > ClearlyFuller * Energy(window)
            ? Settled(seen) ?? seen
            : window;
    }

    private static CarrierTuning Negated(CarrierTuning tuning) => tuning with { CarrierOffsetHz = -tuning.CarrierOffsetHz };

    private IEnumerable<TuningGuess> Mistuned()
    {
        if (startSample is { } start && locator.Unaliased(locator.WindowAt(given, start)) is { } found)
        {
            yield return new TuningGuess(found.Tuning, found.StartSample, IsSignificant: true);
        }
    }

    private IEnumerable<TuningGuess> Nearby(CarrierTuning[] tunings)
    {
        long reach = (long)(NearbyS * given.SampleRateHz), around = startSample ?? 0;
        long last = Math.Min(end, around + reach + (long)(Known.DurationS * given.SampleRateHz));
        return from tuning in tunings.Distinct()
               let found = locator.Locate(tuning, Math.Max(0, around - reach), last, startSample)
               where found is not null
               from shiftHz in found.Decodes ? [0] : Aliases(found.Match.Fit.FrequencyOffsetHz)
               let shifted = tuning with { CarrierOffsetHz = tuning.CarrierOffsetHz + shiftHz }
               select new TuningGuess(shifted, found.Match.Fit.StartSample, found.Match.IsSignificant);
    }

    // Only a CRC can tell one alias from another here.
    private IEnumerable<double> Aliases(double offsetHz) =>
        ((int[])(Replies.FormOf(locator.Signal.Config).HasCrc ? [0, 1, -1, 2, -2] : [0])).Select(alias => offsetHz + (alias / Known.PeriodS));

    private IEnumerable<TuningGuess> FromSeenBursts()
    {
        var seen = new CaptureSurvey(locator.Capture, 0, end)
            .Bursts.OrderBy(burst => startSample is { } start ? Math.Abs(burst.StartSample - start) : -burst.Power).ToList();
        var coarse = new TuningSearch(locator.Search, locator.Capture, given).Guesses(seen);

        // A short, wide burst may be seen in pieces, and one that fills the capture as part of the floor, so a finer spectrum is asked too.
        // Without a CRC to refute a guess on a sidelobe, that comes first.
        var fine = seen.Select(burst => burst.StartSample).Distinct().Take(Known.Hops ? 0 : FinerLooks).SelectMany(FromEnergy);
        foreach (var guess in Replies.FormOf(locator.Signal.Config).HasCrc ? coarse.Concat(fine) : fine.Concat(coarse))
        {
            yield return guess;
        }
    }

    // A mirror must explain clearly more, since some waveforms are their own mirror image.
    private IEnumerable<TuningGuess> FromEnergy(long roughStart)
    {
        long first = Math.Max(0, roughStart - (long)(FinerReachS * given.SampleRateHz));
        long last = Math.Min(end, roughStart + (long)((Known.DurationS + FinerReachS) * given.SampleRateHz));
        return from side in (CarrierTuning[])[given, given with { Mirrored = !given.Mirrored }]
               let offsetHz = new EnergyFinder(locator.Capture, Known, side, roughStart).StrongestOffsetHz
               from step in Enumerable.Range(-4, 9)
               let tuning = side with { CarrierOffsetHz = offsetHz + (step / Known.PeriodS) }
               from found in locator.Search.Find(locator.Capture, tuning, first, last).Take(2)
               let closer = tuning with { CarrierOffsetHz = tuning.CarrierOffsetHz + found.Fit.FrequencyOffsetHz }
               orderby found.Fit.Energy * (side == given ? 1 : 0.95) descending
               select new TuningGuess(closer, found.Fit.StartSample, found.IsSignificant);
    }

    // What the user gave is kept wherever it will do.
    private IEnumerable<RecordedWindow> Simplifications(TuningGuess guess)
    {
        double foundHz = guess.Tuning.CarrierOffsetHz;
        double[] offsetsHz =
            [.. ((double[])[given.CarrierOffsetHz, -given.CarrierOffsetHz, 0]).Where(hz => Math.Abs(hz - foundHz) < OwnErrorHz), Math.Round(foundHz)];
        bool keepsStart = Math.Abs(guess.StartSample - (startSample ?? double.NaN)) < (Known.TailS + Known.ReachS) * guess.Tuning.SampleRateHz;
        double[] starts = keepsStart ? [startSample!.Value, guess.StartSample] : [guess.StartSample];
        return from start in starts
               from offsetHz in offsetsHz.Distinct()
               select locator.WindowAt(guess.Tuning with { CarrierOffsetHz = offsetHz }, start);
    }
}
