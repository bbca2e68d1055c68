using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Library;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Gating;

namespace NbIotConformance.Cli.Commands;

internal sealed class RunCommand : ToolCommand
{
    private readonly Command command = new("run", "Tests a receiver, and writes results.json and the reports");
    private readonly CaseOptions cases;
    private readonly RunningOptions running;
    private readonly DecisionOption decision = new();
    private readonly Option<long?> trials = NumberOptions.Whole(
        "--trials", "N", "Exactly N trials for each check, in place of stopping once the verdict is clear", 1, 100_000_000_000);

    private readonly Option<bool> allowSkips = new("--allow-skips") { Description = "Cases that the receiver declines do not change the exit code" };
    private readonly Option<bool> margin = new("--margin") { Description = "Also finds the SNR at which each limit is just met" };
    private readonly Option<string?> baseline =
        new("--baseline") { Description = "Also fails a case that is worse than in this results file", HelpName = "RESULTS" };
    private readonly Option<double?> tolerance =
        NumberOptions.Real(
            "--tolerance", "DB", "The loss against the baseline that is allowed; --margin measures finely enough for it [default: 0.5]", 0, 100);

    public RunCommand()
    {
        running = new RunningOptions(command, [decision, margin, baseline, tolerance, allowSkips, trials], hasPdf: true);
        cases = new CaseOptions(command);
    }

    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot run",
        "nbiot run '36.104/nprach/fdd-*' --receiver 'exec:./my-receiver' --margin --out reports/mine",
        "nbiot run --receiver 'exec:./vendor' --declare station.yaml --seed random",
        "nbiot run --baseline reports/baseline.json --tolerance 0.5",
    ];

    public override Command Build(Terminal terminal)
    {
        command.SetAction(parsed => Run(parsed, terminal));
        return command;
    }

    private int Run(ParseResult parsed, Terminal terminal)
    {
        string? baselinePath = parsed.GetValue(baseline);
        if (parsed.GetValue(tolerance) is not null && baselinePath is null && !parsed.GetValue(margin) && !terminal.Configured.Contains(tolerance))
        {
            throw new InputException("--tolerance has nothing to apply to. Give --baseline or --margin too.");
        }

        using var publisher = running.Output.Open(parsed, terminal);
        double toleranceDb = parsed.GetValue(tolerance) ?? Baseline.DefaultToleranceDb;
        var options = running.Read(parsed, cases.Select(parsed)) with
        {
            Decision = decision.Read(parsed),
            Trials = parsed.GetValue(trials),
            AllowSkips = parsed.GetValue(allowSkips),
            Margin = parsed.GetValue(margin),
            ToleranceDb = parsed.GetValue(tolerance),
            Baseline = baselinePath is null ? null
                : RunFolder.ReadBaseline(Product.Catalog, baselinePath, toleranceDb, running.Output.Folder(parsed)),
            RenewCommand = baselinePath is null ? null : RenewCommand.For(parsed, terminal, cases.Named(parsed), baselinePath),
        };
        DeclareOption.WarnOfGaps(options.Selection, options.Declaration, terminal.Error);
        var results = running.Execute(parsed, options, publisher, terminal);
        if (results is not null && BringupCommand.HintAfter(results) is { } hint)
        {
            terminal.Output.WriteLine(hint);
        }

        return results?.ExitCode ?? 0;
    }
}
