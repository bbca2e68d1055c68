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
            CellOfRows,
            TwoAntennas,
            .. Each("signal.repetitions", "32"),
            .. Each("signal.format", "1 2"),
            .. Each("signal.duplex", "tdd"),
            .. Each("signal.preamble", "5"),
            .. Each("signal.subcarrierOffset", "12 24 36"),
            .. Each("propagation.delayUs", "20"),
            LessSignal,

            // A detector of the energy in the whole band needs this much.
            .. Each("snrDb", "50"),
            new(TimingError, AnyTiming, WholePrefix) { Title = "the timing left unchecked" },
            new("repetitions", $"signal.repetitions=1; {AnyTiming}") { Title = "one repetition, whose timing is not checked", IsHarder = true },
        ],
        ClockAdvice = "If the station listens only on the occasions of its own resource, declare that as nprachResources in its greeting.",
        Gaps = new(
            40,
            "A preamble pauses for 40 ms after every 64 repetitions, or 16 in format 2 (TS 36.211 10.1.6.1)",
            [new(GapPlan.Key, ""), new(GapPlan.Key, Format2)]),
        OtherContent = "signal.preamble=7",
        OtherPlace = "signal.subcarrierOffset=12",
        Strong =
        [
            new(FalseAlarm, NoPreamble) { Title = "noise alone" },
            new("noise", "impairments.noise=false", NoPreamble) { Title = "all zeros" },
            .. Each("signal.repetitions", "8 32 128"),
            .. Each("signal.cellId", "0 1 503 random"),
            .. Each("signal.preamble", "11 null"),
            .. Each("signal.subcarrierOffset", "0 12 34"),
            new("subcarriers", "signal.subcarriers=48; signal.preamble=47") { Needs = "preamble" },
            .. Each("signal.format", "0 1 2"),
            .. Each("signal.duplex", "fdd tdd"),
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
            new("snrDb", "snrDb=1") { Needs = "repetitions" },
            .. Each("propagation.frequencyOffsetHz", "200 -200", "snrDb=4").Select(step => step with { Needs = "repetitions" }),
            MoreSignal,

            // Only in FDD, since one repetition of TDD may leave the delay ambiguous to a sound receiver.
            .. Each("signal.repetitions", "4 2 1", "signal.duplex=fdd").Select(step => step with { Title = Step.Describe(step.Change) }),
        ],
    };

    private static IEnumerable<Step> AnyPreambleCellAndDelay(string given) =>
        [.. Each("signal.preamble", "null", given), .. Each("signal.cellId", "random", given), .. Each("propagation.delayUs", "null", given)];
}
