using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Search;

/// <summary>A fitted candidate.</summary>
/// <param name="Fit">Its time and frequency.</param>
/// <param name="Variant">Of the <see cref="KnownSignal"/>.</param>
/// <param name="IsSignificant">Whether it is too good to be the best of that many tries on noise.</param>
public readonly record struct BurstMatch(BurstFit Fit, int Variant, bool IsSignificant);

/// <summary>Finds the bursts of one configuration in a capture, in one pass and constant memory. Not thread-safe.</summary>
public sealed class BurstSearch(KnownSignal signal)
{
    private const double FalseAlarmRate = 1e-3;

    // Candidates are fitted while they score this share of the best, and until this much signal has been looked at.
    private const double LeastShare = 0.3;
    private const double FittedS = 8;
    private const int FewestFitted = 4;

    // A downlink's known symbols recur every 80 ms, so only one such candidate in eight starts a TTI of its broadcast channel.
    private const int FewestOnCarrier = 64;

    // Scores rank noise below bursts, so this many insignificant candidates in a row end the list.
    private const int MostInsignificant = 24;

    private readonly BurstScanner scanner = BurstScanner.For(signal);
    private readonly BurstFitter?[] fitters = new BurstFitter[signal.Variants];

    public KnownSignal Signal => signal;

    /// <summary>The bursts that lie wholly from sample <paramref name="first"/> up to <paramref name="end"/>, likeliest first.</summary>
    public IEnumerable<BurstMatch> Find(Capture capture, CarrierTuning tuning, long first, long end)
    {
        var candidates = Scan(capture, tuning, first, end);
        int fewest = ChannelModule.Of(signal.Config).IsDownlink ? FewestOnCarrier : FewestFitted;
        int most = Math.Max(fewest, (int)(FittedS / signal.DurationS)), insignificant = 0;
        double spanS = Math.Max(0, ((end - first) / tuning.SampleRateHz) - signal.DurationS) + signal.PeriodS;
        foreach (var candidate in candidates.TakeWhile(found => found.Score >= LeastShare * candidates[0].Score && insignificant < MostInsignificant)
            .Take(most))
        {
            var fit = Fit(capture, tuning, candidate);
            bool isSignificant = IsSignificant(fit, spanS);
            insignificant = isSignificant ? 0 : insignificant + 1;
            yield return new BurstMatch(fit, candidate.Variant, isSignificant);
        }
    }

    public List<Candidate> Scan(Capture capture, CarrierTuning tuning, long first, long end) =>
        scanner.Scan(capture, tuning, first, Math.Max(first, end - (long)(signal.DurationS * tuning.SampleRateHz)));

    public BurstFit Fit(Capture capture, CarrierTuning tuning, Candidate candidate) =>
        (fitters[candidate.Variant] ??= new BurstFitter(signal, signal.Variant(candidate.Variant))).Fit(capture, tuning, candidate.StartSample);

    /// <summary>Whether a fit is too good to be the best on noise, of all starts in <paramref name="spanS"/>.</summary>
    public bool IsSignificant(BurstFit fit, double spanS)
    {
        double starts = spanS * signal.SpacingHz * signal.BandTones;
        double frequencies = Math.Min(BurstFitter.CoherentS, signal.DurationS) / signal.PeriodS;
        return fit.PValue * starts * frequencies * signal.Variants < FalseAlarmRate;
    }
}
