namespace NbIotConformance.Phy.Nprach;

/// <summary>Which NPRACH resources exist (TS 36.211 V19.3.0 10.1.6.1; TS 36.331 NPRACH-ConfigSIB-NB).</summary>
public static class NprachRules
{
    private static readonly int[] Sizes = [12, 24, 36, 48];
    private static readonly int[] Offsets = [0, 2, 12, 18, 24, 34, 36];
    private static readonly int[] NarrowSizes = [36, 72, 108, 144];
    private static readonly int[] NarrowOffsets = [0, 6, 12, 18, 24, 36, 42, 48, 54, 60, 72, 78, 84, 90, 102, 108];

    /// <summary>The first thing that the standard forbids, or null.</summary>
    public static SignalProblem? Check(NprachConfig config)
    {
        if (PreambleFormat.Find(config.Duplex, config.Format) is not { } format)
        {
            return new("format", "0, 1 or 2 in FDD, or set duplex: tdd");
        }

        bool narrow = format.SpacingHz == 1250;
        int room = format.CarrierSubcarriers - config.Subcarriers;
        return SignalProblem.InCommonKeys(config)
            ?? SignalProblem.UnlessOneOf("subcarriers", config.Subcarriers, narrow ? NarrowSizes : Sizes, "with this format")
            ?? SignalProblem.UnlessOneOf(
                "subcarrierOffset",
                config.SubcarrierOffset,
                [.. (narrow ? NarrowOffsets : Offsets).Where(offset => offset <= room)],
                $"with this format and {config.Subcarriers} subcarriers")
            ?? (config.Duplex == Duplex.Tdd
                ? SignalProblem.UnlessOneOf("ulDlConfiguration", config.UlDlConfiguration, format.UlDlConfigurations, "with this TDD format")
                : SignalProblem.UnlessOneOf("ulDlConfiguration", config.UlDlConfiguration, [1], "in FDD, where it does not apply"))
            ?? InSegments(config, narrow);
    }

    // Satellite cells use the FDD preambles only (TS 36.331 Release 19).
    private static SignalProblem? InSegments(NprachConfig config, bool narrow) => config.SegmentRepetitions switch
    {
        null => null,
        _ when config.Duplex == Duplex.Tdd => new("segmentRepetitions", "it with duplex: fdd only"),
        int repetitions => SignalProblem.UnlessOneOf(
            "segmentRepetitions", repetitions, narrow ? [1, 2, 4, 8, 16] : [2, 4, 8, 16, 32, 64], "with this format"),
    };
}
