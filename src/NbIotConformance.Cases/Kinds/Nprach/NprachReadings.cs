using NbIotConformance.Cases.Plans;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Cases.Kinds.Nprach;

/// <summary>The choices made where the standard leaves one open for NPRACH.</summary>
internal static class NprachReadings
{
    private static readonly Reading Delay = new(
        "NPRACH delay",
        "TS 36.104 names no delay. Each trial draws one uniformly from 0 to the cyclic prefix, "
        + "or to one symbol less twice the timing tolerance if that is shorter.");

    private static readonly Reading StrongestTap =
        new("Strongest tap", "Three ETU taps tie for strongest. Timing is judged against the earliest, at 200 ns.");

    private static readonly Reading Scoring = new(
        "NPRACH scoring",
        "A false alarm is any detection on any preamble of the resource in a noise-only trial. "
        + "Reporting a preamble that was not sent makes the trial a miss, even if the right one is also reported.");

    private static readonly Reading ClockError = new(
        "Timing with a clock error",
        "The delay changes during the preamble, so timing is judged against its mean over the symbol groups: the delay at the preamble's middle.");

    private static readonly Reading TddPlacement = new(
        "TDD preambles",
        "Each run of contiguous symbol groups starts at the earliest subframe boundary from which it fits in the uplink, beginning with subframe 2.");

    private static readonly Reading Satellite = new(
        "Satellite NPRACH",
        "Timing is judged against the strongest tap, as TS 36.181 says, and not the latest, as TS 36.108 does. "
        + "TS 36.108 names no delay, so it is drawn as for TS 36.104.");

    public static IEnumerable<Reading> Of(Scenario scenario)
    {
        var (resource, propagation) = ((NprachConfig)scenario.Signal.Config, scenario.Propagation);
        Reading?[] readings =
        [
            propagation.DelayUs == ChannelModule.Of(resource).UsualDelayUs(resource) ? Delay : null,
            propagation.Profile == DelayProfile.Etu ? StrongestTap : null,
            SatelliteReadings.IsSatellite(propagation) ? Satellite : null,
            Scoring,
            resource.Duplex == Duplex.Tdd ? TddPlacement : null,
            scenario.Impairments.ClockErrorPpm != 0 ? ClockError : null,
        ];
        return readings.OfType<Reading>();
    }
}
