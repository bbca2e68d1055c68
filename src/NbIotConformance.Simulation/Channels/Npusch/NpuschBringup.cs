using static System.FormattableString;
using static NbIotConformance.Simulation.Channels.CommonSteps;

namespace NbIotConformance.Simulation.Channels.Npusch;

internal static class NpuschBringup
{
    private const string DtxToAck = "dtxToAck";

    // Stations keep the lowest RNTIs for random access.
    private const string Npusch = $"{Common}; signal.spacingKhz=15; signal.firstTone=0; signal.rnti=4660; signal.repetitions=1";
    private const string AnyTime = "signal.frame=random; signal.slot=random";
    private const string ClockAdvice = "If the station keeps those subframes for NPRACH, declare them as nprachResources in a stream's greeting.";
    private const string CellAdvice = "If those subframes hold one of the nprachResources in its greeting, a burst waits there (TS 36.211 10.1.3.6).";
    private const string GapRule = "NPUSCH pauses for 40 ms after every 256 ms (TS 36.211 10.1.3.6)";

    // It covers the whole carrier from 8 to 13.6 ms, so any burst that is granted at 8 ms waits.
    private const string Resource =
        "signal.nprachResources=[{format: 0, repetitions: 1, periodMs: 40, startMs: 8, subcarrierOffset: 0, subcarriers: 48}]";

    private const string NoAck = "limits.missedAck=null; limits.dtxToAck=0.01";
    private const string Nack = "limits.missedAck=null; limits.nackToAck=0.01";
    private const string Narrow = "signal.spacingKhz=3.75";

    // Format 2 is tried only on subcarriers that a grant can name.
    private const string NarrowAck = $"{Narrow}; signal.firstTone=38";
    private const string Bpsk = "signal.modulation=bpsk; signal.tbs=32", TwoUnits = "signal.resourceUnits=2";
    private const string ShortBpsk = "signal.modulation=bpsk; signal.tbs=16";

    private static readonly Step Postponed = new("nprachResources", Resource, "signal.frame=16; signal.slot=16")
    {
        Title = "a burst that waits for an NPRACH resource",
        Or = [new("nprachResources", Resource, "signal.frame=16; signal.slot=4") { Title = "a burst that waits for an NPRACH resource" }],
    };

    private static readonly Step[] NpuschArrival =
        [.. Each("propagation.delayUs", "2 -2"), .. Each("propagation.frequencyOffsetHz", "200 -200")];

    // The block of reference channel A15-1 suits every number of tones, and its high code rate gives retransmissions the most to add.
    public static BringupPlan Format1() => new()
    {
        Easiest = $"kind=npusch-throughput; {Npusch}; signal.channel=npusch1; signal.tones=1; signal.modulation=qpsk; signal.tbs=104; "
            + "signal.resourceUnits=1; limits.throughput=0.99",
        OtherStarts =
        [
            MoreSignal,
            CellOfRows,
            RntiOfRows,
            TwoAntennas,
            new("resourceUnits", TwoUnits),
            new("tbs", "signal.tbs=40"),
            new("modulation", $"{Bpsk}; {TwoUnits}"),
            new("spacingKhz", Narrow),
            .. Each("signal.tones", "6 12 3"),
            .. Each("signal.repetitions", "2"),
            .. Each("signal.groupHopping", "true"),
        ],
        AnyTime = AnyTime,
        ClockAdvice = ClockAdvice,
        CellAdvice = CellAdvice,
        Gaps = new(40, GapRule, [new(GapPlan.Key, "") { Or = [new(GapPlan.Key, "signal.resourceUnits=8; signal.tbs=208")] }]),
        OtherContent = TwoUnits,
        OtherPlace = "signal.firstTone=6",
        Strong =
        [
            .. Each("signal.repetitions", "2 16 64"),
            .. NpuschIdentity("1 6 11", Narrow, "25 47"),
            .. Each("signal.slot", "3", Narrow),

            // Only the parity of the frame reaches the samples.
            .. Each("signal.frame", "1 1023"),

            // In some cells and slots, one tone hops to the sequence that it has anyway.
            new Step("groupHopping", "signal.groupHopping=true").OrGiven("signal.slot=2"),
            new Step("groupHopping", "signal.groupHopping=false").OrGiven("signal.slot=2"),
            .. Each("signal.resourceUnits", "1 2"),
            .. Each("signal.tbs", "24 136"),
            new Step("rv", "signal.rv=2", TwoUnits).OrGiven("signal.tbs=24"),
            new("modulation", Bpsk, TwoUnits) { Or = [new("modulation", ShortBpsk), new("modulation", ShortBpsk, "signal.tones=1")] },
            .. Each("signal.modulation", "qpsk"),
            .. Each("signal.tones", "1 3 6 12"),
            .. Each("signal.repetitions", "2 16", "signal.tones=3"),
            .. Each("signal.firstTone", "9", "signal.tones=3"),
            .. Each("signal.firstTone", "6", "signal.tones=6"),
            .. Each("signal.cellId", "random", "signal.tones=3"),
            .. Each("signal.cellId", "random", "signal.tones=6"),
            .. Each("signal.cellId", "random", "signal.tones=12"),
            new Step("baseSequence", "signal.baseSequence=9", "signal.tones=6").OrGiven("signal.tones=12", "signal.tones=3"),
            new("cyclicShift", "signal.cyclicShift=3", "signal.tones=6") { Or = [.. Each("signal.cyclicShift", "2", "signal.tones=3")] },
            new Step("groupHopping", "signal.groupHopping=true", "signal.tones=12").OrGiven("signal.tones=6", "signal.tones=3"),
            new Step("groupAssignment", "signal.groupAssignment=7", "signal.tones=12; signal.groupHopping=true").OrGiven("signal.groupHopping=true"),
            new Step("tbs", "signal.tbs=1000; signal.resourceUnits=6", "signal.tones=12").OrGiven(""),
            new("modulation", "signal.modulation=16qam; signal.tbs=280", "signal.tones=12; snrDb=20") { Needs = "snrDb" },
            .. Each("signal.transportBlocks", "2"),
            .. NpuschArrival,
            .. Levels,
            .. Antennas,
        ],
        Combining = snrDb =>
        [
            MoreRepetitions(16, snrDb, Invariant($"limits.throughput={1 - CombiningErrorRate}")),
            Retransmissions(snrDb - 1) with { Needs = "rv" },
        ],

        // TS 36.104 Table 8.5.1.1.1-2 has -2.1 dB for this block on two antennas. One antenna needs 3 dB more, and an error rate of 1 % about 2.
        Last = [.. Each("snrDb", "3", $"{Bpsk}; {TwoUnits}"), MoreSignal],
    };

    public static BringupPlan Format2() => new()
    {
        Easiest = $"kind=npusch-ack; {Npusch}; signal.channel=npusch2; limits.missedAck=0.01",
        FalseAlarmKey = DtxToAck,
        OtherStarts = [MoreSignal, CellOfRows, RntiOfRows, TwoAntennas, new("spacingKhz", NarrowAck), .. Each("signal.repetitions", "16")],
        AnyTime = AnyTime,
        ClockAdvice = ClockAdvice,
        CellAdvice = CellAdvice,

        // At 15 kHz the longest ends where the first gap would begin.
        Gaps = new(40, GapRule, [new(GapPlan.Key, NarrowAck)]),
        OtherContent = Nack,
        OtherPlace = "signal.firstTone=3",
        Strong =
        [
            new("harqAck", Nack) { Title = "a NACK" },
            new(DtxToAck, NoAck) { Title = "noise alone" },
            new("noise", "impairments.noise=false", NoAck) { Title = "all zeros" },
            .. Each("signal.repetitions", "2 16 64"),
            .. NpuschIdentity("1 3", NarrowAck, "41 45"),
            .. NpuschArrival,
            .. Levels,
            .. Antennas,
        ],
        Combining = snrDb =>
        [
            MoreRepetitions(16, snrDb, Invariant($"limits.missedAck={CombiningErrorRate}")),

            // The frame's parity flips fewer than half of the 16 bits, so a strong ACK is read right without it. That costs about 10 dB.
            // So it is with the slot at 3.75 kHz.
            new("frame", "signal.frame=1023", Invariant($"signal.frame=2; snrDb={snrDb + 10}; limits.missedAck=0.05"))
            {
                Title = $"frame 1023 at {Numbers.Show(snrDb + 10)} dB",
            },
            new("slot", "signal.slot=random", Invariant($"{NarrowAck}; snrDb={snrDb + 10}; limits.missedAck=0.05"))
            {
                Title = $"slot random with {Step.Describe(Narrow)} at {Numbers.Show(snrDb + 10)} dB",
            },
        ],

        // TS 36.104 Table 8.5.2.2.1-2 has 6.3 dB on two antennas in fading, which costs more than the 3 dB that one antenna lacks.
        Last = [.. Each("snrDb", "6.3"), MoreSignal],
    };

    private static Step[] NpuschIdentity(string wideTones, string narrow, string narrowTones) =>
    [
        .. Each("signal.cellId", "0 1 503 random"),
        .. Each("signal.rnti", "1 65520 random"),
        .. Each("signal.firstTone", wideTones),

        // One wrong slot may leave so many of an ACK's bits right that it is still read.
        .. Each("signal.slot", "18 random"),
        Postponed,
        .. Each("signal.spacingKhz", "15"),
        new("spacingKhz", narrow) { Title = Step.Describe(Narrow) },
        .. Each("signal.firstTone", narrowTones, narrow)
            .Select(step => step with { Title = $"{Step.Describe(step.Change)} with {Step.Describe(Narrow)}" }),
        .. Each("signal.cellId", "random", narrow),
    ];
}
