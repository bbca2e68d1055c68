using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Cli.Commands;

internal sealed class GateCommand : ToolCommand
{
    private readonly Command command = new("gate", "Asks only whether a receiver got worse than in a baseline, or records that baseline");
    private readonly CaseOptions cases;
    private readonly RunningOptions running;
    private readonly Option<string?> baseline = new("--baseline")
    {
        Description = "What `gate --record` or `run --margin` wrote. Its seed, declaration, --set and tolerance apply unless they are given",
        HelpName = "RESULTS",
    };
    private readonly Option<bool> quick = new("--quick")
    {
        Description = "Sends the trials that lay closest to the receiver's threshold, and goes on only where their answers changed",
    };
    private readonly Option<bool> record =
        new("--record") { Description = "Writes a baseline to --out. With --baseline and no --out, it renews that baseline in place" };
    private readonly Option<double?> tolerance = NumberOptions.Real(
        "--tolerance", "DB", "The loss that is allowed. A baseline for a larger one costs less [default: the baseline's, or 0.5]", 0, 100);

    public GateCommand()
    {
        running = new RunningOptions(command, [baseline, quick, record, tolerance], hasPdf: false);
        cases = new CaseOptions(command, fallback: "the baseline's");
    }

    public override IReadOnlyList<string> Examples { get; } =
    [
        "nbiot gate 36.104 --record --receiver 'exec:./my-receiver' --out baseline",
        "nbiot gate --baseline baseline --receiver 'exec:./my-receiver' --quick",
        "nbiot gate --baseline baseline --dry-run --reply-time 1",
    ];

    public override Command Build(Terminal terminal)
    {
        command.SetAction(parsed => parsed.GetValue(record) ? Record(parsed, terminal) : Gate(parsed, terminal));
        return command;
    }

    private int Gate(ParseResult parsed, Terminal terminal)
    {
        string path = parsed.GetValue(baseline)
            ?? throw new InputException("A gate needs --baseline. To make one, run `nbiot gate CASES --record --receiver R --out DIR`.");
        var earlier = RunFolder.ReadBaseline(Product.Catalog, path, parsed.GetValue(tolerance), running.Output.Folder(parsed));
        var selectors = cases.Named(parsed) is [_, ..] named ? named : BaselineCases.Selectors(earlier);
        var options = ReadLike(earlier, selectors, parsed) with
        {
            Purpose = Purpose.Gate,
            IsQuick = parsed.GetValue(quick),
            Baseline = earlier,
            RenewCommand = RenewCommand.For(parsed, terminal, cases.Named(parsed), path),
        };
        earlier.RequireSharedRow(options.Selection);
        Warn(terminal, earlier.LeftOutOf(options.Selection), "these cases leave out", "so a loss there cannot show");
        using var publisher = running.Output.Open(parsed, terminal);
        return running.Execute(parsed, options, publisher, terminal)?.ExitCode ?? 0;
    }

    private int Record(ParseResult parsed, Terminal terminal)
    {
        if (parsed.GetValue(quick) && !terminal.Configured.Contains(quick))
        {
            throw new InputException("--quick is for a gate, and one baseline serves both kinds. For a cheaper one, give a larger --tolerance.");
        }

        // A baseline that is renewed in place keeps its rows, whichever of them the last gate ran.
        string? path = parsed.GetValue(baseline);
        bool isInPlace = path is not null
            && (!running.Output.IsTyped(parsed, terminal) || RunFolder.WouldReplace(running.Output.Folder(parsed), path));
        var named = cases.Named(parsed);
        bool hasModel = path is not null && (named.Count == 0 ? !isInPlace || Baseline.IsAt(path) : isInPlace && Baseline.IsAt(path));
        var earlier = hasModel ? Baseline.Read(Product.Catalog, path!, parsed.GetValue(tolerance)) : null;
        var options = earlier is null
            ? running.Read(parsed, cases.Select(parsed))
            : ReadLike(earlier, [.. BaselineCases.Selectors(earlier, withoutLostFiles: named.Count > 0), .. named], parsed);
        options = options with
        {
            Purpose = Purpose.Record,
            ToleranceDb = earlier?.ToleranceDb ?? parsed.GetValue(tolerance) ?? Baseline.DefaultToleranceDb,
        };
        if (earlier is not null)
        {
            BaselineCases.RequireKept(earlier, options.Selection);
        }

        if (isInPlace && options.Shard is not null)
        {
            throw new InputException("One shard cannot replace a whole baseline. Give each its own --out, and merge them with `nbiot report`.");
        }

        using var publisher = running.Output.Open(parsed, terminal);
        var results = running.Execute(parsed, options, publisher, terminal);
        if (isInPlace && results is not null)
        {
            terminal.Output.WriteLine(results.ExitCode == ExitCodes.Passed
                ? $"The baseline is in {PlainText.Line(Baseline.Replace(path!, results))}."
                : $"{PlainText.Line(path)} is left as it was.");
        }

        if (earlier is not null && results is { ExitCode: ExitCodes.Passed, Settings.Shard: null })
        {
            Warn(terminal, earlier.LostIn(results), "the new baseline has not measured", "so the gate no longer watches there");
        }

        return results?.ExitCode ?? 0;
    }

    private static void Warn(Terminal terminal, List<string> ids, string cause, string effect)
    {
        if (ids.Count > 0)
        {
            terminal.Error.WriteLine(
                $"warning: {cause} {NumberText.Count(ids.Count, "row")} of the stored baseline, such as {PlainText.Line(ids[0])}, {effect}.");
        }
    }

    private RunOptions ReadLike(Baseline earlier, IReadOnlyList<string> selectors, ParseResult parsed)
    {
        var options = running.Read(parsed, cases.SelectLike(earlier, selectors, parsed), earlier.Results.Settings);

        // The default receiver would be gated in the place of a forgotten one. A command in a stored file is never run unasked.
        string spec = earlier.Results.Receiver.Spec;
        return running.Receiver.IsGiven(parsed) || spec is "" or ReceiverCatalog.DefaultName || running.IsDry(parsed)
            ? options
            : throw new InputException($"{earlier.File.Name} was made with the receiver {Quoting.Quote(spec)}. Name today's with --receiver.");
    }
}
