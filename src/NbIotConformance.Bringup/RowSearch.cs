using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Bringup;

/// <summary>
/// Finds out why a user's case fails although its signal works when it is strong and clean. It takes the case's conditions away one at a time,
/// and goes by the verdicts that a run would give.
/// </summary>
internal sealed class RowSearch(Experiments experiments, Findings findings)
{
    private const string Profile = "propagation.profile", Doppler = "propagation.dopplerHz", Level = "level.signalDbm";
    private const double SlowFadingHz = 1;

    private static readonly int[] MoreSignalDb = [3, 6, 10, 20];
    private static readonly string[] Fading = [Profile, Doppler, "propagation.antennaCorrelation"];

    private (string Title, Setup Setup, Probe Run)? failing;

    /// <summary>The first case that fails, or else the first that is not declined, or else the first.</summary>
    public TestCase Choose(IReadOnlyList<TestCase> cases)
    {
        TestCase? accepted = null;

        // A capture cannot be taken apart, so only its signal is used.
        foreach (var testCase in cases.Where(row => !row.HasCapture).TakeWhile(_ => !experiments.HasGivenUp))
        {
            foreach (var series in testCase.Plan.Series)
            {
                var (title, setup) = ($"{series.Name} of {testCase.Id}", OneSeries(testCase, series));
                experiments.Prober.Restart();
                var run = experiments.Prober.Decide(experiments.CaseOf(setup)!);
                findings.Note(null, title, run.RunVerdict, Describe(run));
                accepted ??= run.IsDeclined ? null : testCase;
                if (run.RunVerdict is Verdict.Fail or Verdict.Error)
                {
                    failing = (title, setup, run);
                    return testCase;
                }
            }
        }

        return accepted ?? cases[0];
    }

    /// <summary>Names what cures the case that failed, unless another finding has that key.</summary>
    /// <param name="start">Its signal under the easiest conditions, which works.</param>
    /// <param name="slight">An interface fault that costs too little to fail a step.</param>
    /// <param name="gap">Takes the gaps out, where the channel has any. More signal would cure that fault too.</param>
    public void Explain(Setup start, InterfaceFault slight, InterfaceFault? gap)
    {
        if (failing is not var (title, setup, run) || findings.Blames(slight.Key))
        {
            return;
        }

        bool IsBehind(InterfaceFault suspect) => suspect.Suits(new Transmitter().Build(experiments.CaseOf(start)!.Plan.Scenario!.Signal))
            && experiments.Prober.Decide(run.Case, suspect).RunVerdict == Verdict.Pass;
        if (run is { HasSignal: true, HasBroken: false } && new[] { gap, slight }.OfType<InterfaceFault>().FirstOrDefault(IsBehind) is { } fault)
        {
            string[] cured = [$"The check {title} fails: {Describe(run)}", $"It passes if {fault.Cure}."];
            findings.Add(fault.Key, Reproduction.OfRun(run), cured, fault.Name);
            return;
        }

        var cure = Cures(setup, start, run.HasSignal).TakeWhile(_ => !experiments.HasGivenUp)
            .FirstOrDefault(change => experiments.CaseOf(change.Setup) is { } eased && experiments.Prober.Decide(eased).RunVerdict == Verdict.Pass);
        string? key = cure?.Key ?? (run is { HasSignal: false, HasBroken: false } ? run.Series.Name : null);
        bool isAfterOthers = findings.Breakages.Count > 0;
        if (findings.Blames(key) || (key is null && isAfterOthers))
        {
            return;
        }

        string?[] sentences =
        [
            run.HasBroken ? Findings.Symptom(title, run) : $"The check {title} fails: {Describe(run)}",
            .. run.HasBroken ? [] : run.Case.Plan.Describe([run.Tally]).Diagnoses,
            cure is not null ? $"It passes {cure.Title}." : run.HasSignal ? "Neither more signal nor the loss of any one condition cures it." : null,
            isAfterOthers ? "Another finding may be the cause, so mend those first." : null,
        ];
        findings.Add(key, Reproduction.OfRun(run), [.. sentences.OfType<string>()]);
    }

    private static string Describe(Probe run)
    {
        if (run.Fault is { } fault)
        {
            return run.IsDeclined ? $"Declined: {fault.Message}" : fault.Message;
        }

        var check = run.Series.Checks.Select(known => known.Judge(run.Tally)).MaxBy(result => result.Verdict == Verdict.Fail)!;
        return $"{NumberText.General(100 * check.Value!.Value)} % in {NumberText.Count(run.Trials, "trial")}, "
            + $"where the limit is {Numbers.Show(100 * check.Limit)} %.";
    }

    private static Setup OneSeries(TestCase testCase, TrialSeries series) => Setup.Of(testCase)
        .Without(testCase.Plan.Series.SelectMany(any => any.Checks).Except(series.Checks).Select(check => $"limits.{check.Name}"));

    // More signal, or no fading, would also cure what a single condition costs, so those come last.
    private static IEnumerable<Cure> Cures(Setup row, Setup start, bool hasSignal)
    {
        static string ConditionOf(string path) =>
            string.Join('.', path.Split('.').Take(path.StartsWith($"{Blocker.Key}.", StringComparison.Ordinal) ? 1 : 2));
        bool IsCondition(string path) => !Fading.Contains(path) && path.Split('.')[0] switch
        {
            "signal" => row.ValueOf(path) is RandomKey.Random or RandomKey.Any || !row.Paths.Contains(path),
            "propagation" => row.ValueOf(path) != "0",
            "impairments" or Blocker.Key => true,
            _ => false,
        };

        foreach (var paths in row.PathsChangedFrom(start).Where(IsCondition).GroupBy(ConditionOf))
        {
            var eased = row.Taking(paths, start);
            string title = start.Paths.Contains(paths.Key) ? $"with {eased.DescribeChangesFrom(row)}" : $"without {Setup.NameOf(paths.Key)}";
            yield return new(Setup.NameOf(paths.Key), title, eased);
        }

        if (!hasSignal)
        {
            yield break;
        }

        if (Numbers.Parse(row.ValueOf(Doppler)) > SlowFadingHz)
        {
            yield return new(Setup.NameOf(Doppler), $"with a Doppler of {SlowFadingHz} Hz", row.With(Doppler, SlowFadingHz));
        }

        string strength = row.Paths.Contains(Level) ? Level : "snrDb";
        foreach (int moreDb in MoreSignalDb)
        {
            var stronger = row.Without("snrDb").With(strength, Numbers.Parse(row.ValueOf(strength))!.Value + moreDb);
            yield return new("snrDb", $"with {moreDb} dB more signal. `nbiot run --margin` measures the loss", stronger);
        }

        yield return new(Setup.NameOf(Profile), "without fading and echoes", row.Without(Fading));
    }

    /// <param name="Key">What is blamed if it cures the case.</param>
    /// <param name="Title">Ends the sentence "It passes ...".</param>
    /// <param name="Setup">The case with that change.</param>
    private sealed record Cure(string Key, string Title, Setup Setup);
}
