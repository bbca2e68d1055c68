using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Gating;

/// <summary>About how many requests a margin and the gate take. A receiver whose curve is flatter than usual takes several times more.</summary>
public static class MarginCost
{
    // Trials, as multiples of those that hold one error at the limit, and of HARQ windows. They are means over 36.104.
    private const double SearchErrors = 55, SearchWindows = 150;
    private const double FreshGatePart = 0.8;

    // However wide its interval may be, a search must first find the crossing.
    private const double LeastPart = 0.33;

    /// <param name="series">The first series of a case that has a margin.</param>
    /// <param name="widthDb">Of the margin's interval.</param>
    public static long SearchRequests(TrialSeries series, double widthDb = MarginSearch.WidestIntervalDb)
    {
        double trials = Math.Max(SearchWindows, SearchErrors / ((RateCheck)series.Checks[0]).AllowedErrorRate);
        return RequestsOf(series, trials * Math.Max(LeastPart, Math.Pow(MarginSearch.WidestIntervalDb / widthDb, 2)));
    }

    /// <summary>For a receiver that has not changed.</summary>
    /// <param name="series">The first series of a case that has a margin.</param>
    /// <param name="gate">Null if the baseline has no margin for the case.</param>
    /// <param name="isQuick">Whether only the closest trials are sent.</param>
    public static long GateRequests(TrialSeries series, MarginGate? gate, bool isQuick = false) => gate is null ? 0
        : gate.FirstLookTrials(isQuick) is { } trials ? RequestsOf(series, trials)
        : (long)(FreshGatePart * SearchRequests(series));

    // The warm-up of a HARQ window is a transmission or two short of its longest, and a block at its limit is sent less than twice.
    private static long RequestsOf(TrialSeries series, double trials) => (long)(trials * series.Source switch
    {
        { HarqWindow: { } window } => window.Transmissions - ((window.HarqTransmissions - 1) / 2.0),
        { HarqTransmissions: > 1 } => 1.5,
        _ => 1,
    });
}
