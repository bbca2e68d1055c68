using static System.FormattableString;
using static NbIotConformance.Simulation.Channels.CommonSteps;

namespace NbIotConformance.Simulation.Channels.Npusch;

internal static class NpuschBringup
{
    private const string DtxToAck = "dtxToAck";
    private const string Npusch = $"{Common}; signal.spacingKhz=15; signal.firstTone=0; signal.rnti=1; signal.repetitions=1";
    private const string NoAck = "limits.missedAck=null; limits.dtxToAck=0.01";
    private const string Nack = "limits.missedAck=null; limits.nackToAck=0.01";
    private const string Narrow = "signal.spacingKhz=3.75";

    // Format 2 is tried only on subcarriers that a grant can name.
    private const string NarrowAck = $"{Narrow}; signal.firstTone=38";
    private const string Bpsk = "signal.modulation=bpsk; signal.tbs=32", TwoUnits = "signal.resourceUnits=2";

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
            TwoAntennas,
            new("resourceUnits", TwoUnits),
            new("tbs", "signal.tbs=40"),
            new("modulation", $"{Bpsk}; {TwoUnits}"),
            new("spacingKhz", Narrow),
            .. Each("signal.tones", "6"),
            .. Each("signal.repetitions", "2"),
        ],
        OtherContent = TwoUnits,
        OtherPlace = "signal.firstTone=6",
        Strong =
        [
            .. Each("signal.repetitions", "2 16 64"),
            .. NpuschIdentity("1 6 11", Narrow, "25 47"),
            .. Each("signal.groupHopping", "true"),
            .. Each("signal.resourceUnits", "2"),
            .. Each("signal.tbs", "24 136"),
            .. Each("signal.rv", "2", TwoUnits),
            new("modulation", Bpsk, TwoUnits),
            .. Each("signal.tones", "3 6 12"),
            .. Each("signal.repetitions", "2 16", "signal.tones=3"),
            .. Each("signal.firstTone", "9", "signal.tones=3"),
            .. Each("signal.firstTone", "6", "signal.tones=6"),
            .. Each("signal.cellId", "random", "signal.tones=3"),
            .. Each("signal.cellId", "random", "signal.tones=6"),
            .. Each("signal.cellId", "random", "signal.tones=12"),
            .. Each("signal.baseSequence", "9", "signal.tones=6"),
            .. Each("signal.cyclicShift", "3", "signal.tones=6"),
            .. Each("signal.groupHopping", "true", "signal.tones=12; signal.cellId=145"),
            .. Each("signal.groupAssignment", "7", "signal.tones=12; signal.groupHopping=true"),
            new("tbs", "signal.tbs=1000; signal.resourceUnits=6", "signal.tones=12"),
            new("modulation", "signal.modulation=16qam; signal.tbs=280", "signal.tones=12; snrDb=20"),
            .. Each("signal.transportBlocks", "2"),
            .. NpuschArrival,
            .. Levels,
            .. Antennas,
        ],
        Combining = snrDb =>
        [
            MoreRepetitions(16, snrDb, Invariant($"limits.throughput={1 - CombiningErrorRate}")),

            // A decibel lower hardly any transmission decodes alone. Delivering every block on its fourth gives a throughput of 0.25.
            new("harqTransmissions", Invariant($"harqTransmissions=4; fading=per-block; snrDb={snrDb - 1}; limits.throughput=0.2"))
            {
                Title = $"4 transmissions at {Numbers.Show(snrDb - 1)} dB, where one is too weak",
            },
        ],

        // TS 36.104 Table 8.5.1.1.1-2 has -2.1 dB for this block on two antennas. One antenna needs 3 dB more, and an error rate of 1 % about 2.
        Last = [.. Each("snrDb", "3", $"{Bpsk}; {TwoUnits}"), MoreSignal],
    };

    public static BringupPlan Format2() => new()
    {
        Easiest = $"kind=npusch-ack; {Npusch}; signal.channel=npusch2; limits.missedAck=0.01",
        FalseAlarmKey = DtxToAck,
        OtherStarts = [MoreSignal, TwoAntennas, new("spacingKhz", NarrowAck), .. Each("signal.repetitions", "16")],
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
        Combining = snrDb => [MoreRepetitions(16, snrDb, Invariant($"limits.missedAck={CombiningErrorRate}"))],

        // TS 36.104 Table 8.5.2.2.1-2 has 6.3 dB on two antennas in fading, which costs more than the 3 dB that one antenna lacks.
        Last = [.. Each("snrDb", "6.3"), MoreSignal],
    };

    private static Step[] NpuschIdentity(string wideTones, string narrow, string narrowTones) =>
    [
        .. Each("signal.cellId", "1 145 503 random"),
        .. Each("signal.rnti", "4660 65523 random"),
        .. Each("signal.firstTone", wideTones),
        .. Each("signal.frame", "1 1022"),
        .. Each("signal.slot", "2 18"),
        new("spacingKhz", narrow) { Title = Step.Describe(Narrow) },
        .. Each("signal.firstTone", narrowTones, narrow)
            .Select(step => step with { Title = $"{Step.Describe(step.Change)} with {Step.Describe(Narrow)}" }),
        .. Each("signal.slot", "3", narrow),
        .. Each("signal.cellId", "random", narrow),
    ];
}
