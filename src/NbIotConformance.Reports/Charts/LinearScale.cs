using OxyPlot.Axes;

namespace NbIotConformance.Reports.Charts;

/// <summary>A range with round ends and a round step between its ticks.</summary>
internal sealed record LinearScale(double Minimum, double Maximum, double Step)
{
    public IEnumerable<double> Ticks => Enumerable.Range(0, (int)Math.Round((Maximum - Minimum) / Step) + 1).Select(i => Minimum + (i * Step));

    /// <summary>Whether a number can be placed on an axis. No measurement comes near this size.</summary>
    public static bool CanShow(double value) => Math.Abs(value) < 1e15;

    public static LinearScale Around(IEnumerable<double> values, int steps = 6)
    {
        var shown = values.Where(CanShow).DefaultIfEmpty(0).ToList();
        var (low, high) = (shown.Min(), shown.Max());
        if (high - low <= 1e-9 * Math.Max(1, Math.Abs(high)))
        {
            double room = Math.Max(1, Math.Abs(high) / 10);
            (low, high) = (low - room, high + room);
        }

        double rough = (high - low) / steps, decade = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = decade * (rough / decade) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        return new LinearScale(step * Math.Floor((low / step) + 1e-9), step * Math.Ceiling((high / step) - 1e-9), step);
    }

    /// <summary>Where a value lies, from 0 to 1.</summary>
    public double Fraction(double value) => double.IsNaN(value) ? 0 : Math.Clamp((value - Minimum) / (Maximum - Minimum), 0, 1);

    public LinearAxis ToAxis() => new() { Minimum = Minimum, Maximum = Maximum, MajorStep = Step, MinorStep = Step, LabelFormatter = TickText };

    public string TickText(double value) =>
        Step is >= 1000 or < 1e-6 ? NumberText.General(value) : NumberText.Decimals(value, NumberText.DecimalsFor(Step, 1));
}
