using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Vectors.Playback.Logs;

/// <summary>Tells from a log's rows, once they are on the playback's clock, which of several usual ways of writing them it has.</summary>
/// <remarks>
/// A receiver's own fault looks just like another numbering of preambles, or a flag of the other sense. So those are never assumed:
/// the log is refused, and the user says what the column means.
/// </remarks>
internal sealed class LogHabits(string file, StationLog log, IReadOnlyList<LogEntry> entries, long[] timesMs, OccasionIndex index)
{
    private const int FewestShown = 3, Majority = 4;

    private IEnumerable<(LogEntry Entry, LoggedTime Time, bool Fits)> Rows =>
        from row in Enumerable.Range(0, timesMs.Length)
        let time = index.At(timesMs[row])
        where time is not null
        select (entries[row], time.Value, index.AgreementAt(timesMs[row], entries[row]) >= Agreement.Named);

    /// <summary>The configurations whose rows have the time of a burst's end. The others have that of its start.</summary>
    /// <exception cref="InputException">The rows of one have both.</exception>
    public HashSet<Cadence> TimedAtEnd()
    {
        var atEnd = new HashSet<Cadence>();
        foreach (var rows in Rows.GroupBy(row => row.Time.Section.Cadence))
        {
            int ends = rows.Count(row => row.Time.IsEnd);
            bool isAtEnd = ends >= FewestShown && ends > Majority * (rows.Count() - ends);
            var answered = rows.Where(row => row.Time.IsEnd == isAtEnd).Select(row => row.Time.Occasion.TimeMs).ToHashSet();
            var others = rows.Where(row => row.Time.IsEnd != isAtEnd && row.Entry.IsClaim).ToList();
            var lost = others.FindAll(row => row.Fits && !answered.Contains(row.Time.Occasion.TimeMs));
            if (lost.Count >= FewestShown && lost.Count > Majority * (others.Count - lost.Count))
            {
                throw new Place(file, lost[0].Entry.Line).Error(
                    $"this row has the time of its burst's {(isAtEnd ? "start" : "end")}, and others that of the {(isAtEnd ? "end" : "start")}. "
                    + "Give all rows of a channel the same.");
            }

            atEnd.UnionWith(isAtEnd ? [rows.Key] : []);
        }

        return atEnd;
    }

    /// <exception cref="InputException">Most preambles are right only in the other numbering.</exception>
    public void RequireNumbering()
    {
        bool isInCarrier = log.Reads(LogColumns.Rapid);
        var named = Rows.Where(row => row is { Fits: true, Time.Section.Shape: ReplyShape.Detections })
            .Select(row => (row.Entry.Preamble, Sent: index.SentAt(row.Time.Occasion)))
            .Where(row => row.Sent.Preamble != row.Sent.PreambleInCarrier).ToList();
        var otherwise = named.FindAll(row => row.Preamble == (isInCarrier ? row.Sent.Preamble : row.Sent.PreambleInCarrier));
        if (otherwise.Count < FewestShown || otherwise.Count <= Majority * (named.Count - otherwise.Count))
        {
            return;
        }

        string offsets = Wording.Or(otherwise.Select(row => row.Sent.PreambleInCarrier - row.Sent.Preamble).Distinct());
        throw new InputException(isInCarrier
            ? $"{file}: the preambles are {offsets} too low in {NumberText.Count(otherwise.Count, "row")}, which is the subcarrier offset. "
                + $"If the station numbers them within their resource, give {log.Columns.Remedy("preamble", LogColumns.Rapid)}."
            : $"{file}: the preambles are {offsets} too high in {NumberText.Count(otherwise.Count, "row")}, which is the subcarrier offset. "
                + $"If the station numbers them within the carrier, as a RAPID is, give {log.Columns.Remedy(LogColumns.Rapid, "preamble")}.");
    }

    /// <exception cref="InputException">The CRC flag says "good" of the wrong payloads, and "bad" of the right ones.</exception>
    public void RequireCrcSense()
    {
        var blocks = Rows.Where(row => row is { Entry.BareFlag: not null, Time: { Section.Shape: ReplyShape.Blocks, Occasion.IsMark: false } })
            .ToList();
        int right = blocks.Count(row => row.Fits), rightButBad = blocks.Count(row => row is { Fits: true, Entry.BareFlag: false });
        int wrongAndBad = blocks.Count(row => row is { Fits: false, Entry.BareFlag: false });

        // A flag that calls the wrong payloads bad too has no sense at all, and the receiver fails.
        if (rightButBad < FewestShown || rightButBad <= Majority * (right - rightButBad) || 2 * wrongAndBad > blocks.Count - right)
        {
            return;
        }

        var (column, other, means) = log.Reads(LogColumns.CrcError)
            ? (LogColumns.CrcError, "crcOk", "1 for a good CRC")
            : ("crcOk", LogColumns.CrcError, "0 for a good CRC, as in nFAPI");
        throw new InputException(
            $"{file}: {right} of {blocks.Count} payloads are right, but {Quoting.Quote(log.Columns.HeadingOf(column))} calls their CRC bad. "
            + $"If the station logs {means}, give {log.Columns.Remedy(other, column)}.");
    }
}
