using System.Collections.Concurrent;
using MathNet.Numerics.Statistics;
using NbIotConformance.Captures;
using NbIotConformance.Measurements.Activity;
using NbIotConformance.Measurements.Quality;
using static System.FormattableString;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>
/// Recovers the bursts of an FDD uplink recording of one device, from its samples and their rate alone. Each burst is tried by itself,
/// then with the cell and RNTI of the others, and last the others narrow down what it leaves open.
/// </summary>
public sealed class BlindAnalysis
{
    private const double LowestRateHz = NbIotCarrier.WidthHz, HighestRateHz = 125e6;

    // Each known RNTI costs a further search.
    private const int MostIdentities = 4;

    // A capture holds specks of other traffic and of the recorder's own spurs. No burst so near the noise can be read in less than this time.
    private const double FaintShare = 1e-3, ShortestWeakS = 4e-3;

    // The share of the work that goes into finding the regions.
    private const double FindingShare = 0.2;

    private const string Unbounded = "The capture ends or starts too close to it to show that it is whole. If it was cut there, it had more "
        + "repetitions or resource units.";

    private const string Repeated =
        "The next burst has the same payload. That is a retransmission, or else both are one burst that waited for NPRACH.";

    /// <param name="capture">Its first antenna is analysed. A carrier offset that it states, and its mirroring, only choose among what fits.</param>
    /// <param name="first">The sample at which the chosen part starts.</param>
    /// <param name="end">The one at which it ends.</param>
    /// <param name="progress">Is told the share of the work that is done, from any thread.</param>
    /// <exception cref="InputException">The rate is too low or too high.</exception>
    public BlindAnalysis(Capture capture, long first, long end, Action<double>? progress = null)
    {
        Check(capture);
        var reader = new CellReader(capture, first, end);
        var recording = new Recording(capture, reader.TimeS(0), reader.TimeS(reader.Cells), reader.Dc);
        var regions = RegionFinder.Find(reader, share => progress?.Invoke(FindingShare * share));
        var downlinks = DownlinkSpotter.Find(recording, regions).ToList();
        var sightings = Sighting.Join(regions.Except(downlinks.SelectMany(downlink => downlink.Parts)), recording.StartS);
        var skirts = sightings.Where(sighting => downlinks.Exists(downlink => sighting.IsInShadowOf(downlink.Whole))).ToHashSet();
        int ignored = Recover(recording, sightings, share => progress?.Invoke(double.Lerp(FindingShare, 1, share)));
        sightings.RemoveAll(sighting => sighting.Recovery is null && skirts.Contains(sighting));
        new Refusals(recording, sightings).Apply();

        var recovered = sightings.Select(sighting => sighting.Recovery).OfType<Recovery>().OrderBy(burst => burst.StartS).ToList();
        var facts = new SharedFacts(recovered, capture.IsCarrierStated ? capture.Tuning : null, capture.Tuning.Mirrored);
        Bursts = [.. recovered.Select((burst, index) => new AnalysedBurst(burst, facts.Narrow(burst), capture.Tuning)
        {
            Remarks = [.. RemarksOn(burst, recovered.ElementAtOrDefault(index + 1))],
        })];
        NotAnalysed =
        [
            .. sightings.Where(sighting => sighting.Refusal is not null).Select(sighting => Skipped(capture, sighting.Whole, sighting.Refusal!.Value))
                .Concat(WithoutSkirts([.. downlinks.Select(downlink => downlink.Whole)])
                    .Select(downlink => Skipped(capture, downlink, ("downlink", "It is an NB-IoT downlink."))))
                .OrderBy(skipped => skipped.StartSample),
        ];
        Notes = [.. NotesOn(capture, facts, ignored)];
    }

    /// <summary>In time order.</summary>
    public IReadOnlyList<AnalysedBurst> Bursts { get; }

    public IReadOnlyList<SkippedSignal> NotAnalysed { get; }

    public IReadOnlyList<string> Notes { get; }

    /// <summary>Null unless every burst settles it, and settles it alike.</summary>
    public bool? Mirrored => Bursts.Select(burst => burst.Mirrored).Distinct().ToList() is [var same] ? same : null;

    /// <summary>The median of the bursts', which hold the device's own error. Null unless they all settle one carrier.</summary>
    public double? CarrierOffsetHz => Mirrored is not null && Bursts.All(burst => burst.IsCarrierSettled)
        && Bursts.Select(burst => burst.Example.CarrierOffsetHz).ToList() is var each && each.Max() - each.Min() < 2 * SharedFacts.CarrierToleranceHz
            ? Math.Round(each.Median()) + 0.0
            : null;

    /// <exception cref="InputException">The rate is too low or too high.</exception>
    public static void Check(Capture capture)
    {
        if (!Supports(capture))
        {
            throw new InputException(Invariant($"{capture.Name}: the sample rate is {capture.SampleRateHz} Hz, and analysis needs {LowestRateHz} Hz ")
                + Invariant($"to {HighestRateHz / 1e6} MHz. Check the rate, or resample the capture."));
        }
    }

    internal static bool Supports(Capture capture) => capture.SampleRateHz is >= LowestRateHz and <= HighestRateHz;

    // The strong regions come first, since most of the others turn out to be their skirts, or to lie on no carrier of theirs.
    private static int Recover(Recording recording, List<Sighting> sightings, Action<double> progress)
    {
        var hasLocks = new ConcurrentDictionary<Sighting, bool>();
        int done = 0, total = sightings.Count;
        void Try(List<Sighting> some) => AllCores.For(some.Count, index =>
        {
            var attempt = new RegionRecovery(recording, some[index].Head);
            (some[index].Recovery, hasLocks[some[index]]) = (attempt.Recover([]), attempt.HasLocks);
            progress((double)Interlocked.Increment(ref done) / total);
        });

        double faint = FaintShare * sightings.Select(sighting => sighting.Head.Power).DefaultIfEmpty().Max();
        var shadows = sightings.ToDictionary(sighting => sighting, sighting => sightings.FindAll(sighting.IsInShadowOf));
        var strong = sightings.FindAll(sighting => sighting.Head.Power >= faint && shadows[sighting].Count == 0);
        Try(strong);
        var centresHz = strong.Where(sighting => sighting.Recovery is not null).Select(sighting => sighting.Head.CentreHz).ToList();
        sightings.RemoveAll(sighting => shadows[sighting].Exists(other => other.Recovery is not null || other.SharesEdgesWith(sighting)));
        int ignored = sightings.RemoveAll(sighting => sighting.Head.Power < faint
            && centresHz.Exists(hz => Math.Abs(hz - sighting.Head.CentreHz) > NbIotCarrier.WidthHz));
        done = total - sightings.Count + strong.Count;
        Try([.. sightings.Except(strong)]);

        var identities = SharedFacts.IdentitiesOf(sightings.Select(sighting => sighting.Recovery).OfType<Recovery>());
        var again = sightings.FindAll(sighting => identities.Count is > 0 and <= MostIdentities && sighting.Recovery is null && hasLocks[sighting]);
        AllCores.For(again.Count, index => again[index].Recovery = new RegionRecovery(recording, again[index].Head).Recover(identities));
        return ignored + sightings.RemoveAll(sighting => sighting.Recovery is null && sighting.Head.Power < faint && centresHz.Count > 0
            && sighting.Head.Snr < 3 && sighting.Whole.Seconds < ShortestWeakS);
    }

    // The skirts of an unfiltered downlink hold its NPSS too.
    private static List<Region> WithoutSkirts(List<Region> downlinks) => downlinks.FindAll(one => !downlinks.Exists(new Sighting(one).IsInShadowOf));

    private static IEnumerable<string> RemarksOn(Recovery burst, Recovery? next) =>
        ((string?[])[burst.IsSurrounded ? null : Unbounded, next is not null && Refusals.MayContinue(burst, next) ? Repeated : null])
            .OfType<string>();

    private static SkippedSignal Skipped(Capture capture, Region region, (string Cause, string Reason) refusal) => new(
        (long)Math.Round(region.StartS * capture.SampleRateHz), (long)Math.Round(region.Seconds * capture.SampleRateHz), Math.Round(region.CentreHz),
        Math.Round(region.WidthHz), refusal.Cause, refusal.Reason);

    private IEnumerable<string> NotesOn(Capture capture, SharedFacts facts, int ignored)
    {
        var given = capture.Tuning;
        if (Mirrored is { } mirrored && mirrored != given.Mirrored)
        {
            yield return mirrored ? "The spectrum is mirrored: I and Q are swapped. Frequencies are given with that undone."
                : "The spectrum is not mirrored.";
        }

        if (capture.IsCarrierStated && CarrierOffsetHz is { } foundHz && Math.Abs(foundHz - given.CarrierOffsetHz) > SharedFacts.CarrierToleranceHz)
        {
            yield return $"The carrier lies at {Numbers.Show(foundHz)} Hz, not at the {Numbers.Show(given.CarrierOffsetHz)} Hz that was given.";
        }

        if (facts.Contradictions.ToList() is [_, ..] unshared)
        {
            yield return $"The bursts do not share {Wording.Or(unshared)}, so none settles that for another.";
        }

        if (ignored > 0)
        {
            yield return "Faint signals, over 30 dB under the strongest, were ignored where they lie off its carrier or are too brief to be a burst.";
        }

        if (capture.Antennas > 1)
        {
            yield return "The first antenna was analysed.";
        }
    }
}
