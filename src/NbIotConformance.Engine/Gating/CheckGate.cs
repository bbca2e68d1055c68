using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Engine.Gating;

/// <summary>
/// Compares every check of a case with a baseline, at the case's own conditions and on the baseline's trials.
/// A first look decides for a series that is answered as before. Any other gets all the trials that the baseline holds.
/// </summary>
/// <param name="baseline">One for each series.</param>
/// <param name="runs">Draws from the baseline's seed.</param>
/// <param name="runner">Runs the trials.</param>
/// <param name="snrDb">At which the baseline ran.</param>
/// <param name="toleranceDb">The loss that is allowed.</param>
public sealed class CheckGate(IReadOnlyList<WatchedTrials> baseline, WatchedRuns runs, ITrialRunner runner, double snrDb, double toleranceDb)
{
    // Where trials cannot be paired, more of today's make up for part of it.
    private const int UnpairedFactor = 3;
    private const int MostExamples = 10;

    /// <summary>Moves the trials of a series with an SNR by the tolerance. Null if the case has no such series.</summary>
    public MarginAxis? Axis { get; init; }

    /// <summary>All that was sent at the case's own conditions.</summary>
    public IReadOnlyList<WatchedTrials> Today { get; private set; } = [];

    /// <summary>The trials that go to a receiver that has not changed.</summary>
    public static long FirstLook(WatchedTrials before, bool isQuick) => before.Series.Checks[0] is not RateCheck ? before.Tally.Trials
        : before.KnownTrials > 0 ? Math.Min(before.KnownTrials, WatchedTrials.FirstLookFor(before.Series, isQuick))
        : isQuick ? 0
        : Math.Min(before.Tally.Trials, WatchedTrials.CountFor(before.Series));

    /// <summary>For trials that have run already, whose checks are no rates.</summary>
    public static IEnumerable<CheckChange> OfValues(WatchedTrials before, Tally today, double toleranceDb) => before.Series.Checks
        .Where(check => check is not RateCheck)
        .Select(check => CheckComparer.OfValue(Supported(check, before.Tally), Supported(check, today), toleranceDb));

    /// <summary>Whether a very few trials of each series are answered as before. A few say nothing of a check that is no rate.</summary>
    public bool IsQuickLookSame()
    {
        if (!baseline.SelectMany(before => before.Series.Checks).All(check => check is RateCheck))
        {
            return false;
        }

        Today = Send(baseline.Select(before => FirstLook(before, isQuick: true)));
        return baseline.Zip(Today).All(pair => pair.Second.Tally.Trials == 0 || CheckComparer.IsSame(pair.First, pair.Second));
    }

    public List<CheckChange> Compare()
    {
        var firstLook = Send(baseline.Select(before => FirstLook(before, isQuick: false)));
        var areSame = baseline.Zip(firstLook, CheckComparer.IsSame).ToList();
        Today = Send(baseline.Select((before, index) => areSame[index] ? firstLook[index].Tally.Trials : FullLook(before)));
        return [.. baseline.SelectMany((before, index) => Compare(before, Today[index], areSame[index]))];
    }

    /// <summary>After <see cref="Compare()"/>, trials of a check that had no error in the baseline and have one now.</summary>
    public (TrialSeries Series, long[] Trials)? Examples(string checkName)
    {
        var worse = (from pair in baseline.Zip(Today, (before, today) => (Before: before, Today: today))
                     from check in WatchedTrials.RateChecks(pair.Before.Series)
                     where check.Name == checkName
                     from trial in Enumerable.Range(0, (int)Math.Min(pair.Before.KnownTrials, pair.Today.KnownTrials))
                     where pair.Before.ErrorsIn(check, trial) == 0 && pair.Today.ErrorsIn(check, trial) > 0
                     select (pair.Before.Series, Trial: (long)trial)).Take(MostExamples).ToList();
        return worse.Count == 0 ? null : (worse[0].Series, [.. worse.Select(example => example.Trial)]);
    }

    /// <summary>The trials that go to one that has.</summary>
    public static long FullLook(WatchedTrials before) => WatchedTrials.CountFor(before.Series) is var count && before.KnownTrials >= count
        ? count
        : UnpairedFactor * count;

    // A value without any interval, such as that of a clipped capture, is the recorder's as much as the device's.
    private static CheckResult Supported(Check check, Tally tally)
    {
        var result = check.Judge(tally);
        return result is { Low: null, High: null } && check.WhyUnsupported(tally) is not null ? result with { Value = null } : result;
    }

    private List<WatchedTrials> Send(IEnumerable<long> counts) =>
        runs.Send(runner, [.. baseline.Zip(counts, (before, count) => (before.Series, count))], snrDb);

    private IEnumerable<CheckChange> Compare(WatchedTrials before, WatchedTrials today, bool isSame)
    {
        Func<WatchedTrials>? eased = before.Series.HasSnr && Axis is not null ? () => Eased(today) : null;
        var rates = WatchedTrials.RateChecks(before.Series).Select(check => CheckComparer.OfRate(check, before, isSame ? before : today, eased))
            .Select(change => change with { Trials = today.Tally.Trials });
        return [.. rates, .. OfValues(before, today.Tally, toleranceDb), .. CheckComparer.OfFigures(before, today)];
    }

    private WatchedTrials Eased(WatchedTrials today)
    {
        var (series, easedSnrDb) = (Axis! with { Series = today.Series })
            .At(Math.Max(Axis.OriginDb, Math.Min(Axis.OriginDb + toleranceDb, Axis.HighestDb)));
        return runs.Send(runner, [(series, today.Tally.Trials)], easedSnrDb)[0];
    }
}
