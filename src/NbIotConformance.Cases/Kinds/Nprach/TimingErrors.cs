using NbIotConformance.Engine.Statistics;

namespace NbIotConformance.Cases.Kinds.Nprach;

/// <summary>The mean and the standard deviation of timing errors, without the outliers that would swamp both.</summary>
/// <remarks>
/// Errors are sorted into cells of 4 us. An outlier lies beyond Tukey's outer fences, three interquartile ranges past a quartile,
/// which are taken in whole cells and widened by one. Cell 0 is not stored: it is what the other cells leave of the totals.
/// </remarks>
/// <param name="Count">All errors, outliers included.</param>
/// <param name="Outliers">Those that are left out of the bias and the spread.</param>
/// <param name="BiasUs">Late is positive.</param>
/// <param name="SpreadUs">The standard deviation.</param>
internal readonly record struct TimingErrors(long Count, long Outliers, double BiasUs, double SpreadUs)
{
    private const string Sum = "timingSumNs", Squares = "timingSquareSum";
    private const string CellCount = "timingCell", CellSum = "timingCellSumNs", CellSquares = "timingCellSquareSum";
    private const double SumResolutionUs = 1e-3;
    private const double SquareResolutionUs2 = 1e-4;
    private const double CellUs = 4;
    private const int FenceInRanges = 3;

    // Fewer say too little of their own spread.
    private const int FewestForEstimate = 10;

    public Estimate? Bias => Count < FewestForEstimate ? null : new(BiasUs, SpreadUs / Math.Sqrt(Count), (int)Math.Min(Count - 1, 1000));

    public Estimate? Spread => Bias is { } bias ? bias with { Value = SpreadUs } : null;

    public static void Record(Tally tally, double errorUs)
    {
        tally.AddReal(Sum, errorUs, SumResolutionUs);
        tally.AddReal(Squares, errorUs * errorUs, SquareResolutionUs2);
        long cell = (long)Math.Round(errorUs / CellUs);
        if (cell != 0)
        {
            tally.Add(CellCount, cell);
            tally.AddReal(CellSum, errorUs, SumResolutionUs, cell);
            tally.AddReal(CellSquares, errorUs * errorUs, SquareResolutionUs2, cell);
        }
    }

    /// <summary>The error in the counts of a single trial. Null if it recorded none.</summary>
    public static double? OfOneTrial(Tally trial) => trial.Has(Sum) ? trial.Real(Sum, SumResolutionUs) : null;

    /// <summary>Of the <paramref name="count"/> errors that were recorded. Null if there were none.</summary>
    public static TimingErrors? Of(Tally tally, long count)
    {
        if (count == 0)
        {
            return null;
        }

        var cells = CellsOf(tally, count);
        long lower = CellAtRank(cells, count / 4), upper = CellAtRank(cells, count - 1 - (count / 4));
        long reach = 1 + (FenceInRanges * (upper - lower));
        var kept = cells.FindAll(cell => cell.Index >= lower - reach && cell.Index <= upper + reach);
        long inliers = kept.Sum(cell => cell.Count);
        double biasUs = kept.Sum(cell => cell.Sum) * SumResolutionUs / inliers;
        double variance = (kept.Sum(cell => cell.Squares) * SquareResolutionUs2 / inliers) - (biasUs * biasUs);
        return new TimingErrors(count, count - inliers, biasUs, Math.Sqrt(Math.Max(0, variance)));
    }

    private static List<Cell> CellsOf(Tally tally, long count)
    {
        var stored = tally.Histogram(CellCount)
            .ConvertAll(bin => new Cell(bin.Key, bin.Count, tally.Count(CellSum, bin.Key), tally.Count(CellSquares, bin.Key)));
        var middle = new Cell(
            Index: 0,
            count - stored.Sum(cell => cell.Count),
            tally.Count(Sum) - stored.Sum(cell => cell.Sum),
            tally.Count(Squares) - stored.Sum(cell => cell.Squares));
        return [.. stored.Append(middle).OrderBy(cell => cell.Index)];
    }

    // The cell of the error that has this many smaller ones.
    private static long CellAtRank(List<Cell> cells, long rank)
    {
        int place = 0;
        for (; rank >= cells[place].Count; place++)
        {
            rank -= cells[place].Count;
        }

        return cells[place].Index;
    }

    private readonly record struct Cell(long Index, long Count, long Sum, long Squares);
}
