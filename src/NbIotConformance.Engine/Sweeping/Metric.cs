using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Engine.Sweeping;

/// <summary>Something that trials measure, and a sweep draws.</summary>
/// <param name="Name">Its name in a case file and in a CSV file.</param>
/// <param name="Label">The same for people.</param>
/// <param name="Scale">How its mean is shown.</param>
/// <param name="Unit">Of a linear metric.</param>
public sealed record Metric(string Name, string Label, MetricScale Scale, string Unit = "")
{
    public static Metric Mse { get; } = new("mse", "Mean squared error", MetricScale.Power);

    public static Metric Ber { get; } = new("ber", "Bit error rate", MetricScale.Proportion);

    public bool HigherIsBetter { get; init; }

    public string ShownUnit => Scale == MetricScale.Power ? "dB" : Unit;

    /// <summary>A mean as case files and reports state it.</summary>
    public double Show(double mean) => Scale == MetricScale.Power ? Decibels.FromPower(mean) : mean;
}

public enum MetricScale
{
    /// <summary>From 0 to 1 in each trial; drawn on a logarithmic axis unless higher is better.</summary>
    Proportion,

    /// <summary>A power, stated in dB.</summary>
    Power,

    Linear,
}
