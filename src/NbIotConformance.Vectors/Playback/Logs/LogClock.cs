using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Vectors.Playback.Logs;

/// <summary>Finds the time of each row of a log on the playback's clock, or says why the log does not show it.</summary>
/// <remarks>A wrong time would fail a good station, so a log that clearly fits better in another way is refused, with that way.</remarks>
internal sealed class LogClock(string file, StationLog log, IReadOnlyList<LogEntry> entries, OccasionIndex index, LogOptions options)
{
    private const double FittingShare = 0.8;
    private const int BurstsProposed = 32, RowsAtEachEnd = 4, RowsNearEachEnd = 40, MostSampled = 400, BestProposals = 4;

    // Where counts of milliseconds are known to wrap: with the frame number and bits of the hyperframe, a minute, 16 bits and an hour.
    private static readonly long[] TimeCyclesMs =
        [.. Enumerable.Range(0, 11).Select(bits => (long)FrameClock.HyperframeMs << bits).Concat([60_000, 65_536, 3_600_000]).Order()];

    private long? cycleMs;

    /// <summary>Whether the log is that of one part, which may have started in any hyperframe.</summary>
    public bool StartsInAnyHyperframe { get; init; }

    /// <summary>Whether it runs through several parts, with any number of hyperframes between them.</summary>
    public bool SpansParts { get; init; }

    /// <summary>After which the log's clock wraps, if the playback is longer than that.</summary>
    public long? WrapsAfterMs => cycleMs < index.DurationMs ? cycleMs : null;

    /// <exception cref="InputException">The log's times cannot be trusted as they are.</exception>
    public long[] TimesMs()
    {
        long shiftMs = options.WholeShiftMs;
        cycleMs = FindCycleMs();
        var (timesMs, unwrapping) = Place(shiftMs);
        if (BetterShiftMs(Fit(timesMs)) is { } lateMs)
        {
            (timesMs, unwrapping) = StartsInAnyHyperframe && lateMs % FrameClock.HyperframeMs == 0 ? Place(shiftMs + lateMs) : throw Shifted(lateMs);
        }

        if (!IsGood(Fit(timesMs)))
        {
            RefuseOtherUnit(Fit(timesMs));
            RefuseIfOffSchedule(timesMs);
        }

        if (unwrapping is not null)
        {
            RequireCertain(unwrapping);
        }

        return timesMs;
    }

    public static bool IsGood((int Fitting, int Judged) fit) => fit.Fitting > 0 && fit.Fitting >= FittingShare * fit.Judged;

    /// <summary>A wrong reading lands on the bursts by chance, so the right one must lead by more than chance allows.</summary>
    public static bool IsClearlyBetter((int Fitting, int Judged) fit, (int Fitting, int Judged) than) =>
        (IsGood(fit) || IsBeyondChance(fit)) && fit.Fitting >= than.Fitting + (2 * Math.Sqrt(fit.Judged));

    // A poor receiver's log may be shifted too. Half of all ACKs fit by chance, and this is five standard deviations more.
    private static bool IsBeyondChance((int Fitting, int Judged) fit) => fit.Fitting > (fit.Judged / 2.0) + (2.5 * Math.Sqrt(fit.Judged));

    private (int Fitting, int Judged) Fit(long[] timesMs) => index.Fit(timesMs.Zip(entries));

    private long? FindCycleMs()
    {
        int withoutHyperframe = entries.Count(entry => entry.CycleMs == FrameClock.HyperframeMs);
        if (SpansParts || (withoutHyperframe > 0 && withoutHyperframe == entries.Count))
        {
            return FrameClock.HyperframeMs;
        }

        if (withoutHyperframe > 0 && index.DurationMs > FrameClock.HyperframeMs)
        {
            int line = entries.First(entry => entry.CycleMs == FrameClock.HyperframeMs).Line;
            throw new Place(file, line).Error("hyperframe is empty, and other rows have one, or a time. Give all rows their time in the same way.");
        }

        // Times that fall back may have wrapped, or may be out of order.
        bool fallsBack = entries.Zip(entries.Skip(1)).Any(pair => pair.Second.TimeMs < pair.First.TimeMs - Unwrapping.DisorderMs);
        if (!fallsBack || entries.Any(entry => entry.CycleMs != 0 || entry.TimeMs < 0))
        {
            return null;
        }

        double latestMs = entries.Max(entry => entry.TimeMs);
        var asWritten = Fit(Place(options.WholeShiftMs).TimesMs);
        cycleMs = TimeCyclesMs.Cast<long?>().FirstOrDefault(candidateMs => candidateMs > latestMs);
        return cycleMs is not null && (!IsGood(asWritten) || Fit(Place(options.WholeShiftMs).TimesMs).Fitting > asWritten.Fitting) ? cycleMs : null;
    }

    private (long[] TimesMs, Unwrapping? Unwrapping) Place(long shiftMs)
    {
        if (WrapsAfterMs is { } afterMs)
        {
            var unwrapping = new Unwrapping(entries, index, afterMs, shiftMs);
            return (unwrapping.TimesMs, unwrapping);
        }

        long[] timesMs = new long[entries.Count];
        for (int row = 0; row < timesMs.Length; row++)
        {
            timesMs[row] = TimeOf(entries[row], shiftMs, previousMs: row == 0 ? 0 : timesMs[row - 1]);
        }

        return (timesMs, null);
    }

    // A clock that is offset wraps even in a short playback. In one of more than 2.9 hours, only the order of the rows tells the hyperframes' cycle.
    private long TimeOf(LogEntry entry, long shiftMs, long previousMs)
    {
        long timeMs = (long)Math.Round(entry.TimeMs) - shiftMs, ownCycleMs = cycleMs ?? entry.CycleMs;
        return ownCycleMs == 0 ? timeMs : FrameClock.Nearest(timeMs, ownCycleMs, index.DurationMs <= ownCycleMs ? index.DurationMs / 2 : previousMs);
    }

    private long? BetterShiftMs((int Fitting, int Judged) now)
    {
        if (!entries.Any(entry => entry.HasContent) || (IsGood(now) && now.Fitting + (2 * Math.Sqrt(now.Judged)) > now.Judged))
        {
            return null;
        }

        long shiftCycleMs = cycleMs ?? entries.Min(entry => entry.CycleMs);
        long[] timesMs = WrapsAfterMs is { } afterMs
            ? Unwrapping.ShownTimesMs(entries, afterMs, options.WholeShiftMs)
            : Place(options.WholeShiftMs).TimesMs;
        var rows = timesMs.Zip(entries).Where(row => row.Second.HasContent).ToList();
        var proposals = Proposals(rows, index.Bursts, byTime: 1)
            .Concat(Proposals([.. rows.AsEnumerable().Reverse()], index.Bursts.Reverse(), byTime: -1));

        // The start of a burst with one shift is its end with another. Either gives the same counts, and the start was proposed first.
        var (bestMs, fit) = proposals.Select(lateMs => shiftCycleMs == 0 ? lateMs : FrameClock.Nearest(lateMs, shiftCycleMs, toMs: 0)).Distinct()
            .Select(lateMs => (LateMs: lateMs, Fit: Fit(Place(options.WholeShiftMs + lateMs).TimesMs)))
            .OrderByDescending(proposal => proposal.Fit.Fitting).ThenBy(proposal => proposal.LateMs % FrameClock.HyperframeMs != 0).First();
        return IsClearlyBetter(fit, now) ? bestMs : null;
    }

    // Takes one of the first rows, by line or by time, for the start or the end of one of the first bursts.
    private IEnumerable<long> Proposals(List<(long TimeMs, LogEntry Entry)> rows, IEnumerable<Occasion> bursts, int byTime)
    {
        var first = rows.Take(RowsAtEachEnd).Union(rows.OrderBy(row => byTime * row.TimeMs).Take(RowsAtEachEnd)).ToList();
        var spans = bursts.Take(BurstsProposed).Select(index.SubframesOf).ToList();
        var burstsMs = spans.Select(span => span.FirstMs).Concat(spans.SelectMany(span => new[] { span.LastMs + 1, span.LastMs }));

        // Beyond a silence, the times that rows show may lack a cycle.
        var sample = (WrapsAfterMs is null ? rows.Where((_, place) => place % ((rows.Count / MostSampled) + 1) == 0) : rows.Take(RowsNearEachEnd))
            .ToList();
        long Earlier(long timeMs, LogEntry entry, long lateMs) =>
            WrapsAfterMs is null ? TimeOf(entry, options.WholeShiftMs + lateMs, previousMs: timeMs - lateMs) : timeMs - lateMs;
        return burstsMs.SelectMany(_ => first, (burstMs, row) => row.TimeMs - burstMs).Distinct()
            .OrderByDescending(lateMs => index.Fit(sample.Select(row => (Earlier(row.TimeMs, row.Entry, lateMs), row.Entry))).Fitting)
            .Take(BestProposals);
    }

    private InputException Shifted(long lateMs)
    {
        string start = $"{file}: the log fits the schedule only when shifted: its times are", direction = lateMs > 0 ? "later" : "earlier";
        return new InputException(lateMs % FrameClock.FrameMs == 0
            ? $"{start} {NumberText.Count(Math.Abs(lateMs) / FrameClock.FrameMs, "frame")} {direction}. "
                + $"If the station's clock was offset by that, "
                + $"give --shift-frames {Numbers.Show(options.ShiftFrames + (lateMs / FrameClock.FrameMs))}."
            : $"{start} {Math.Abs(lateMs)} ms {direction}. "
                + $"If the station logs so, or its clock was offset by that, give --shift-ms {Numbers.Show(options.ShiftMs + lateMs)}.");
    }

    private void RefuseOtherUnit((int Fitting, int Judged) now)
    {
        (string Column, string Name, double Ms)[] units =
            [("timeS", "seconds", 1e3), ("timeUs", "microseconds", 1e-3), ("timeMs", "milliseconds", 1)];
        foreach (var unit in units.Where(unit => unit.Ms != log.TimeUnitMs && entries.All(entry => entry.CycleMs == 0)))
        {
            var scaled = entries.Select(entry => entry with { TimeMs = Math.Clamp(entry.TimeMs / log.TimeUnitMs * unit.Ms, -1e16, 1e16) }).ToList();
            var other = new LogClock(file, log, scaled, index, options);
            other.cycleMs = other.FindCycleMs();
            var fit = other.Fit(other.Place(options.WholeShiftMs).TimesMs);
            if (IsClearlyBetter(fit, now) || other.BetterShiftMs(fit) is not null)
            {
                throw new InputException(
                    $"{file}: the log fits the schedule only if its times are in {unit.Name}. "
                    + $"If they are, give {log.Columns.Remedy(unit.Column, log.TimeColumn)}.");
            }
        }
    }

    // A station that floods its log with false alarms still has rows for the strong bursts.
    private void RefuseIfOffSchedule(long[] timesMs)
    {
        var claimed = timesMs.Where((_, row) => entries[row].IsClaim).Select(index.At).ToList();
        int outside = claimed.Count(found => found is null),
        marks = claimed.Select(found => found?.Occasion).Distinct().Count(found => found is { IsMark: true });
        if (outside > claimed.Count / 2 && marks <= Timeline.MarksAtEachEnd * index.Sections.Count)
        {
            var first = index.Sections[0].Occasions.Take(Timeline.MarksAtEachEnd).Select(mark => Numbers.Show(mark.TimeMs - index.StartMs));
            throw new InputException(
                $"{file}: {outside} of the {NumberText.Count(claimed.Count, "row")} that report something received lie outside every occasion, "
                + $"and no shift of the log's clock was found that mends it. The first bursts start at {Wording.And(first)} ms. "
                + "Log the frame and subframe in which a burst starts or ends, in the order of time, and not the time of writing. "
                + "Check that the log is of this playback.");
        }
    }

    private void RequireCertain(Unwrapping unwrapping)
    {
        string wraps = $"the log's clock wraps every {Numbers.Show(cycleMs!.Value / 1000.0)} s";
        string remedy = SpansParts
            ? "Give a log for each part, in their order."
            : "Give each row a hyperframe or a timeMs that does not wrap, or log the occasions in which nothing was received too.";
        if (!unwrapping.FillsPlayback && (!IsGood(Fit(unwrapping.TimesMs)) || HasRowsOfOtherCycles(unwrapping.TimesMs)))
        {
            throw new InputException(
                $"{file}: {wraps}, and its rows do not show where. They must be in the order of time, and cover the playback. {remedy}");
        }

        if (unwrapping.Doubt is { } row)
        {
            throw new Place(file, row.Line).Error(
                $"{wraps}, and it is silent for longer than that beside this row, so the row could be of more than one occasion. {remedy}");
        }
    }

    // Whether the claims that fit nothing would fit bursts that have no row, a whole number of cycles away.
    private bool HasRowsOfOtherCycles(long[] timesMs)
    {
        const int FewestShown = 3;
        var answered = timesMs.Where((timeMs, row) => index.AgreementAt(timeMs, entries[row]) >= Agreement.Named)
            .Select(timeMs => index.At(timeMs)!.Value.Occasion.TimeMs).ToHashSet();
        var unfit = Enumerable.Range(0, timesMs.Length)
            .Where(row => entries[row].IsClaim && index.AgreementAt(timesMs[row], entries[row]) < Agreement.Named).Take(MostSampled).ToList();
        long cycle = cycleMs!.Value;
        int elsewhere =
            unfit.Count(row => Enumerable.Range(-1, (int)(index.DurationMs / cycle) + 3).Select(lap => (timesMs[row] % cycle) + (lap * cycle))
            .Any(timeMs => index.AgreementAt(timeMs, entries[row]) >= Agreement.Named
                && !answered.Contains(index.At(timeMs)!.Value.Occasion.TimeMs)));
        return elsewhere >= FewestShown && 2 * elsewhere > unfit.Count;
    }
}
