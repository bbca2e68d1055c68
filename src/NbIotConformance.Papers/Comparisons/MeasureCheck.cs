using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Papers.Comparisons.Measures;

namespace NbIotConformance.Papers.Comparisons;

/// <summary>
/// A limit that each of some measures must meet, looked at once, after the case's trials. It shows the measure that comes off worst.
/// </summary>
/// <remarks>
/// A pass needs every measure to pass, so each may take the whole risk of a false pass. One failure is enough to fail, so they share that risk.
/// </remarks>
internal sealed class MeasureCheck(string name, double limit, MeasureCheck.Side side, IReadOnlyList<Measure> measures, ScoreSheet sheet, int trials)
    : Check(name, limit)
{
    private static readonly (string Key, Side Side)[] Sides = [("atLeast", Side.AtLeast), ("atMost", Side.AtMost), ("within", Side.Within)];

    internal enum Side
    {
        AtLeast,
        AtMost,

        /// <summary>The size of the measure is at most the limit.</summary>
        Within,
    }

    public override long TrialCap => trials;

    /// <summary>An entry of `checks`. With two limits it gives two checks, whose names end in the limit's.</summary>
    public static IEnumerable<MeasureCheck> Read(Fields keys, MethodComparison comparison, int trials)
    {
        keys.Only(["name", .. MeasureReader.Keys, .. Sides.Select(known => known.Key)]);
        string name = keys.Text("name", allowed: "a name for the check, such as gainOverLs");
        var measures = new MeasureReader(comparison).ReadMany(keys);
        var limits = Sides.Where(known => keys.Has(known.Key))
            .Select(known =>
                (known.Side, Value: keys.Number(known.Key, known.Side == Side.Within ? 0 : -MeasureReader.Largest, MeasureReader.Largest)))
            .ToList();
        return limits is [_] || (limits is [(Side.AtLeast, var lowest), (Side.AtMost, var highest)] && lowest < highest)
            ? limits.Select(given =>
                new MeasureCheck(limits.Count > 1 ? $"{name}{given.Side}" : name, given.Value, given.Side, measures, comparison.Sheet, trials))
            : throw keys.Place.Error(
                $"the check {Quoting.Quote(name)} has no usable limit. Use within, atLeast, atMost, or atLeast with a higher atMost.");
    }

    public override CheckResult Judge(Tally tally)
    {
        var jackknife = sheet.Read(tally);
        return measures.Select(measure => Judge(measure, tally, jackknife))
            .MaxBy(result =>
                (result.Verdict == Verdict.Fail, side == Side.AtLeast ? -result.Low ?? double.MaxValue : result.High ?? double.MaxValue))!;
    }

    private CheckResult Judge(Measure measure, Tally tally, Jackknife jackknife)
    {
        var unmeasured = new CheckResult
        {
            Name = Name,
            Limit = Limit,
            Bound = side == Side.AtLeast ? Bound.AtLeast : Bound.AtMost,
            Unit = measure.Unit,
            Trials = tally.Trials,
            Verdict = measure.IsBrokenIn(tally) ? Verdict.Fail : Verdict.Inconclusive,
        };
        if (unmeasured.Verdict == Verdict.Fail || measure.In(jackknife) is not { } estimate)
        {
            return unmeasured;
        }

        int worseWay = side == Side.AtLeast ? -1 : 1;
        double value = side == Side.Within ? Math.Abs(estimate.Value) : estimate.Value;
        double worst = value + (worseWay * estimate.Reach(PassRisk));
        double best = value - (worseWay * estimate.Reach(FailRisk / measures.Count / (side == Side.Within ? 2 : 1)));
        return unmeasured with
        {
            Value = Estimate.Tidy(value),
            Low = measure.End(side == Side.Within ? Math.Max(0, best) : Math.Min(best, worst)),
            High = measure.End(Math.Max(best, worst)),
            Verdict = worseWay * (worst - Limit) <= 0 ? Verdict.Pass : worseWay * (best - Limit) > 0 ? Verdict.Fail : Verdict.Inconclusive,
        };
    }
}
