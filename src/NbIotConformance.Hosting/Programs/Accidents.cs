using System.Text.RegularExpressions;

namespace NbIotConformance.Hosting.Programs;

/// <summary>How a program's exchange with the harness ended.</summary>
/// <param name="Command">What was started.</param>
/// <param name="Output">The start of what it wrote last on standard output.</param>
internal sealed record Ending(ProgramCommand Command, string Output)
{
    /// <summary>Null if it had not greeted. A terminal ends a line with CR LF, and so does text mode on Windows.</summary>
    public bool? GreetedWithCrLf { get; init; }

    /// <summary>Whether it had yet to answer more than a few samples.</summary>
    public bool IsEarly { get; init; }

    /// <summary>Null unless it ended by itself.</summary>
    public int? ExitCode { get; init; }

    public bool IsOverdue { get; init; }

    /// <summary>The last line of its standard error.</summary>
    public string? LastWords { get; init; }
}

/// <summary>Names the usual accidents of the pipes between the harness and a program, which look like faults of the receiver.</summary>
internal static partial class Accidents
{
    private const string BinaryMode =
        "Read standard input in binary mode: sys.stdin.buffer in Python, or _setmode(_fileno(stdin), _O_BINARY) in C on Windows, "
        + "where text mode ends the input at the byte 0x1A.";

    private const string NoTerminal = "Start it without one: docker run -i without -t, or ssh -T.";

    // What Ctrl-C and Ctrl-\ do, when a terminal finds them among the samples.
    private const int InterruptCode = 128 + 2, QuitCode = 128 + 3;

    /// <summary>What to say in place of the symptom, where that would blame the receiver for output that is not its own.</summary>
    /// <remarks>A terminal drops what it has echoed at each Ctrl-C among the samples, so the request's line may be missing.</remarks>
    public static string? Echo(Ending ending) => ending switch
    {
        { GreetedWithCrLf: true } when EchoedSamples().IsMatch(ending.Output) =>
            $"The receiver runs in a terminal, which echoes the samples and garbles them. {NoTerminal}",
        { GreetedWithCrLf: not null, IsEarly: true } when Request().IsMatch(ending.Output) =>
            "The harness's own request came back. If the receiver prints it, use standard error for that. "
            + $"Otherwise it runs in a terminal, which echoes its input. {NoTerminal}",
        _ => null,
    };

    /// <summary>What to add to the symptom, or null.</summary>
    public static string? Cause(Ending ending) => ending switch
    {
        _ when ending.Output.Contains('\e', StringComparison.Ordinal) =>
            "That line holds a terminal's colour code. Turn colour off, or send the log to standard error.",
        { GreetedWithCrLf: null, LastWords: { } words } when words.Contains("not a TTY", StringComparison.OrdinalIgnoreCase) =>
            $"The command asks for a terminal, which would garble the samples. {NoTerminal}",
        { GreetedWithCrLf: null } or { IsEarly: false } => null,
        { LastWords: { } words } when Undecodable().IsMatch(words) => $"It reads the samples as text. {BinaryMode}",
        { ExitCode: not null } when ClosedInput(ending.Command) is { } remedy => $"It has no standard input. {remedy}",
        { GreetedWithCrLf: true, ExitCode: InterruptCode or QuitCode } =>
            $"It seems to run in a terminal, which takes a byte of the samples for Ctrl-C. {NoTerminal}",
        _ when ending.ExitCode == 0 || (ending.ExitCode is not null && ShortRead().IsMatch(ending.LastWords ?? "")) =>
            $"It seems to have met the end of its input. {BinaryMode} Behind docker run, give -i, and behind ssh no -n.{Terminal(ending)}",
        { IsOverdue: true } =>
            $"It has answered nothing yet; a program that reads the samples as text loses some, and waits for more. {BinaryMode}{Terminal(ending)}",
        _ => Terminal(ending) is [' ', .. var hint] ? hint : null,
    };

    /// <summary>The text without the codes that colour it or move a cursor (ECMA-48 5.4, 5.6).</summary>
    public static string WithoutControlCodes(string text) => ControlCode().Replace(text, "");

    private static string Terminal(Ending ending) => ending.GreetedWithCrLf == true && !OperatingSystem.IsWindows()
        ? $" Its greeting ended in CR LF, so it may also run in a terminal. {NoTerminal}"
        : "";

    // The remedy, if the command itself shows that the program gets no input.
    private static string? ClosedInput(ProgramCommand command)
    {
        bool HasFlag(char letter) =>
            command.Arguments.Any(word => ShortFlags().IsMatch(word) && word.Contains(letter, StringComparison.Ordinal));

        bool isInteractive = HasFlag('i') || command.Arguments.Any(word => word.StartsWith("--interactive", StringComparison.Ordinal));
        return Path.GetFileNameWithoutExtension(command.Name) switch
        {
            ("docker" or "podman") and var tool when command.Arguments is [("run" or "exec") and var verb, ..] && !isInteractive =>
                $"Write {tool} {verb} -i.",
            "ssh" when command.Arguments.TakeWhile(word => word.StartsWith('-')).Contains("-n") => "Leave out ssh's -n.",
            _ => null,
        };
    }

    [GeneratedRegex(@"^\{""(signal"":\{|grant"":\d+,""signal""|firstSample"":\d+,""frame"")")]
    private static partial Regex Request();

    // A terminal shows control characters as ^C, among bytes that are no UTF-8.
    [GeneratedRegex(@"\^[@-_][\s\S]*\uFFFD|\uFFFD[\s\S]*\^[@-_]")]
    private static partial Regex EchoedSamples();

    [GeneratedRegex("^-[a-zA-Z]{1,4}$")]
    private static partial Regex ShortFlags();

    [GeneratedRegex("UnicodeDecodeError|MalformedInputException|valid UTF-8|invalid byte sequence")]
    private static partial Regex Undecodable();

    // The last two are what NumPy says of a read that came up short.
    [GeneratedRegex(@"\bEOF|end ?of ?(file|input|stream)|short read|truncated|buffer size must be|cannot reshape", RegexOptions.IgnoreCase)]
    private static partial Regex ShortRead();

    [GeneratedRegex(@"\e(\[[0-?]*[ -/]*[@-~]|\][^\a\e\n]*(\a|\e\\)|[ -/]*[0-~])")]
    private static partial Regex ControlCode();
}
