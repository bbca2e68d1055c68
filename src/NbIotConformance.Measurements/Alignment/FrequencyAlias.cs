using NbIotConformance.Measurements.Search;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Alignment;

/// <summary>Finds the true frequency of a burst that also fits, or even decodes, at a wrong one.</summary>
internal static class FrequencyAlias
{
    // Three steps of the group rate either way reach past half a subcarrier.
    private const int MostSteps = 3;
    private const int MostBands = 3;

    // The first sidelobe of a rectangular symbol is 13 dB down.
    private const double LeastGain = 8;

    // Half a symbol late, the nearest alias fits only about 9 dB worse. The payload then tells it from a neighbour.
    private const double LeastGainWithPayload = 3;

    /// <summary>The same burst at its true carrier offset, or null if the window's own offset is no alias.</summary>
    public static RecordedWindow? Resolve(BurstLocator locator, RecordedWindow window)
    {
        var known = locator.Search.Signal;
        return known.Hops ? OfHops(locator, known, window) : known.Tones == 1 ? OfSidelobe(locator, known, window) : null;
    }

    // A fit shows a preamble's frequency only modulo the rate of its symbol groups, about 714 Hz in format 0.
    // A strong preamble that is further off still fits clearly, at a wrong frequency and often at a wrong start.
    private static RecordedWindow? OfHops(BurstLocator locator, KnownSignal known, RecordedWindow window)
    {
        long reach = (long)((known.PeriodS + known.TailS) * window.Tuning.SampleRateHz);
        long first = Math.Max(0, window.StartSample - reach);
        long end = Math.Min(window.Capture.Samples, window.StartSample + (long)window.BurstSamples + reach);
        var fits = from step in Enumerable.Range(-MostSteps, (2 * MostSteps) + 1)
                   let tuning = window.Tuning with { CarrierOffsetHz = window.Tuning.CarrierOffsetHz + (step / known.PeriodS) }
                   from found in locator.Search.Find(window.Capture, tuning, first, end).Take(1)
                   where found.IsSignificant
                   orderby found.Fit.Energy descending
                   let ownHz = Math.Round(tuning.CarrierOffsetHz + found.Fit.FrequencyOffsetHz)
                   select locator.WindowAt(tuning with { CarrierOffsetHz = ownHz }, found.Fit.StartSample);
        return fits.FirstOrDefault() is { } best && IsMoved(best) && IsRead(locator.Read(best)) ? best : null;

        bool IsMoved(RecordedWindow there) => Math.Abs(there.Tuning.CarrierOffsetHz - window.Tuning.CarrierOffsetHz) > BurstLocator.PreambleOffsetHz;

        bool IsRead(ReceiverReply reply) =>
            locator.Signal.HasTruth ? Replies.IsTruth(locator.Signal, reply) : Replies.IsDetected(window.Config, reply);
    }

    // A shift by the symbol rate rotates each symbol of a single tone by a whole cycle, so a strong burst also decodes from any sidelobe.
    // A receiver tuned there gets a hundredth of the power or less.
    private static RecordedWindow? OfSidelobe(BurstLocator locator, KnownSignal known, RecordedWindow window)
    {
        var bandsHz = new EnergyFinder(window.Capture, known, window.Tuning, window.StartSample).StrongerOffsetsHz().Take(MostBands).ToList();
        if (bandsHz.Count == 0)
        {
            return null;
        }

        // Pilots show a frequency only modulo the slot rate, so the steps of that around each band's centre are fitted.
        var own = Fit(window.Tuning.CarrierOffsetHz);
        var reply = locator.Read(window);
        bool hasPayload = Replies.FormOf(window.Config).HasCrc && Replies.IsDetected(window.Config, reply);
        double leastEnergy = (hasPayload ? LeastGainWithPayload : LeastGain) * own.Fit.Energy;
        return bandsHz.SelectMany(bandHz => Enumerable.Range(-2, 5).Select(step => Fit(bandHz + (step / known.PeriodS)))
                .OrderByDescending(found => found.Fit.Energy))
            .Where(found => found.Fit.Energy > leastEnergy && locator.Search.IsSignificant(found.Fit, known.PeriodS))
            .Select(
                found => (found.Fit, Window: locator.WindowAt(window.Tuning with { CarrierOffsetHz = Math.Round(found.Hz) }, found.Fit.StartSample)))
            .FirstOrDefault(found => IsTheSame(found.Fit, found.Window)).Window;

        (BurstFit Fit, double Hz) Fit(double offsetHz)
        {
            var tuning = window.Tuning with { CarrierOffsetHz = offsetHz };
            var fit = Enumerable.Range(0, known.Variants)
                .Select(variant => locator.Search.Fit(window.Capture, tuning, new Candidate(window.StartSample, variant, 0)))
                .MaxBy(each => each.Energy);
            return (fit, offsetHz + fit.FrequencyOffsetHz);
        }

        // A stronger neighbour has the same pilots. It has another payload, or leaks less than the window holds: at most 1 / (pi df T)^2.
        bool IsTheSame(BurstFit fit, RecordedWindow there)
        {
            double leak = Math.Pow(known.SpacingHz / (Math.PI * (there.Tuning.CarrierOffsetHz - own.Hz)), 2);
            var other = locator.Read(there);
            return Replies.IsDetected(window.Config, other) && (hasPayload
                ? Replies.Describe(window.Config, other) == Replies.Describe(window.Config, reply) && own.Fit.Energy < 16 * leak * fit.Energy
                : own.Fit.Energy < 4 * leak * fit.Energy);
        }
    }
}
