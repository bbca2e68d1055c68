using NbIotConformance.Engine.Results;

namespace NbIotConformance.Engine.Statistics;

/// <summary>A limit on a rate of errors (at most) or of successes (at least).</summary>
public sealed class RateCheck : Check
{
    private const int FewestTrialsAtCap = 2000;
    private const int LooksBeforeUsualPass = 16;

    // One histogram key holds a trial's units and errors, in a form that people can read in results.json.
    private const long UnitsPlace = 1_000_000;

    private readonly int mostUnits;
    private long? usualTrials;

    /// <param name="name">The limit's key.</param>
    /// <param name="limit">Between 0 and 1, ends excluded.</param>
    /// <param name="bound">At most for an error rate, at least for a success rate.</param>
    /// <param name="mostUnits">The most units that one trial can have: 1 for a yes or no, else transmissions or bits.</param>
    public RateCheck(string name, double limit, Bound bound, int mostUnits = 1)
        : base(name, limit)
    {
        Bound = bound;
        this.mostUnits = mostUnits;
        AllowedErrorRate = bound == Bound.AtMost ? limit : Math.Round(1 - limit, 12);
    }

    public Bound Bound { get; }

    public double AllowedErrorRate { get; }

    public override long TrialCap => Math.Max(FewestTrialsAtCap, (long)Math.Round(100 / AllowedErrorRate));

    /// <summary>The units of a trial without errors. It sets how often the counts are looked at, never the verdict.</summary>
    public int UsualUnits { get; init; } = 1;

    /// <summary>The transmissions that every trial counts. A margin search needs that many times fewer trials to be sure of a slope.</summary>
    public int Transmissions { get; init; } = 1;

    /// <summary>Whether each trial is right or wrong, with nothing between.</summary>
    public bool IsYesOrNo => mostUnits == 1;

    public override long UsualTrials => usualTrials ??= TrialsToPassWithoutErrors();

    public override long LookStep => Math.Max(4, (UsualTrials + LooksBeforeUsualPass - 1) / LooksBeforeUsualPass);

    /// <summary>The trials in which a rate of ten times the limit leaves at least one error, 99 times in 100.</summary>
    public long TrialsToNoticeTenfold => (long)Math.Ceiling(Math.Log(0.01) / Math.Log(1 - Math.Min(0.5, 10 * AllowedErrorRate)));

    /// <summary>Counts one trial, and returns whether it held an error.</summary>
    public bool Record(Tally tally, int errors, int units)
    {
        tally.Add(Name, (units * UnitsPlace) + errors);
        return errors > 0;
    }

    public bool Record(Tally tally, bool error) => Record(tally, error ? 1 : 0, 1);

    /// <summary>What <see cref="Record(Tally, int, int)"/> was given, from the tally of that one trial.</summary>
    public (int Errors, int Units) OfOneTrial(Tally tally)
    {
        var (units, errors) = Math.DivRem(tally.OnlyKey(Name), UnitsPlace);
        return ((int)errors, (int)units);
    }

    /// <summary>Whether one trial could have these counts.</summary>
    public bool CanCount(long errors, long units) => units >= 1 && units <= mostUnits && errors >= 0 && errors <= units;

    public ErrorRate RateIn(Tally tally) =>
        new([.. tally.Histogram(Name).Select(bin => (bin.Key % UnitsPlace, bin.Key / UnitsPlace, bin.Count))], mostUnits);

    public List<(long Errors, long Trials)> TrialsByErrors(Tally tally) => tally.Histogram(Name).ConvertAll(bin => (bin.Key % UnitsPlace, bin.Count));

    public override bool Fits(Tally tally)
    {
        var bins = tally.Histogram(Name);
        return bins.Sum(bin => bin.Count) == tally.Trials
            && bins.All(bin => bin.Count >= 0 && CanCount(bin.Key % UnitsPlace, bin.Key / UnitsPlace));
    }

    /// <summary>An error rate as the value that the limit speaks of.</summary>
    public double ValueOf(double errorRate) => Math.Round(Bound == Bound.AtMost ? errorRate : 1 - errorRate, 12);

    public override Verdict Decide(Tally tally)
    {
        var rate = RateIn(tally);
        return rate.IsBelow(AllowedErrorRate, PassRisk) ? Verdict.Pass
            : rate.IsAbove(AllowedErrorRate, FailRisk) ? Verdict.Fail
            : Verdict.Inconclusive;
    }

    public override CheckResult Judge(Tally tally)
    {
        var rate = RateIn(tally);
        double best = ValueOf(rate.LowerBound(FailRisk)), worst = ValueOf(rate.UpperBound(PassRisk));
        return new CheckResult
        {
            Name = Name,
            Limit = Limit,
            Bound = Bound,
            Value = rate.Trials == 0 ? null : ValueOf(rate.Value),
            Low = Math.Min(best, worst),
            High = Math.Max(best, worst),
            Trials = rate.Trials,
            FailedTrials = rate.FailedTrials,
            Verdict = Decide(tally),
        };
    }

    private long TrialsToPassWithoutErrors()
    {
        long tooFew = 0, enough = TrialCap;
        while (enough - tooFew > 1)
        {
            long middle = (tooFew + enough) / 2;
            (tooFew, enough) = new ErrorRate([(0, UsualUnits, middle)], mostUnits).IsBelow(AllowedErrorRate, PassRisk)
                ? (tooFew, middle)
                : (middle, enough);
        }

        return enough;
    }
}
