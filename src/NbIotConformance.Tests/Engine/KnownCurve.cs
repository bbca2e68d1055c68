using MathNet.Numerics.Distributions;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Tests.Engine;

/// <summary>A fake whose error rate against SNR is a formula, so that thousands of searches need no samples.</summary>
internal sealed record KnownCurve(string Name, RateCheck Check, Func<double, double> ErrorAt, int Transmissions = 1)
{
    private static readonly RateCheck Detection = new("detection", 0.99, Bound.AtLeast);

    public static KnownCurve Awgn { get; } = new("awgn", Detection, db => Normal.CDF(0, 1, -2.33 - (0.45 * db) - (0.02 * db * Math.Abs(db))));

    public static KnownCurve TwoBranchFading { get; } = new("fading", Detection, db => Gamma.CDF(2, 1, 0.15 * Math.Pow(10, -db / 10)));

    /// <summary>One fade lasts through all transmissions, whose energies add.</summary>
    public static KnownCurve Harq { get; } = new("harq", new("throughput", 0.7, Bound.AtLeast, 4), db => Gamma.CDF(2, 1, Math.Pow(10, -db / 10)), 4);

    /// <summary>Twelve transmissions on one slow fade, which all fail or all succeed: the most that a stretch can cluster.</summary>
    public static KnownCurve Running { get; } = new(
        "running", new("throughput", 0.7, Bound.AtLeast, 12) { Turns = 12, UsualUnits = 12 }, db => Gamma.CDF(2, 1, Math.Pow(10, -db / 10)));

    /// <summary>Twelve transmissions that each see many fades, and so fail independently.</summary>
    public static KnownCurve LongRunning { get; } =
        Running with { Name = "long running", ErrorAt = db => Normal.CDF(0, 1, -0.4 * db), AreTurnsAlike = false };

    public static IReadOnlyList<KnownCurve> All { get; } =
    [
        Awgn, TwoBranchFading, Harq, Running, LongRunning,
        new("waterfall", new("throughput", 0.95, Bound.AtLeast), db => Normal.CDF(0, 1, -1.2 - (4 * db))),
        new("step", Detection, db => db < 0.337 ? 1 : 0),
        new("floor", Detection, db => 0.004 + (0.996 * Gamma.CDF(2, 1, 0.15 * Math.Pow(10, -db / 10)))),
    ];

    private bool AreTurnsAlike { get; init; } = true;

    public double TrueCrossingDb()
    {
        double low = -20, high = 20;
        while (high - low > 1e-6)
        {
            double middle = (low + high) / 2;
            double sent = Enumerable.Range(0, Transmissions).Sum(done => StillWrong(middle, done));
            (low, high) = 1 - ((1 - StillWrong(middle, Transmissions)) / sent) > Check.AllowedErrorRate ? (middle, high) : (low, middle);
        }

        return low;
    }

    public MarginSearch Search(RandomStream random, double lossDb = 0) => new(Check, (db, trials) => Measure(db - lossDb, trials, random), -50, 30);

    public override string ToString() => Name;

    private double StillWrong(double db, int done) => done == 0 ? 1 : ErrorAt(db + (10 * Math.Log10(done)));

    private Tally MeasureStretches(double errorRate, long trials, RandomStream random)
    {
        var tally = new Tally();
        for (long trial = 0; trial < trials; trial++)
        {
            int draws = AreTurnsAlike ? 1 : Check.Turns;
            int errors = Enumerable.Range(0, draws).Count(_ => random.NextDouble() < errorRate) * (Check.Turns / draws);
            tally.EndTrial(trial, Check.Record(tally, errors, Check.Turns));
        }

        return tally;
    }

    private Tally Measure(double db, long trials, RandomStream random)
    {
        if (Check.Turns > 1)
        {
            return MeasureStretches(ErrorAt(db), trials, random);
        }

        double[] stillWrong = [.. Enumerable.Range(0, Transmissions + 1).Select(done => StillWrong(db, done))];
        var failures = new long[Transmissions + 1];
        for (long i = 0; i < trials; i++)
        {
            int failed = 0;
            for (double fade = random.NextDouble(); failed < Transmissions && fade < stillWrong[failed + 1];)
            {
                failed++;
            }

            failures[failed]++;
        }

        long[][] bins = [.. failures.Select((count, failed) => new[] { (Math.Min(failed + 1, Transmissions) * 1_000_000L) + failed, count })
            .Where(bin => bin[1] > 0)];
        return Tally.From(new SeriesEvidence(Check.Name, 0, trials, new Dictionary<string, long[][]> { [Check.Name] = bins }, []));
    }
}
