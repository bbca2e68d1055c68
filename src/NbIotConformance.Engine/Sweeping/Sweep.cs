namespace NbIotConformance.Engine.Sweeping;

/// <summary>A key that may be swept.</summary>
public sealed record Axis(string Name, string Label, double Lowest, double Highest, bool Whole = false)
{
    public static Axis Snr { get; } = new("snrDb", "SNR, dB", SignalLimits.LowestSnrDb, SignalLimits.HighestSnrDb);

    public bool IsSnr => Name == Snr.Name;

    public bool Allows(double value) => value >= Lowest && value <= Highest && (!Whole || double.IsInteger(value));
}

/// <summary>The points at which a curve is measured, in rising order.</summary>
public sealed record Sweep(Axis Axis, IReadOnlyList<double> Points)
{
    public const int MostPoints = 200;

    // Steps such as 0.1 are not exact in binary.
    private const int Decimals = 9;

    public int Count => Points.Count;

    /// <summary>Reads FROM:STEP:TO, one number, or numbers with commas between them.</summary>
    /// <param name="axis">Gives the allowed values.</param>
    /// <param name="text">As the user typed it.</param>
    /// <param name="subject">Starts an error message, such as "--snr is '5:0'".</param>
    public static Sweep Parse(Axis axis, string text, string subject)
    {
        bool isRange = text.Contains(':', StringComparison.Ordinal);
        string[] words = text.Split(isRange ? ':' : ',', StringSplitOptions.TrimEntries);
        if (Array.Find(words, word => Numbers.Parse(word) is null) is { } odd)
        {
            throw Refusal(subject, odd == "" ? "A number is missing." : $"{Quoting.Quote(odd)} is not a number.{Numbers.CommaHint(odd)}");
        }

        double[] numbers = [.. words.Select(word => Numbers.Parse(word)!.Value)];
        return Of(axis, isRange ? Range(numbers, subject) : numbers, subject);
    }

    /// <summary>The values in rising order, each once.</summary>
    public static Sweep Of(Axis axis, IEnumerable<double> values, string subject)
    {
        List<double> points = [.. values.Take(MostPoints + 1)];
        if (points.Count is 0 or > MostPoints)
        {
            throw new InputException($"{subject}. It has {(points.Count == 0 ? "no" : "too many")} points. Use 1 to {MostPoints}.");
        }

        if (points.FindIndex(point => !axis.Allows(point)) is >= 0 and int wrong)
        {
            throw new InputException(
                $"{subject}. {Numbers.Show(points[wrong])} is not allowed. "
                + $"Use {(axis.Whole ? "whole " : "")}numbers from {Numbers.Show(axis.Lowest)} to {Numbers.Show(axis.Highest)}.");
        }

        return new Sweep(axis, [.. points.Select(point => Math.Round(point, Decimals) + 0.0).Distinct().Order()]);
    }

    public override string ToString() => $"{Axis.Name} {new Interval(Points[0], Points[^1])}";

    private static IEnumerable<double> Range(double[] numbers, string subject)
    {
        if (numbers is not [var from, var step, var to])
        {
            throw Refusal(subject, "A range has three numbers.");
        }

        if (step <= 0 || to < from)
        {
            throw Refusal(subject, step == 0 ? "Its step is 0." : "It runs backwards.");
        }

        double steps = Math.Round((to - from) / step, Decimals);
        if (!(steps < MostPoints))
        {
            throw Refusal(subject, $"It has {(steps < 1e9 ? NumberText.Count((long)steps + 1) : "too many")} points.");
        }

        // NumPy's order, FROM:TO:STEP, would otherwise give one or two points without a word.
        return steps < 2 && !double.IsInteger(steps)
            ? throw Refusal(subject, $"Its step of {Numbers.Show(step)} does not lead to {Numbers.Show(to)}.")
            : Enumerable.Range(0, (int)steps + 1).Select(index => Math.Round(from + (index * step), Decimals));
    }

    private static InputException Refusal(string subject, string problem) => new(
        $"{subject}. {problem} Use FROM:STEP:TO, rising and with at most {MostPoints} points, such as -10:2:0, or a list such as -10,-5,0.");
}
