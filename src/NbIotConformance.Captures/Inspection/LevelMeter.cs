using NbIotConformance.Phy.Dsp;
using static System.FormattableString;

namespace NbIotConformance.Captures.Inspection;

/// <summary>The level of one antenna, and what is wrong with its samples.</summary>
public sealed class LevelMeter(Iq dc, double sampleRateHz)
{
    public const double PaprShare = 0.999;

    private const double NoticeableDcDb = -30;

    private readonly ClippingMeter clipping = new();
    private readonly DropoutMeter dropouts = new(sampleRateHz);
    private double energy;

    public Iq Dc => dc;

    public PowerHistogram Powers { get; } = new();

    public double MeanPower => energy / Powers.Count;

    /// <summary>The 99.9th percentile of the power over its mean. Null for silence.</summary>
    public double? PaprDb => Powers.Quantile(PaprShare) is > 0 and var power ? Decibels.FromPower(power / MeanPower) : null;

    public void Add(ReadOnlySpan<Iq> samples)
    {
        energy += IqMath.Energy(samples);
        Powers.Add(samples);
        clipping.Add(IqMath.Floats(samples));
        dropouts.Add(samples);
    }

    /// <param name="fullScale">The largest value of the sample type, where it has one.</param>
    /// <param name="firstSample">The number of the first sample given.</param>
    public IEnumerable<string> Warnings(float? fullScale, long firstSample)
    {
        if (energy == 0)
        {
            yield return "Silence: every sample is zero, or too small to have a power.";
            yield break;
        }

        if (clipping.Clipped(fullScale) is > 0 and var clipped)
        {
            yield return Invariant(
                $"Clipping: {clipped} values of I and Q ({Percent(50.0 * clipped / Powers.Count)} %) sit at the limit of {clipping.Rail:G4}. ")
                + "Record with less gain.";
        }

        if (Decibels.FromPower(dc.Power / MeanPower) is > NoticeableDcDb and var dcDb)
        {
            yield return Invariant($"DC offset: ({dc.I:G3}, {dc.Q:G3}), {dcDb:F1} dB relative to the mean power. It is removed before decoding.");
        }

        // A generated TDD preamble is a constant envelope between silences.
        bool isKeyedTone = Powers.Quantile(1) < 1.02 * energy / (Powers.Count - dropouts.Zeros);
        if (dropouts.IsTelling && !isKeyedTone)
        {
            yield return Invariant(
                $"Lost samples, perhaps: {dropouts.Samples} are exactly zero, in {dropouts.Runs} run{(dropouts.Runs == 1 ? "" : "s")} ")
                + Invariant($"from sample {firstSample + dropouts.FirstAt}. A radio's noise is never silent for that long.");
        }
    }

    private static string Percent(double percent) => NumberText.Decimals(percent, Math.Max(0, 1 - (int)Math.Floor(Math.Log10(percent))));
}
