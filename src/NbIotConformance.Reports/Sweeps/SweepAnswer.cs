using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Reports.Content;

namespace NbIotConformance.Reports.Sweeps;

/// <summary>What a sweep's page says first: whether it is whole, and where each receiver crosses the limit.</summary>
public sealed class SweepAnswer(SweepResults results)
{
    private const int MostReasons = 6;

    public Badge Badge => results switch
    {
        { ReceiverBroke: true } => new(Tone.Bad, "!", "A receiver broke"),
        { WasInterrupted: true } => new(Tone.Caution, "…", "Incomplete"),
        { HasPoints: false } => new(Tone.Caution, "?", "Nothing was measured"),
        _ => new(Tone.Neutral, "●", "Curves, and no verdict"),
    };

    public IReadOnlyList<Fact> Reasons => [.. results.Cases.SelectMany(Crossings).Take(MostReasons)];

    public string NextStep => results switch
    {
        { ReceiverBroke: true } or { HasPoints: false } => "Read the note under each case, which gives the cause, and sweep again.",
        { WasInterrupted: true } => "Sweep again for the points that are missing.",
        _ => "For a verdict, and a margin with its interval, use 'nbiot run --margin'.",
    };

    private static IEnumerable<Fact> Crossings(SweptCase swept) =>
        from metric in MetricView.AllOf(swept).Take(1)
        from curve in metric.Curves
        where curve is { Limit: not null, Points.Count: > 0 }
        select new Fact(PlainText.Shortened($"{curve.Receiver} on {swept.Id}", 200), $"{metric.Label} {Crossing(curve, swept.Axis)}.");

    private static string Crossing(SweptCurve curve, Axis axis)
    {
        bool Meets(SweptPoint point) => curve.Metric.HigherIsBetter ? point.Measured.Value >= curve.Limit : point.Measured.Value <= curve.Limit;
        var turns = curve.Points.Zip(curve.Points.Skip(1)).Where(pair => Meets(pair.First) != Meets(pair.Second)).ToList();
        return turns.Count == 0
            ? $"is {(Meets(curve.Points[0]) ? "within" : "outside")} its limit at every point"
            : $"crosses its limit {(turns.Count > 1 ? "more than once " : "")}"
                + $"between {Numbers.Show(turns[0].First.X)} and {Numbers.Show(turns[^1].Second.X)} ({axis.Label})";
    }
}
