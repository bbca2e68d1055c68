using System.Runtime.ExceptionServices;
using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.FrontEnds;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Vectors.Export;

/// <summary>A series of an export, and the shape of each of its trials.</summary>
/// <param name="Series">Its trials and checks.</param>
/// <param name="Count">How many trials are exported.</param>
/// <param name="Samples">Of one transmission on one antenna.</param>
/// <param name="Fingerprint">A sample of its first trial, by which `score` knows that it makes the same trials again.</param>
public sealed record BlindSeries(TrialSeries Series, int Count, int Samples, Iq Fingerprint)
{
    public TrialSource Source => Series.Source!;
}

/// <param name="Id">All that the vendor knows it by.</param>
/// <param name="Of">Its series.</param>
/// <param name="Number">Its number in that series.</param>
/// <param name="Part">The transmission at which its block starts, where a trial is a HARQ window. The vendor sees each part as a trial.</param>
public sealed record BlindTrial(string Id, BlindSeries Of, int Number, int Part = 0);

/// <summary>The trials of an export in their shuffled order. They follow from the cases and the key, so `score` finds them again.</summary>
public sealed class BlindTrials
{
    public const int MostTrials = 999_999;

    // A run stops as soon as the verdict is clear, but an export is fixed in advance, so it leaves room for a few errors.
    private const double Reserve = 2.5;
    private const int FewestTrials = 200;

    // A bench is dear to set up twice, so a short series is made long enough to pass a station at 0.4 of its limit.
    private const int PlayedReserve = 8, MostForPlayedReserve = 3000;

    // A HARQ window holds many transmissions, but one fading draw. Short ones in fading differ the most, and cost the least.
    private const int FewestWindows = 30, FewestShortWindows = 100;
    private const long ShortTs = 100 * BasicTime.TsPerMs;

    public BlindTrials(CaseSelection selection, ExportSettings settings)
    {
        (Selection, Settings) = (selection, settings);
        Cases = [.. selection.Cases.Where(testCase => Applicability.Applies(testCase, settings.Declaration))];
        if (Cases.Count == 0)
        {
            throw new InputException("The declaration leaves none of these cases to export. Check it with `nbiot list --declare`.");
        }

        foreach (var testCase in Cases)
        {
            RequireExportable(testCase);
            RequestSize.Check(testCase, settings.SampleRateHz, frontEnd: settings.FrontEnd);
            if (FrontEndRules.WhyNotCarried(testCase.Plan.Scenario!, settings.SampleRateHz, settings.FrontEnd) is { } reason)
            {
                throw new InputException($"Case {Quoting.Quote(testCase.Id)} cannot be exported in this form. {reason} Leave it out.");
            }
        }

        var distinct = Cases.SelectMany(testCase => testCase.Plan.Series).DistinctBy(series => series.Identity).ToList();
        if (distinct.Sum(series => CountOf(series) * series.Source!.BlockStarts) is > MostTrials and long total)
        {
            throw new InputException(
                $"The export would hold {total} trials, more than the limit of {MostTrials}. Export fewer cases, or give --trials.");
        }

        var probe = new InterleavedTrial(settings);
        Series = [.. distinct.Select(series => Probe(probe, series))];
        var random = new RandomStream(settings.Seed, RandomStream.StreamOf("export order"));
        var inOrder =
            from series in Series
            from number in Enumerable.Range(0, series.Count)
            from part in Enumerable.Range(0, series.Source.BlockStarts)
            select new BlindTrial("", series, number, part);
        Trials = [.. inOrder.OrderBy(_ => random.NextBits()).Select((trial, index) => trial with { Id = $"{settings.Name}{index + 1:000000}" })];
    }

    public CaseSelection Selection { get; }

    /// <summary>Those of the selection that apply, and so have trials.</summary>
    public IReadOnlyList<TestCase> Cases { get; }

    /// <summary>Whether some cases are for a base station and others for a device, as in the whole of `robustness`.</summary>
    public bool HasBothLinks => Cases.DistinctBy(testCase => ChannelOf(testCase).IsDownlink).Count() > 1;

    public ExportSettings Settings { get; }

    public IReadOnlyList<BlindSeries> Series { get; }

    public IReadOnlyList<BlindTrial> Trials { get; }

    /// <summary>Does work on each of a number of trials, on several threads. Each thread has its own worker, and is told the place.</summary>
    public static void ForEach<T>(int count, int jobs, Func<T> newWorker, Action<T, int> work, CancellationToken cancellation)
    {
        int next = -1;
        try
        {
            Parallel.For(0, jobs, new ParallelOptions { CancellationToken = cancellation }, (_, loop) =>
            {
                var worker = newWorker();
                while (!loop.ShouldExitCurrentIteration && Interlocked.Increment(ref next) is int index && index < count)
                {
                    work(worker, index);
                }
            });
        }
        catch (AggregateException errors)
        {
            ExceptionDispatchInfo.Throw(errors.InnerExceptions[0]);
        }

        cancellation.ThrowIfCancellationRequested();
    }

    internal static ChannelModule ChannelOf(TestCase testCase) => ChannelModule.Of(testCase.Plan.Scenario!.Signal.Config);

    private static void RequireExportable(TestCase testCase)
    {
        if (testCase.Plan.Series.Any(series => series.Source is null))
        {
            throw new InputException(
                $"Case {Quoting.Quote(testCase.Id)} of kind {testCase.Kind} has no random trials for a receiver to answer. Leave it out.");
        }
    }

    private long CountOf(TrialSeries series)
    {
        var scenario = series.Source!.Scenario;
        int fewest = series.Source.HarqWindow is null ? FewestTrials
            : scenario.Propagation.Profile.Fades && scenario.WindowTs <= ShortTs ? FewestShortWindows
            : FewestWindows;
        long usual = series.Checks.Max(check => check.UsualTrials), enough = (long)Math.Ceiling(Reserve * usual);
        if (Settings.Playback is not null)
        {
            enough = Math.Max(enough, Math.Min(PlayedReserve * usual, MostForPlayedReserve));
        }

        return Settings.Trials ?? Math.Min(series.TrialCap, Math.Max(fewest, enough));
    }

    private BlindSeries Probe(InterleavedTrial probe, TrialSeries series)
    {
        probe.Make(series.Source!, number: 0, blockStart: 0);
        int inTransmission = probe.Samples.Length / probe.Signals.Count;
        return new BlindSeries(series, (int)CountOf(series), inTransmission / series.Source!.Scenario.Antennas, probe.Samples[inTransmission / 8]);
    }
}
