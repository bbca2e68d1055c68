using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Gating;

/// <summary>The first trials of a series at its case's own conditions, as a baseline keeps them and a gate compares them.</summary>
public sealed class WatchedTrials
{
    // 14 new errors against none decide. So many trials hold 24 at ten times the limit, and 48 where a fifth of the bursts is lost.
    private const double TrialsPerLimit = 2.4;
    private const int FewestTrials = 240, Windows = 28;

    // A first look notices a tenth of the bursts lost, 99 times in 100.
    internal const int FewestInFirstLook = 44;
    private const int WindowsInFirstLook = 4;
    private const int QuickLook = 16;

    private const string Listed = "listedTrials", Answers = "answersInTrial";

    private readonly SeriesEvidence evidence;

    public WatchedTrials(TrialSeries series, SeriesEvidence evidence) => (Series, this.evidence, Tally) = (series, evidence, Tally.From(evidence));

    public TrialSeries Series { get; }

    public Tally Tally { get; }

    /// <summary>The trials, from 0, whose errors are known one by one. Any results know that of a series with one yes-or-no check.</summary>
    public long KnownTrials => IsListed ? Tally.Trials
        : Series.Checks is [RateCheck { IsYesOrNo: true }] && evidence.FirstTrial == 0 ? evidence.EndOfKnownFailures()
        : 0;

    /// <summary>Whether the errors of its single trials add up to its counts.</summary>
    public bool IsConsistent => Series.Checks.All(check => check.Fits(Tally))
        && RateChecks(Series).All(check => Tally.Histogram(ErrorsOf(check)).Sum(bin => bin.Count) == check.RateIn(Tally).Errors);

    private bool IsListed => Tally.Count(Listed) > 0;

    /// <summary>How many a baseline records.</summary>
    public static long CountFor(TrialSeries series) => series.Checks.Max(check => check is not RateCheck rate ? check.TrialCap
        : rate.Transmissions > 1 ? Windows
        : Math.Max(FewestTrials, (long)Math.Round(TrialsPerLimit / rate.AllowedErrorRate)));

    /// <summary>How many a gate sends to a receiver that answers them all as before.</summary>
    public static long FirstLookFor(TrialSeries series, bool isQuick) => series.Checks.Max(check => check is not RateCheck rate ? check.TrialCap
        : rate.Transmissions > 1 ? (isQuick ? 1 : WindowsInFirstLook)
        : isQuick ? QuickLook : Math.Max(FewestInFirstLook, rate.TrialsToNoticeTenfold));

    public SeriesEvidence ToEvidence() => evidence;

    /// <summary>Adds to the counts of one trial what tells it apart once it is summed with others.</summary>
    internal static void List(TrialSeries series, long number, Tally ofTrial)
    {
        ofTrial.Add(Listed);
        foreach (var check in RateChecks(series).Where(check => check.OfOneTrial(ofTrial).Errors > 0))
        {
            ofTrial.Add(ErrorsOf(check), number, check.OfOneTrial(ofTrial).Errors);
        }

        // A time of arrival can change with no error to show it.
        if (series.Figures.Count > 0 && number < FewestInFirstLook && ofTrial.SpotChecks is [var spot])
        {
            ofTrial.Add(Answers, number, spot.Digest);
        }
    }

    internal static IEnumerable<RateCheck> RateChecks(TrialSeries series) => series.Checks.OfType<RateCheck>();

    internal int ErrorsIn(RateCheck check, long trial) =>
        IsListed ? (int)Tally.Count(ErrorsOf(check), trial) : evidence.FailedTrials.Contains(trial) ? 1 : 0;

    /// <summary>A digest of the replies in a trial, or null if none is kept.</summary>
    internal long? AnswersIn(long trial) => Tally.Count(Answers, trial) is not 0 and var digest ? digest : null;

    private static string ErrorsOf(RateCheck check) => $"{check.Name}InTrial";
}
