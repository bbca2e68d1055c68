using System.Globalization;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Cases.Kinds.Nprach;

/// <summary>Scores NPRACH detections against the truth, keeping the kinds of miss apart.</summary>
internal sealed class PreambleScore(double toleranceUs)
{
    public const string NoDetection = "noDetection";
    public const string WrongPreamble = "wrongPreamble";
    public const string TimingMiss = "timingMiss";
    public const string ExtraDetections = "extraDetections";

    /// <summary>The right preamble in time, and one that nobody sent.</summary>
    public const string UnsentBeside = "unsentBeside";

    /// <summary>By the reported preamble less the true one, modulo the resource's size.</summary>
    public const string WrongPreambleOffset = "wrongPreambleOffset";

    public const string ExtraOffset = "extraOffset";

    /// <summary>Timing misses that would be right in another unit, by index into <see cref="OtherUnits"/>.</summary>
    public const string RightInOtherUnit = "rightInOtherUnit";

    private const string TimingBin = "timingBin";

    // Over the timing misses, the sum of the reported arrivals to the power 0, 1 and 2.
    private const string MissedAnswerMoments = "missedAnswerMoments";
    private const double AnswerResolutionUs = 0.1;

    // Larger errors are counted as this one, so that the sums cannot overflow.
    private const double LargestErrorUs = 10_000;

    private const int BinsPerTolerance = 8;
    private const int OuterBin = 2 * BinsPerTolerance;

    /// <summary>Units that get mistaken for microseconds, with what one microsecond reads in each.</summary>
    public static IReadOnlyList<(string Name, double PerUs)> OtherUnits { get; } =
    [
        .. SampleRates.All.Select(rateHz => (FormattableString.Invariant($"samples at {rateHz / 1e6} MHz"), rateHz / 1e6)),
        ("seconds", 1e-6),
        ("milliseconds", 1e-3),
        ("nanoseconds", 1e3),
        ("a timing advance with the opposite sign", -1),
    ];

    /// <summary>A gate allows each to grow by one step of the timing advance, which is 16 Ts.</summary>
    public static IReadOnlyList<WatchedFigure> Figures { get; } =
    [
        new("timing bias", "µs", 16 / BasicTime.TsPerUs, tally => Timing(tally)?.Bias),
        new("timing spread", "µs", 16 / BasicTime.TsPerUs, tally => Timing(tally)?.Spread),
    ];

    public double ToleranceUs { get; } = toleranceUs;

    /// <summary>How many of the timed trials were reported late.</summary>
    public static long Late(Tally tally) => tally.Histogram(TimingBin).Where(bin => bin.Key >= 0).Sum(bin => bin.Count);

    /// <summary>The timing of the trials in which the right preamble was reported. Null if there were none.</summary>
    public static TimingErrors? Timing(Tally tally) => TimingErrors.Of(tally, tally.Histogram(TimingBin).Sum(bin => bin.Count));

    /// <summary>The arrival that was reported in every timing miss, or null if they differ.</summary>
    public static double? ConstantAnswerUs(Tally tally)
    {
        // The values are all equal exactly when n * sum(x^2) = (sum x)^2.
        long count = tally.Count(MissedAnswerMoments, 0), sum = tally.Count(MissedAnswerMoments, 1), squares = tally.Count(MissedAnswerMoments, 2);
        bool isConstant = count > 0 && count == tally.Count(TimingMiss) && (Int128)count * squares == (Int128)sum * sum;
        return isConstant ? sum / count * AnswerResolutionUs : null;
    }

    /// <summary>Only the first report of the right preamble is timed, so a spray of guesses gains nothing.</summary>
    public (bool Found, int Extras) Record(Tally tally, ReadOnlySpan<Detection> detections, Trial trial)
    {
        int preamble = trial.Truth.Preamble, size = ((NprachConfig)trial.Config).Subcarriers;
        int right = -1, others = 0, firstOther = 0;
        bool anyUnsent = false;
        for (int i = 0; i < detections.Length; i++)
        {
            if (right < 0 && detections[i].Preamble == preamble)
            {
                right = i;
            }
            else if (!trial.IsSentByAnother(detections[i].Preamble))
            {
                firstOther = others++ == 0 ? detections[i].Preamble : firstOther;
                anyUnsent |= detections[i].Preamble != preamble;
            }
        }

        if (others > 0)
        {
            tally.Add(right < 0 ? WrongPreambleOffset : ExtraOffset, Offset(firstOther - (long)preamble, size));
            tally.Add(right < 0 ? WrongPreamble : ExtraDetections, amount: right < 0 ? 1 : others);
        }
        else if (right < 0)
        {
            tally.Add(NoDetection);
        }

        // TS 36.104 V19.2.0 8.5.3.2 counts the detection of another preamble than the one sent as an error.
        bool inTime = right >= 0 && RecordTiming(tally, detections[right].ToaUs, trial.TrueToaUs);
        if (inTime && anyUnsent)
        {
            tally.Add(UnsentBeside);
        }

        return (inTime && !anyUnsent, others);
    }

    public CaseDetails Describe(Tally tally)
    {
        List<Quantity> quantities =
        [
            new(NoDetection, "Missed: nothing detected", tally.Count(NoDetection)),
            new(WrongPreamble, "Missed: wrong preamble", tally.Count(WrongPreamble)),
            new(TimingMiss, "Missed: timing error over the limit", tally.Count(TimingMiss)),
            new(UnsentBeside, "Missed: also a preamble that nobody sent", tally.Count(UnsentBeside)),
            new(ExtraDetections, "Extra detections beside the right one", tally.Count(ExtraDetections)),
        ];
        if (Timing(tally) is not { } timing)
        {
            return new CaseDetails { Quantities = quantities };
        }

        quantities.Add(new("timingBiasUs", "Timing bias (late is positive)", Math.Round(timing.BiasUs, 3), "µs"));
        quantities.Add(new("timingSpreadUs", "Timing spread (standard deviation)", Math.Round(timing.SpreadUs, 3), "µs"));
        if (timing.Outliers > 0)
        {
            quantities.Add(new("timingOutliers", "Timing outliers, left out of the bias and the spread", timing.Outliers));
        }

        var bars = Enumerable.Range(-OuterBin - 1, (2 * OuterBin) + 2)
            .Select(bin => new Bar(BinLabel(bin), tally.Count(TimingBin, bin), Failing: bin < -BinsPerTolerance || bin >= BinsPerTolerance));
        return new CaseDetails
        {
            Quantities = quantities,
            Histograms = [new Histogram("Timing error", "Reported less true arrival, µs", [.. bars])],
        };
    }

    private static long Offset(long difference, int size) => ((((difference + (size / 2)) % size) + size) % size) - (size / 2);

    private bool RecordTiming(Tally tally, double toaUs, double trueToaUs)
    {
        double errorUs = Math.Clamp(toaUs - trueToaUs, -LargestErrorUs, LargestErrorUs);
        tally.Add(TimingBin, (long)Math.Clamp(Math.Floor(errorUs / ToleranceUs * BinsPerTolerance), -OuterBin - 1, OuterBin));
        TimingErrors.Record(tally, errorUs);
        if (Math.Abs(toaUs - trueToaUs) <= ToleranceUs)
        {
            return true;
        }

        tally.Add(TimingMiss);
        long answer = (long)Math.Round(Math.Clamp(toaUs, -LargestErrorUs, LargestErrorUs) / AnswerResolutionUs);
        tally.Add(MissedAnswerMoments, 0);
        tally.Add(MissedAnswerMoments, 1, answer);
        tally.Add(MissedAnswerMoments, 2, answer * answer);

        // A delay of about 0 is right in any unit.
        for (int unit = 0; unit < OtherUnits.Count && Math.Abs(trueToaUs) > ToleranceUs; unit++)
        {
            if (Math.Abs((toaUs / OtherUnits[unit].PerUs) - trueToaUs) <= ToleranceUs)
            {
                tally.Add(RightInOtherUnit, unit);
            }
        }

        return false;
    }

    private string BinLabel(int bin) => bin switch
    {
        < -OuterBin => FormattableString.Invariant($"< {-2 * ToleranceUs:0.0}"),
        >= OuterBin => FormattableString.Invariant($"> {2 * ToleranceUs:0.0}"),
        _ => ((bin + 0.5) * ToleranceUs / BinsPerTolerance).ToString("0.0#", CultureInfo.InvariantCulture),
    };
}
