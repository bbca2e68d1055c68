namespace NbIotConformance.Vectors.Playback;

/// <summary>A bounded sample of the rows of a log that report something received: the first, the last, and some spread evenly.</summary>
internal sealed class ClaimSample
{
    private const int MostSpread = 400, AtEachEnd = 4;

    private static readonly Comparer<LogRow> ByTime = Comparer<LogRow>.Create((one, other) => one.TimeMs.CompareTo(other.TimeMs));

    private readonly List<LogRow> first = [], last = [], earliest = [], latest = [];
    private long count, stride = 1;

    public List<LogRow> Spread { get; private set; } = [];

    /// <summary>By time and by line, since where counters wrapped the first row is not the one with the lowest time.</summary>
    public IEnumerable<LogRow> AtStart => earliest.Concat(first);

    public IEnumerable<LogRow> AtEnd => latest.Concat(last);

    public void Add(LogRow row)
    {
        if (count++ % stride == 0)
        {
            Spread.Add(row);
        }

        if (Spread.Count > MostSpread)
        {
            (Spread, stride) = ([.. Spread.Where((_, place) => place % 2 == 0)], 2 * stride);
        }

        Array.ForEach([first, last, earliest, latest], rows => rows.Add(row));
        earliest.Sort(ByTime);
        latest.Sort(ByTime);
        if (first.Count > AtEachEnd)
        {
            first.RemoveAt(AtEachEnd);
            earliest.RemoveAt(AtEachEnd);
            last.RemoveAt(0);
            latest.RemoveAt(0);
        }
    }
}
