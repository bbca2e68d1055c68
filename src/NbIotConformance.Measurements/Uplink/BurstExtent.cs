using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>Which lengths a burst may have, from the power on its tones. A part of a burst is often a valid burst, so silence must be seen.</summary>
/// <param name="start">The lock.</param>
/// <param name="after">For each recorded symbol from its start on, the log-likelihood ratio of the burst against silence.</param>
/// <param name="before">The same before its start, going back.</param>
internal sealed class BurstExtent(NpuschLock start, List<double> after, List<double> before)
{
    private const int Symbols = NpuschLayout.SymbolsPerSlot;

    // A length may be this much less likely than the best. The silence at each end needs this much evidence, if the capture leaves room.
    private const double LengthMargin = 14, SilenceEvidence = 7, LeastSilenceEvidence = 1.5;

    /// <summary>Whether the lock's start is the burst's.</summary>
    public bool StartsHere => IsSilent(before, start.StartS - start.Recording.StartS);

    /// <summary>The numbers of slots after which it may end, likeliest first.</summary>
    public IEnumerable<int> Lengths()
    {
        var sums = new double[after.Count + 1];
        for (int symbol = 0; symbol < after.Count; symbol++)
        {
            sums[symbol + 1] = sums[symbol] + after[symbol];
        }

        double least = sums.Max() - LengthMargin;
        return Enumerable.Range(1, after.Count / Symbols)
            .Where(slots => sums[slots * Symbols] >= least && IsSilent(after[(slots * Symbols)..], start.Recording.EndS - EndS(slots), slots))
            .OrderByDescending(slots => sums[slots * Symbols]);
    }

    /// <summary>Whether the capture shows the silence that comes before the burst, and the one after it.</summary>
    public bool IsSurrounded(int slots) => before.Count > 0 && after.Count > slots * Symbols
        && (slots % start.Layout.SlotsBetweenGaps != 0 || start.Layout.Tones == 1 || start.StartS - start.Recording.StartS > GapS);

    private static double GapS => 40e-3;

    private double EndS(int slots) => start.StartS + ((double)(start.Layout.SlotStartTs(slots - 1) + start.Layout.SlotTs) / BasicTime.TsPerSecond);

    private bool IsSilent(List<double> evidence, double roomS, int slots = -1)
    {
        // A file may be cut to its burst, with or without a last guard, or end within what would be a gap.
        if (evidence.Count == 0)
        {
            double exactS = Math.Max((double)start.Layout.PrefixTs(0) / BasicTime.TsPerSecond, 1.5 / start.Recording.Capture.SampleRateHz);
            double guardS = slots > 0 && start.Shape.SpacingHz < 15_000 ? 75e-6 : 0;
            return roomS > -exactS - guardS && (roomS < exactS || slots % start.Layout.SlotsBetweenGaps == 0);
        }

        double sum = 0;
        foreach (double symbol in evidence)
        {
            sum += symbol;
            if (sum < -SilenceEvidence - LengthMargin || sum > LengthMargin)
            {
                return sum < 0;
            }
        }

        return sum < -Math.Clamp(0.5 * evidence.Count, LeastSilenceEvidence, SilenceEvidence);
    }
}
