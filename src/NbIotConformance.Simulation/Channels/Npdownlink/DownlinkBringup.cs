using static System.FormattableString;
using static NbIotConformance.Simulation.Channels.CommonSteps;

namespace NbIotConformance.Simulation.Channels.Npdownlink;

/// <summary>The steps for a device's receiver. They use no key that a request holds only where it is set, which a receiver need not know.</summary>
internal static class DownlinkBringup
{
    private const string FalseGrant = "falseGrant";
    private const string Scheduled = $"{Common}; signal.rnti=4660; signal.repetitions=1";
    private const string AnyTime = "signal.frame=random; signal.subframe=random";
    private const string NoGrant = "limits.missedGrant=null; limits.falseGrant=0.001";
    private const string InBand = "signal.operation=in-band", TwoPorts = "signal.ports=2";
    private const string Standalone = "signal.operation=null; signal.crsPorts=null; signal.controlSymbols=null";
    private const string ThreeSubframes = "signal.subframes=3";

    // With 16 repetitions, SIB1-NB takes subframe 4 of every other frame in any cell (TS 36.213 Table 16.4.1.3-4).
    private const string AtSib1 = "signal.frame=random; signal.subframe=4";

    private static readonly Step[] OtherCarriers =
    [
        MoreSignal,
        CellOfRows,
        new("ports", TwoPorts),
        new("operation", Standalone) { Title = "operation standalone" },
        new("operation", InBand),
    ];

    // A device is within 0.1 ppm of its cell, which is 100 Hz at 1 GHz (TS 36.101 6.5.1F).
    private static readonly Step[] Arrival = [.. Each("propagation.delayUs", "2 -2"), .. Each("propagation.frequencyOffsetHz", "100 -100")];

    // A guard-band carrier has the samples of a standalone one.
    private static readonly Step[] Carrier =
    [
        .. Each("signal.cellId", "0 1 503 random"),
        .. Each("signal.ports", "1 2"),
        new("operation", InBand),
        .. Each("signal.cellId", "random", InBand),
        new("ports", TwoPorts, InBand),
    ];

    private static readonly Step[] Scheduling =
    [
        .. Each("signal.rnti", "1 65520 random"),

        // Only the parity of the frame reaches the scrambler.
        .. Each("signal.frame", "1 1023"),
        .. Each("signal.subframe", "2 8"),
        new("anchor", "signal.anchor=true; signal.subframe=5") { Title = "a start in the subframe of NPSS" },
        new("anchor", "signal.anchor=true; signal.subframe=9") { Title = "a start in the subframe of NSSS" },
        new("anchor", "signal.anchor=false", "signal.subframe=5"),
        new("sib1Repetitions", $"signal.anchor=true; {AtSib1}") { Title = "a start in subframe 4, which may hold SIB1-NB", Needs = "anchor" },
        new("sib1Repetitions", "signal.sib1Repetitions=4", AtSib1),
        .. Each("signal.controlSymbols", "1 2", InBand),
        .. Each("signal.crsPorts", "4", $"{InBand}; {TwoPorts}"),
    ];

    private static readonly Step[] OtherGrants =
    [
        .. OtherCarriers,
        RntiOfRows,
        .. Each("signal.sib1Repetitions", "0"),
        .. Each("signal.anchor", "false"),
        .. Each("signal.repetitions", "4"),
    ];

    public static BringupPlan? Of(PhysicalChannel channel) =>
        channel == PhysicalChannel.Npdsch ? Data()
        : channel == PhysicalChannel.Npdcch ? Control()
        : channel == PhysicalChannel.Npbch ? Broadcast()
        : null;

    // The block is that of the reference sensitivity (TS 36.101 Table A.3.2-1c).
    private static BringupPlan Data() => new()
    {
        Easiest = $"kind=npdsch-throughput; {Scheduled}; signal.channel=npdsch; signal.tbs=88; signal.subframes=1; limits.throughput=0.99",
        OtherStarts = [.. OtherGrants, new("tbs", "signal.tbs=56"), new("subframes", "signal.subframes=4"), OneSubframe()],
        AnyTime = AnyTime,
        OtherContent = "signal.tbs=56",
        OtherPlace = "signal.subframe=2",
        Strong =
        [
            .. Carrier,
            .. Scheduling,
            .. Each("signal.tbs", "16 144"),
            new("subframes", ThreeSubframes) { Or = [.. Each("signal.subframes", "3", "signal.tbs=88")] },

            // Each subframe is sent up to four times running, and then scrambled anew (TS 36.211 10.2.3.4).
            .. Each("signal.repetitions", "2 4 16 64"),
            .. Each("signal.repetitions", "2 16", ThreeSubframes),
            new("tbs", "signal.tbs=680; signal.subframes=4"),
            new("tbs", "signal.tbs=1736; signal.subframes=10"),
            new("modulation", "signal.modulation=16qam; signal.tbs=256", "signal.subframes=1; signal.tbs=88; signal.repetitions=1; snrDb=22")
            {
                Title = "modulation 16qam",
                Needs = "snrDb",
            },
            new("transportBlocks", "signal.transportBlocks=2"),
            new("transportBlocks", "signal.transportBlocks=2", $"{ThreeSubframes}; signal.repetitions=16"),
            .. Arrival,
            .. Levels,
        ],
        Combining = snrDb =>
        [
            MoreRepetitions(32, snrDb, Invariant($"limits.throughput={1 - CombiningErrorRate}")),
            Retransmissions(snrDb - 1),
        ],

        // The reference sensitivity is 4.2 dB at a noise figure of 9 dB, and allows 5 % of errors.
        Last = [new("snrDb", "snrDb=6"), MoreSignal],
    };

    private static BringupPlan Control() => new()
    {
        Easiest = $"kind=npdcch-detection; {Scheduled}; signal.channel=npdcch; limits.missedGrant=0.01",
        FalseAlarmKey = FalseGrant,
        OtherStarts = OtherGrants,
        AnyTime = AnyTime,
        OtherContent = "signal.rnti=65520",
        OtherPlace = "signal.subframe=2",
        Strong =
        [
            new(FalseGrant, NoGrant) { Title = "noise alone" },
            new("noise", "impairments.noise=false", NoGrant) { Title = "all zeros" },
            .. Carrier,
            .. Scheduling,
            .. Each("signal.dciBits", "15 24 25"),
            .. Each("signal.repetitions", "2 4 16 64"),
            .. Arrival,
            .. Levels,
        ],
        Combining = snrDb => [MoreRepetitions(32, snrDb, Invariant($"limits.missedGrant={CombiningErrorRate}"))],

        // A grant has under half the bits of the block of the reference sensitivity.
        Last = [new("snrDb", "snrDb=3"), MoreSignal],
    };

    private static BringupPlan Broadcast() => new()
    {
        Easiest = $"kind=npbch-detection; {Common}; signal.channel=npbch; limits.missedMib=0.01",
        OtherStarts = OtherCarriers,
        OtherContent = "signal.frame=960",
        OtherPlace = "signal.cellId=1",
        Strong = [.. Carrier, .. Each("signal.ttis", "2"), .. Arrival, .. Levels],
        Combining = _ => [],

        // TS 36.101 Table 8.12.3.1.1-1 has this SNR in fading.
        Last = [new("snrDb", "snrDb=-2"), MoreSignal],
    };

    private static Step OneSubframe() => new("subframes", "signal.subframes=1; signal.tbs=88; signal.modulation=null") { Title = "one subframe" };
}
