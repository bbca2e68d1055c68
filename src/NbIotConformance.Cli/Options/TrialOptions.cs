using System.CommandLine;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Cli.Options;

/// <summary>The options that, with a case and a number, fix a trial.</summary>
internal static class TrialOptions
{
    public const long DefaultSeed = RunSettings.DefaultSeed;

    public static Option<long?> Seed() =>
        NumberOptions.Whole("--seed", "N", $"The seed of all random numbers [default: {DefaultSeed}]", 0, long.MaxValue);

    /// <summary>The --seed of a run, which may also be the word random.</summary>
    public static Option<string?> SeedOrRandom() => new("--seed")
    {
        Description = $"The seed of all random numbers; random takes a secret one, shown when the run ends [default: {DefaultSeed}]",
        HelpName = "N|random",
    };

    /// <summary>Null for a random seed.</summary>
    public static long? ParseSeed(string? text) => text switch
    {
        null => DefaultSeed,
        _ when text.Equals("random", StringComparison.OrdinalIgnoreCase) => null,
        _ when NumberOptions.ParseWhole(text) is >= 0 and long seed => seed,
        _ => throw new InputException(
            $"--seed is {Quoting.Quote(text)}.{Numbers.CommaHint(text)} Use a whole number from 0 to {long.MaxValue}, or random."),
    };

    public static Option<double?> Snr() => NumberOptions.Real(
        "--snr", "DB", "Replaces the cases' SNR; the run is then not a conformance run", SignalLimits.LowestSnrDb, SignalLimits.HighestSnrDb);
}
