namespace NbIotConformance.Engine.Results;

/// <summary>What became of each row of a vendor's answers or of a station's log. A row that cannot be read refuses the whole file.</summary>
/// <param name="Used">The rows that answer a trial or an occasion.</param>
/// <param name="Blank">Those that hold no answer.</param>
public sealed record AnswerCounts(long Used, long Blank)
{
    /// <summary>In answers, the transmissions that an attached receiver would not have been sent.</summary>
    public long NotNeeded { get; init; }

    /// <summary>In a log, the rows whose time is that of no occasion.</summary>
    public long Outside { get; init; }

    /// <summary>Those of <see cref="Outside"/> that were counted as false alarms.</summary>
    public long FalseAlarms { get; init; }

    /// <summary>The first few columns that hold values and have no meaning here.</summary>
    public IReadOnlyList<string> UnreadColumns { get; init; } = [];

    public long Rows => Used + Blank + NotNeeded + Outside;

    public string Describe()
    {
        (long Count, string Text)[] others =
        [
            (Blank, "without an answer"),
            (NotNeeded, "for transmissions that the earlier answers made needless"),
            (Outside, $"outside every occasion ({NumberText.Count(FalseAlarms)} counted as false alarms)"),
        ];
        var parts = others.Where(part => part.Count > 0).Prepend((Count: Used, Text: "used"))
            .Select(part => $"{NumberText.Count(part.Count)} {part.Text}");
        return $"The file has {NumberText.Count(Rows, "row")}: {string.Join(", ", parts)}."
            + (UnreadColumns.Count > 0 ? $" These columns were not read: {string.Join(", ", UnreadColumns)}." : "");
    }
}
