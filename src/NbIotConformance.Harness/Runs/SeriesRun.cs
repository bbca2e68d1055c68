using NbIotConformance.Harness.Statistics;
using NbIotConformance.Harness.Trials;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Runs;

/// <summary>How far a series has got. Cases that share noise-only trials share one of these.</summary>
/// <param name="series">The trials.</param>
/// <param name="snrDb">Their SNR.</param>
/// <param name="range">The trials to run, if they are fixed in advance.</param>
internal sealed class SeriesRun(TrialSeries series, double snrDb, (long First, long Count)? range)
{
    public TrialSeries Series { get; } = series;

    public Tally Tally { get; private set; } = new();

    public (Exception Error, long Trial)? Fault { get; set; }

    public bool IsDone => range is { } fixedRange ? Tally.Trials >= fixedRange.Count : Series.IsDecided(Tally);

    private long First => range?.First ?? 0;

    /// <summary>The trials up to the next look, or all that are left of a fixed count.</summary>
    public TrialOrder NextOrder()
    {
        long count = (range?.Count ?? Series.NextLook(Tally.Trials)) - Tally.Trials;
        return new TrialOrder(Series, snrDb, First + Tally.Trials, count);
    }

    public SeriesEvidence ToEvidence() => Tally.ToEvidence(Series.Name, First);

    public void Resume(IEnumerable<SeriesEvidence> saved)
    {
        if (saved.FirstOrDefault(part => part.Series == Series.Name && part.FirstTrial == First && part.Trials > Tally.Trials) is { } evidence)
        {
            Tally = Tally.From(evidence);
        }
    }
}
