using NbIotConformance.Captures.Metadata;
using NbIotConformance.Measurements.Activity;
using NbIotConformance.Measurements.Quality;
using NbIotConformance.Phy.Nprach;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>Tries a region as each uplink channel that its spectrum allows, as it is and mirrored. Not thread-safe.</summary>
internal sealed class RegionRecovery
{
    // An allocation is tried if it holds this share of the best one's power for its width.
    private const double LeastWidthMerit = 0.6;

    // A lock is tried if it is within both this share and this many nats of the best.
    private const double LockShare = 0.1, LockMargin = 20, LeastLockEvidence = 20;
    private const int MostDataLocks = 6, MostAckLocks = 12;

    // Past this evidence no other solution is looked for. Short of it, the best must lead the next by the other figure.
    private const double SureEvidence = 40, LeastLead = 8;

    private const double LongestSpectrumS = 0.25, HopBandHz = 45_000;

    private static readonly Npusch1Config[] Allocations =
        [new() { SpacingHz = 3750 }, .. ((int[])[1, 3, 6, 12]).Select(tones => new Npusch1Config { Tones = tones })];

    private readonly Recording recording;
    private readonly Region region;
    private readonly PowerSpectrum? spectrum;
    private List<NpuschLock>? locks;

    public RegionRecovery(Recording recording, Region region)
    {
        (this.recording, this.region) = (recording, region);
        double rateHz = recording.Capture.SampleRateHz, marginS = Math.Max(0, (1.2e-3 - region.Seconds) / 2);
        long first = (long)((region.StartS - marginS) * rateHz);
        long end = (long)((Math.Min(region.EndS, region.StartS + LongestSpectrumS) + marginS) * rateHz);
        spectrum = PowerSpectrum.Measure(recording.Capture, new CarrierTuning(rateHz), [(first, end)], recording.Dc);
    }

    /// <summary>Whether it has the pilots of NPUSCH, so that a known cell and RNTI might help.</summary>
    public bool HasLocks => locks is [_, ..];

    /// <param name="known">None for a blind attempt.</param>
    public Recovery? Recover(IReadOnlyList<Identity> known) => spectrum is null ? null : (known.Count == 0 ? AsPreamble() : null) ?? AsNpusch(known);

    // The middle of the band of this width that holds the most power beyond the noise.
    private (double CentreHz, double Power) Band(double widthHz)
    {
        double Excess(double centreHz) => spectrum!.Power(centreHz - (widthHz / 2), centreHz + (widthHz / 2)) - (region.NoiseDensity * widthHz);
        double stepHz = Math.Min(widthHz / 16, 1000), reachHz = Math.Max(widthHz, region.WidthHz) / 2;
        double bestHz = Enumerable.Range(0, (int)(2 * reachHz / stepHz) + 1).Select(step => region.CentreHz - reachHz + (step * stepHz))
            .MaxBy(Excess);
        return (bestHz, Math.Max(0, Excess(bestHz)));
    }

    private Recovery? AsPreamble()
    {
        var (centreHz, power) = Band(HopBandHz);
        if (region.WidthHz > 1.6 * HopBandHz || Band(15_000).Power > 0.75 * power)
        {
            return null;
        }

        // One or two repetitions are also the mirror image of another preamble.
        var inBand = region with { Power = Math.Max(power, region.Power) };
        var found = from format in PreambleFormat.All.Where(format => format.Duplex == Duplex.Fdd)
                    let views = ((Recording[])[recording, recording.Flipped()])
                        .Select(view => new PreambleRecovery(view, inBand, format, view.Seen(centreHz)).Recover()).OfType<Recovery>().ToList()
                    where views.Count > 0
                    select views[0] with { Hypotheses = views.SelectMany(view => view.Hypotheses) };
        return found.MaxBy(recovery => recovery.Power);
    }

    private List<NpuschLock> FindLocks()
    {
        var bands = Allocations.Select(shape => (Shape: shape, Band: Band(shape.Tones * shape.SpacingHz)))
            .Select(each => (each.Shape, each.Band, Merit: each.Band.Power * each.Band.Power / (each.Shape.Tones * each.Shape.SpacingHz))).ToList();
        double leastMerit = LeastWidthMerit * bands.Max(each => each.Merit);
        var likely = new List<NpuschLock>();
        foreach (var (shape, band, _) in bands.Where(each => each.Merit > leastMerit).OrderByDescending(each => each.Merit).Take(2))
        {
            var inBand = region with { Power = Math.Max(band.Power, region.Power) };
            var all = ((Recording[])[recording, recording.Flipped()])
                .SelectMany(view => new NpuschAcquisition(view, inBand, shape, view.Seen(band.CentreHz)).Locks())
                .OrderByDescending(each => each.Evidence).ToList();
            likely.AddRange(all.Where(each => each.Evidence > Math.Max(LeastLockEvidence, ((1 - LockShare) * all[0].Evidence) - LockMargin)));
        }

        return likely;
    }

    private Recovery? AsNpusch(IReadOnlyList<Identity> known)
    {
        locks ??= FindLocks();
        var solutions = new List<(Recovery Recovery, double Evidence)>();
        var ofData = locks.Where(each => each.Shape is Npusch1Config).Take(MostDataLocks)
            .SelectMany(each => Track(each, slots => DataRecovery.Splits((Npusch1Config)each.Shape, slots).Any()));
        foreach (var solution in ofData.SelectMany(burst => new DataRecovery(burst, known).Solutions()))
        {
            if (solution.Evidence >= SureEvidence)
            {
                return solution.Recovery;
            }

            solutions.Add(solution);
        }

        var different = solutions.OrderByDescending(solution => solution.Evidence)
            .DistinctBy(solution => Convert.ToHexString(solution.Recovery.Hypotheses.First().Signal.Payload!).Trim('0')).ToList();
        if (different.Count > 0)
        {
            return different.Count == 1 || different[0].Evidence > different[1].Evidence + LeastLead ? different[0].Recovery : null;
        }

        // Format 2 has no CRC to refute it, so nothing else may fit clearly better.
        var ofAck = locks.Where(each => each.Shape is Npusch2Config).Take(MostAckLocks).ToList();
        return ofAck.Count == 0 || ofAck[0].Evidence < (0.98 * locks[0].Evidence) - LockMargin ? null
            : AckRecovery.Recover([.. ofAck.SelectMany(each => Track(each, AckRecovery.IsLength))], known);
    }

    private IEnumerable<TrackedBurst> Track(NpuschLock start, Func<int, bool> isLength)
    {
        var tracker = new NpuschTracker(start, region.NoiseDensity);
        return tracker.Extent.StartsHere ? tracker.Extent.Lengths().Where(isLength).Take(2).Select(slots => new TrackedBurst(start, tracker, slots))
            : [];
    }
}
