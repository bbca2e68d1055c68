using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Cases.Kinds.Papr;

/// <summary>What a report shows of a PAPR case: percentiles, the CCDF, what a filter saves and costs, and published figures.</summary>
internal static class PaprDetails
{
    private const double Risk = Check.ShownRisk;
    private const int MostPoints = 30;

    private static readonly double[] UsualPercentiles = [90, 99, 99.9];

    public static CaseDetails Of(PaprMeter meter, Tally tally, IReadOnlyList<PublishedClaim> published)
    {
        var ccdf = meter.Read(tally);
        if (ccdf.IsEmpty)
        {
            return new();
        }

        string counted = meter.OfBlockPeaks ? "block peaks" : "samples";
        var papr = PercentileOf(ccdf, meter.Percentile, counted) with { Name = "paprDb" };
        List<Quantity> quantities =
        [
            .. UsualPercentiles.Where(usual => usual < meter.Percentile).Select(usual => PercentileOf(ccdf, usual, counted)),
            papr,
            new("peakDb", "Highest sample over the mean", ccdf.PeakDb, "dB"),
        ];
        List<PlotLine> lines = [LineOf(meter.Shape?.ToString() ?? (meter.IsRecorded ? "From the capture" : "Unshaped"), ccdf)];
        var cost = meter.Shape is null ? null : new ShapingCost(meter.Signal, meter.Shape);
        if (cost is not null)
        {
            var unshaped = meter.ReadUnshaped(tally);
            quantities.AddRange(OfShaping(papr, PercentileOf(unshaped, meter.Percentile, counted), tally));
            quantities.AddRange(cost.Quantities);
            lines.Add(LineOf("Unshaped", unshaped));
        }

        // A constant envelope has no sample above its mean, and so no curve.
        lines.RemoveAll(line => line.Points.Count == 0);
        return new CaseDetails
        {
            Quantities = quantities,
            Plots = lines.Count == 0 ? [] : [new Plot("CCDF", "Power over the mean, dB", $"Share of {counted} above", LogY: true, lines)],
            Claims = [.. published.Select(figure => figure.Judge(papr.Value, papr.Low, papr.High, papr.Unit))],
            Notes = cost is null ? [] : [cost.Note],
        };
    }

    private static Quantity PercentileOf(Ccdf ccdf, double percentile, string counted)
    {
        double share = Math.Round(1 - (percentile / 100), 12);
        string shown = Numbers.Show(percentile);
        var (lowDb, highDb) = (ccdf.LowerBoundDb(share, Risk), ccdf.UpperBoundDb(share, Risk));
        return new($"percentile{shown}Db", $"PAPR at percentile {shown} of the {counted}", ccdf.PercentileDb(share), "dB", lowDb, highDb);
    }

    private static Quantity[] OfShaping(Quantity shaped, Quantity unshaped, Tally tally)
    {
        static double? Less(double? one, double? other) => one - other is { } difference ? Math.Round(difference, 2) : null;
        static double? Percent(double power) => double.IsFinite(power) ? Math.Round(100 * Math.Sqrt(Math.Max(0, power)), 2) : null;

        double savedDb = Math.Round(unshaped.Value - shaped.Value, 2);
        var (power, error) = PaprMeter.ErrorPower(tally);
        double reach = tally.Trials < Ccdf.FewestUnits ? double.NaN : new Estimate(power, error, (int)Math.Min(tally.Trials - 1, 1000)).Reach(Risk);
        return
        [
            unshaped with { Name = "unshapedPaprDb", Label = "PAPR without the filter" },
            new("savedDb", "PAPR that the filter saves", savedDb, "dB", Less(unshaped.Low, shaped.High), Less(unshaped.High, shaped.Low)),
            new("evmPercent", "EVM that the filter costs", Percent(power)!.Value, "%", Percent(power - reach), Percent(power + reach)),
        ];
    }

    private static PlotLine LineOf(string label, Ccdf ccdf)
    {
        int top = (int)Math.Round(ccdf.PeakDb / Ccdf.StepDb), step = (top / MostPoints) + 1;
        var points = from level in Enumerable.Range(0, top)
                     where level % step == 0
                     let interval = ccdf.ShareInterval(level, Risk)
                     select new PlotPoint(Ccdf.ToDb(level), Short(ccdf.Share(level))!.Value, Short(interval.Low), Short(interval.High));
        return new PlotLine(label, [.. points]);

        static double? Short(double? share) => share is { } known ? Math.Round(known, 10) : null;
    }
}
