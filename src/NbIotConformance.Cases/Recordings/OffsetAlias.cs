using NbIotConformance.Captures.Search;
using NbIotConformance.Simulation.Signals;
using NbIotConformance.Simulation.Signals.Channels;

namespace NbIotConformance.Cases.Recordings;

/// <summary>
/// A shift by the symbol rate turns each symbol of a single tone by a whole turn, so a strong burst also decodes from any sidelobe of its spectrum.
/// A receiver tuned there gets a hundredth of the power or less.
/// </summary>
internal static class OffsetAlias
{
    private const int MostBands = 3;

    // The first sidelobe of a rectangular symbol is 13 dB down.
    private const double LeastGain = 8;

    // Half a symbol late, the nearest alias fits only about 9 dB worse. The payload then tells it from a neighbour.
    private const double LeastGainWithPayload = 3;

    /// <summary>The same burst at its true carrier offset, or null if the window's own offset is no alias.</summary>
    public static RecordedWindow? Resolve(BurstLocator locator, RecordedWindow window)
    {
        var known = locator.Search.Signal;
        if (known.Nprach is not null || known.Tones > 1)
        {
            return null;
        }

        var bandsHz = new EnergyFinder(window.Capture, known, window.Tuning, window.StartSample).StrongerOffsetsHz().Take(MostBands).ToList();
        if (bandsHz.Count == 0)
        {
            return null;
        }

        // Pilots show a frequency only modulo the slot rate, so the steps of that around each band's centre are fitted.
        var own = Fit(window.Tuning.CarrierOffsetHz);
        var reply = locator.Read(window);
        bool hasPayload = ChannelModule.Of(window.Config).HasCrc && Replies.IsSomething(window.Config, reply);
        double leastEnergy = (hasPayload ? LeastGainWithPayload : LeastGain) * own.Fit.Energy;
        return bandsHz.SelectMany(bandHz => Enumerable.Range(-2, 5).Select(step => Fit(bandHz + (step / known.PeriodS)))
                .OrderByDescending(found => found.Fit.Energy))
            .Where(found => found.Fit.Energy > leastEnergy && locator.Search.IsClear(found.Fit, known.PeriodS))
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
            return Replies.IsSomething(window.Config, other) && (hasPayload
                ? Replies.Describe(window.Config, other) == Replies.Describe(window.Config, reply) && own.Fit.Energy < 16 * leak * fit.Energy
                : own.Fit.Energy < 4 * leak * fit.Energy);
        }
    }
}
