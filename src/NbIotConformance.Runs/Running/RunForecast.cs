using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Runs.Forecasting;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Runs.Running;

/// <summary>What one case is expected to take. Noise-only trials that cases share are counted with the first of them.</summary>
/// <param name="Id">The case.</param>
/// <param name="Verdict">For a receiver that passes with no error.</param>
/// <param name="Margin">The search for its margin, and the comparison with a baseline.</param>
/// <param name="LongestVerdict">For a receiver so close to the limits that every check runs to its cap.</param>
public sealed record CaseForecast(string Id, Workload Verdict, Workload Margin, Workload LongestVerdict)
{
    /// <summary>The comparison with a baseline, for a receiver whose answers have changed.</summary>
    public Workload ChangedGate { get; init; }
}

/// <summary>The work that a run is expected to take, from its plan and its stopping rules, and how much of that is left.</summary>
public sealed class RunForecast
{
    // Work that has outlasted its forecast is taken to have this part of itself still to go.
    private const double OverrunShare = 0.25;

    private readonly List<SeriesPart> series = [];
    private readonly Dictionary<string, MarginPart> margins = [];
    private readonly List<CaseForecast> cases = [];

    internal RunForecast(RunOptions options, IEnumerable<List<CaseRun>> groups)
    {
        foreach (var group in groups)
        {
            AddGroup(options, group);
        }
    }

    /// <summary>The cases that these options would run, in the order of the run. No receiver is started, and no trial is made.</summary>
    public static IReadOnlyList<CaseForecast> Of(RunOptions options) =>
        new RunForecast(options, RunPlan.Groups(options, new CaseJudge(RunHeader.Of(options, ReceiverDescription.None)))).cases;

    /// <summary>Counts the trials of a margin search or of the gate.</summary>
    internal void CountSearch(TestCase testCase, TrialSeries sent, long trials) =>
        margins[testCase.Id].Done = margins[testCase.Id].Done.Plus(Workload.OfTrial(testCase.Plan, sent).Times(trials));

    internal (Workload Done, Workload Left) Progress()
    {
        var parts = series
            .Select(part => (Done: part.Trial.Times(part.Run.Tally.Trials), All: part.Trial.Times(part.Trials),
                IsOpen: part.Cases.Any(run => run.IsOpen)))
            .Concat(margins.Values.Select(part => (part.Done, part.All, IsOpen: part.Case.Result is null)));
        Workload done = default, left = default;
        foreach (var part in parts)
        {
            done = done.Plus(part.Done);
            if (part.IsOpen)
            {
                left = left.Plus(
                    part.Done.Cost < part.All.Cost ? part.All.Times(1 - (part.Done.Cost / part.All.Cost)) : part.Done.Times(OverrunShare));
            }
        }

        return (done, left);
    }

    // The looks that ConformanceRun would take, if each series were decided at its first look from this many trials on.
    private static Dictionary<SeriesRun, long> TrialsAtClose(List<CaseRun> group, Func<TrialSeries, long> needed)
    {
        var trials = group.SelectMany(run => run.Series).Distinct().ToDictionary(run => run, _ => 0L);
        bool IsSettled(SeriesRun run) => trials[run] >= (run.FixedTrials ?? Math.Max(1, Math.Min(needed(run.Series), run.Series.TrialCap)));
        for (var open = group; open.Count > 0; open = open.FindAll(run => !run.Series.All(IsSettled)))
        {
            foreach (var run in open.SelectMany(run => run.Series).Distinct())
            {
                trials[run] = run.FixedTrials ?? run.Series.NextLook(trials[run], IsSettled(run));
            }
        }

        return trials;
    }

    private void AddGroup(RunOptions options, List<CaseRun> group)
    {
        var usual = TrialsAtClose(group, one => one.Checks.Max(check => check.UsualTrials));
        var most = TrialsAtClose(group, one => one.TrialCap);
        var users = group.SelectMany(run => run.Series, (run, one) => (Case: run, Series: one)).ToLookup(use => use.Series, use => use.Case);
        var closing = new ClosingCost(options);
        foreach (var run in group)
        {
            var plan = run.Case.Plan;
            var own = run.Series.Where(one => users[one].First() == run)
                .Select(one => new SeriesPart(one, users[one], Workload.OfTrial(plan, one.Series), usual[one])).ToList();
            var margin = new MarginPart(run, run.OwnsMargin ? closing.Of(run.Case) : default);
            series.AddRange(own);
            margins[run.Case.Id] = margin;
            cases.Add(new CaseForecast(
                run.Case.Id,
                Verdict: Workload.Sum(own.Select(part => part.Trial.Times(part.Trials))),
                Margin: margin.All,
                LongestVerdict: Workload.Sum(own.Select(part => part.Trial.Times(most[part.Run]))))
            {
                ChangedGate = closing.IfChanged(run.Case),
            });
        }
    }

    private sealed record SeriesPart(SeriesRun Run, IEnumerable<CaseRun> Cases, Workload Trial, double Trials);

    private sealed record MarginPart(CaseRun Case, Workload All)
    {
        public Workload Done { get; set; }
    }
}
