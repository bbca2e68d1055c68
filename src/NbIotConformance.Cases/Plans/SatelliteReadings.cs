using NbIotConformance.Phy.Propagation;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Cases.Plans;

/// <summary>The choices made where TS 36.108 V18.4.0 and TS 36.181 V18.2.0 leave one open.</summary>
internal static class SatelliteReadings
{
    public static readonly Reading Channels = new(
        "Satellite channels",
        "Each profile is scaled to a power of 1, and the antennas fade independently. The SNRs are those of clause 8.5; "
        + "the other ones in clause 11.5 of TS 36.181, for tests over the air, are not used.");

    private static readonly Reading DirectRay = new(
        "Direct ray",
        "NTN-TDLC5 has the printed powers, so K is 8.3 dB on its first tap. The ray's Doppler shift is not given: it is 0.7 times the maximum, "
        + "with a uniform starting phase for each antenna and trial.");

    private static readonly Reading Segments = new(
        "Segments",
        "Each segment starts at a new random phase, and each HARQ transmission starts a segment. "
        + "A gap takes the first symbols of every segment but the first.");

    private static readonly Reading Ramp = new(
        "Drift",
        "Within a segment the frequency ramps from 0 to the tabled offset, and the delay grows by a step after each resource unit. "
        + "Both are positive and return to 0 with each segment. The delay moves the envelope, not the carrier, "
        + "and applies to the rows of TS 36.108 too, which does not name it.");

    private static readonly Reading ConstantOffset = new(
        "Constant offset",
        "The frequency offset is held at what the drift reaches after a whole segment. The built-in rows ramp up to it instead.");

    public static bool IsSatellite(PropagationSpec propagation) =>
        propagation.Profile == DelayProfile.NtnTdlA100 || propagation.Profile == DelayProfile.NtnTdlC5;

    public static IEnumerable<Reading> Of(SignalConfig config, PropagationSpec propagation) => new[]
    {
        IsSatellite(propagation) ? Channels : null,
        propagation.Profile.DirectPower > 0 ? DirectRay : null,
        Phy.Propagation.Segments.Of(config, propagation.Drift) is null ? null : Segments,
        propagation.Drift == default ? null : propagation.Drift.IsOffsetConstant ? ConstantOffset : Ramp,
    }.OfType<Reading>();
}
