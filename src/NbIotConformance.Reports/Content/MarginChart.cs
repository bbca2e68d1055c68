using NbIotConformance.Reports.Charts;

namespace NbIotConformance.Reports.Content;

/// <summary>A row of the margin chart. Places are fractions of the chart's width.</summary>
/// <param name="Case">Its case, which may have no margin.</param>
/// <param name="Name">The id without its group's name.</param>
/// <param name="Start">The left end of the bar, which has one end at 0 dB.</param>
/// <param name="Length">The bar's length.</param>
/// <param name="Low">The left end of the interval.</param>
/// <param name="High">Its right end.</param>
/// <param name="Ideal">The margin that an ideal receiver would have.</param>
internal sealed record MarginBar(CaseView Case, string Name, double Start, double Length, double Low, double High, double? Ideal)
{
    public bool Negative => Case.Result.Margin?.Db < 0;
}

internal sealed record MarginGroup(string Name, IReadOnlyList<MarginBar> Bars);

internal sealed record MarginTick(double Place, string Text);

/// <summary>The margins of all rows that have an SNR on one scale, grouped by the folder part of their ids.</summary>
internal sealed class MarginChart
{
    public const string Explanation =
        "A margin is how far the SNR can fall below the row's own before the limit is no longer met. "
        + "Whiskers show its 95 % interval, and a diamond shows an ideal receiver's margin where that is known.";

    private readonly LinearScale scale;

    private MarginChart(IReadOnlyList<CaseView> cases)
    {
        var margins = cases.Select(view => view.Result.Margin).OfType<Engine.Results.Margin>();
        var ends = margins.SelectMany(margin => new[] { margin.Db, margin.LowDb, margin.HighDb, IdealDb(margin) ?? 0 });
        scale = LinearScale.Around([0, 1, .. ends]);
        Groups = [.. cases.GroupBy(view => view.Id[..(view.Id.LastIndexOf('/') + 1)]).Select(group =>
            new MarginGroup(group.Key.TrimEnd('/'), [.. group.Select(view => Bar(view, view.Id[group.Key.Length..]))]))];
    }

    public IReadOnlyList<MarginGroup> Groups { get; }

    public double Zero => scale.Fraction(0);

    public IReadOnlyList<MarginTick> Ticks => [.. scale.Ticks.Select(tick => new MarginTick(scale.Fraction(tick), scale.TickText(tick)))];

    /// <summary>Null if no case has a margin.</summary>
    public static MarginChart? Of(IReadOnlyList<CaseView> cases) =>
        cases.Any(view => view.Result.Margin is not null)
            ? new MarginChart([.. cases.Where(view => view.Result.SnrDb is not null || view.Result.Margin is not null)])
            : null;

    private static double? IdealDb(Engine.Results.Margin margin) => margin.Db + margin.RequiredSnrDb - margin.IdealSnrDb;

    private MarginBar Bar(CaseView view, string name)
    {
        if (view.Result.Margin is not { } margin)
        {
            return new MarginBar(view, name, Zero, 0, Zero, Zero, null);
        }

        double end = scale.Fraction(margin.Db);
        double? ideal = IdealDb(margin) is double db ? scale.Fraction(db) : null;
        return new MarginBar(
            view, name, Math.Min(Zero, end), Math.Abs(end - Zero), scale.Fraction(margin.LowDb), scale.Fraction(margin.HighDb), ideal);
    }
}
