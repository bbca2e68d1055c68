using MathNet.Numerics.Distributions;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Measurements.Quality;

/// <summary>What keeps a capture from deciding a check, besides its noise.</summary>
[Flags]
public enum Obstacles
{
    None = 0,

    /// <summary>Its flat band ends too close to the carrier.</summary>
    Narrow = 1,

    /// <summary>It holds less than the standard averages over.</summary>
    Short = 2,

    Clipped = 4,

    /// <summary>A constant lies on the carrier in the silences too.</summary>
    Dc = 8,

    /// <summary>A burst is so much weaker than the others that a laxer limit holds for it.</summary>
    WeakerBurst = 16,
}

/// <summary>One figure of a transmitter, and how much better or worse it could be without the recorder.</summary>
/// <param name="Value">As measured, noise included. Null if the capture does not show it.</param>
/// <param name="Best">The device is no better than this, with a risk of 0.1 %. Null if the capture can show no fault.</param>
/// <param name="Worst">It is no worse than this, with a risk of 5 %. Null if the capture cannot clear it.</param>
public sealed record Figure(double? Value, double? Best, double? Worst)
{
    private const double FailRisk = 0.001, PassRisk = 0.05;

    public Obstacles Obstacles { get; init; }

    /// <summary>The share of the standard's average that the capture holds, if it is too short.</summary>
    public double? HeldShare { get; init; }

    /// <summary>The capture's flat width, if it is too narrow.</summary>
    public double? WidthHz { get; init; }

    /// <summary>The tone, or the frequency in hertz from the carrier, at which it is worst.</summary>
    public double? Place { get; init; }

    /// <summary>In standard deviations.</summary>
    internal static double PassReach { get; } = Normal.InvCDF(0, 1, 1 - PassRisk);

    /// <summary>In standard deviations, for the worst of this many measurements.</summary>
    internal static double FailReach(int looks) => Normal.InvCDF(0, 1, 1 - (FailRisk / Math.Max(1, looks)));

    /// <summary>A mean power, which holds the device's share, the noise, and their cross term.</summary>
    /// <param name="power">As measured.</param>
    /// <param name="noise">The most that the noise's mean power may be.</param>
    /// <param name="values">The independent complex values in the mean.</param>
    /// <param name="failReach">From <see cref="FailReach"/>.</param>
    internal static Figure OfPower(double power, double noise, double values, double failReach)
    {
        // Wilson and Hilferty's quantile of the mean of that many exponential powers.
        double highestNoise = noise * Math.Pow(1 - (1 / (9 * values)) + (failReach / Math.Sqrt(9 * values)), 3);
        double crossAmplitude = Math.Sqrt(noise / (2 * values));
        double least = Math.Max(0, Math.Sqrt(Math.Max(0, power - highestNoise)) - (failReach * crossAmplitude));
        return new(power, least * least, Math.Pow(Math.Sqrt(power) + (PassReach * crossAmplitude), 2));
    }

    /// <summary>The worst of several figures in which more is worse. A fault in any of them counts; all must be cleared.</summary>
    internal static Figure Highest(IEnumerable<Figure> figures) => figures.Aggregate((one, other) =>
        (one.Value is null || other.Value > one.Value ? other : one) with
        {
            Best = one.Best is null || other.Best > one.Best ? other.Best : one.Best,
            Worst = one.Worst is null || other.Worst is null ? null : Math.Max(one.Worst.Value, other.Worst.Value),
            Obstacles = one.Obstacles | other.Obstacles,
            WidthHz = one.WidthHz ?? other.WidthHz,
            HeldShare = one.HeldShare ?? other.HeldShare,
        });

    internal Figure Map(Func<double, double> convert)
    {
        double? Converted(double? value) => value is { } known ? convert(known) : null;
        return this with { Value = Converted(Value), Best = Converted(Best), Worst = Converted(Worst) };
    }

    /// <summary>The same figure, which can then neither pass nor fail.</summary>
    internal Figure Undecided(Obstacles obstacle) => this with { Best = null, Worst = null, Obstacles = Obstacles | obstacle };

    /// <summary>The figure as far as a recorder supports it, if it needs a flat band this far from the carrier.</summary>
    internal Figure Through(RecorderLimits recorder, double neededHz)
    {
        var figure = recorder.WidthHz < neededHz ? Undecided(Obstacles.Narrow) with { WidthHz = recorder.WidthHz } : this;
        return recorder.IsClipped ? figure.Undecided(Obstacles.Clipped) : figure;
    }

    /// <summary>For a power, whose limit is this many decibels laxer for its burst than the case's.</summary>
    internal Figure Relaxed(double db) =>
        db > 0 ? this with { Best = Best / Decibels.ToPower(db), Obstacles = Obstacles | Obstacles.WeakerBurst } : this;
}
