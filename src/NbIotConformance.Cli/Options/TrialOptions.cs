using System.CommandLine;
using NbIotConformance.Harness.Links;

namespace NbIotConformance.Cli.Options;

/// <summary>The options that, with a case and a number, fix a trial.</summary>
internal static class TrialOptions
{
    public const long DefaultSeed = 1;

    public static Option<long?> Seed() =>
        NumberOptions.Whole("--seed", "N", $"The seed of all random numbers [default: {DefaultSeed}]", 0, long.MaxValue);

    public static Option<double?> Snr() => NumberOptions.Real(
        "--snr", "DB", "Replaces the cases' SNR; the run is then not a conformance run", ScenarioReader.LowestSnrDb, ScenarioReader.HighestSnrDb);
}
