using NbIotConformance.Phy.Npusch;
using NbIotConformance.Tests.Receivers.Npusch;

namespace NbIotConformance.Tests.Phy.Npusch;

internal sealed class NpuschRulesTests
{
    private static readonly Npusch1Config One = Grants.Of("A16-2");
    private static readonly Npusch1Config Three = Grants.Of("A16-3");
    private static readonly Npusch1Config Qam = Grants.Of("A16-7");

    private static readonly TestCaseData[] Forbidden =
    [
        Row(One with { SpacingHz = 7500 }, "spacingKhz", "3.75 or 15"),
        Row(One with { CellId = 504 }, "cellId", "0 to 503"),
        Row(One with { Rnti = 65_536 }, "rnti", "0 to 65535"),
        Row(One with { Frame = -1 }, "frame", "0 to 1023"),
        Row(Grants.Ack(3750, 1) with { Slot = 5 }, "slot", "0 to 4 at 3.75 kHz"),
        Row(Grants.Ack(15_000, 1) with { FirstTone = 12 }, "firstTone", "0 to 11 at 15 kHz"),
        Row(One with { Tones = 0 }, "tones", "1, 3, 6 or 12 at 15 kHz"),
        Row(Three with { SpacingHz = 3750 }, "tones", "1 at 3.75 kHz"),
        Row(Three with { FirstTone = 4 }, "firstTone", "0, 3, 6 or 9 on 3 tones"),
        Row(One with { Modulation = Modulation.Qam16 }, "modulation", "bpsk or qpsk on one tone"),
        Row(Three with { Modulation = Modulation.Bpsk }, "modulation", "qpsk or 16qam on 3 tones"),
        Row(Qam with { Repetitions = 2 }, "repetitions", "1 with 16qam"),
        Row(Qam with { ResourceUnits = 10 }, "resourceUnits", "1, 2, 3, 4, 5, 6 or 8 with 16qam"),
        Row(One with { ResourceUnits = 7 }, "resourceUnits", "1, 2, 3, 4, 5, 6, 8 or 10"),
        Row(One with { TbsBits = 56 }, "tbs", "32 or 72 with bpsk on one tone and 2 resource units"),
        Row(One with { Rv = 1 }, "rv", "0 or 2"),
        Row(One with { TransportBlocks = 3 }, "transportBlocks", "1 or 2"),
        Row(One with { GroupAssignment = 30 }, "groupAssignment", "0 to 29"),
        Row(One with { BaseSequence = 3 }, "baseSequence", "2 or leave it out: on one tone it follows from the cell"),
        Row(Three with { BaseSequence = 12 }, "baseSequence", "0 to 11 on 3 tones"),
        Row(Three with { CyclicShift = 3 }, "cyclicShift", "0 to 2 on 3 tones"),
        Row(Qam with { CyclicShift = 1 }, "cyclicShift", "0 on 12 tones, where it does not apply"),
    ];

    [TestCaseSource(nameof(Forbidden))]
    public void A_forbidden_value_is_named_with_the_allowed_ones(NpuschConfig config, string key, string allowed) =>
        NpuschRules.Check(config).Should().Match<SignalProblem>(found => found.Key == key && Wording.Or(found.Choices, found.Rule) == allowed);

    [Test]
    public void The_reference_channels_are_allowed(
        [Values("A15-1", "A15-2", "A16-1", "A16-2", "A16-3", "A16-4", "A16-5", "A16-6", "A16-7")] string name) =>
        NpuschRules.Check(Grants.Of(name)).Should().BeNull();

    private static TestCaseData Row(NpuschConfig config, string key, string allowed) =>
        new TestCaseData(config, key, allowed).SetArgDisplayNames(key, allowed);
}
