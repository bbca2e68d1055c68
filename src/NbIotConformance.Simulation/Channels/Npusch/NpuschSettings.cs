using NbIotConformance.Phy.Npusch;
using NbIotConformance.Simulation.Channels.Cells;

namespace NbIotConformance.Simulation.Channels.Npusch;

/// <summary>An NPUSCH configuration under the names of TS 36.331, and its grant under those of TS 36.213 16.4.2 and 16.5.1.</summary>
internal static class NpuschSettings
{
    public static IEnumerable<Setting> Of(NpuschConfig config)
    {
        yield return new("c-RNTI", $"{config.Rnti}");
        yield return new("npusch-AllSymbols", "true");
        foreach (var setting in config is Npusch1Config grant ? OfFormat1(grant) : OfFormat2(config))
        {
            yield return setting;
        }

        if (config.SegmentMs is { } segmentMs)
        {
            string gap = config.SegmentGap switch
            {
                SegmentGap.Symbol => "sym1",
                SegmentGap.Slot => "sl1",
                SegmentGap.TwoSlots => "sl2",
                _ => "absent",
            };
            yield return new("npusch-TxDuration", $"ms{segmentMs}");
            yield return new("uplinkSegmentedPrecompensationGap", gap);
        }
    }

    private static IEnumerable<Setting> OfFormat1(Npusch1Config grant)
    {
        yield return new("groupHoppingEnabled", grant.GroupHopping ? "true" : "false");
        yield return new("groupAssignmentNPUSCH", $"{grant.GroupAssignment}");
        if (grant.Tones > 1)
        {
            string tones = grant.Tones switch { 3 => "threeTone", 6 => "sixTone", _ => "twelveTone" };
            yield return new($"{tones}-BaseSequence", grant.BaseSequence is { } sequence ? $"{sequence}" : "absent");
            if (grant.Tones < 12)
            {
                yield return new($"{tones}-CyclicShift", $"{grant.CyclicShift}");
            }
        }

        if (grant.TransportBlocks > 1)
        {
            yield return new("npusch-MultiTB-Config", "interleaved");
        }

        if (grant.Modulation == Modulation.Qam16)
        {
            yield return new("npusch-16QAM-Config", "setup");
        }

        var indices = GrantIndices.Of(grant)!.Value;
        string mcs = indices.Mcs16Qam is { } qam ? $"I_MCS {indices.Mcs}, I'_MCS {qam}" : $"I_MCS {indices.Mcs}, I_Rep {indices.Repetitions}";
        yield return new("Grant (DCI format N0)", $"{Spacing(grant)}, I_sc {indices.Subcarrier}, I_RU {indices.ResourceUnits}, {mcs}, rv {grant.Rv}");
    }

    private static IEnumerable<Setting> OfFormat2(NpuschConfig config) =>
    [
        new("ack-NACK-NumRepetitions", $"r{config.Repetitions}"),
        new("ACK/NACK resource (DCI format N1)", $"{Spacing(config)}, subcarrier {config.FirstTone}"),
    ];

    private static string Spacing(NpuschConfig config) => $"{Numbers.Show(config.SpacingHz / 1e3)} kHz";
}
