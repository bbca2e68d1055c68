using NbIotConformance.Phy.Nprach;

namespace NbIotConformance.Phy.Npusch;

/// <summary>Which NPUSCH grants and resources exist (TS 36.211 V19.3.0 10.1.2 to 10.1.4; TS 36.213 V19.3.0 16.5.1).</summary>
public static class NpuschRules
{
    /// <summary>The first thing that the standard forbids, or null.</summary>
    public static SignalProblem? Check(NpuschConfig config)
    {
        if (config.SpacingHz is not (3750 or 15_000))
        {
            return new("spacingKhz", "3.75 or 15");
        }

        bool narrow = config.SpacingHz == 3750;
        string spacing = narrow ? "at 3.75 kHz" : "at 15 kHz";
        var grant = config as Npusch1Config;
        int tones = grant?.Tones ?? 1;
        return SignalProblem.InCommonKeys(config)
            ?? SignalProblem.UnlessInRange("rnti", config.Rnti, 0, ushort.MaxValue)
            ?? SignalProblem.UnlessInRange("frame", config.Frame, 0, 1023)
            ?? SignalProblem.UnlessInRange("slot", config.Slot, 0, narrow ? 4 : 19, spacing)
            ?? SignalProblem.UnlessOneOf("tones", tones, narrow ? [1] : [1, 3, 6, 12], spacing)
            ?? (tones == 1
                ? SignalProblem.UnlessInRange("firstTone", config.FirstTone, 0, narrow ? 47 : 11, spacing)
                : SignalProblem.UnlessOneOf("firstTone", config.FirstTone, [.. Enumerable.Range(0, 12 / tones).Select(i => i * tones)], On(tones)))
            ?? (grant is null ? null : InModulation(grant) ?? InCoding(grant) ?? InReferenceSignal(grant))
            ?? InCell(config)
            ?? InSegments(config);
    }

    private static SignalProblem? InCell(NpuschConfig config)
    {
        const string Key = "nprachResources";
        var resources = config.NprachResources;
        if (resources.Count == 0)
        {
            return null;
        }

        string? rule = resources.Any(resource => resource.Duplex != Duplex.Fdd) ? "FDD resources, since NPUSCH is made in FDD only"
            : resources.Select(ResourceRules.Check).OfType<SignalProblem>().FirstOrDefault() is { } own ? $"a {own.Key} that TS 36.331 allows"
            : ResourceRules.CheckTogether(resources);
        if (rule is not null)
        {
            return new(Key, rule);
        }

        if (config.SpacingHz == 15_000 && config.Slot % 2 == 1)
        {
            return new("slot", $"an even slot with {Key}, since a burst at 15 kHz waits in whole subframes");
        }

        string unit = config.SpacingHz == 3750 ? "2 ms slot" : "subframe";
        return Postponement.Of(config).LeavesRoom
            ? null
            : new(Key, $"a longer period, fewer repetitions or other subcarriers: these resources leave the burst no {unit} to be sent in");
    }

    // TS 36.213 16.1.2 and TS 36.331 Release 19.
    private static SignalProblem? InSegments(NpuschConfig config)
    {
        if (config.SegmentMs is not { } segmentMs)
        {
            return config.SegmentGap == SegmentGap.None ? null : new("segmentGap", "none, or give segmentMs");
        }

        var layout = new NpuschLayout(config);
        bool fillsSegment = layout.SegmentGapSymbols >= (long)segmentMs * BasicTime.TsPerMs / layout.SlotTs * NpuschLayout.SymbolsPerSlot;
        return SignalProblem.UnlessOneOf("segmentMs", segmentMs, [2, 4, 8, 16, 32, 64, 128, 256])
            ?? (fillsSegment ? new("segmentGap", $"a gap shorter than the segment of {segmentMs} ms, or a longer segment") : null);
    }

    private static SignalProblem? InModulation(Npusch1Config grant) => (grant.Tones, grant.Modulation) switch
    {
        (1, Modulation.Bpsk) or (_, Modulation.Qpsk) => null,
        (1, _) => new("modulation", "bpsk or qpsk on one tone"),
        (_, Modulation.Qam16) => SignalProblem.UnlessOneOf("repetitions", grant.Repetitions, [1], "with 16qam")
            ?? SignalProblem.UnlessOneOf("resourceUnits", grant.ResourceUnits, TransportBlockSizes.ResourceUnits[..^1], "with 16qam"),
        _ => new("modulation", $"qpsk or 16qam {On(grant.Tones)}"),
    };

    private static SignalProblem? InCoding(Npusch1Config grant)
    {
        string modulation = grant.Modulation switch { Modulation.Bpsk => "bpsk", Modulation.Qpsk => "qpsk", _ => "16qam" };
        string units = grant.ResourceUnits == 1 ? "1 resource unit" : $"{grant.ResourceUnits} resource units";
        return SignalProblem.UnlessOneOf("resourceUnits", grant.ResourceUnits, TransportBlockSizes.ResourceUnits)
            ?? SignalProblem.UnlessOneOf(
                "tbs",
                grant.TbsBits,
                TransportBlockSizes.Allowed(grant.Tones, grant.Modulation, grant.ResourceUnits),
                $"with {modulation} {On(grant.Tones)} and {units}")
            ?? SignalProblem.UnlessOneOf("rv", grant.Rv, [0, 2])
            ?? SignalProblem.UnlessOneOf("transportBlocks", grant.TransportBlocks, [1, 2]);
    }

    // A cell broadcasts its group assignment and base sequences whether or not a device hops, so both are valid either way.
    private static SignalProblem? InReferenceSignal(Npusch1Config grant)
    {
        int sequences = BaseSequences.Count(grant.Tones);
        int shifts = BaseSequences.CyclicShifts(grant.Tones).Length;
        int fromCell = grant.CellId % sequences;
        int sequence = grant.BaseSequence ?? fromCell;
        return SignalProblem.UnlessInRange("groupAssignment", grant.GroupAssignment, 0, 29)
            ?? (grant.Tones == 1
                ? SignalProblem.UnlessOneOf("baseSequence", sequence, [fromCell], "or leave it out: on one tone it follows from the cell")
                : SignalProblem.UnlessInRange("baseSequence", sequence, 0, sequences - 1, On(grant.Tones)))
            ?? (shifts == 1
                ? SignalProblem.UnlessOneOf("cyclicShift", grant.CyclicShift, [0], $"{On(grant.Tones)}, where it does not apply")
                : SignalProblem.UnlessInRange("cyclicShift", grant.CyclicShift, 0, shifts - 1, On(grant.Tones)));
    }

    private static string On(int tones) => tones == 1 ? "on one tone" : $"on {tones} tones";
}
