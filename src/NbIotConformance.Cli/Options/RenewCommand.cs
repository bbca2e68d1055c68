using System.CommandLine;
using System.CommandLine.Parsing;
using NbIotConformance.Cli.Display;

namespace NbIotConformance.Cli.Options;

/// <summary>Writes the command that records a gate's baseline anew, from the command line of that gate.</summary>
internal static class RenewCommand
{
    // These say what is tested. The rest say where the reports go, or how this one run is made.
    private static readonly string[] Kept =
    [
        "--config", "--receiver", "--timeout", "--sample-rate", "--name", "--declare", "--tolerance", "--set", "--noise-figure", "--snr",
        "--carrier-offset-hz", "--mirrored", "--force-sample-rate", "--member", "--baseline",
    ];

    public static string For(ParseResult parsed, Terminal terminal, IReadOnlyList<string> cases, string baseline)
    {
        // A baseline that came through a pipe cannot be replaced.
        bool isPiped = baseline.StartsWith("/dev/", StringComparison.Ordinal) || baseline.StartsWith("/proc/", StringComparison.Ordinal);
        var typed = parsed.CommandResult.Children.Concat(parsed.RootCommandResult.Children).OfType<OptionResult>()
            .Where(given => !given.Implicit && Kept.Contains(given.Option.Name) && !terminal.Configured.Contains(given.Option))
            .Where(given => !(isPiped && given.Option.Name == "--baseline"));
        var options = typed.SelectMany(given => given.Tokens.Count == 0
            ? [given.Option.Name]
            : given.Tokens.SelectMany(token => new[] { given.Option.Name, ShellText.Word(ShellText.ReceiverSpec(token.Value)) }));
        bool areCasesTyped = !terminal.Configured.OfType<Argument>().Any();
        string[] words = ["nbiot", "gate", .. areCasesTyped ? cases.Select(ShellText.Word) : [], "--record", .. options];
        return string.Join(' ', words) + (isPiped ? " --out baseline" : "");
    }
}
