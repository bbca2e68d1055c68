using NbIotConformance.Vectors.Export.Answers;

namespace NbIotConformance.Vectors.Playback.Logs;

/// <summary>The columns of a log, and the station's own headings for them. For one log.</summary>
internal sealed class LogColumns
{
    public const string Rapid = "rapid", CrcError = "crcError";

    private readonly List<(string Name, string Heading)> mapped;
    private readonly Dictionary<string, string> namesOfHeadings = [];
    private readonly HashSet<string> met = [];

    /// <param name="texts">Each is NAME=HEADING.</param>
    /// <exception cref="InputException">One is malformed, or two contradict each other.</exception>
    public LogColumns(IReadOnlyList<string> texts)
    {
        mapped = [.. texts.Select(Parse)];
        bool isAmbiguous = mapped.DistinctBy(pair => pair.Name).Count() < mapped.Count
            || mapped.DistinctBy(pair => pair.Heading, StringComparer.OrdinalIgnoreCase).Count() < mapped.Count;
        if (isAmbiguous)
        {
            throw new InputException("--column gives a name or a heading twice. Give each once.");
        }
    }

    public static IReadOnlyList<string> Times { get; } = ["timeMs", "timeS", "timeUs"];

    public static IReadOnlyList<string> Counters { get; } = ["hyperframe", "frame", "subframe"];

    /// <summary>Those that say what was received.</summary>
    public static IReadOnlyList<string> Deciding { get; } = ["preamble", Rapid, "detections", "harqAck", "crcOk", CrcError, "blocks"];

    public static IReadOnlyList<string> Names { get; } = [.. Times, .. Counters, .. Deciding, "er", "toaUs", AnswerRow.TimingAdvance, "payload"];

    public IReadOnlyList<(string Name, string Heading)> Mapped => mapped;

    /// <summary>The column that a heading or a JSON key stands for, or an empty name for one of the station's own.</summary>
    public string NameOf(string heading, bool isJson)
    {
        const int MostKept = 1000;
        if (namesOfHeadings.TryGetValue(heading, out string? known))
        {
            return known;
        }

        string usual = isJson ? Names.FirstOrDefault(name => Same(name, heading)) ?? "" : CsvTable.NameOf(heading, Names);
        string found = mapped.Find(pair => Same(pair.Heading, heading.Trim())).Name ?? (IsMapped(usual) ? "" : usual);
        met.Add(found);
        return namesOfHeadings.Count < MostKept ? namesOfHeadings[heading] = found : found;
    }

    public bool IsMapped(string name) => mapped.Exists(pair => pair.Name == name);

    /// <summary>Whether the log, as far as it has been read, has a heading or a key for a column.</summary>
    public bool WasMet(string name) => met.Contains(name);

    /// <summary>What the log calls a column.</summary>
    public string HeadingOf(string name) =>
        mapped.Find(pair => pair.Name == name).Heading ?? namesOfHeadings.FirstOrDefault(pair => pair.Value == name).Key ?? name;

    /// <summary>The option that reads one column as another, for the end of a message.</summary>
    public string Remedy(string readAs, string column) =>
        $"--column {ShellText.Word($"{readAs}={HeadingOf(column)}")}" + (IsMapped(column) ? $" in place of the one for {column}" : "");

    private static bool Same(string left, string right) => left.Equals(right, StringComparison.OrdinalIgnoreCase);

    private static (string Name, string Heading) Parse(string text)
    {
        string[] sides = text.Split('=', 2, StringSplitOptions.TrimEntries);
        string? Known(int side) => Names.FirstOrDefault(name => Same(name, sides[side]));
        return sides switch
        {
            [_, not ""] when Known(0) is { } name => (name, sides[1]),
            [not "", _] when Known(1) is { } name => (name, sides[0]),
            _ => throw new InputException(
                $"--column is {Quoting.Quote(text)}.{(Known(0) is null ? Wording.DidYouMean(sides[0], Names) : "")} "
                + $"Use NAME=HEADING, as in frame=SFN, where NAME is {Wording.Or(Names)}."),
        };
    }
}
