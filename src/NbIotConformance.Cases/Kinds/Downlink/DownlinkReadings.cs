using NbIotConformance.Cases.Plans;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Cases.Kinds.Downlink;

/// <summary>The choices made where TS 36.101 V19.6.0 and TS 36.102 V18.4.0 leave one open, and what a device's rows leave untested.</summary>
internal static class DownlinkReadings
{
    private static readonly Reading Snr = new(
        "Downlink SNR",
        "The mean energy of one data resource element at the device's antenna, from all ports together, over the noise in one element. "
        + "Two ports fade independently. The SNRs are the minimum requirements, without the test tolerances of TS 36.521.");

    private static readonly Reading Synchronised = new(
        "Synchronised device",
        "The receiver is told the cell, the ports, the frame and the subframe, and the standard's rows have no timing or frequency error. "
        + "Cell search, synchronisation and the blind search for a grant are not tested.");

    private static readonly Reading Carrier = new(
        "Downlink carrier",
        "Unused valid subframes and those of SIB1-NB hold random QPSK with NRS, as do LTE's control region and CRS in-band. "
        + "What NPBCH, NPSS and NSSS leave empty stays empty. A row for standalone or guard-band operation runs standalone, "
        + "which differs in the MIB alone. The rows have cell 0, RNTI 1, SIB1-NB in every even frame, "
        + "and no other system information, gaps or interference randomisation.");

    private static readonly Reading FddOnly = new(
        "TDD left out",
        "Only FDD is tested. The 13 TDD rows of TS 36.101 (8.12.1.2, 8.12.2.2 and 8.12.3.2) and reference sensitivity in TDD are left out, "
        + "so a pass says nothing of a device's TDD operation.");

    private static readonly Reading Statistics = new(
        "Device statistics",
        "Annex G of TS 36.521 is not used: its rules favour the device, and pass a throughput of 64 % against the limit of 70 %.");

    private static readonly Reading Satellite = new(
        "Satellite device",
        "Each profile is scaled to a power of 1, and the satellite's own Doppler shift and change of delay are zero. "
        + "A satellite device must also meet the rows of TS 36.101.");

    private static readonly Reading RecordedPorts = new(
        "Recorded ports",
        "In a capture the two ports are already added together, so they fade as one and bring no diversity.");

    public static Reading GrantHandedOver { get; } = new(
        "Grant handed over",
        "The receiver is handed its grant for NPDSCH, so it never misses one. In the standard's test a missed grant counts against the throughput, "
        + "and is sent 3 or 6 dB further above the noise than the data, or at the same level for reference sensitivity.");

    public static Reading Harq { get; } = new(
        "Downlink HARQ",
        "A retransmission is the same code word, and counts as a transmission. Feedback is free of errors. "
        + "The standard's rows pass without soft combining; the suite robustness tests it.");

    public static Reading Scheduled { get; } = new(
        "Search spaces",
        "Each grant is the first candidate of the first search space that HARQ allows, and none is sent where a device may ignore it. "
        + "A trial joins that schedule anywhere in a hyperframe, and the fading runs on through all waiting. "
        + "The scrambling of NPDCCH starts anew with every fourth valid subframe, counted from the first valid one.");

    public static Reading Unscheduled { get; } = new(
        "Downlink pauses",
        "Without the key schedule, transmissions follow each other about 20 ms apart, and the fading runs on between them.");

    public static Reading TwoProcesses { get; } = new(
        "Two HARQ processes",
        "Each of the two interleaved blocks has its own process, and is acknowledged and counted by itself. "
        + "A request is new for both or for neither: where the processes are out of step, that time on the channel is sent once for each, "
        + "and only its own block is counted.");

    public static Reading Grant { get; } = new(
        "Missed grant",
        "A grant is received only if its CRC is reported good and all its bits are right. It is a DCI of format N1 with random fields, "
        + "in the one candidate that the receiver is told of. No NPDSCH follows it.");

    public static Reading Mib { get; } = new(
        "Missed MIB",
        "A trial succeeds if the MIB of any of its TTIs is right, with a good CRC. A MIB is random but for its frame number, "
        + "which counts on from one TTI to the next.");

    /// <summary>The same plan with the readings of every downlink case, in place of those that speak of a base station.</summary>
    public static CasePlan AddTo(CasePlan plan)
    {
        Reading[] satellite = SatelliteReadings.IsSatellite(plan.Scenario!.Propagation) ? [Satellite] : [];
        Reading[] recorded = plan.Scenario is { Recording: not null, Signal.Config: DownlinkConfig { Ports: 2 } } ? [RecordedPorts] : [];
        var own = plan.Readings.Except([Readings.Snr, SatelliteReadings.Channels]);
        return plan with { Readings = [Synchronised, Snr, .. own, Carrier, .. satellite, .. recorded, Statistics, FddOnly] };
    }
}
