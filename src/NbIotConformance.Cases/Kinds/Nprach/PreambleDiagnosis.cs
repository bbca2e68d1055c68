using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using static System.FormattableString;

namespace NbIotConformance.Cases.Kinds.Nprach;

/// <summary>What the errors of a failing NPRACH check look like. It speaks only where most errors fit one pattern.</summary>
internal static class PreambleDiagnosis
{
    private const int FewestErrors = 4;
    private const double Most = 0.8;

    // A smaller spread of the timing errors is rounding.
    private const double SteadyUs = 0.1;

    public static IEnumerable<string> Of(PreambleScore score, Tally tally, RateCheck? detection, RateCheck? extra) =>
        new[]
        {
            detection?.Decide(tally) == Verdict.Fail ? OfMisses(score, tally) : null,
            extra?.Decide(tally) == Verdict.Fail ? OfExtras(tally) : null,
        }.OfType<string>();

    public static IEnumerable<string> OfFalseAlarms(Tally tally, RateCheck? falseAlarm)
    {
        if (falseAlarm?.Decide(tally) == Verdict.Fail && falseAlarm.RateIn(tally).Value > Most)
        {
            yield return "A preamble is reported on nearly every trial that has none: the threshold is missing, or does not follow the input level.";
        }
    }

    private static string? OfMisses(PreambleScore score, Tally tally)
    {
        long none = tally.Count(PreambleScore.NoDetection), wrong = tally.Count(PreambleScore.WrongPreamble);
        long timing = tally.Count(PreambleScore.TimingMiss), unsent = tally.Count(PreambleScore.UnsentBeside);
        long misses = none + wrong + timing + unsent;
        if (none == tally.Trials)
        {
            return "Nothing is ever detected.";
        }

        if (Dominates(none, misses))
        {
            return "Most misses are no detection at all: the receiver lacks sensitivity, or its threshold is too high.";
        }

        if (Dominates(wrong, misses))
        {
            return Commonest(tally, PreambleScore.WrongPreambleOffset, wrong) is { } offset and not 0
                ? $"The preamble reported is {(Math.Abs(offset) == 1 ? "one" : Math.Abs(offset))} too {(offset > 0 ? "high" : "low")}."
                : "Most misses report another preamble than the one sent.";
        }

        if (Dominates(unsent, misses))
        {
            return "The right preamble is found, but with others that nobody sent, which makes the trial a miss.";
        }

        return Dominates(timing, misses) ? OfTiming(score, tally, timing) : null;
    }

    private static string OfTiming(PreambleScore score, Tally tally, long misses)
    {
        var (count, outliers, biasUs, spreadUs) = PreambleScore.Timing(tally)!.Value;

        // With one fixed delay a wrong unit is also a steady bias; a unit has to fit nearly every trial to be named.
        if (Dominates(misses, count) && Commonest(tally, PreambleScore.RightInOtherUnit, misses) is { } unit)
        {
            return $"Delays look like {PreambleScore.OtherUnits[(int)unit].Name}, not microseconds.";
        }

        // With one fixed delay a constant answer cannot be told from a steady bias, unless it is 0.
        if (Dominates(misses, count) && PreambleScore.ConstantAnswerUs(tally) is { } answerUs && (answerUs == 0 || spreadUs > SteadyUs))
        {
            return Invariant(
                $"The time of arrival is {answerUs:0.#} us whatever the delay: the receiver does not measure it, or does not report it.");
        }

        if (Dominates(outliers, misses))
        {
            return Invariant($"Timing is mostly right, but {outliers} of {count} answers are far off: the receiver picks a wrong delay peak.");
        }

        if (Math.Abs(biasUs) > Math.Max(score.ToleranceUs / 3, 1.5 * spreadUs))
        {
            bool always = PreambleScore.Late(tally) == (biasUs > 0 ? count : 0);
            return Invariant($"Timing is {Math.Abs(biasUs):0.0} us {(biasUs > 0 ? "late" : "early")} {(always ? "on every trial" : "on average")}.");
        }

        return Invariant($"The preamble is found, but its timing scatters by {spreadUs:0.0} us against a limit of {score.ToleranceUs} us.");
    }

    private static string? OfExtras(Tally tally)
    {
        var offsets = tally.Histogram(PreambleScore.ExtraOffset);
        long all = offsets.Sum(bin => bin.Count), adjacent = offsets.Where(bin => Math.Abs(bin.Key) == 1).Sum(bin => bin.Count);
        return Dominates(tally.Count(PreambleScore.ExtraOffset, 0), all) ? "The right preamble is reported more than once."
            : Dominates(adjacent, all) ? "A ghost is reported on the preamble next to the right one."
            : null;
    }

    private static long? Commonest(Tally tally, string histogram, long total) =>
        tally.Histogram(histogram).Where(bin => Dominates(bin.Count, total)).OrderByDescending(bin => bin.Count)
            .Select(bin => (long?)bin.Key).FirstOrDefault();

    private static bool Dominates(long part, long whole) => part >= FewestErrors && part >= Most * whole;
}
