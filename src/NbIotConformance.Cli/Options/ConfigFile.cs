using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.RegularExpressions;
using NbIotConformance.Library;

namespace NbIotConformance.Cli.Options;

/// <summary>
/// The file of --config. A key is the name of an option, or `cases`, and serves every command that has it.
/// Under the name of a command, keys serve that command alone. The command line wins, and paths are taken from the file's folder.
/// </summary>
internal sealed partial class ConfigFile
{
    private const string CasesKey = "cases";

    private static readonly string[] PathKinds = ["FILE", "FILE.pfx", "DIR", "RESULTS"];

    // In a file that each push reads, either would make every gate exit 0.
    private static readonly string[] OnlyTyped = ["--record", "--dry-run"];

    private readonly string folder;
    private readonly List<(Symbol Symbol, Place Place, List<string> Values)> taken = [];

    /// <param name="path">The file.</param>
    /// <param name="parsed">The command line alone.</param>
    /// <exception cref="InputException">A key is unknown, or a value is of the wrong shape.</exception>
    public ConfigFile(string path, ParseResult parsed)
    {
        folder = Path.GetDirectoryName(path) is { } parent and not "." ? parent : "";
        var (root, command) = (parsed.RootCommandResult.Command, parsed.CommandResult.Command);
        var file = TextFile.Read(path);
        var keys = YamlReader.Read(file.Name, file.Text);
        var sections = keys.Entries.Where(entry => entry.Value.Value is MapNode && root.Subcommands.Any(known => known.Name == entry.Key)).ToList();
        var common = keys.Entries.Except(sections).ToList();
        RefuseUnknown(common, root);
        var own = new List<KeyValuePair<string, MapEntry>>();
        foreach (var (name, section) in sections)
        {
            var owner = root.Subcommands.Single(known => known.Name == name);
            RefuseUnknown(((MapNode)section.Value).Entries, owner);
            own.AddRange(Family(owner).Contains(command) ? ((MapNode)section.Value).Entries : []);
        }

        foreach (var (key, entry) in own.UnionBy(common, entry => Plain(entry.Key)).Where(entry => !entry.Value.Value.IsNull))
        {
            if (SymbolsOf(command).FirstOrDefault(known => Plain(known.Name) == Plain(key)) is { } symbol && !IsTyped(symbol, parsed))
            {
                var values = ValuesOf(symbol, key, entry.Value);
                if (OnlyTyped.Contains(symbol.Name) && values.Contains(bool.TrueString))
                {
                    throw entry.KeyPlace.Error($"with {key} here, a gate would compare nothing and exit 0. Give {symbol.Name} on the command line.");
                }

                taken.Add((symbol, entry.KeyPlace, values));
            }
        }
    }

    public IEnumerable<Symbol> Symbols => taken.Select(part => part.Symbol);

    public static Option<string?> NewOption() =>
        new("--config") { Description = "Takes options from a YAML file; the command line wins", HelpName = "FILE", Recursive = true };

    /// <summary>The command line with the file's options added.</summary>
    public List<string> AddTo(IReadOnlyList<string> arguments)
    {
        var options = taken.Where(part => part.Symbol is Option).SelectMany(part => part.Values, (part, value) => $"{part.Symbol.Name}={value}");
        var cases = taken.Where(part => part.Symbol is Argument).SelectMany(part => part.Values);
        return [.. arguments.TakeWhile(word => word != "--"), .. cases, .. options, .. arguments.SkipWhile(word => word != "--")];
    }

    /// <summary>Where in the file the option or the value stands that an error speaks of, or null.</summary>
    public string? SourceOf(string message) => taken
        .Where(part => message.Contains(part.Symbol.Name + " ", StringComparison.Ordinal)
            || part.Values.Exists(value => value.Length > 3 && message.Contains(value, StringComparison.Ordinal)))
        .Select(part => $"{part.Symbol.Name} comes from {part.Place}.").FirstOrDefault();

    // sample-rate, sampleRate and --sample-rate are one key.
    private static string Plain(string key) =>
        key.Replace("-", "", StringComparison.Ordinal).Replace("_", "", StringComparison.Ordinal).ToLowerInvariant() is var plain
            && plain == "declaration"
            ? "declare"
            : plain;

    private static IEnumerable<Command> Family(Command command) => command.Subcommands.SelectMany(Family).Prepend(command);

    private static IEnumerable<Symbol> SymbolsOf(Command command) => command is RootCommand
        ? []
        : command.Options.Concat<Symbol>(command.Arguments.Where(argument => Plain(argument.Name) == CasesKey));

    private static bool IsTyped(Symbol symbol, ParseResult parsed) =>
        parsed.GetResult(symbol) is OptionResult { Implicit: false } or ArgumentResult { Tokens.Count: > 0 };

    private static void RefuseUnknown(IEnumerable<KeyValuePair<string, MapEntry>> entries, Command owner)
    {
        var known = Family(owner).SelectMany(SymbolsOf).Select(symbol => symbol.Name.TrimStart('-').ToLowerInvariant()).Distinct().ToList();
        var seen = new HashSet<string>();
        foreach (var (key, entry) in entries)
        {
            if (!known.Exists(name => Plain(name) == Plain(key)) && !(entry.Value.IsNull && owner.Subcommands.Any(section => section.Name == key)))
            {
                throw entry.KeyPlace.Error(
                    $"{(owner is RootCommand ? "no command has" : $"`{owner.Name}` does not have")} the option {Quoting.Quote(key)}."
                    + $"{Wording.DidYouMean(key, known.Concat(owner.Subcommands.Select(section => section.Name)))} Use the names that --help shows.");
            }

            if (!seen.Add(Plain(key)))
            {
                throw entry.KeyPlace.Error($"{Quoting.Quote(key)} is given twice, in two spellings. Keep one of them.");
            }
        }
    }

    [GeneratedRegex("""(?<=^|\s)(?:"(?<word>[^"]*)"|'(?<word>[^']*)'|(?<word>[^\s'"]+))(?=\s|$)""")]
    private static partial Regex CommandWord();

    private List<string> ValuesOf(Symbol symbol, string key, Node value)
    {
        bool takesMany = symbol is Argument or Option { Arity.MaximumNumberOfValues: > 1 };
        var items = value is ListNode list && takesMany ? list.Items : [value];
        return [.. items.Select(item => (symbol, item) switch
        {
            (Option<bool>, _) =>
                new Fields(new MapNode(item.Place, new Dictionary<string, MapEntry> { [key] = new(item.Place, item) })).Flag(key).ToString(),
            (_, ScalarNode { Text: { Length: > 0 } text }) => Located(symbol, text),
            _ => throw item.Place.Error(
                $"{key} is {item.Shown}. Give {(takesMany ? "one value or a list of them" : "one value")}, in quotes if it holds ': '."),
        })];
    }

    private string Located(Symbol symbol, string text) => symbol switch
    {
        _ when folder == "" => text,
        Option { HelpName: { } kind } when PathKinds.Contains(kind) => Path.Combine(folder, text),
        Option { Name: "--receiver" } when text.Split(':', 2) is ["exec", var line] => "exec:" + CommandWord().Replace(line, LocatedWord),
        Option { Name: "--receiver" } when text.Split(':', 2) is ["dotnet", var assembly] => "dotnet:" + Path.Combine(folder, assembly),
        Argument when Path.Exists(Path.Combine(folder, text)) && !Product.Catalog.Names.Contains(text) => Path.Combine(folder, text),
        _ => text,
    };

    // In a program's command line, a word is a path if it names a file beside the options.
    private string LocatedWord(Match word) =>
        word.Groups["word"].Value is var name && name.AsSpan().ContainsAny("./\\") && Path.Combine(folder, name) is var path && File.Exists(path)
            ? path.Contains(' ', StringComparison.Ordinal) ? $"\"{path}\"" : path
            : word.Value;
}
