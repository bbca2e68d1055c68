using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Sweeping;

namespace NbIotConformance.Runs.Sweeping;

/// <summary>A case as it runs at one point.</summary>
/// <param name="X">Null if each trial of the case covers all its points.</param>
/// <param name="Case">With the swept key set.</param>
/// <param name="SnrDb">Null in a case that has none.</param>
internal sealed record PlannedPoint(double? X, TestCase Case, double? SnrDb)
{
    /// <summary>The KEY=VALUE that makes this point, unless it is the SNR.</summary>
    public string? Override { get; init; }
}

/// <summary>The points of one case. All are read and checked before any trial runs.</summary>
/// <param name="Case">As it was selected.</param>
/// <param name="Axis">What is swept.</param>
/// <param name="Points">Null if the range is yet to be found.</param>
internal sealed record SweepPlan(TestCase Case, Axis Axis, IReadOnlyList<PlannedPoint>? Points)
{
    /// <summary>Why this sweep cannot draw the case, or null.</summary>
    public string? WhyLeftOut { get; private init; }

    public double? OwnX => Axis.IsSnr ? Case.Plan.SnrDb : SweptKey.ValueIn(Case, Axis.Name);

    /// <exception cref="InputException">A value is not allowed, or no case can be drawn.</exception>
    public static List<SweepPlan> ForAll(SweepOptions options)
    {
        if (options is { Over: { } over, Snr: { } snr } && (snr.Count > 1 || over.Axis.IsSnr))
        {
            throw new InputException("--snr and --over both give points, and a sweep has one axis. Give --snr one number, or leave one of them out.");
        }

        var plans = options.Selection.Cases.Select(testCase => For(testCase, options)).ToList();
        return plans.TrueForAll(plan => plan.WhyLeftOut is not null)
            ? throw new InputException($"Case {Quoting.Quote(plans[0].Case.Id)} cannot be swept so. {plans[0].WhyLeftOut}")
            : plans;
    }

    public PlannedPoint AtSnr(double snrDb) => new(snrDb, Case, snrDb);

    /// <summary>The conditions that all points share, with the swept values in place of the case's own.</summary>
    public string Describe()
    {
        if (Axis.IsSnr || Points is not [{ X: { } firstX } first, ..])
        {
            return (Points is [var whole] ? whole.Case : Case).Plan.Conditions;
        }

        var (last, lastX) = (Points[^1], Numbers.Show(Points[^1].X!.Value));
        string[] words = last.Case.Plan.Conditions.Split(' '), wordsBefore = Points[Math.Max(0, Points.Count - 2)].Case.Plan.Conditions.Split(' ');
        bool IsSwept(string word, int index) => word.TrimEnd(',', ';') == lastX && word != wordsBefore.ElementAtOrDefault(index);
        string conditions = Points.Count == 1 || words.Where(IsSwept).Count() == 1
            ? string.Join(' ', words.Select((word, index) => IsSwept(word, index) ? $"{Numbers.Show(firstX)} to {word}" : word))
            : $"{Case.Plan.Conditions}; but for {Axis.Name}";
        return first.SnrDb is { } snrDb && snrDb == last.SnrDb ? $"{conditions}; SNR {NumberText.Snr(snrDb)} dB" : conditions;
    }

    private static SweepPlan For(TestCase testCase, SweepOptions options)
    {
        if (testCase.Plan.Sweep is { } own)
        {
            return OfOwnSweep(testCase, own, options);
        }

        if (options.Over is { Axis.IsSnr: false } over)
        {
            return OverKey(testCase, over, options);
        }

        var plan = new SweepPlan(testCase, Axis.Snr, Points: null);
        return testCase.Plan.SnrDb is null
            ? plan with { WhyLeftOut = "It has no SNR. Name another key with --over." }
            : plan with { Points = (options.Snr ?? options.Over)?.Points.Select(plan.AtSnr).ToList() };
    }

    private static SweepPlan OverKey(TestCase testCase, Sweep over, SweepOptions options)
    {
        string path = options.Selection.Cases.Select(any => SweptKey.PathIn(any, over.Axis.Name)).MaxBy(found => found.Length)!;
        var plan = new SweepPlan(testCase, SweptKey.AxisOf(path), Points: []);

        // As with --set, a signal key passes over the channels that lack it, unless all do.
        bool Suits(TestCase any) => KeyOverride.Suits(SweptKey.Override(path, 0), any);
        if (!Suits(testCase) && options.Selection.Cases.Any(Suits))
        {
            return plan with { WhyLeftOut = $"Its channel has no key {path}." };
        }

        var points = over.Points.Select(x => KeyedPoint(testCase, path, x)).ToList();
        if (options.Snr is not { Points: [var snrDb] })
        {
            return plan with { Points = points };
        }

        return points.DistinctBy(point => point.SnrDb).Count() > 1
            ? throw new InputException($"--over names {path}, from which the SNR follows. Leave out --snr.")
            : plan with { Points = points.ConvertAll(point => point with { SnrDb = point.SnrDb is null ? null : snrDb }) };
    }

    private static PlannedPoint KeyedPoint(TestCase testCase, string path, double x)
    {
        var changed = SweptKey.Set(testCase, path, x);
        return new PlannedPoint(x, changed, changed.Plan.SnrDb) { Override = SweptKey.Override(path, x) };
    }

    private static SweepPlan OfOwnSweep(TestCase testCase, Sweep own, SweepOptions options)
    {
        TestCase At(TestCase any, Sweep given) =>
            any.At(Sweep.Of(own.Axis, given.Points, $"Case {Quoting.Quote(testCase.Id)} sweeps {own.Axis.Name}"));

        if (options is { Over: { } over, Snr: { } snr } && own.Axis.IsSnr)
        {
            string path = SweptKey.PathIn(testCase, over.Axis.Name);
            var points = over.Points.Select(x => new PlannedPoint(x, At(SweptKey.Set(testCase, path, x), snr), SnrDb: null));
            return new SweepPlan(testCase, SweptKey.AxisOf(path), [.. points]);
        }

        var asked = options.Snr ?? options.Over;
        if (asked is not null && asked.Axis.Name != own.Axis.Name)
        {
            string remedy = own.Axis.IsSnr ? "Give --snr one number, to sweep another key at that SNR." : $"Use --over {own.Axis.Name}=V1,V2,...";
            return new SweepPlan(testCase, own.Axis, Points: []) { WhyLeftOut = $"It sweeps {own.Axis.Name}. {remedy}" };
        }

        return new SweepPlan(testCase, own.Axis, [new PlannedPoint(X: null, asked is null ? testCase : At(testCase, asked), SnrDb: null)]);
    }
}
