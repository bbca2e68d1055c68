using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Trials;
using NbIotConformance.Vectors.Export;

namespace NbIotConformance.Vectors.Playback;

/// <summary>Which cases can be played into an antenna port, and in what form.</summary>
public static class PlayableCases
{
    /// <summary>The trials of these cases, with every block sent once, since a playback cannot follow feedback.</summary>
    /// <exception cref="InputException">A case cannot be played.</exception>
    public static BlindTrials Trials(CaseSelection selection, ExportSettings settings)
    {
        var played = selection.Cases.Where(testCase => Applicability.Applies(testCase, settings.Declaration)).ToList();
        foreach (var testCase in played)
        {
            if (testCase.Plan.Scenario is { } scenario && Obstacle(testCase, scenario) is { } obstacle)
            {
                throw new InputException($"Case {Quoting.Quote(testCase.Id)} cannot be played: {obstacle}. Leave it out, or use `run` or `export`.");
            }
        }

        var withHarq = played.Where(testCase => testCase.HarqTransmissions > 1).Select(testCase => testCase.Id).ToList();
        var cases = selection.Cases.Select(testCase => withHarq.Contains(testCase.Id) ? testCase.With("harqTransmissions=1") : testCase);
        return new BlindTrials(CaseSelection.Of(cases), settings with { Overrides = selection.Overrides, Playback = new(withHarq) });
    }

    private static string? Obstacle(TestCase testCase, Scenario scenario) => scenario switch
    {
        _ when scenario.NoiseFigureDb is not null || scenario.Blocker is not null || Catalog.SuiteOf(testCase.Id) == "sensitivity" =>
            "it is a test of clause 7, with levels of its own, and a playback has the noise of clause 8",
        _ when FrameSchedule.WhyNoOccasions(scenario.Signal.Config) is { } reason => reason,
        { Signal.RandomKeys.Count: > 0 } => "it has random signal keys, and a station keeps one configuration",
        { Recording: not null } => "a recorded burst cannot follow the frame clock",
        _ when scenario.Impairments.InNoiseOnlyTrials != Impairments.None.InNoiseOnlyTrials || scenario.Impairments.OtherUsersDb.Count > 0 =>
            "it has other signals or front-end impairments, and a playback holds one device in unbroken noise",
        _ => null,
    };
}
