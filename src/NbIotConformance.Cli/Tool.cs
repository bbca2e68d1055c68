using System.CommandLine;
using System.CommandLine.Help;
using NbIotConformance.Cli.Commands;
using NbIotConformance.Cli.Display;
using NbIotConformance.Cli.Options;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Cli;

/// <summary>Parses a command line, runs it, and turns whatever goes wrong into one message and an exit code.</summary>
internal static class Tool
{
    // The conventional code of a process ended by SIGINT.
    private const int Interrupted = 130;

    public static int Run(IReadOnlyList<string> arguments, Terminal terminal)
    {
        ConfigFile? config = null;
        try
        {
            var configOption = ConfigFile.NewOption();
            var root = Build(terminal, configOption);
            if (arguments is [CompletionCommand.Question, ..])
            {
                CompletionCommand.Answer(root, [.. arguments.Skip(1)]).ToList().ForEach(word => terminal.Output.Write(word + "\n"));
                return 0;
            }

            var parsed = Parse(root, arguments.Count == 0 ? ["--help"] : arguments);
            if (parsed.Action is not HelpWithExamples && parsed.GetResult(configOption)?.Tokens is [var path])
            {
                config = new ConfigFile(path.Value, parsed);
                terminal.Configured.UnionWith(config.Symbols);
                parsed = Parse(root, config.AddTo(arguments));
            }

            RefuseMistakes(parsed);
            return parsed.Invoke(new InvocationConfiguration
            {
                Output = terminal.Output,
                Error = terminal.Error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            });
        }
        catch (OperationCanceledException)
        {
            return Interrupted;
        }
        catch (Exception error)
        {
            var (exitCode, message) = error switch
            {
                InputException or IOException or UnauthorizedAccessException => (ExitCodes.BadInput, error.Message),
                _ when OutputFile.IsOverSizeLimit(error) => (ExitCodes.BadInput, OutputFile.SizeLimitText),
                ReceiverException => (ExitCodes.ReceiverBroke, error.Message),
                OutOfMemoryException => (ExitCodes.BadInput, "There is not enough memory. Use fewer --jobs, a lower sample rate or a shorter burst."),
                _ => (ExitCodes.HarnessBroke, $"This is a fault in the harness, not in the receiver. Please report it.\n{error}"),
            };
            TryToSay(terminal, $"error: {PlainText.Lines(message)}");
            if (exitCode == ExitCodes.BadInput && (config?.SourceOf(message) ?? ShellText.HintOnQuotes(arguments)) is { } hint)
            {
                TryToSay(terminal, hint);
            }

            return exitCode;
        }
    }

    private static void TryToSay(Terminal terminal, string line)
    {
        try
        {
            terminal.Error.WriteLine(line);
        }
        catch (Exception error) when (error is IOException || OutputFile.IsOverSizeLimit(error))
        {
            // The log is full too, so only the exit code is left to tell.
        }
    }

    private static ParseResult Parse(RootCommand root, IReadOnlyList<string> arguments) =>
        root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });

    private static RootCommand Build(Terminal terminal, Option configOption)
    {
        var root = new RootCommand(
            "Tests the receivers of NB-IoT base stations (TS 36.104, TS 36.141, TS 36.108, TS 36.181) and devices (TS 36.101, TS 36.102).");
        root.Add(configOption);
        var examples = new Dictionary<Command, IReadOnlyList<string>> { [root] = ["nbiot run", "nbiot run --help"] };
        (string Title, ToolCommand[] Tools)[] byJob =
        [
            ("Test a base station's or a device's receiver", [new RunCommand(), new ListCommand()]),
            ("Attach and bring up a receiver",
                [new NewCommand(), new BringupCommand(), new ReplayTrialCommand(), new GoldenCommand(), new ServeCommand()]),
            ("Gate it in CI", [new GateCommand(), new HistoryCommand()]),
            ("Draw curves", [new SweepCommand(), new BoundCommand()]),
            ("Compare vendors and sign a report", [new CompareCommand(), new ReportCommand()]),
            ("Go from a capture to verdicts", [new InspectCommand(), new AnalyseCommand(), new DecodeCommand(), new GenerateCommand()]),
            ("Test a station on the bench, or a receiver that cannot be attached", [new PlayCommand(), new ExportCommand(), new ScoreCommand()]),
            ("Set up a shell", [new CompletionCommand()]),
        ];
        var jobs = new Dictionary<Command, string>();
        foreach (var (title, tools) in byJob)
        {
            foreach (var tool in tools)
            {
                var command = tool.Build(terminal);
                root.Add(command);
                examples[command] = tool.Examples;
                jobs[command] = title;
            }
        }

        var help = root.Options.OfType<HelpOption>().Single();
        help.Action = new HelpWithExamples((HelpAction)help.Action!, examples, jobs);
        return root;
    }

    private static void RefuseMistakes(ParseResult parsed)
    {
        if (parsed.Action is HelpWithExamples)
        {
            return;
        }

        // The options after an unknown command are unknown too, but only as a consequence.
        var command = parsed.CommandResult.Command;
        if (command.Subcommands.Count > 0 && parsed.UnmatchedTokens is [var typed, ..] && !typed.StartsWith("--", StringComparison.Ordinal))
        {
            var names = command.Subcommands.Select(known => known.Name);
            throw new InputException($"There is no command '{typed}'.{Wording.DidYouMean(typed, names)} Use {Wording.Or(names)}.");
        }

        // A command with a list of arguments would take a mistyped option for one of them.
        var arguments = parsed.CommandResult.Children.OfType<System.CommandLine.Parsing.ArgumentResult>().SelectMany(argument => argument.Tokens);
        var strays = parsed.UnmatchedTokens.Concat(arguments.Select(token => token.Value));
        string seeHelp = $"See `nbiot {(command is RootCommand ? "" : PathOf(command) + " ")}--help`.";
        if (strays.FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal) && !Path.Exists(word)) is { } option)
        {
            throw new InputException(
                $"There is no option '{option}'.{Wording.DidYouMean(option.Split('=')[0], command.Options.Select(known => known.Name))} {seeHelp}");
        }

        if (parsed.Errors.Count > 0)
        {
            throw new InputException($"{string.Join(' ', parsed.Errors.Select(error => error.Message).Distinct())} {seeHelp}");
        }
    }

    private static string PathOf(Command command) =>
        command.Parents.FirstOrDefault() is Command parent and not RootCommand ? $"{PathOf(parent)} {command.Name}" : command.Name;
}
