using MathNet.Numerics.Distributions;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Tests.Engine;

/// <summary>An error rate against SNR as a formula, so that thousands of searches need no samples.</summary>
/// <param name="Name">For the test's title.</param>
/// <param name="Check">The limit.</param>
/// <param name="ErrorAt">The chance that a transmission fails.</param>
/// <param name="Fading">How closely errors follow the channel's strength, as a correlation. Noise decides the rest.</param>
internal sealed record KnownCurve(string Name, RateCheck Check, Func<double, double> ErrorAt, double Fading = 0)
{
    /// <summary>The share of channels that count as strong.</summary>
    public const double StrongShare = 0.8;

    private static readonly RateCheck Detection = new("detection", 0.99, Bound.AtLeast);
    private static readonly RateCheck Stretches = new("throughput", 0.7, Bound.AtLeast, 12) { Transmissions = 12, UsualUnits = 12 };

    public static KnownCurve Awgn { get; } = new("awgn", Detection, db => Normal.CDF(0, 1, -2.33 - (0.45 * db) - (0.02 * db * Math.Abs(db))));

    public static KnownCurve TwoBranchFading { get; } = new("fading", Detection, db => TwoBranches(0.15, db), Fading: 0.9);

    /// <summary>Twelve transmissions on one slow fade, which all fail or all succeed: the most that a stretch can cluster.</summary>
    public static KnownCurve Running { get; } = new("running", Stretches, db => TwoBranches(1, db), Fading: 0.95) { AreTurnsAlike = true };

    /// <summary>Twelve transmissions on one slow fade, each with its own noise.</summary>
    public static KnownCurve ShortRunning { get; } = Running with { Name = "short running", Fading = 0.85, AreTurnsAlike = false };

    /// <summary>Twelve transmissions that each see many fades, and so fail almost independently.</summary>
    public static KnownCurve LongRunning { get; } = new("long running", Stretches, db => Normal.CDF(0, 1, -0.4 * db), Fading: 0.2);

    public static IReadOnlyList<KnownCurve> All { get; } =
    [
        Awgn, TwoBranchFading, Running, ShortRunning, LongRunning,
        new("steep", Detection, db => Normal.CDF(0, 1, -2.33 - db)),
        new("fast fading", Detection, db => Normal.CDF(0, 1, -2.33 - (0.4 * db)), Fading: 0.6),
        new("harq", new("throughput", 0.7, Bound.AtLeast, 4), db => TwoBranches(1, db), Fading: 0.9) { Transmissions = 4 },
        new("waterfall", new("throughput", 0.95, Bound.AtLeast), db => Normal.CDF(0, 1, -1.2 - (4 * db))),
        new("step", Detection, db => db < 0.337 ? 1 : 0),
        new("floor", Detection, db => 0.004 + (0.996 * TwoBranches(0.15, db))),
        TwoBranchFading with { Name = "fails when strong", FailsWhenStrong = 0.005 },
        TwoBranchFading with { Name = "seldom fails when strong", FailsWhenStrong = 0.0007 },
    ];

    /// <summary>One fade lasts through all transmissions of a block, whose energies add.</summary>
    public int Transmissions { get; init; } = 1;

    public bool AreTurnsAlike { get; init; }

    /// <summary>The chance of a further error in a strong channel, at any SNR.</summary>
    public double FailsWhenStrong { get; init; }

    public double TrueCrossingDb()
    {
        double low = -20, high = 20;
        while (high - low > 1e-6)
        {
            double middle = (low + high) / 2;
            double sent = Enumerable.Range(0, Transmissions).Sum(done => StillWrong(middle, done));
            double rate = 1 - ((1 - StillWrong(middle, Transmissions)) / sent) + (StrongShare * FailsWhenStrong);
            (low, high) = rate > Check.AllowedErrorRate ? (middle, high) : (low, middle);
        }

        return low;
    }

    public double StillWrong(double db, int done) => done == 0 ? 1 : ErrorAt(db + (10 * Math.Log10(done)));

    public override string ToString() => Name;

    private static double TwoBranches(double threshold, double db) => Gamma.CDF(2, 1, threshold * Math.Pow(10, -db / 10));
}
