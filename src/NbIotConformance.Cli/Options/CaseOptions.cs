using System.CommandLine;
using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Links;

namespace NbIotConformance.Cli.Options;

/// <summary>The CASES argument and the options that change how cases are read.</summary>
internal sealed class CaseOptions
{
    private readonly Argument<string[]> cases = new("CASES")
    {
        Description =
            $"Suite names, id patterns such as '36.104/npusch*', case files, annotated SigMF recordings or folders [default: {Suites.Default}]",
        Arity = ArgumentArity.ZeroOrMore,
    };

    private readonly Option<double?> noiseFigure = NumberOptions.Real(
        "--noise-figure", "DB", "The receiver's noise figure, for cases that give an absolute level [default: the case's, 5]", 0,
        SignalLevel.HighestNoiseFigureDb);

    private readonly TuningOptions tuning;

    public CaseOptions(Command command)
    {
        command.Add(cases);
        command.Add(noiseFigure);
        tuning = new TuningOptions(command);
    }

    public double? NoiseFigureDb(ParseResult parsed) => parsed.GetValue(noiseFigure);

    public CaseSelection Select(ParseResult parsed) => new(parsed.GetValue(cases) ?? [], NoiseFigureDb(parsed), tuning.Read(parsed));
}
