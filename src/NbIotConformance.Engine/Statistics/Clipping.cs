namespace NbIotConformance.Engine.Statistics;

/// <summary>Counts what a receiver's 16-bit front end saturated, in the tally of the trials that it happened in.</summary>
public static class Clipping
{
    private const string Values = "roundedValues", ClippedValues = "clippedValues", ClippedTrials = "clippedTrials";

    public static void Record(Tally tally, (long Values, long Clipped) rounded)
    {
        if (rounded.Values > 0)
        {
            tally.Add(Values, amount: rounded.Values);
        }

        if (rounded.Clipped > 0)
        {
            tally.Add(ClippedValues, amount: rounded.Clipped);
            tally.Add(ClippedTrials);
        }
    }

    public static bool IsIn(Tally tally) => tally.Count(ClippedValues) > 0;

    public static long TrialsIn(Tally tally) => tally.Count(ClippedTrials);

    /// <summary>A note for a case, or null if nothing was clipped.</summary>
    public static string? Describe(IReadOnlyList<Tally> tallies)
    {
        long Sum(string name) => tallies.Sum(tally => tally.Count(name));
        return tallies.Any(IsIn)
            ? $"The front end clipped {NumberText.Count(Sum(ClippedValues))} of {NumberText.Count(Sum(Values), "value")}, "
                + $"in {NumberText.Count(Sum(ClippedTrials))} of {NumberText.Count(tallies.Sum(tally => tally.Trials), "trial")}. "
                + "A lower noiseDbfs leaves more headroom."
            : null;
    }
}
