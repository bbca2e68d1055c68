using System.Text;

namespace NbIotConformance.Hosting.Programs;

/// <summary>The COMMAND of exec:COMMAND. Quotes group words as in a shell, but no shell runs and nothing is expanded.</summary>
/// <param name="Name">The program as the user wrote it.</param>
/// <param name="Program">Its full path.</param>
/// <param name="Arguments">The other words.</param>
internal sealed record ProgramCommand(string Name, string Program, IReadOnlyList<string> Arguments)
{
    private const UnixFileMode AnyExecute = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    // Other files among the arguments may be the receiver's own output, which changes from run to run.
    private static readonly string[] CodeExtensions = [".dll", ".exe", ".jar", ".jl", ".js", ".m", ".pl", ".py", ".pyz", ".rb", ".sh", ".so"];

    /// <exception cref="InputException">The text is malformed, or names no program.</exception>
    public static ProgramCommand Parse(string text)
    {
        List<string> words = Spellings(text).Any(File.Exists) ? [text] : Split(text);
        return words is [{ Length: > 0 } name, .. var arguments] && !text.Contains('\0', StringComparison.Ordinal)
            ? new ProgramCommand(name, Locate(name), arguments)
            : throw new InputException($"exec: needs a command after it, as in {ShellText.Command("--receiver 'exec:./my-receiver'")}.");
    }

    public static List<string> Split(string text)
    {
        var words = new List<string>();
        StringBuilder? word = null;
        char? quote = null;
        for (int i = 0; i < text.Length; i++)
        {
            char letter = text[i];
            if (quote is null && char.IsWhiteSpace(letter))
            {
                EndWord();
                continue;
            }

            word ??= new StringBuilder();
            if (letter == quote || (quote is null && letter is '"' or '\''))
            {
                quote = quote is null ? letter : null;
            }
            else
            {
                word.Append(letter == '\\' && i + 1 < text.Length && Escapes(text[i + 1], quote) ? text[++i] : letter);
            }
        }

        EndWord();
        return quote is null ? words : throw new InputException($"The command {Quoting.Quote(text)} opens a quote ({quote}) that it never closes.");

        void EndWord()
        {
            words.AddRange(word is null ? [] : [word.ToString()]);
            word = null;
        }
    }

    /// <summary>The full path of a program on PATH, or null.</summary>
    public static string? OnPath(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .SelectMany(folder => Spellings(Path.Combine(folder, name))).Where(IsExecutable).Select(Path.GetFullPath).FirstOrDefault();

    /// <summary>The scripts among the arguments, and the program unless it is their interpreter on PATH.</summary>
    public IEnumerable<string> CodeFiles()
    {
        var scripts = Arguments.Where(word => CodeExtensions.Contains(Path.GetExtension(word).ToLowerInvariant()) && File.Exists(word)).ToList();
        string program = IsPath(Name) && File.Exists(Name) ? Name : Program;

        // A .NET program's launcher is the same for every build; its code is in the assembly beside it.
        string assembly = (OperatingSystem.IsWindows() ? Path.ChangeExtension(program, null) : program) + ".dll";
        return IsPath(Name) || scripts.Count == 0 ? new[] { program, assembly }.Where(File.Exists).Concat(scripts) : scripts;
    }

    // On Windows a backslash separates folders.
    private static bool Escapes(char next, char? quote) => !OperatingSystem.IsWindows() && quote switch
    {
        null => next is ' ' or '"' or '\'' or '\\',
        '"' => next is '"' or '\\',
        _ => false,
    };

    private static string Locate(string name)
    {
        if (!IsPath(name))
        {
            return OnPath(name) ?? throw new InputException(File.Exists(name)
                ? $"There is no program {Quoting.Quote(name)} on PATH; for the file in this folder, write exec:./{name}."
                : $"There is no program {Quoting.Quote(name)} on PATH.");
        }

        string path = name is ['~', var separator, ..] && (separator == '/' || separator == Path.DirectorySeparatorChar)
            ? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) + name[1..]
            : name;
        return Spellings(path).Where(IsExecutable).Select(Path.GetFullPath).FirstOrDefault() ?? throw new InputException(
            File.Exists(path) ? $"The file '{name}' is not executable, so run chmod +x on it or put its interpreter before it."
            : Directory.Exists(path) ? $"'{name}' is a folder, not a program."
            : $"There is no program '{name}'; check the path, and quote it if it has spaces.");
    }

    private static bool IsPath(string name) => Path.GetFileName(name) != name;

    private static string[] Spellings(string path) => OperatingSystem.IsWindows() ? [path + ".exe", path] : [path];

    private static bool IsExecutable(string path)
    {
        try
        {
            return File.Exists(path) && (OperatingSystem.IsWindows() || (File.GetUnixFileMode(path) & AnyExecute) != 0);
        }
        catch (IOException)
        {
            // A link to nothing.
            return false;
        }
    }
}
