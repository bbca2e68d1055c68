namespace NbIotConformance.Runs.Sweeping;

/// <summary>The SNRs between which a receiver's error rate falls from its highest level to its lowest.</summary>
/// <remarks>Those levels need not be 1 and 0: guessing is right now and then, and some receivers have an error floor.</remarks>
internal sealed record Waterfall(double TopDb, double FootDb)
{
    /// <summary>A curve is drawn down to this rate of errors.</summary>
    public const double FootErrorRate = 0.01;

    /// <summary>How far the search goes from the case's SNR each way, and below the lowest SNR at which the receiver works.</summary>
    public const double ReachDb = 40;

    // The top lies within a tenth of the highest rate, and a floor begins within 2 % of the whole fall.
    private const double TopShare = 0.9, FloorShare = 0.02;
    private const double CoarseStepDb = 4, FineStepDb = 1;

    // A smaller fall may be chance, or a receiver that answers the same at any SNR.
    private const double LeastFall = 0.25;

    private const int FewestPoints = 10, FewestOnFloor = 3;

    private static readonly double[] RoundStepsDb = [10, 5, 4, 3, 2, 1.5, 1, 0.5, 0.25];

    /// <summary>Null if the error rate does not fall within reach.</summary>
    /// <param name="errorRateAt">A rough measurement, or null where the receiver breaks or declines.</param>
    /// <param name="startDb">The case's SNR.</param>
    /// <param name="allowedDb">The SNRs that the case can have.</param>
    public static Waterfall? Find(Func<double, double?> errorRateAt, double startDb, Interval allowedDb)
    {
        var rates = new SortedDictionary<double, double>();
        double? Try(double snrDb) =>
            rates.TryGetValue(snrDb, out double known) ? known : errorRateAt(snrDb) is { } rate ? rates[snrDb] = rate : null;

        double firstDb = Math.Floor(startDb);
        void Walk(double stepDb, Func<double, bool> isEnd)
        {
            for (double snrDb = firstDb, fromDb = firstDb; Math.Abs(snrDb - fromDb) <= ReachDb; snrDb += stepDb)
            {
                if (snrDb < allowedDb.Lowest || snrDb > allowedDb.Highest || (Try(snrDb) is { } rate ? isEnd(rate) : snrDb != firstDb))
                {
                    return;
                }

                // A case with a strong signal lies far above its waterfall.
                fromDb = stepDb < 0 && rates.GetValueOrDefault(snrDb, 1) < LeastFall ? snrDb : fromDb;
            }
        }

        Walk(CoarseStepDb, rate => rate <= FootErrorRate);

        // A receiver that a strong signal overloads fails at the case's SNR too, and works only below it.
        Walk(-CoarseStepDb, rate => rate >= TopShare && rate - rates.Values.Min() >= LeastFall);
        if (rates.Count == 0)
        {
            return null;
        }

        var (bestDb, lowest) = rates.MinBy(point => point.Value);
        double highest = rates.Where(point => point.Key <= bestDb).Max(point => point.Value);
        if (highest - lowest < LeastFall)
        {
            return null;
        }

        double footRate = lowest <= FootErrorRate ? FootErrorRate : lowest + (FloorShare * (highest - lowest));
        footRate = Math.Max(footRate, FloorOf([.. rates.Values.Where(rate => rate < (highest + lowest) / 2)]));
        bool IsAtTop(double rate) => rate >= TopShare * highest;
        bool IsAtFoot(double rate) => rate <= footRate;
        double topDb = rates.Last(point => point.Key < bestDb && IsAtTop(point.Value)).Key;
        double footDb = rates.First(point => point.Key > topDb && IsAtFoot(point.Value)).Key;
        for (double stepDb = CoarseStepDb / 2; stepDb >= FineStepDb; stepDb /= 2)
        {
            topDb += Try(topDb + stepDb) is { } above && IsAtTop(above) ? stepDb : 0;
            footDb -= Try(footDb - stepDb) is { } below && IsAtFoot(below) ? stepDb : 0;
        }

        // If the receiver has errors at the case's SNR, from a floor or an overload, the curve goes on to show them.
        footDb = rates.GetValueOrDefault(firstDb) > FootErrorRate ? Math.Max(footDb, firstDb) : footDb;
        return new Waterfall(topDb, Math.Max(footDb, topDb + FineStepDb));
    }

    /// <summary>The largest round step that spans it in ten points or more.</summary>
    public double StepDb => RoundStepsDb.FirstOrDefault(stepDb => PointsAt(stepDb).Count() >= FewestPoints, RoundStepsDb[^1]);

    public IEnumerable<double> Points => PointsAt(StepDb);

    // The median from where the rates stop falling, or 0 if they do not. The lowest of many rough looks at a floor may lie anywhere on it.
    private static double FloorOf(double[] lowRates)
    {
        double[] level = [.. lowRates.SkipWhile((rate, index) => index == 0 || rate < lowRates[index - 1]).Order()];
        return level.Length < FewestOnFloor ? 0 : level[level.Length / 2];
    }

    private IEnumerable<double> PointsAt(double stepDb)
    {
        int first = (int)Math.Floor(TopDb / stepDb), last = (int)Math.Ceiling(FootDb / stepDb);
        return Enumerable.Range(first, last - first + 1).Select(index => index * stepDb);
    }
}
