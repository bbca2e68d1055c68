using NbIotConformance.Simulation.Signals;

namespace NbIotConformance.Cases.Recordings;

/// <summary>
/// A fit shows a preamble's frequency only modulo the rate of its symbol groups, about 714 Hz in format 0.
/// A strong preamble that is further off still fits clearly, at a wrong frequency and often at a wrong start.
/// </summary>
internal static class PreambleOffset
{
    // Three steps either way reach past half a subcarrier.
    private const int MostSteps = 3;

    /// <summary>The window's preamble at its own frequency, or null if no other frequency fits it better and reads as the signal's truth.</summary>
    public static RecordedWindow? Resolve(BurstLocator locator, RecordedWindow window)
    {
        var known = locator.Search.Signal;
        if (known.Nprach is null)
        {
            return null;
        }

        long reach = (long)((known.PeriodS + known.TailS) * window.Tuning.SampleRateHz);
        long first = Math.Max(0, window.StartSample - reach);
        long end = Math.Min(window.Capture.Samples, window.StartSample + (long)window.BurstSamples + reach);
        var fits = from step in Enumerable.Range(-MostSteps, (2 * MostSteps) + 1)
                   let tuning = window.Tuning with { CarrierOffsetHz = window.Tuning.CarrierOffsetHz + (step / known.PeriodS) }
                   from found in locator.Search.Find(window.Capture, tuning, first, end).Take(1)
                   where found.IsClear
                   orderby found.Fit.Energy descending
                   let ownHz = Math.Round(tuning.CarrierOffsetHz + found.Fit.FrequencyOffsetHz)
                   select locator.WindowAt(tuning with { CarrierOffsetHz = ownHz }, found.Fit.StartSample);
        return fits.FirstOrDefault() is { } best && IsMoved(best) && IsRead(locator.Read(best)) ? best : null;

        bool IsMoved(RecordedWindow there) => Math.Abs(there.Tuning.CarrierOffsetHz - window.Tuning.CarrierOffsetHz) > BurstLocator.PreambleOffsetHz;

        bool IsRead(ReceiverReply reply) =>
            locator.Signal.HasTruth ? Replies.IsTruth(locator.Signal, reply) : Replies.IsSomething(window.Config, reply);
    }
}
