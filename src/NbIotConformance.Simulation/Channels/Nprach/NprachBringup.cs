using static System.FormattableString;
using static NbIotConformance.Simulation.Channels.CommonSteps;

namespace NbIotConformance.Simulation.Channels.Nprach;

internal static class NprachBringup
{
    private const string FalseAlarm = "falseAlarm", TimingError = "timingErrorUs";
    private const string NoPreamble = "limits.detection=null; limits.falseAlarm=0.001";
    private const string WholePrefix = "propagation.delayUs=[0, 66]";
    private const string AnyTiming = "limits.timingErrorUs=10000";
    private const string Format2 = "signal.format=2", Tdd = "signal.duplex=tdd";

    // It starts from 8 repetitions, the fewest in TS 36.104 8.5.3. In fewer, a delay and a frequency offset are harder to tell apart.
    public static BringupPlan Plan() => new()
    {
        Easiest = $"kind=nprach-detection; {Common}; signal.channel=nprach; signal.format=0; signal.repetitions=8; "
            + "signal.preamble=0; limits.detection=0.99",
        FalseAlarmKey = FalseAlarm,
        DiagnosedKeys = [TimingError, "delayUs"],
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
            .. Each("signal.repetitions", "4 2 1", "signal.duplex=fdd").Select(step => step with { Title = Step.Describe(step.Change) }),
        ],
    };

    private static IEnumerable<Step> AnyPreambleCellAndDelay(string given) =>
        [.. Each("signal.preamble", "null", given), .. Each("signal.cellId", "random", given), .. Each("propagation.delayUs", "null", given)];
}
