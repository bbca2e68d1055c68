using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using static System.FormattableString;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>Says why a sighting is not analysed, and withdraws a recovery that its surroundings put in doubt.</summary>
internal sealed class Refusals(Recording recording, List<Sighting> sightings)
{
    // Another signal disturbs a burst if it is this near and has this share of its power.
    private const double NearHz = 200_000, LeastDisturbance = 0.003;

    // The shortest and the longest wait for an NPRACH resource.
    private const double ShortestWaitS = 5e-3, LongestWaitS = 0.5;

    private static readonly (string, string) Overlap = ("overlap", "It overlaps another signal.");

    /// <summary>Leaves each sighting with a recovery or a refusal, and drops those that are only part of another.</summary>
    public void Apply()
    {
        var parts = sightings.Where(IsPartOfAnother).ToHashSet();
        sightings.RemoveAll(parts.Contains);
        foreach (var sighting in sightings)
        {
            sighting.Refusal = OfFlaws(sighting) ?? (IsOverlapped(sighting) ? Overlap : null);
        }

        RefusePostponed();
        foreach (var sighting in sightings)
        {
            sighting.Refusal ??= sighting.Recovery is null ? OfFailure(sighting) : null;
            sighting.Recovery = sighting.Refusal is null ? sighting.Recovery : null;
        }
    }

    /// <summary>Whether the next burst could be the rest of this one, after a wait for NPRACH.</summary>
    public static bool MayContinue(Recovery first, Recovery next) => first.Shape is Npusch1Config { Tones: > 1 } grant
        && next.Shape is Npusch1Config other && (other.Tones, other.FirstTone, other.Rnti) == (grant.Tones, grant.FirstTone, grant.Rnti)
        && next.StartS - first.EndS is > ShortestWaitS and < LongestWaitS
        && first.Hypotheses.First().Signal.Payload.SequenceEqual(next.Hypotheses.First().Signal.Payload);

    private IEnumerable<Sighting> During(Sighting sighting) =>
        sightings.Where(other => other != sighting && other.StartS < sighting.EndS && other.EndS > sighting.StartS);

    private bool IsPartOfAnother(Sighting part) => IsFloor(part) || During(part).Any(whole => part.IsDuring(whole) && !IsFloor(whole)
        && ((part.Recovery is null && part.IsInShadowOf(whole)) || (whole.Recovery is not null && IsPieceOf(part, whole))));

    // A weak burst is seen in pieces. Where two of those recover it, the one with the stronger region stays.
    private bool IsPieceOf(Sighting part, Sighting whole) => part.Recovery is null
        ? whole.Whole.SharesBandWith(part.Head) && (part.Head.Power < 2 * whole.Recovery!.Power || whole.Head.IsSteady)
        : part.Recovery.Shape.GetType() == whole.Recovery!.Shape.GetType() && whole.IsDuring(part)
            && (whole.Whole.SharesBandWith(part.Head) || whole.Head.IsSteady) && sightings.IndexOf(whole) < sightings.IndexOf(part);

    // A spur beside bursts, or a slight unevenness of the noise.
    private bool IsFloor(Sighting sighting) => sighting.Recovery is null
        && (sighting.Head.IsSteady ? sightings.Exists(other => other.Recovery is not null) : sighting.Head is { Snr: < 1, Seconds: > 0.42 });

    private bool IsOverlapped(Sighting sighting)
    {
        bool Disturbs(Sighting other) => Math.Abs(other.Head.CentreHz - sighting.Head.CentreHz) < NearHz && other.Head.Snr > 1
            && other.Head.Power > LeastDisturbance * sighting.Head.Power && !other.Head.IsSteady && !sighting.Head.IsSteady
            && Math.Min(other.EndS, sighting.EndS) - Math.Max(other.StartS, sighting.StartS) > (other.Recovery is null ? 0.9e-3 : 0.1e-3);

        // A region that holds much more than its burst holds a second one.
        var head = sighting.Head;
        return During(sighting).Any(Disturbs) || (sighting.Recovery is { } recovery && !head.IsSteady && head.Snr > 2
            && (head.StartS < recovery.StartS - sighting.ToleranceS || head.EndS > recovery.EndS + sighting.ToleranceS
                || head.Power > 1.6 * recovery.Power));
    }

    private (string, string)? OfFlaws(Sighting sighting)
    {
        var capture = recording.Capture;
        long first = (long)(sighting.StartS * capture.SampleRateHz), end = Math.Min(capture.Samples, (long)(sighting.EndS * capture.SampleRateHz));
        if (capture.Contents.Gaps.Any(gap => gap.BeforeSample > first && gap.BeforeSample < end))
        {
            return ("damaged", "The recorder lost samples within it.");
        }

        try
        {
            capture.CheckBurst(first, capture.Flaws is null ? first : end);
            return null;
        }
        catch (InputException)
        {
            return ("damaged", "It holds samples that are not numbers.");
        }
    }

    // The first piece of a postponed burst can be a whole burst with fewer repetitions or units. The other pieces then give it away:
    // they lie on the same tones at the same level, do not decode alone, and make up a length that a grant can have.
    private void RefusePostponed()
    {
        for (int first = 0, count; first < sightings.Count; first += count)
        {
            count = 1;
            while (first + count < sightings.Count && IsAfterWait(sightings[first + count - 1], sightings[first + count]))
            {
                count++;
            }

            var run = sightings.GetRange(first, count);
            foreach (var pieces in run.Index().SelectMany(start => Enumerable.Range(2, Math.Min(16, count - start.Index) - 1)
                .Select(length => run.GetRange(start.Index, length))).Where(IsPostponedBurst).ToList())
            {
                pieces.ForEach(
                    piece => piece.Refusal ??= ("postponed", "It seems to be part of a burst that waited for NPRACH, which is not followed."));
            }
        }
    }

    private bool IsAfterWait(Sighting before, Sighting after) => before.Refusal is null && after.Refusal is null && !after.IsAtEdgeOf(recording)
        && after.StartS - before.EndS is > ShortestWaitS and < LongestWaitS
        && Math.Abs(after.Head.CentreHz - before.Head.CentreHz) < 0.3 * Math.Min(after.Head.WidthHz, before.Head.WidthHz) + 4000
        && after.Head.Power / before.Head.Power is > 0.5 and < 2 && after.Head.WidthHz / before.Head.WidthHz is > 0.6 and < 1.67;

    private static bool IsPostponedBurst(List<Sighting> pieces)
    {
        var recovered = pieces.Select(piece => piece.Recovery).OfType<Recovery>().ToList();
        if (recovered.Count == pieces.Count || recovered.Count == 0 || recovered[0].Shape is not NpuschConfig shape
            || recovered.Skip(1).Any(other => !MayContinue(recovered[0], other)))
        {
            return false;
        }

        double totalS = pieces.Sum(piece => piece.EndS - piece.StartS), slotS = (double)new NpuschLayout(shape).SlotTs / BasicTime.TsPerSecond;
        double toleranceS = pieces.Where(piece => piece.Recovery is null).Sum(piece => piece.ToleranceS);
        int least = Math.Max(new NpuschLayout(shape).Slots + 1, (int)Math.Ceiling((totalS - toleranceS) / slotS));
        return Enumerable.Range(least, Math.Max(0, (int)((totalS + toleranceS) / slotS) - least + 1))
            .Any(slots => shape is Npusch1Config grant ? DataRecovery.Splits(grant, slots).Any() : AckRecovery.IsLength(slots));
    }

    private (string, string) OfFailure(Sighting sighting)
    {
        var head = sighting.Head;
        double snrDb = Decibels.FromPower(head.Power / (head.NoiseDensity * NbIotCarrier.WidthHz));
        return head.IsSteady ? ("unknown", "It is on throughout, and is no whole uplink burst.")
            : sighting.IsAtEdgeOf(recording) ? ("cut", "The capture starts or ends within it.")
            : head.IsUneven ? ("overlap", "Its power steps on the way, as where two bursts overlap or touch.")
            : ("unknown", "No FDD uplink burst fits it. " + (head.Snr < 30
                ? Invariant($"At {snrDb:F0} dB in 180 kHz it may be too weak.")
                : "It may be another signal, two bursts at once, or part of a postponed burst; or the sample rate may be wrong."));
    }
}
