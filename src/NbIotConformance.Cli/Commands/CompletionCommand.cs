using System.CommandLine;
using NbIotConformance.Cli.Display;
using NbIotConformance.Hosting;
using NbIotConformance.Library;
using NbIotConformance.Receivers;

namespace NbIotConformance.Cli.Commands;

/// <summary>Prints a script for a shell. At each tab, that script asks the tool for the words that may follow.</summary>
internal sealed class CompletionCommand : ToolCommand
{
    /// <summary>The first argument of such a question. The last is the word so far, behind a '+', since some shells drop an empty one.</summary>
    public const string Question = "__complete";

    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["bash"] = $$"""
            _nbiot() {
                mapfile -t COMPREPLY < <("${COMP_WORDS[0]}" {{Question}} "${COMP_WORDS[@]:1:COMP_CWORD-1}" "+${COMP_WORDS[COMP_CWORD]}" 2>/dev/null)
                if [[ ${COMPREPLY[0]-} == *[/:] ]]; then compopt -o nospace 2>/dev/null || true; fi
            }
            complete -o default -F _nbiot nbiot
            """,
        ["zsh"] = $$"""
            #compdef nbiot
            _nbiot() {
                local -a found
                found=(${(f)"$(${words[1]} {{Question}} "${(@Q)words[2,CURRENT-1]}" "+$PREFIX" 2>/dev/null)"})
                if (( $#found == 0 )); then compset -P '(exec|dotnet):'; _files; return; fi
                compadd -S '' -- ${(M)found:#*[/:]}
                compadd -- ${found:#*[/:]}
                return 0
            }
            if [[ $funcstack[1] == _nbiot ]]; then _nbiot "$@"; else compdef _nbiot nbiot; fi
            """,
        ["powershell"] = $$"""
            Register-ArgumentCompleter -Native -CommandName nbiot -ScriptBlock {
                param($word, $command, $cursor)
                $before = @($command.CommandElements | Where-Object { $_.Extent.EndOffset -lt $cursor } | ForEach-Object { $_.Extent.Text })
                & $before[0] {{Question}} @($before | Select-Object -Skip 1) "+$word" 2>$null |
                    ForEach-Object { [System.Management.Automation.CompletionResult]::new($_) }
            }
            """,
    };

    public override IReadOnlyList<string> Examples { get; } = ["nbiot completion bash", "nbiot completion powershell"];

    /// <summary>What may stand where the last of these words does. With nothing, the shell offers files.</summary>
    public static IEnumerable<string> Answer(Command root, IReadOnlyList<string> words)
    {
        string start = words.Count > 0 ? words[^1].TrimStart('+').Trim('\'', '"') : "";
        var command = words.SkipLast(1).Aggregate(root, (parent, word) => parent.Subcommands.FirstOrDefault(known => known.Name == word) ?? parent);
        var options = command.Options.Union(root.Options.Where(option => option.Recursive)).ToList();
        var open = words.Count > 1 ? options.Find(option => option.Name == words[^2] && option.Arity.MinimumNumberOfValues > 0) : null;
        var candidates = open is not null ? ValuesOf(open.HelpName)
            : start.StartsWith('-') ? options.Select(option => option.Name)
            : command.Subcommands.Select(known => known.Name)
                .Concat(command.Arguments.SelectMany(argument => ValuesOf(argument.HelpName ?? argument.Name)));

        // Ids are offered one level at a time, as files are.
        return candidates.Where(word => word.StartsWith(start, StringComparison.Ordinal))
            .Select(word => word.IndexOf('/', start.Length) is > 0 and var end ? word[..(end + 1)] : word).Distinct().Order(StringComparer.Ordinal);
    }

    public override Command Build(Terminal terminal)
    {
        var shell = new Argument<string>("SHELL")
        {
            Description = "The shell whose start-up file will load the script",
            HelpName = string.Join('|', Scripts.Keys),
        };
        var command = new Command("completion", "Prints the script that completes commands, options, cases and receivers in a shell") { shell };
        command.SetAction(parsed =>
        {
            string name = parsed.GetRequiredValue(shell);
            string script = Scripts.GetValueOrDefault(name.ToLowerInvariant().Replace("pwsh", "powershell", StringComparison.Ordinal))
                ?? throw new InputException($"There is no completion for {Quoting.Quote(name)}. Use {Wording.Or(Scripts.Keys)}.");
            terminal.Output.Write(script.ReplaceLineEndings("\n") + "\n");
            return 0;
        });
        return command;
    }

    private static IEnumerable<string> ValuesOf(string? kind) => kind switch
    {
        "CASES" => Product.Catalog.Names.Concat(Product.Catalog.Names.SelectMany(name => Product.Catalog.Load(name)).Select(row => row.Id)),
        "R" => [.. ReceiverCatalog.Families.Select(family => family.Name), ReceiverSpecs.ProgramPrefix, ReceiverSpecs.PluginPrefix],
        _ => kind?.Split('|').Where(word => word.Any(char.IsAsciiLetterLower) && kind.Contains('|', StringComparison.Ordinal)) ?? [],
    };
}
