using NbIotConformance.Text.Words;
using static System.FormattableString;

namespace NbIotConformance.Vectors.Bringup;

/// <summary>The steps of each channel. Ranges of delay, offset and level are those of the robustness suite.</summary>
internal static class Ladders
{
    /// <summary>Ample on one antenna without fading. Much more would let a receiver decode what leaks from the wrong subcarrier.</summary>
    public const double EasySnrDb = 15;

    public const string FalseAlarm = "falseAlarm", DtxToAck = "dtxToAck", TimingError = "timingErrorUs";

    // A step that tests combining is run where a good receiver may still lose some trials.
    public const double CombiningErrorRate = 0.15;

    private const string Common = "antennas=1; snrDb=15; signal.cellId=0; propagation.delayUs=0";
    private const string Npusch = $"{Common}; signal.spacingKhz=15; signal.firstTone=0; signal.rnti=1; signal.repetitions=1";
    private const string NoPreamble = "limits.detection=null; limits.falseAlarm=0.001";
    private const string NoAck = "limits.missedAck=null; limits.dtxToAck=0.01";
    private const string Nack = "limits.missedAck=null; limits.nackToAck=0.01";
    private const string WholePrefix = "propagation.delayUs=[0, 66]";
    private const string AnyTiming = "limits.timingErrorUs=10000";
    private const string Format2 = "signal.format=2", Tdd = "signal.duplex=tdd";
    private const string Narrow = "signal.spacingKhz=3.75";

    // Format 2 is tried only on subcarriers that a grant can name.
    private const string NarrowAck = $"{Narrow}; signal.firstTone=38";
    private const string Bpsk = "signal.modulation=bpsk; signal.tbs=32", TwoUnits = "signal.resourceUnits=2";

    private static readonly Step TwoAntennas = new("antennas", "antennas=2");
    private static readonly Step LessSignal = new("snrDb", "snrDb=6") { IsHarder = true };
    private static readonly Step MoreSignal = new("snrDb", "snrDb=30");

    private static readonly Step[] Antennas =
    [
        TwoAntennas,
        new("antennas", "impairments.antennaImbalanceDb=40", "antennas=2") { Title = "a signal on the first antenna only" },
        new("antennas", "impairments.antennaImbalanceDb=-40; snrDb=-25", "antennas=2") { Title = "a signal on the second antenna only" },
    ];

    private static readonly Step[] Levels = [.. Each("impairments.gainDb", "-10 10 -20 20 -40 40")];

    private static Step[] NpuschIdentity(string wideTones, string narrow, string narrowTones) =>
    [
        .. Each("signal.cellId", "1 145 503 random"),
        .. Each("signal.rnti", "4660 65523 random"),
        .. Each("signal.firstTone", wideTones),
        .. Each("signal.frame", "1 1022"),
        .. Each("signal.slot", "2 18"),
        new("spacingKhz", narrow) { Title = Setup.Describe(Narrow) },
        .. Each("signal.firstTone", narrowTones, narrow)
            .Select(step => step with { Title = $"{Setup.Describe(step.Change)} with {Setup.Describe(Narrow)}" }),
        .. Each("signal.slot", "3", narrow),
        .. Each("signal.cellId", "random", narrow),
    ];

    private static readonly Step[] NpuschArrival =
        [.. Each("propagation.delayUs", "2 -2"), .. Each("propagation.frequencyOffsetHz", "200 -200")];

    public static Ladder Of(UplinkChannel channel) => channel switch
    {
        UplinkChannel.Nprach => Nprach(),
        UplinkChannel.Npusch1 => Npusch1(),
        UplinkChannel.Npusch2 => Npusch2(),
        _ => throw new ArgumentOutOfRangeException(nameof(channel)),
    };

    // It starts from 8 repetitions, the fewest in TS 36.104 8.5.3. In fewer, a delay and a frequency offset are harder to tell apart.
    private static Ladder Nprach() => new()
    {
        Channel = UplinkChannel.Nprach,
        Easiest = new(
            $"kind=nprach-detection; {Common}; signal.channel=nprach; signal.format=0; signal.repetitions=8; "
            + "signal.preamble=0; limits.detection=0.99"),
        OtherStarts =
        [
            MoreSignal,
            TwoAntennas,
            .. Each("signal.repetitions", "32"),
            .. Each("signal.format", "1 2"),
            .. Each("signal.duplex", "tdd"),
            .. Each("signal.preamble", "5"),
            .. Each("propagation.delayUs", "20"),
            LessSignal,
            new(TimingError, AnyTiming, WholePrefix) { Title = "the timing left unchecked" },
            new("repetitions", $"signal.repetitions=1; {AnyTiming}") { Title = "one repetition, whose timing is not checked", IsHarder = true },
        ],
        OtherContent = "signal.preamble=7",
        OtherPlace = "signal.subcarrierOffset=12",
        Strong =
        [
            new(FalseAlarm, NoPreamble) { Title = "noise alone" },
            new("noise", "impairments.noise=false", NoPreamble) { Title = "all zeros" },
            .. Each("signal.repetitions", "32 128"),
            .. Each("signal.cellId", "1 145 503 random"),
            .. Each("signal.preamble", "11 null"),
            .. Each("signal.subcarrierOffset", "12 34"),
            new("subcarriers", "signal.subcarriers=48; signal.preamble=47"),
            .. Each("signal.format", "1 2"),
            .. Each("signal.duplex", "tdd"),
            .. Each("signal.format", "1 2 0-a 1-a", Tdd),
            new("delayUs", WholePrefix),
            new("delayUs", "propagation.delayUs=[0, 259]", "signal.format=1"),

            // Format 2 has its own spacing and hops, and TDD its own hops.
            .. AnyPreambleCellAndDelay(Format2),
            .. AnyPreambleCellAndDelay(Tdd),
            .. Levels,
            .. Antennas,
            new("otherUsers", "impairments.otherUsers=[{count: 3}]", "signal.preamble=null") { Title = "three other users" },
        ],
        Combining = snrDb => [MoreRepetitions(64, snrDb, Invariant($"limits.detection={1 - CombiningErrorRate}"))],

        // TS 36.104 Table 8.5.3.2.1-1 has -2.1 dB in AWGN on two antennas. One antenna needs 3 dB more.
        Last =
        [
            .. Each("snrDb", "1"),
            .. Each("propagation.frequencyOffsetHz", "200 -200", "snrDb=4"),
            MoreSignal,

            // Only in FDD, since one repetition of TDD may leave the delay ambiguous to a sound receiver.
            .. Each("signal.repetitions", "4 2 1", "signal.duplex=fdd").Select(step => step with { Title = Setup.Describe(step.Change) }),
        ],
    };

    // The block of reference channel A15-1 suits every number of tones, and its high code rate gives retransmissions the most to add.
    private static Ladder Npusch1() => new()
    {
        Channel = UplinkChannel.Npusch1,
        Easiest = new(
            $"kind=npusch-throughput; {Npusch}; signal.channel=npusch1; signal.tones=1; signal.modulation=qpsk; signal.tbs=104; "
            + "signal.resourceUnits=1; limits.throughput=0.99"),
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

    private static Ladder Npusch2() => new()
    {
        Channel = UplinkChannel.Npusch2,
        Easiest = new($"kind=npusch-ack; {Npusch}; signal.channel=npusch2; limits.missedAck=0.01"),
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

    private static IEnumerable<Step> AnyPreambleCellAndDelay(string given) =>
        [.. Each("signal.preamble", "null", given), .. Each("signal.cellId", "random", given), .. Each("propagation.delayUs", "null", given)];

    private static Step MoreRepetitions(int repetitions, double snrDb, string limit) =>
        new("repetitions", Invariant($"signal.repetitions={repetitions}; snrDb={snrDb}; {limit}"))
        {
            Title = Invariant($"repetitions {repetitions} at {snrDb} dB, where the easiest burst is too weak"),
        };

    private static IEnumerable<Step> Each(string key, string values, string given = "") =>
        values.Split(' ').Select(value => new Step(key.Split('.')[^1], $"{key}={value}", given));
}
