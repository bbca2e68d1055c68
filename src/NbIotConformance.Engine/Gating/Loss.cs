using MathNet.Numerics;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Engine.Gating;

/// <summary>How much more level a receiver needs than its baseline did, with the standard error of that.</summary>
internal readonly record struct Loss(double Db, double ErrorDb)
{
    // The baseline's slope is an estimate, and today's may differ from it.
    private const double RelativeSlopeError = 0.35;

    /// <summary>The shift in level, plus the change in log-odds that is left at that shift over the curve's steepness.</summary>
    public static Loss Of(PairedTrials paired)
    {
        double restDb = (SpecialFunctions.Logit(RateToday(paired)) - SpecialFunctions.Logit(paired.BaselineRate)) / paired.SteepnessPerDb;
        return new Loss(paired.ShiftDb + restDb, double.Hypot(SamplingErrorDb(paired), RelativeSlopeError * restDb));
    }

    public static double SamplingErrorDb(PairedTrials paired)
    {
        double midway = (paired.BaselineRate + RateToday(paired)) / 2;
        return paired.StandardError / (midway * (1 - midway) * paired.SteepnessPerDb);
    }

    // Kept off 0 and 1, whose log-odds are infinite.
    private static double RateToday(PairedTrials paired) =>
        Math.Clamp(paired.BaselineRate + paired.RateChange, paired.BaselineRate / 10, 1 - ((1 - paired.BaselineRate) / 10));
}
