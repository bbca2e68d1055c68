using System.CommandLine;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Simulation.FrontEnds;
using NbIotConformance.Vectors.Export;

namespace NbIotConformance.Cli.Options;

/// <summary>What `export` and `play` share: the cases, their blind trials, and where the folder and its key go.</summary>
internal sealed class BlindOptions
{
    private readonly Option<string> folder = new("--out")
    {
        Description = "A new folder for the signals and their description. It holds nothing secret",
        HelpName = "DIR",
        Required = true,
    };

    private readonly Option<string?> key = new("--key")
    {
        Description = "Where the secret key goes [default: DIR.key.json, beside the folder]",
        HelpName = "FILE",
    };

    private readonly Option<string?> format = new("--format") { HelpName = "F" };
    private readonly Option<bool> dryRun = new("--dry-run") { Description = "Prints the size and writes nothing" };
    private readonly Option<long?> jobs = NumberOptions.Whole("--jobs", "N", "Trials made at once [default: all cores]", 1, 1024);
    private readonly Option<long?> trials = NumberOptions.Whole(
        "--trials", "N", "Exactly N trials for each check [default: enough for a verdict]", 1, BlindTrials.MostTrials);
    private readonly Option<long?> sampleRate;

    private readonly DeclareOption declare = new();
    private readonly CaseOptions cases;
    private readonly FrontEndOptions? frontEnd;

    public BlindOptions(Command command, string formatHelp, bool takesFrontEnd = false)
    {
        sampleRate = takesFrontEnd
            ? NumberOptions.Whole("--sample-rate", "HZ", "Any whole rate [default: 240000]", FrontEndRules.LowestRateHz, FrontEndRules.HighestRateHz)
            : NumberOptions.Whole(
                "--sample-rate", "HZ", "240000 times a power of two [default: 240000, and 480000 for wv]", SampleRates.LowestHz,
                SampleRates.HighestHz);
        format.Description = formatHelp;
        Array.ForEach<Option>([folder, key, declare, sampleRate, format, trials, jobs, dryRun], command.Add);
        frontEnd = takesFrontEnd ? new FrontEndOptions(command) : null;
        cases = new CaseOptions(command);
    }

    public static void WarnOfTooFew(BlindTrials blind, TextWriter error)
    {
        if (blind.Series.FirstOrDefault(series => series.Series.Checks.Any(check => series.Count < check.UsualTrials)) is { } tooFew)
        {
            error.WriteLine(
                $"warning: {tooFew.Count} trials are too few for any receiver to pass {tooFew.Series.Name}. Leave --trials out for a verdict.");
        }
    }

    public static SampleType SampleTypeOf(string name, string allowed) =>
        SampleType.Find(name) is { } type && (type == SampleType.Ci16 || type == SampleType.Cf32)
            ? type
            : throw new InputException($"--format is {Quoting.Quote(name)}. Use {allowed}.");

    public (string Folder, string Key) Paths(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(folder);
        return string.IsNullOrWhiteSpace(path) || parsed.GetValue(key) is ""
            ? throw new InputException("--out or --key is empty. Name a path.")
            : (path, parsed.GetValue(key) ?? ExportKey.DefaultPath(path));
    }

    /// <summary>The command that judges what comes back, which is called <paramref name="answers"/> in it.</summary>
    public string ScoreCommand(ParseResult parsed, string answers)
    {
        var (path, keyPath) = Paths(parsed);
        string keyOption = parsed.GetValue(key) is null ? "" : $" --key {ShellText.Word(keyPath)}";
        return $"nbiot score {ShellText.Word(path)} {answers}{keyOption}";
    }

    public string? Format(ParseResult parsed) => parsed.GetValue(format);

    public bool IsDryRun(ParseResult parsed) => parsed.GetValue(dryRun);

    public int Jobs(ParseResult parsed) => (int)(parsed.GetValue(jobs) ?? Environment.ProcessorCount);

    /// <summary>Whether anything was given that shapes the trials.</summary>
    public bool ShapesTrials(ParseResult parsed) =>
        cases.AreGiven(parsed) || new Option[] { declare, sampleRate, trials }.Any(option => parsed.GetResult(option) is { Implicit: false });

    public CaseSelection Select(ParseResult parsed) => cases.Select(parsed);

    public ExportSettings Settings(ParseResult parsed, int usualRateHz = SampleRates.LowestHz)
    {
        var (rateHz, form) = frontEnd?.Read(parsed, parsed.GetValue(sampleRate))
            ?? ((int)(parsed.GetValue(sampleRate) ?? usualRateHz), null);
        return frontEnd is not null || SampleRates.All.Contains(rateHz)
            ? ExportSettings.Secret(rateHz) with { Trials = (int?)parsed.GetValue(trials), Declaration = declare.Read(parsed), FrontEnd = form }
            : throw new InputException($"--sample-rate is {rateHz}. Use {Wording.Or(SampleRates.All)}.");
    }
}
