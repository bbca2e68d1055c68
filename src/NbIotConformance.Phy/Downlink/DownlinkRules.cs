namespace NbIotConformance.Phy.Downlink;

/// <summary>Which downlink carriers and grants exist (TS 36.211 V19.3.0 10.2; TS 36.213 V19.3.0 16.4 and 16.6; TS 36.331 Release 19).</summary>
public static class DownlinkRules
{
    private const int LongestMs = 100_000;

    /// <summary>The repetitions of NPDCCH, and the values of R_max.</summary>
    public static IReadOnlyList<int> ControlRepetitions { get; } = [.. Enumerable.Range(0, 12).Select(power => 1 << power)];

    /// <summary>The first thing that the standard forbids, or null.</summary>
    public static SignalProblem? Check(DownlinkConfig config) => InCarrier(config) ?? config switch
    {
        NpdschConfig grant => InScheduling(grant) ?? InSystemInformation(grant) ?? InGrant(grant),
        NpdcchConfig control => InScheduling(control) ?? InControl(control),
        _ => InBroadcast((NpbchConfig)config),
    } ?? InDuration(config);

    private static SignalProblem? InCarrier(DownlinkConfig config) =>
        SignalProblem.UnlessInRange("cellId", config.CellId, 0, 503)
        ?? SignalProblem.UnlessOneOf("ports", config.Ports, [1, 2])
        ?? (Enum.IsDefined(config.Operation) ? null : new SignalProblem("operation", "standalone, guard-band or in-band"))
        ?? SignalProblem.UnlessOneOf("sib1Repetitions", config.Sib1Repetitions, [0, 4, 8, 16])
        ?? SignalProblem.UnlessInRange("frame", config.Frame, 0, 1023)
        ?? SignalProblem.UnlessInRange("subframe", config.Subframe, 0, 9)
        ?? InLte(config);

    private static SignalProblem? InLte(DownlinkConfig config)
    {
        const string InBandOnly = "it with operation: in-band only";
        if (config.Operation != OperationMode.InBand)
        {
            return config.CrsPorts != 0 ? new("crsPorts", InBandOnly) : config.ControlSymbols != 0 ? new("controlSymbols", InBandOnly) : null;
        }

        return SignalProblem.UnlessOneOf("crsPorts", config.CrsPorts, [config.Ports, 4], config.Ports == 1 ? "with one port" : "with two ports")
            ?? SignalProblem.UnlessOneOf("controlSymbols", config.ControlSymbols, [1, 2, 3]);
    }

    private static SignalProblem? InScheduling(ScheduledConfig config) =>
        SignalProblem.UnlessInRange("rnti", config.Rnti, 1, ushort.MaxValue)
        ?? SignalProblem.UnlessOneOf("gapPeriodMs", config.GapPeriodMs, [0, 64, 128, 256, 512])
        ?? SignalProblem.UnlessOneOf(
            "gapMs",
            config.GapMs,
            [.. Enumerable.Range(1, 4).Select(eighths => eighths * config.GapPeriodMs / 8).Distinct()],
            config.GapPeriodMs == 0 ? "without gapPeriodMs" : $"with a period of {config.GapPeriodMs} ms");

    private static SignalProblem? InSystemInformation(NpdschConfig grant)
    {
        const string With = "with system information, which RNTI 65535 stands for";
        if (grant.Rnti != DownlinkLayout.SystemInformationRnti)
        {
            return grant.Sib1 ? new("rnti", "65535 with sib1") : null;
        }

        return (grant.Modulation == Modulation.Qpsk ? null : new SignalProblem("modulation", $"qpsk {With}"))
            ?? (grant.Rotation ? new SignalProblem("rotation", $"false {With}") : null)
            ?? SignalProblem.UnlessOneOf("transportBlocks", grant.TransportBlocks, [1], With)
            ?? SignalProblem.UnlessOneOf("gapPeriodMs", grant.GapPeriodMs, [0], With)
            ?? (grant.Sib1 ? InSib1(grant) : null);
    }

    // TS 36.213 Tables 16.4.1.3-3 and 16.4.1.5.2-1.
    private static SignalProblem? InSib1(NpdschConfig sib1)
    {
        const string With = "with sib1";
        return (sib1.Anchor ? null : new SignalProblem("anchor", $"true {With}"))
            ?? SignalProblem.UnlessOneOf("sib1Repetitions", sib1.Sib1Repetitions, [4, 8, 16], With)
            ?? SignalProblem.UnlessOneOf("subframes", sib1.Subframes, [8], With)
            ?? SignalProblem.UnlessOneOf("tbs", sib1.TbsBits, [208, 328, 440, 680], With)
            ?? SignalProblem.UnlessOneOf("repetitions", sib1.Repetitions, [.. ControlRepetitions.Where(count => count <= sib1.Sib1Repetitions)], With)
            ?? (sib1.Operation == OperationMode.InBand ? SignalProblem.UnlessOneOf("controlSymbols", sib1.ControlSymbols, [3], With) : null);
    }

    private static SignalProblem? InGrant(NpdschConfig grant)
    {
        bool isQam = grant.Modulation == Modulation.Qam16;
        string subframes = grant.Subframes == 1 ? "1 subframe" : $"{grant.Subframes} subframes";
        string inBand = grant.Operation == OperationMode.InBand ? " in-band" : "";
        return (isQam || grant.Modulation == Modulation.Qpsk ? null : new SignalProblem("modulation", "qpsk or 16qam"))
            ?? SignalProblem.UnlessOneOf("repetitions", grant.Repetitions, isQam ? [1] : NpdschSizes.Repetitions, isQam ? "with 16qam" : "")
            ?? SignalProblem.UnlessOneOf("subframes", grant.Subframes, NpdschSizes.Subframes)
            ?? SignalProblem.UnlessOneOf(
                "tbs", grant.TbsBits, NpdschSizes.Allowed(grant), $"with {(isQam ? "16qam" : "qpsk")} on {subframes}{inBand}")
            ?? SignalProblem.UnlessOneOf("transportBlocks", grant.TransportBlocks, [1, 2]);
    }

    private static SignalProblem? InControl(NpdcchConfig control) =>
        SignalProblem.UnlessOneOf("dciBits", control.DciBits, [15, 23, 24, 25])
        ?? SignalProblem.UnlessOneOf("repetitions", control.Repetitions, ControlRepetitions)
        ?? (control.Ncce is { } ncce
            ? SignalProblem.UnlessOneOf("ncce", ncce, [0, 1]) ?? SignalProblem.UnlessOneOf("repetitions", control.Repetitions, [1], "with ncce")
            : null);

    private static SignalProblem? InBroadcast(NpbchConfig broadcast) =>
        (broadcast.Anchor ? null : new SignalProblem("anchor", "true, since only an anchor carrier has NPBCH"))
        ?? SignalProblem.UnlessOneOf("repetitions", broadcast.Repetitions, [1], "with NPBCH")
        ?? SignalProblem.UnlessInRange("ttis", broadcast.Ttis, 1, 16);

    private static SignalProblem? InDuration(DownlinkConfig config)
    {
        if (config.DurationMs is not { } durationMs)
        {
            return null;
        }

        int firstMs = new DownlinkLayout().Reset(config with { DurationMs = null }).Subframes[0].OffsetMs;
        return SignalProblem.UnlessInRange("durationMs", durationMs, firstMs + 1, LongestMs, "so that it holds a subframe of the channel");
    }
}
