using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Recordings;
using NbIotConformance.Phy;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Timing;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Signals;
using NbIotConformance.Simulation.Signals.Channels;
using NbIotConformance.Text.Files;
using NbIotConformance.Text.Keys;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Cases.Conditions;

/// <summary>Reads the keys that every kind with a transmitter, a channel and a receiver has.</summary>
public static class ScenarioReader
{
    public static IReadOnlyList<string> Keys { get; } =
        ["antennas", "signal", "propagation", "impairments", "snrDb", "level", Blocker.Key, CaseCapture.Key];

    /// <param name="keys">The case.</param>
    /// <param name="context">Where it comes from.</param>
    /// <param name="channel">The channel that the kind tests.</param>
    /// <param name="needsSnr">False if the case has noise-only trials alone.</param>
    public static Scenario Read(Fields keys, CaseContext context, UplinkChannel channel, bool needsSnr = true)
    {
        var signalKeys = keys.Section("signal");
        var signal = SignalReader.Read(signalKeys, allowRandom: !keys.Has(CaseCapture.Key));
        if (signal.Config.Channel != channel)
        {
            throw signalKeys.Invalid("channel", $"{SignalNames.Of(channel)} with this kind of case");
        }

        if (signal.PayloadSha256 is not null && signal.Payload is null && !keys.Has(CaseCapture.Key))
        {
            throw signalKeys.Invalid("payloadSha256", "payload, or leave it out: a hash cannot be transmitted, and serves only with a capture");
        }

        var capture = keys.Has(CaseCapture.Key) && context.OpensFiles ? ReadCapture(keys, context, signalKeys, signal) : null;
        int antennas = keys.Integer("antennas", 1, InputLimits.Antennas, capture?.Antennas ?? 2);
        if (capture is { Antennas: > 1 } && antennas != capture.Antennas)
        {
            throw keys.Invalid("antennas", $"{capture.Antennas}, which is what the capture holds; only a capture of one antenna can feed several");
        }

        var readings = new List<Reading> { Readings.Snr };
        var propagationKeys = keys.Section("propagation");
        if (keys.Has(CaseCapture.Key) && propagationKeys.Has(DriftReader.Key))
        {
            throw propagationKeys.Invalid(DriftReader.Key, "it without a capture, which keeps the drift that it was recorded with");
        }

        var propagation = ReadPropagation(propagationKeys, signal.Config, readings);
        readings.AddRange(SatelliteReadings.Of(signal.Config, propagation));
        var impairments = keys.Has("impairments") ? Impairments.Read(keys.Section("impairments"), signal) : Impairments.None;
        double? snrDb = keys.Has("level") ? SignalLevel.ReadSnrDb(keys, context, Transmitter.OccupiedHz(signal.Config), readings)
            : needsSnr ? keys.Number("snrDb", InputLimits.LowestSnrDb, InputLimits.HighestSnrDb)
            : keys.OptionalNumber("snrDb", InputLimits.LowestSnrDb, InputLimits.HighestSnrDb);
        var blocker = keys.Has(Blocker.Key) ? BlockerReader.Read(keys, snrDb, Transmitter.OccupiedHz(signal.Config), readings) : null;
        var recording = capture?.AtPlace(() => new RecordedBurst(capture));
        if (needsSnr && snrDb > recording?.HighestSnrDb)
        {
            throw keys.Invalid(
                keys.Has("snrDb") ? "snrDb" : "level",
                $"an SNR of at most {Numbers.Show(recording.HighestSnrDb)} dB, or a cleaner recording",
                FormattableString.Invariant($" The recording cannot support that: its own SNR is {recording.OwnSnrDb:F1} dB."));
        }

        return new Scenario(recording?.Signal ?? signal, antennas, propagation, impairments)
        {
            SnrDb = needsSnr ? snrDb : null,
            NoiseFigureDb = (double?)keys.Resolved["level"]?["noiseFigureDb"],
            Readings = readings,
            Recording = recording,
            Blocker = blocker,
        };
    }

    private static CaseCapture ReadCapture(Fields keys, CaseContext context, Fields signalKeys, SignalSpec signal)
    {
        CaseCapture.RequireTruth(signalKeys, signal);
        return CaseCapture.Read(keys, context, signal);
    }

    private static PropagationSpec ReadPropagation(Fields keys, SignalConfig config, List<Reading> readings)
    {
        keys.Only("profile", "dopplerHz", "frequencyOffsetHz", "delayUs", "antennaCorrelation", "phaseNoiseHz", DriftReader.Key);
        var profile = keys.Choice("profile", DelayProfile.All, known => known.Name, "awgn");
        double dopplerHz = keys.Number("dopplerHz", 0, 1000, profile.Fades ? null : 0);
        double correlation = keys.OptionalNumber("antennaCorrelation", 0, 1) ?? 0;
        if (!profile.Fades && (dopplerHz != 0 || correlation != 0))
        {
            throw keys.Invalid(dopplerHz != 0 ? "dopplerHz" : "antennaCorrelation", "0 with awgn, which does not fade, or name a fading profile");
        }

        var offsetHz = keys.Interval("frequencyOffsetHz", -InputLimits.HighestOffsetHz, InputLimits.HighestOffsetHz);
        var usualDelayUs = config is NprachConfig nprach ? new Interval(0, LongestDelayUs(PreambleFormat.Of(nprach))) : default;
        double latestUs = Math.Floor((ChannelModule.Of(config).TailTs(config) / BasicTime.TsPerUs) - ReceiveWindow.EchoRoomUs);
        var delayUs = keys.Interval("delayUs", -latestUs, latestUs, usualDelayUs);
        if (config is NprachConfig && delayUs == usualDelayUs)
        {
            readings.Add(Readings.NprachDelay);
        }

        if (config is NprachConfig && profile == DelayProfile.Etu)
        {
            readings.Add(Readings.StrongestTap);
        }

        return new PropagationSpec(profile, dopplerHz, offsetHz, delayUs)
        {
            AntennaCorrelation = correlation,
            PhaseNoiseHz = keys.OptionalNumber("phaseNoiseHz", 0, 10_000) ?? 0,
            Drift = keys.Has(DriftReader.Key) ? DriftReader.Read(keys, config, latestUs - delayUs.Highest) : default,
        };
    }

    // Delays that differ by one symbol look alike, so the range stays clear of that wrap. It is rounded down to a nanosecond.
    private static double LongestDelayUs(PreambleFormat format) =>
        Math.Floor(1000 * Math.Min(format.PrefixUs, format.SymbolUs - (2 * NprachChannel.TimingToleranceUs))) / 1000;
}
