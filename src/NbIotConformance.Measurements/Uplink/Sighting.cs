using NbIotConformance.Measurements.Activity;

namespace NbIotConformance.Measurements.Uplink;

/// <summary>The regions of what may be one burst, with the 40 ms gaps between them, and what became of it.</summary>
internal sealed class Sighting(Region head)
{
    // A gap comes after 256 ms of NPUSCH, and later in a preamble (TS 36.211 V19.3.0 10.1.3.6, 10.1.6.1).
    private const double GapS = 40e-3, ShortestBeforeGapS = 0.25;

    // The edges of a strong region are good to about this.
    private const double EdgeS = 1.5e-3;

    // What is this much weaker than a burst and lies within its time is its own.
    private const double OwnEmission = 0.1;

    /// <summary>The first of its regions.</summary>
    public Region Head { get; } = head;

    public Region Whole { get; private set; } = head;

    public Recovery? Recovery { get; set; }

    /// <summary>Why it is not analysed, once that is known.</summary>
    public (string Cause, string Reason)? Refusal { get; set; }

    public double StartS => Recovery?.StartS ?? Whole.StartS;

    public double EndS => Recovery?.EndS ?? Whole.EndS;

    /// <summary>How far its region's edges may be from the burst's.</summary>
    public double ToleranceS => EdgeS + Math.Min(20e-3, 100 / (Head.WidthHz * Head.Snr * Head.Snr));

    private Region Last { get; set; } = head;

    /// <param name="regions">In time order.</param>
    /// <param name="firstS">Where the capture starts. A burst that it cuts into may reach its gap sooner.</param>
    public static List<Sighting> Join(IEnumerable<Region> regions, double firstS)
    {
        // An unfiltered burst has any number of skirts, so those that may still go on after a gap are kept apart.
        List<Sighting> sightings = [], open = [];
        foreach (var region in regions)
        {
            open.RemoveAll(each => region.StartS > each.Last.EndS + GapS + each.ToleranceS
                || (each.Last.Seconds <= ShortestBeforeGapS - each.ToleranceS && each.Last.StartS >= firstS + (EdgeS / 2)));
            var earlier = open.Where(each => each.Last.SharesBandWith(region) && Math.Abs(region.StartS - each.Last.EndS - GapS) < each.ToleranceS)
                .MinBy(each => Math.Abs(Math.Log(each.Last.Power / region.Power)));
            if (earlier is null)
            {
                sightings.Add(new(region));
                open.Add(sightings[^1]);
            }
            else
            {
                (earlier.Whole, earlier.Last) = (earlier.Whole.Spanning(region), region);
            }
        }

        return sightings;
    }

    /// <summary>Whether it lies within another's time, as far as its edges are known.</summary>
    public bool IsDuring(Sighting other) => StartS > other.StartS - ToleranceS && EndS < other.EndS + ToleranceS;

    /// <summary>Whether it may be the skirt, image or leakage of another.</summary>
    public bool IsInShadowOf(Sighting other) => Head.Power < OwnEmission * other.Head.Power && IsDuring(other) && !other.Head.IsSteady
        && EndS > other.StartS && StartS < other.EndS;

    /// <summary>The same of a downlink, which may well be on throughout.</summary>
    public bool IsInShadowOf(Region downlink) => Head.Power < OwnEmission * downlink.Power && IsDuring(new(downlink));

    public bool SharesEdgesWith(Sighting other) => IsDuring(other) && other.IsDuring(this);

    public bool IsAtEdgeOf(Recording recording) =>
        Whole.StartS < recording.StartS + (ToleranceS / 2) || Whole.EndS > recording.EndS - (ToleranceS / 2);
}
