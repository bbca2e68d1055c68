using System.Text.RegularExpressions;

namespace NbIotConformance.Text.Words;

/// <summary>
/// Quotes the commands that the tool prints, so that they can be pasted: into a POSIX shell, or on Windows into PowerShell and cmd.
/// </summary>
public static partial class ShellText
{
    /// <summary>Quotes text so that the shell passes it on unchanged, as one argument.</summary>
    public static string Word(string text) => OperatingSystem.IsWindows() ? WindowsWord(text) : PosixWord(text);

    /// <summary>A fixed command, whose words are written in single quotes where they need any, with the quotes of this system.</summary>
    public static string Command(string posixCommand) => OperatingSystem.IsWindows() ? WindowsCommand(posixCommand) : posixCommand;

    /// <summary>The command that enters a folder. In cmd, cd does not change the drive.</summary>
    public static string EnterFolder(string path) => $"{(OperatingSystem.IsWindows() ? "pushd" : "cd")} {Word(path)}";

    /// <summary>
    /// A receiver's spec with single quotes where they mean the same, since Windows PowerShell 5.1 drops double ones in an argument.
    /// </summary>
    public static string ReceiverSpec(string spec) =>
        OperatingSystem.IsWindows() && !spec.Contains('\'', StringComparison.Ordinal) ? spec.Replace('"', '\'') : spec;

    /// <summary>
    /// On Windows, the remedy if an argument looks like a quoted path that ended in a backslash, as tab completion writes a folder. Otherwise null.
    /// </summary>
    public static string? HintOnQuotes(IEnumerable<string> arguments) => OperatingSystem.IsWindows() ? WindowsHintOnQuotes(arguments) : null;

    internal static string? WindowsHintOnQuotes(IEnumerable<string> arguments) => arguments.Any(argument => argument.Count('"') % 2 == 1)
        ? "An argument holds a stray quote. Windows takes a backslash before a closing quote as an escape, so leave out a path's last backslash."
        : null;

    internal static string PosixWord(string text) =>
        IsPlain(text, "_-+./:=,") ? text : $"'{text.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    /// <remarks>
    /// Double quotes are the only ones that cmd has. What PowerShell would expand inside them has no spelling that both shells read alike,
    /// so it is escaped for PowerShell, and cmd passes the backtick on.
    /// </remarks>
    internal static string WindowsWord(string text)
    {
        // PowerShell reads a comma as an array, and splits a word such as -a.b at the dot.
        if (IsPlain(text, @"_-+./:=\") && !ParameterName().IsMatch(text))
        {
            return text;
        }

        string escaped = SpecialToPowerShell().Replace(text, "`$0");
        escaped = BackslashesBeforeQuote().Replace(escaped, "$0$0");
        return $"\"{escaped.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }

    internal static string WindowsCommand(string posixCommand) =>
        QuotedWord().Replace(posixCommand, word => word.Groups["single"].Success ? WindowsWord(word.Groups["single"].Value) : word.Value);

    private static bool IsPlain(string text, string marks) =>
        text != "" && text.All(letter => char.IsAsciiLetterOrDigit(letter) || marks.Contains(letter, StringComparison.Ordinal));

    [GeneratedRegex("^-[^0-9]")]
    private static partial Regex ParameterName();

    // A dollar that starts no variable, as in the share \\host\c$\, needs no escape. Typographic double quotes end a string too.
    [GeneratedRegex(@"[`\u201C-\u201E]|\$(?=[\w{(?^$:])")]
    private static partial Regex SpecialToPowerShell();

    // The C runtime, which splits a program's command line, halves these and no others.
    [GeneratedRegex(@"\\+(?=""|\z)")]
    private static partial Regex BackslashesBeforeQuote();

    [GeneratedRegex(@"""[^""]*""|'(?<single>[^']*)'")]
    private static partial Regex QuotedWord();
}
