using System.CommandLine;
using NbIotConformance.Cases.Conditions;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Runs.Gating;

namespace NbIotConformance.Cli.Options;

/// <summary>The CASES argument and the options that change how cases are read.</summary>
internal sealed class CaseOptions
{
    private readonly Argument<string[]> cases = new("CASES")
    {
        Description = $"Suite names, id patterns such as {ShellText.Word("36.104/npusch*")}, case files, annotated SigMF recordings or folders ",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<double?> noiseFigure = NumberOptions.Real(
        "--noise-figure", "DB", "The receiver's noise figure, for cases that give an absolute level [default: that of the row's class]", 0,
        SignalLevel.HighestNoiseFigureDb);

    private readonly Option<string[]> set = new("--set")
    {
        Description = "Overrides one key in every case, such as antennas=1 or signal.cellId=17; may be repeated",
        HelpName = "KEY=VALUE",
    };

    private readonly TuningOptions tuning;

    /// <param name="command">Gets them.</param>
    /// <param name="fallback">What the help gives as the default, if not the default suite.</param>
    public CaseOptions(Command command, string? fallback = null)
    {
        cases.Description += $"[default: {fallback ?? Catalog.DefaultSuite}]";
        command.Add(cases);
        command.Add(noiseFigure);
        command.Add(set);
        tuning = new TuningOptions(command);
    }

    public bool AreGiven(ParseResult parsed) =>
        parsed.GetValue(cases) is [_, ..] || parsed.GetValue(set) is [_, ..] || parsed.GetValue(noiseFigure) is not null;

    public IReadOnlyList<string> Named(ParseResult parsed) => parsed.GetValue(cases) ?? [];

    public CaseSelection Select(ParseResult parsed) =>
        new CaseSelection(Product.Catalog, Named(parsed), parsed.GetValue(noiseFigure), tuning.Read(parsed)).With(parsed.GetValue(set) ?? []);

    /// <summary>These cases, with the baseline's --set and --noise-figure where the command line gives none.</summary>
    public CaseSelection SelectLike(Baseline baseline, IEnumerable<string> selectors, ParseResult parsed)
    {
        double? noiseFigureDb = parsed.GetValue(noiseFigure) ?? BaselineCases.NoiseFigureDb(baseline, Product.Catalog);
        var selection = new CaseSelection(Product.Catalog, selectors, noiseFigureDb, tuning.Read(parsed));
        return selection.With(parsed.GetValue(set) is [_, ..] given ? given : BaselineCases.Overrides(baseline, selection));
    }
}
