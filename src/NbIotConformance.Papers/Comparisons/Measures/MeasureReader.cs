using NbIotConformance.Engine.Sweeping;

namespace NbIotConformance.Papers.Comparisons.Measures;

/// <summary>Reads the keys by which a check, a claim or a quantity says what it measures.</summary>
internal sealed class MeasureReader(MethodComparison comparison)
{
    public const double Largest = 1e6;

    private const string Each = "each", Mean = "mean";

    public static IReadOnlyList<string> Keys { get; } = ["metric", "of", "over", "minus", "at", "otherAt", "level"];

    public Metric ReadMetric(Fields keys) => keys.Choice("metric", comparison.Metrics, known => known.Name, comparison.Metrics[0].Name);

    /// <summary>The indexes of the methods that a key names, as one name or a list.</summary>
    public IReadOnlyList<int> ReadMethods(Fields keys, string key)
    {
        if (keys.Find(key) is not ListNode)
        {
            return [ReadMethod(keys, key)];
        }

        var names = comparison.Methods.Select(method => method.Name).ToList();
        List<int> found = [.. keys.TextList(key).Select(name => names.FindIndex(known => known.Equals(name, StringComparison.OrdinalIgnoreCase)))];
        return found.Count > 0 && !found.Contains(-1) ? found : throw keys.Invalid(key, $"one or more of {Wording.Or(names)}");
    }

    /// <summary>A measure for each method and point that the keys name.</summary>
    public IReadOnlyList<Measure> ReadMany(Fields keys)
    {
        var metric = ReadMetric(keys);
        foreach (var (key, rival) in new[] { ("minus", "over"), ("level", "at"), ("level", "minus"), ("level", "otherAt") })
        {
            if (keys.Has(key) && keys.Has(rival))
            {
                throw keys.Invalid(key, $"either {key} or {rival}, not both");
            }
        }

        return [.. ReadMethods(keys, "of").SelectMany(method => Read(keys, metric, method))];
    }

    public Measure ReadOne(Fields keys) => ReadMany(keys) is [var one]
        ? one
        : throw (keys.Find("of") is ListNode ? keys.Invalid("of", "one method") : keys.Invalid("at", $"one point of the sweep, or {Mean}"));

    private IEnumerable<Measure> Read(Fields keys, Metric metric, int method)
    {
        var (curve, sweep) = (Curve.Measured(metric, method), comparison.Sweep);
        string? against = keys.Has("over") ? "over" : keys.Has("minus") ? "minus" : null;
        var other = against is null ? null : ReadOther(keys, against, metric, method);
        if (keys.Has("otherAt"))
        {
            int point = sweep.Points.ToList().IndexOf(keys.Number("otherAt", -Largest, Largest));
            other = point >= 0 && other is not null
                ? other.HeldAt(point)
                : throw keys.Invalid("otherAt",
                    $"a point of the sweep, {Wording.Or(sweep.Points.Select(Numbers.Show))}, together with over or minus");
        }

        if (keys.Has("level"))
        {
            double level = sweep.Axis.IsSnr && sweep.Count > 1
                ? keys.Number("level", metric.Scale == MetricScale.Power ? -Largest : 0, metric.Scale == MetricScale.Proportion ? 1 : Largest)
                : throw keys.Invalid("level", $"it only with a sweep of {Axis.Snr.Name} over two points or more");
            return [other is null ? Measure.RequiredSnr(curve, sweep, level) : Measure.SnrGain(curve, other, sweep, level)];
        }

        return ReadPoints(keys).Select(points => against switch
        {
            "over" => Measure.Gain(curve, other!, points),
            "minus" => Measure.Difference(curve, other!, points),
            _ => Measure.Value(curve, points),
        });
    }

    private int ReadMethod(Fields keys, string key) => keys.Choice(key, comparison.Methods.Index(), known => known.Item.Name).Index;

    private Curve ReadOther(Fields keys, string key, Metric metric, int method)
    {
        if (!Method.Theory.Equals((keys.Find(key) as ScalarNode)?.Text, StringComparison.OrdinalIgnoreCase))
        {
            int other = ReadMethod(keys, key);
            return other != method || keys.Has("otherAt")
                ? Curve.Measured(metric, other)
                : throw keys.Invalid(key, "a method other than the one that is measured, or another point with otherAt");
        }

        keys.Text(key);
        string lack = $" The {metric.Name} of {Quoting.Quote(comparison.Methods[method].Name)} has no closed form here.";
        return Curve.Known(metric, comparison.Plan.Theory(metric, method) ?? throw keys.Invalid(key, "the name of a method", lack));
    }

    // Each item is the points that one measure averages.
    private IEnumerable<int[]> ReadPoints(Fields keys)
    {
        var values = comparison.Sweep.Points;
        int[] all = [.. Enumerable.Range(0, values.Count)];
        string allowed = $"{Each}, {Mean}, or one or more points of the sweep: {Wording.Or(values.Select(Numbers.Show))}";
        IReadOnlyList<double> chosen;
        switch (keys.Find("at"))
        {
            case ListNode:
                chosen = keys.NumberList("at", -Largest, Largest);
                break;
            case ScalarNode { Text: { } text } when Numbers.Parse(text) is not null:
                chosen = [keys.Number("at", -Largest, Largest)];
                break;
            default:
                return keys.Text("at", Each, allowed).ToLowerInvariant() switch
                {
                    Each => all.Chunk(1),
                    Mean => [all],
                    _ => throw keys.Invalid("at", allowed),
                };
        }

        return chosen.Count > 0 && chosen.All(values.Contains)
            ? all.Where(point => chosen.Contains(values[point])).Chunk(1)
            : throw keys.Invalid("at", allowed);
    }
}
