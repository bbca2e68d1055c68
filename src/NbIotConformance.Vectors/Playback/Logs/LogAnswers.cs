using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Export.Answers;

namespace NbIotConformance.Vectors.Playback.Logs;

/// <summary>A station's log as the answers to a playback. An occasion without a row means that nothing was received.</summary>
public sealed class LogAnswers : IAnswers
{
    // Trials are independent, so a run of misses that is less likely than this has another cause.
    private const double ChanceOfGap = 1e-4;

    private static readonly ReceiverReply Silence = new();

    private readonly Timeline timeline;
    private readonly Dictionary<string, ReceiverReply> replies = [];
    private readonly Dictionary<int, OccasionIndex> indexOfPart = [];
    private readonly List<string> firstStrays = [];
    private readonly Dictionary<BlindSeries, long> falseAlarmsBeside = new(ReferenceEqualityComparer.Instance);
    private readonly ColumnNames unread = new(), besideAnswers = new();
    private readonly List<string> notes = [];
    private long used, blank, outside, falseAlarms, onOtherResources, partlyOnOtherResources;

    /// <param name="timeline">What was played.</param>
    /// <param name="files">The log, or one for each part.</param>
    /// <param name="options">What the user says about them.</param>
    /// <exception cref="InputException">A row is malformed, or a log fits only when it is read in another way.</exception>
    public LogAnswers(Timeline timeline, IReadOnlyList<TextFile> files, LogOptions options)
    {
        if (files.Count != 1 && files.Count != timeline.PartCount)
        {
            throw new InputException(timeline.PartCount == 1
                ? $"This playback has one part, and {files.Count} logs are given. Join them into one."
                : $"This playback has {timeline.PartCount} parts, and {files.Count} logs are given. "
                    + "Give one for each part, in order, or one for all.");
        }

        this.timeline = timeline;
        Files = [.. files.Select(file => file.AsInput)];
        Playback = timeline.Blind.Settings.Playback! with { CableDelayUs = options.CableDelayUs, ShiftFrames = options.ShiftFrames };
        Trials = [.. timeline.Occasions.Where(occasion => !occasion.IsMark).Select(occasion => occasion.Trial)];
        notes.AddRange(options.ShiftMs == 0 ? [] : [$"{Numbers.Show(options.ShiftMs)} ms were taken off every time."]);
        foreach (var (place, file) in files.Index())
        {
            Read(file, files.Count == 1 ? timeline.Parts : [timeline.Parts[place]], options);
        }
    }

    public IReadOnlyList<InputFile> Files { get; }

    public PlaybackSettings? Playback { get; }

    public IReadOnlyList<BlindTrial> Trials { get; }

    /// <summary>What may be wrong with the log.</summary>
    public IEnumerable<Reading> Warnings =>
    [
        .. StrayRows is { } strayRows ? [new("Stray rows", strayRows)] : Array.Empty<Reading>(),
        .. onOtherResources + partlyOnOtherResources is > 0 and var rows
            ? [new("Other resources", $"The log has {NumberText.Count(rows, "row")} for NPRACH resources of the cell on which nothing "
                + "is played. No case tests those, so their preambles are not scored.")]
            : Array.Empty<Reading>(),
        .. timeline.Sections.Select(GapIn).OfType<string>().ToList() is [_, ..] gaps
            ? [new("Gap in the log", $"The log has no row for {Wording.And(gaps)}, which is no chance. They count as missed. "
                + "If rows were lost there, score the whole log.")]
            : Array.Empty<Reading>(),
    ];

    /// <summary>How the log was read, where that is not simply as it is written, or null.</summary>
    public string? HowRead => notes.Count == 0 ? null : string.Join(' ', notes.Distinct());

    public IEnumerable<Reading> Readings =>
    [
        .. Warnings,
        .. HowRead is { } howRead ? [new("How the log was read", howRead)] : Array.Empty<Reading>(),
        .. SettingsSheet.Readings(timeline),
    ];

    /// <summary>Names the rows that lie outside every occasion, or is null.</summary>
    private string? StrayRows => outside == 0
        ? null
        : $"The log has {NumberText.Count(outside, "row")} outside every occasion: {AnswerSheet.Some(firstStrays, outside)}. "
            + "A preamble or an ACK among them counts as a false alarm.";

    public ReceiverReply? Find(BlindTrial trial, int transmission) => replies.GetValueOrDefault(trial.Id, Silence);

    public long FalseAlarmsBeside(BlindSeries series) => falseAlarmsBeside.GetValueOrDefault(series);

    public AnswerCounts Counts() =>
        new(used, blank) { Outside = outside + onOtherResources, FalseAlarms = falseAlarms, UnreadColumns = unread.Shown };

    // Silence is the right answer to most occasions, so only the marks can tell a quiet station from a log that stopped.
    public string? WhyIncomplete(TestCase testCase)
    {
        var unseen = timeline.Sections.Where(section => section.Holds(testCase)).SelectMany(section => section.Marks)
            .FirstOrDefault(marks => !marks.Any(mark => replies.ContainsKey(mark.Trial.Id)));
        if (unseen is null)
        {
            return null;
        }

        string cause = Counts().Rows == 0 ? "It is empty or cut off." : "It may have begun late, or been cut off.";
        return $"The log has no row for the strong bursts at {Wording.And(unseen.Select(mark => mark.Trial.Id))}, "
            + $"so it does not show that it covers the playback. {cause} "
            + (outside > 0 ? "Its rows outside every occasion may be those, at a wrong time. " : "")
            + "If it is whole, check the station's settings for that time against settings.txt.";
    }

    // A log that lost rows looks like a station that stopped receiving, so the gap is named and the verdict stands.
    private string? GapIn(Section section)
    {
        var bursts = section.Occasions.Where(occasion => occasion.HasSignal).ToList();
        var seen = Enumerable.Range(0, bursts.Count).Where(place => replies.ContainsKey(bursts[place].Trial.Id)).ToList();
        var (first, count) = seen.Zip(seen.Skip(1), (before, after) => (First: before + 1, Count: after - before - 1))
            .DefaultIfEmpty().MaxBy(gap => gap.Count);
        double missedShare = 1 - ((double)seen.Count / bursts.Count);
        return bursts.Count * Math.Pow(missedShare, count) < ChanceOfGap
            ? $"{NumberText.Count(count, "burst")} in a row from {bursts[first].Trial.Id} to {bursts[first + count - 1].Trial.Id}"
            : null;
    }

    private void Read(TextFile file, IReadOnlyList<Part> parts, LogOptions options)
    {
        var (log, index) = (new StationLog(file, options), new OccasionIndex(timeline, parts));
        var entries = Survey(log, options);
        if (Files.Count > 1)
        {
            RequireOwnPart(file, parts[0], entries, options);
        }

        var clock = new LogClock(file.Name, log, entries, index, options) { SpansParts = parts.Count > 1, StartsInAnyHyperframe = Files.Count > 1 };
        long[] timesMs = clock.TimesMs();
        if (parts.Count > 1)
        {
            RequirePartsInOrder(file, entries, timesMs);
        }

        var habits = new LogHabits(file.Name, log, entries, timesMs, index);
        habits.RequireNumbering();
        habits.RequireCrcSense();
        var timedAtEnd = habits.TimedAtEnd();
        foreach (var (row, timeMs) in log.Rows.Zip(timesMs))
        {
            bool isOfPreambles = AnswerRow.Shapes.Where(row.Cells.Answers).SequenceEqual([ReplyShape.Detections]);
            var cells = isOfPreambles && row.Cells.IsNumberedInCarrier
                ? row.Cells.WithoutPreambles(rapid => index.IsOnOtherResource(timeMs, rapid))
                : row.Cells;
            if (isOfPreambles && (!cells.Answers(ReplyShape.Detections) || index.IsOnOtherResource(timeMs)))
            {
                row.Cells.RequireReadable(ReplyShape.Detections);
                onOtherResources++;
                continue;
            }

            partlyOnOtherResources += ReferenceEquals(cells, row.Cells) ? 0 : 1;
            if (index.At(timeMs) is { } time && time.IsEnd == timedAtEnd.Contains(time.Section.Cadence))
            {
                Add(time.Occasion, cells, options.CableDelayUs);
            }
            else
            {
                AddStray(cells, timeMs, index);
            }
        }

        string?[] found =
        [
            .. log.Columns.Mapped.Select(pair => log.Columns.WasMet(pair.Name)
                ? $"Its column {Quoting.Quote(pair.Heading)} is {pair.Name}."
                : $"It has no column {Quoting.Quote(pair.Heading)}, which was given for {pair.Name}."),
            log.RowOfUnits is { } units ? $"Line {units.Place.Line} holds units." : null,
            log.Reads(LogColumns.Rapid) ? "Preambles are numbered within the carrier." : null,
            log.Reads(LogColumns.CrcError) ? "A CRC flag of 0 means good." : null,
            clock.WrapsAfterMs is { } cycleMs ? $"Its clock wraps every {Numbers.Show(cycleMs / 1000.0)} s, and the wraps were counted." : null,
            .. timedAtEnd.Select(cadence => $"The times of {ChannelModule.Of(cadence.Signal).Title} are those of a burst's end."),
        ];
        notes.AddRange(found.OfType<string>());
    }

    // Parts have much the same times, so two logs in the wrong order would look like a receiver that guesses.
    private void RequireOwnPart(TextFile file, Part own, List<LogEntry> entries, LogOptions options)
    {
        if (BetterPart(own, [.. Unwrapping.ShownTimesMs(entries, FrameClock.HyperframeMs, options.WholeShiftMs).Zip(entries)]) is { } other)
        {
            throw new InputException(
                $"{file.Name} is given for part {own.Number}, and fits part {other.Number}. Give the logs in the order of the parts.");
        }
    }

    // So would one log for all, if a part was played in place of another.
    private void RequirePartsInOrder(TextFile file, List<LogEntry> entries, long[] timesMs)
    {
        var byPart = timesMs.Zip(entries).Where(row => row.First >= 0 && row.Second.HasContent).GroupBy(row => timeline.PartAt(row.First));
        foreach (var rows in byPart)
        {
            if (BetterPart(rows.Key, [.. rows.Select(row => (row.First - rows.Key.StartMs, row.Second))]) is { } other)
            {
                throw new Place(file.Name, rows.First().Second.Line).Error(
                    $"the rows from here stand where part {rows.Key.Number} is due, and fit part {other.Number}. "
                    + "Play each part once, and keep the rows in the order of the parts.");
            }
        }
    }

    // The times count from the start of a part.
    private Part? BetterPart(Part own, List<(long TimeMs, LogEntry Entry)> rows)
    {
        (int Fitting, int Judged) FitOf(Part part) =>
            (indexOfPart.GetValueOrDefault(part.Number) ?? (indexOfPart[part.Number] = new(timeline, [part]))).Fit(rows);
        var fit = FitOf(own);
        return LogClock.IsGood(fit) ? null : timeline.Parts.FirstOrDefault(part => LogClock.IsClearlyBetter(FitOf(part), fit));
    }

    private List<LogEntry> Survey(StationLog log, LogOptions options)
    {
        var shapes = timeline.Sections.Select(section => section.Shape).Distinct().ToList();
        var entries = new List<LogEntry>();
        foreach (var row in log.Rows)
        {
            unread.AddThoseOf(row.Cells);
            if (AnswerRow.Shapes.Any(row.Cells.Answers))
            {
                besideAnswers.AddThoseOf(row.Cells);
            }

            entries.Add(LogEntry.Of(row, shapes, options.CableDelayUs));
        }

        return entries;
    }

    // A column that the rows with answers fill too is the station's own, such as a level.
    // Any other may be an answer under a wrong name, and so may a cell that says yes.
    private void AddBlank(AnswerRow row, SignalConfig? signal)
    {
        row.RequireBlank(signal);
        foreach (var (column, text) in row.Others)
        {
            if (!besideAnswers.Contains(column) || AnswerRow.IsAffirmative(text))
            {
                throw row.LacksDecision(signal, column);
            }
        }

        blank++;
    }

    private void Add(Occasion occasion, AnswerRow row, double cableDelayUs)
    {
        if (!row.Answers(Replies.FormOf(occasion.Config).Shape))
        {
            AddBlank(row, occasion.Config);
            return;
        }

        used++;
        if (!replies.TryAdd(occasion.Trial.Id, new ReceiverReply()) && Replies.FormOf(occasion.Config).Shape == ReplyShape.HarqAck)
        {
            throw row.Place.Error($"the occasion at {occasion.Trial.Id} has a row already. Give each ACK or NACK once.");
        }

        var reply = replies[occasion.Trial.Id];
        row.AddTo(reply, occasion.Config, cableDelayUs);
        if (reply.BlockCount > BlockSizes.Of(occasion.Config).Count)
        {
            throw row.Place.Error($"the occasion at {occasion.Trial.Id} has more rows than transport blocks. Give each block once.");
        }
    }

    // A preamble or an ACK becomes one more noise-only trial, and a failed one, of each such series in the nearest section of its channel.
    private void AddStray(AnswerRow row, long timeMs, OccasionIndex index)
    {
        var shapes = AnswerRow.Shapes.Where(row.Answers).ToList();
        if (shapes.Count == 0)
        {
            AddBlank(row, signal: null);
            return;
        }

        shapes.ForEach(row.RequireReadable);
        if (outside++ < AnswerSheet.MostNamed)
        {
            firstStrays.Add($"line {row.Place.Line}{(Files.Count > 1 ? $" of {row.Place.File}" : "")} ({Numbers.Show(timeMs)} ms)");
        }

        var alarmed = shapes.Where(row.Claims).SelectMany(shape => index.Near(timeMs, shape)?.Series ?? [])
            .Where(series => !series.Source.HasSignal).ToList();
        alarmed.ForEach(series => falseAlarmsBeside[series] = FalseAlarmsBeside(series) + 1);
        falseAlarms += Math.Sign(alarmed.Count);
    }
}
