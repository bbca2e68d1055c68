using NbIotConformance.Engine.Results;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Cases.Suites;

/// <summary>Tells whether a case is a row of a 3GPP table, whichever file it was read from.</summary>
public static class StandardRows
{
    /// <summary>The keys of --set that can leave a row standard.</summary>
    public static IReadOnlyList<string> ChoosableKeys { get; } = ["signal.cellId", "signal.rnti", "signal.firstTone"];

    /// <summary>The noise figure is an input, and what the standard leaves free is the station's to choose.</summary>
    public static bool IsStandardRow(this TestCase testCase)
    {
        if (!testCase.Source.StartsWith("TS 36.", StringComparison.Ordinal) || testCase.Row is not { } row)
        {
            return false;
        }

        string[] inputs = row.Plan.Scenario?.NoiseFigureDb is null ? [] : ["level.noiseFigureDb", "snrDb"];
        return testCase.Source == row.Source && (row.Optional || !testCase.Optional)
            && CaseDifference.InDefinition(row.Definition, testCase.Definition, [.. inputs, .. FreeKeys(testCase)]) is null;
    }

    /// <summary>Where a standard row differs from the built-in one, such as "rnti 100".</summary>
    public static IEnumerable<string> ChoicesIn(TestCase standardRow)
    {
        static string ValueIn(TestCase testCase, string key) => testCase.Definition.GetProperty("signal").GetProperty(key).ToString();
        return FreeKeys(standardRow).Intersect(ChoosableKeys).Select(path => path.Split('.')[^1])
            .Where(key => ValueIn(standardRow, key) != ValueIn(standardRow.Row!, key))
            .Select(key => $"{key} {ValueIn(standardRow, key)}");
    }

    // Beside an interferer the wanted tone is the outermost one, and any other would ease the test.
    private static IEnumerable<string> FreeKeys(TestCase testCase) => testCase.Plan.Scenario is { Signal.RandomKeys: [] } scenario
        ? ChannelModule.Of(scenario.Signal.Config).FreeKeys(scenario.Signal.Config, isPlaceFixed: scenario.Blocker is not null)
            .Select(key => $"signal.{key}")
        : [];
}
