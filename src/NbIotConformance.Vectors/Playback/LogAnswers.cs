using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Export.Answers;

namespace NbIotConformance.Vectors.Playback;

/// <summary>A station's log as the answers to a playback. An occasion without a row means that nothing was received.</summary>
public sealed class LogAnswers : IAnswers
{
    // Trials are independent, so a run of misses that is less likely than this has another cause.
    private const double ChanceOfGap = 1e-4;

    private static readonly ReceiverReply Silence = new();

    private readonly Timeline timeline;
    private readonly Dictionary<string, ReceiverReply> replies = [];
    private readonly List<string> firstStrays = [];
    private readonly Dictionary<BlindSeries, long> falseAlarmsBeside = new(ReferenceEqualityComparer.Instance);
    private readonly ColumnNames unread = new(), besideAnswers = new();
    private long used, blank, outside, falseAlarms;

    /// <param name="timeline">What was played.</param>
    /// <param name="file">The log.</param>
    /// <param name="cableDelayUs">Is taken off every arrival time.</param>
    /// <param name="shiftFrames">How far the station's clock was ahead of the playback's.</param>
    /// <exception cref="InputException">A row is malformed, or the log fits only at another time.</exception>
    public LogAnswers(Timeline timeline, TextFile file, double cableDelayUs, long shiftFrames)
    {
        this.timeline = timeline;
        File = file.AsInput;
        Playback = timeline.Blind.Settings.Playback! with { CableDelayUs = cableDelayUs, ShiftFrames = shiftFrames };
        Trials = [.. timeline.Occasions.Where(occasion => !occasion.IsMark).Select(occasion => occasion.Trial)];
        var occasions = timeline.Occasions.ToDictionary(occasion => occasion.TimeMs);
        var log = StationLog.Read(file, timeline.DurationMs, shiftFrames * FrameClock.FrameMs);
        new LogAlignment(timeline, occasions).Require(file.Name, Survey(log), shiftFrames);
        foreach (var row in log)
        {
            if (occasions.TryGetValue(row.TimeMs, out var occasion))
            {
                Add(occasion, row.Cells, cableDelayUs);
            }
            else
            {
                AddStray(row);
            }
        }
    }

    public InputFile File { get; }

    public PlaybackSettings? Playback { get; }

    public IReadOnlyList<BlindTrial> Trials { get; }

    public IEnumerable<Reading> Readings =>
    [
        .. StrayRows is { } strayRows ? [new("Stray rows", strayRows)] : Array.Empty<Reading>(),
        .. timeline.Parts.Select(GapIn).OfType<string>().ToList() is [_, ..] gaps
            ? [new("Gap in the log", $"The log has no row for {Wording.And(gaps)}, which is no chance. They count as missed. "
                + "If rows were lost there, score the whole log.")]
            : Array.Empty<Reading>(),
    ];

    /// <summary>Names the rows that lie outside every occasion, or is null.</summary>
    private string? StrayRows => outside == 0
        ? null
        : $"The log has {NumberText.Count(outside, "row")} outside every occasion: {AnswerSheet.Some(firstStrays, outside)}. "
            + "A preamble or an ACK among them counts as a false alarm.";

    public ReceiverReply? Find(BlindTrial trial, int transmission) => replies.GetValueOrDefault(trial.Id, Silence);

    public long FalseAlarmsBeside(BlindSeries series) => falseAlarmsBeside.GetValueOrDefault(series);

    public AnswerCounts Counts() => new(used, blank) { Outside = outside, FalseAlarms = falseAlarms, UnreadColumns = unread.Shown };

    // Silence is the right answer to most occasions, so only the marks can tell a quiet station from a log that stopped.
    public string? WhyIncomplete(TestCase testCase)
    {
        var part = timeline.Parts.First(part => part.Series.Any(series => series.Series.Identity == testCase.Plan.Series[0].Identity));
        var ends = new[] { part.Occasions.Take(Timeline.MarksAtEachEnd), part.Occasions.TakeLast(Timeline.MarksAtEachEnd) };
        return ends.FirstOrDefault(marks => !marks.Any(mark => replies.ContainsKey(mark.Trial.Id))) is { } unseen
            ? $"The log has no row for the strong bursts at {Wording.And(unseen.Select(mark => mark.Trial.Id))}. "
                + "It is empty or cut off, or the station was not receiving."
            : null;
    }

    // A log that lost rows looks like a station that stopped receiving, so the gap is named and the verdict stands.
    private string? GapIn(Part part)
    {
        var bursts = part.Occasions.Where(occasion => occasion.HasSignal).ToList();
        var seen = Enumerable.Range(0, bursts.Count).Where(place => replies.ContainsKey(bursts[place].Trial.Id)).ToList();
        var (first, count) = seen.Zip(seen.Skip(1), (before, after) => (First: before + 1, Count: after - before - 1))
            .DefaultIfEmpty().MaxBy(gap => gap.Count);
        double missedShare = 1 - ((double)seen.Count / bursts.Count);
        return bursts.Count * Math.Pow(missedShare, count) < ChanceOfGap
            ? $"{NumberText.Count(count, "burst")} in a row from {bursts[first].Trial.Id} to {bursts[first + count - 1].Trial.Id}"
            : null;
    }

    private ClaimSample Survey(IEnumerable<LogRow> log)
    {
        var shapes = timeline.Parts.Select(part => Replies.FormOf(part.Config).Shape).Distinct().ToList();
        var claims = new ClaimSample();
        foreach (var row in log)
        {
            unread.AddThoseOf(row.Cells);
            if (AnswerRow.Shapes.Any(row.Cells.Answers))
            {
                besideAnswers.AddThoseOf(row.Cells);
            }

            if (shapes.Exists(row.Cells.Claims))
            {
                claims.Add(row);
            }
        }

        return claims;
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

    // A preamble or an ACK becomes one more noise-only trial, and a failed one, of each such series in the nearest part of its channel.
    private void AddStray(LogRow row)
    {
        var shapes = AnswerRow.Shapes.Where(row.Cells.Answers).ToList();
        if (shapes.Count == 0)
        {
            AddBlank(row.Cells, signal: null);
            return;
        }

        shapes.ForEach(row.Cells.RequireReadable);
        if (outside++ < AnswerSheet.MostNamed)
        {
            firstStrays.Add($"line {row.Cells.Place.Line} ({Numbers.Show(row.TimeMs)} ms)");
        }

        var alarmed = shapes.Where(row.Cells.Claims).SelectMany(shape => NoiseOnlySeriesNear(row.TimeMs, shape)).ToList();
        alarmed.ForEach(series => falseAlarmsBeside[series] = FalseAlarmsBeside(series) + 1);
        falseAlarms += Math.Sign(alarmed.Count);
    }

    private IEnumerable<BlindSeries> NoiseOnlySeriesNear(long timeMs, ReplyShape shape) =>
        timeline.Parts.Where(part => Replies.FormOf(part.Config).Shape == shape)
            .MinBy(part => Math.Max(part.Occasions[0].TimeMs - timeMs, timeMs - part.Occasions[^1].TimeMs))
            ?.Series.Where(series => !series.Source.HasSignal) ?? [];
}
