using NbIotConformance.Text.Words;

namespace NbIotConformance.Text.Keys;

/// <summary>A value that is fixed, or drawn uniformly between two ends in each trial.</summary>
public readonly record struct Interval(double Lowest, double Highest)
{
    public bool IsZero => Lowest == 0 && Highest == 0;

    public override string ToString() => Lowest == Highest ? Numbers.Show(Lowest) : $"{Numbers.Show(Lowest)} to {Numbers.Show(Highest)}";
}
