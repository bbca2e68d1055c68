using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Harness.Input;

/// <summary>A value that is fixed, or drawn uniformly between two ends in each trial.</summary>
internal readonly record struct Interval(double Lowest, double Highest)
{
    public bool IsZero => Lowest == 0 && Highest == 0;

    public double Draw(RandomStream random) => random.NextDouble(Lowest, Highest);

    public override string ToString() => Lowest == Highest ? Numbers.Show(Lowest) : $"{Numbers.Show(Lowest)} to {Numbers.Show(Highest)}";
}
