using NbIotConformance.Engine.Margins;

namespace NbIotConformance.Engine.Gating;

/// <summary>The trials of a baseline's search that lay closest to the receiver's threshold. A change of it shows in them soonest.</summary>
/// <remarks>They are chosen by how they fared, so they show that something has changed, and never by how much.</remarks>
internal static class ClosestTrials
{
    // A loss turns some of the right ones wrong, and a gain some of the wrong ones right.
    private const int Right = 40, Wrong = 8, Windows = 4;

    public static List<BaselineTrial> Of(StratifiedCurve curve)
    {
        var trials = curve.Points.SelectMany(point => point.Strata, (point, stratum) => (point.AxisDb, Stratum: stratum))
            .SelectMany(cell => Candidates(cell.AxisDb, cell.Stratum.Outcomes)).ToList();
        double OffLimit(TrialOutcome outcome) => Math.Abs(((double)outcome.Errors / outcome.Units) - curve.Check.AllowedErrorRate);
        IEnumerable<Candidate> Likeliest(bool hasErred) =>
            trials.Where(found => found.Trial.Outcome.Errors > 0 == hasErred).OrderByDescending(found => found.ShareOfOthers);

        // A HARQ window holds many transmissions, and is on the threshold where some of them get through.
        var closest = curve.Check.Transmissions > 1
            ? trials.OrderBy(found => OffLimit(found.Trial.Outcome)).ThenByDescending(found => found.ShareOfOthers).Take(Windows)
            : Likeliest(hasErred: false).Take(Right).Concat(Likeliest(hasErred: true).Take(Wrong));
        return [.. closest.Select(found => found.Trial)];
    }

    // Of trials at one level and with like fading, one is the closer the more of the others went the other way.
    private static IEnumerable<Candidate> Candidates(double axisDb, IReadOnlyList<TrialOutcome> alike)
    {
        int erred = alike.Count(outcome => outcome.Errors > 0);
        return alike.Select(outcome => new Candidate(
            new BaselineTrial(axisDb, outcome, Rate: 0, Weight: 0), (outcome.Errors > 0 ? alike.Count - erred : erred) / (alike.Count + 2.0)));
    }

    private sealed record Candidate(BaselineTrial Trial, double ShareOfOthers);
}
