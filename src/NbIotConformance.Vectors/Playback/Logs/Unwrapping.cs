using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Vectors.Playback.Logs;

/// <summary>Puts the rows of a log whose clock wraps on the clock of a playback that outlasts it.</summary>
/// <remarks>
/// Rows in order show each wrap, except those within a silence of a whole cycle. Where the wraps that they show fill the playback, there
/// is no room for another, and the order alone has placed every row. Otherwise the number of further wraps before each row, which never
/// falls, is chosen so that the rows agree best with what was sent. A row that would count otherwise in an equally good place is a doubt.
/// </remarks>
internal sealed class Unwrapping
{
    /// <summary>A station may log a row after one that began somewhat later.</summary>
    public const int DisorderMs = 500;

    private const int MostCells = 8_000_000, SpareCycles = 8;

    // Above this share of false claims, the right preamble at a wrong arrival time is too likely to be one of them.
    private const double MostFalseShare = 0.01;

    private readonly IReadOnlyList<LogEntry> entries;
    private readonly OccasionIndex index;
    private readonly long cycleMs;
    private readonly long[] shownMs;
    private readonly int[] placed;

    public Unwrapping(IReadOnlyList<LogEntry> entries, OccasionIndex index, long cycleMs, long shiftMs)
    {
        (this.entries, this.index, this.cycleMs) = (entries, index, cycleMs);
        shownMs = ShownTimesMs(entries, cycleMs, shiftMs);
        placed = [.. Enumerable.Range(0, entries.Count).Where(row => entries[row].HasContent)];
        TimesMs = [.. shownMs];
        if (placed.Length == 0)
        {
            return;
        }

        Search(trustsNames: true);
        int falseClaims = placed.Count(row => entries[row].Preamble >= 0 && index.AgreementAt(TimesMs[row], entries[row]) < Agreement.Named);
        if (!FillsPlayback && falseClaims > MostFalseShare * placed.Length)
        {
            Search(trustsNames: false);
        }
    }

    public long[] TimesMs { get; }

    /// <summary>Whether the order of the rows left no choice.</summary>
    public bool FillsPlayback { get; private set; } = true;

    /// <summary>The first row whose place is in doubt, or null.</summary>
    public LogEntry? Doubt { get; private set; }

    /// <summary>The earliest times that the order of the rows allows, from a first row in the first cycle.</summary>
    public static long[] ShownTimesMs(IReadOnlyList<LogEntry> entries, long cycleMs, long shiftMs)
    {
        long[] timesMs = new long[entries.Count];
        long earliestMs = 0;
        for (int row = 0; row < timesMs.Length; row++)
        {
            long aheadMs = ((long)Math.Round(entries[row].TimeMs) - shiftMs - earliestMs) % cycleMs;
            timesMs[row] = earliestMs + (aheadMs < 0 ? aheadMs + cycleMs : aheadMs);
            earliestMs = timesMs[row] - DisorderMs;
        }

        return timesMs;
    }

    private void Search(bool trustsNames)
    {
        // The log may have begun before the playback, and gone on after it.
        long firstMs = shownMs[placed[0]], lastMs = shownMs[placed[^1]];
        long room = (long)Math.Floor((double)(index.DurationMs - lastMs) / cycleMs);
        var (fewest, most) = (-(lastMs / cycleMs) - 1, Math.Max(0, (index.DurationMs - firstMs) / cycleMs));
        if (placed.Length * (most - fewest + 1) > MostCells)
        {
            (fewest, most) = (Math.Min(0, room) - SpareCycles, Math.Max(0, room) + SpareCycles);
        }

        if (placed.Length * (most - fewest + 1) > MostCells)
        {
            (fewest, most) = (0, 0);
        }

        long[] wraps = BestWraps(fewest, (int)(most - fewest + 1), trustsNames);
        FillsPlayback = room == 0 && Array.TrueForAll(wraps, count => count == 0);
        Doubt = fewest == most && room != 0 ? entries[placed[^1]] : Doubt ?? WeakSilence(wraps);

        // Any other row goes with the claim of its own time, as a failed block does, or else with the row before it.
        for (int row = 0, next = 0; row < TimesMs.Length; row++)
        {
            next += next < placed.Length && placed[next] < row ? 1 : 0;
            bool goesWithNext = next == 0 || (next < placed.Length && shownMs[placed[next]] == shownMs[row]);
            TimesMs[row] = shownMs[row] + (wraps[goesWithNext ? next : next - 1] * cycleMs);
        }

        for (int row = TimesMs.Length - 2; row >= 0; row--)
        {
            bool isBeforeItsClaim = shownMs[row] == shownMs[row + 1] && index.AgreementAt(TimesMs[row], entries[row]) < Agreement.Named;
            TimesMs[row] = isBeforeItsClaim && !entries[row].IsClaim ? TimesMs[row + 1] : TimesMs[row];
        }
    }

    // Dynamic programming over rows and numbers of wraps. The forward pass has the best score up to each, the backward pass that after it.
    private long[] BestWraps(long fewest, int choices, bool trustsNames)
    {
        byte[] scores = new byte[placed.Length * choices];
        int[] upTo = new int[scores.Length], after = new int[choices];
        for (int i = 0, cell = 0; i < placed.Length; i++)
        {
            var entry = entries[placed[i]];
            for (int choice = 0, before = 0; choice < choices; choice++, cell++)
            {
                var agreement = index.AgreementAt(shownMs[placed[i]] + ((fewest + choice) * cycleMs), entry);
                scores[cell] = (byte)(agreement == Agreement.Named && !trustsNames && entry.Preamble >= 0 ? Agreement.OnOccasion : agreement);
                before = i == 0 ? 0 : Math.Max(before, upTo[cell - choices]);
                upTo[cell] = before + scores[cell];
            }
        }

        int best = upTo[^choices..].Max();
        long[] wraps = new long[placed.Length];
        Doubt = null;
        for (int i = placed.Length - 1, chosen = choices - 1; i >= 0; i--)
        {
            // Of equal choices, the one that adds the fewest wraps to those that the rows show.
            int first = i * choices, highest = upTo[first..(first + chosen + 1)].Max();
            chosen = Enumerable.Range(0, chosen + 1).Where(choice => upTo[first + choice] == highest).MinBy(choice => Math.Abs(fewest + choice));
            wraps[i] = fewest + chosen;
            for (int choice = choices - 1, later = 0; choice >= 0; choice--)
            {
                bool isAsGood = choice != chosen && upTo[first + choice] + after[choice] == best;
                Doubt = isAsGood && CountsOtherwise(placed[i], wraps[i], fewest + choice) ? entries[placed[i]] : Doubt;
                after[choice] = later = Math.Max(later, after[choice] + scores[first + choice]);
            }
        }

        return wraps;
    }

    private bool CountsOtherwise(int row, long wraps, long otherWraps) =>
        entries[row].IsClaim && EffectOf(row, shownMs[row] + (wraps * cycleMs)) != EffectOf(row, shownMs[row] + (otherWraps * cycleMs));

    // What a claim at a time adds to the counts. The empty occasions of a section are all alike, and so are the times beside them.
    private (object? Where, bool IsOutside) EffectOf(int row, long timeMs)
    {
        if (index.At(timeMs) is { Occasion: var occasion })
        {
            return (occasion.HasSignal ? occasion : occasion.Trial.Of, false);
        }

        if (entries[row].Preamble >= 0 && index.IsOnOtherResource(timeMs))
        {
            return (null, true);
        }

        var shape = entries[row].Preamble >= 0 ? ReplyShape.Detections : entries[row].IsAck ? ReplyShape.HarqAck : ReplyShape.Blocks;
        return (shape == ReplyShape.Blocks ? null : index.Near(timeMs, shape)?.Cadence, true);
    }

    // Any false ACK fits a burst that the station missed, so a silence with such bursts does not show where it begins and ends.
    private LogEntry? WeakSilence(long[] wraps)
    {
        for (int i = 1; i < placed.Length; i++)
        {
            long fromMs = index.StartMs + shownMs[placed[i - 1]] + (wraps[i - 1] * cycleMs),
            toMs = index.StartMs + shownMs[placed[i]] + (wraps[i] * cycleMs);
            bool IsMissedAck(Occasion burst) => burst.TimeMs > fromMs && burst.TimeMs < toMs && burst.Shape == ReplyShape.HarqAck
                && index.SentAt(burst).IsAck && !ReferenceEquals(burst, index.At(toMs - index.StartMs)?.Occasion);
            if (wraps[i] > wraps[i - 1] && index.Bursts.Any(IsMissedAck))
            {
                return entries[placed[i]];
            }
        }

        return null;
    }
}
