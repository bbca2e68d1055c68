using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Margins;

/// <summary>About how many requests a margin and the gate take. A receiver whose curve is flatter than usual takes several times more.</summary>
public static class MarginCost
{
    // Trials, as multiples of those that hold one error at the limit, and of HARQ windows. They are means over 36.104.
    private const double SearchErrors = 55, SearchWindows = 150;
    private const double FreshGatePart = 0.8;

    /// <param name="series">The first series of a case that has a margin.</param>
    /// <param name="toleranceDb">The run's, if it has one.</param>
    public static long SearchRequests(TrialSeries series, double? toleranceDb = null)
    {
        double trials = Math.Max(SearchWindows, SearchErrors / ((RateCheck)series.Checks[0]).AllowedErrorRate);
        return RequestsOf(series, trials * Math.Pow(MarginSearch.WidestIntervalDb / MarginSearch.WidthFor(toleranceDb), 2));
    }

    /// <summary>For a receiver that has not changed.</summary>
    /// <param name="series">The first series of a case that has a margin.</param>
    /// <param name="gate">Null if the baseline has no margin for the case.</param>
    public static long GateRequests(TrialSeries series, MarginGate? gate) => gate switch
    {
        null => 0,
        { FirstLookTrials: { } trials } => RequestsOf(series, trials),
        _ => (long)(FreshGatePart * SearchRequests(series)),
    };

    // The warm-up of a HARQ window is a transmission or two short of its longest, and a block at its limit is sent less than twice.
    private static long RequestsOf(TrialSeries series, double trials) => (long)(trials * series.Source switch
    {
        { HarqWindow: { } window } => window.Transmissions - ((window.HarqTransmissions - 1) / 2.0),
        { HarqTransmissions: > 1 } => 1.5,
        _ => 1,
    });
}
