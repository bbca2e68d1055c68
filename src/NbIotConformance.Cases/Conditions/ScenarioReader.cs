using NbIotConformance.Cases.Plans;
using NbIotConformance.Cases.Recordings;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Timing;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Scenarios;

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
    public static Scenario Read(Fields keys, CaseContext context, PhysicalChannel channel, bool needsSnr = true)
    {
        var signalKeys = keys.Section("signal");
        var signal = ReadSignal(keys, signalKeys);
        if (signal.Config.PhysicalChannel != channel)
        {
            throw signalKeys.Invalid("channel", $"{channel} with this kind of case");
        }

        var capture = keys.Has(CaseCapture.Key) && context.OpensFiles
            ? CaseCapture.Read(keys, context, CaseCapture.RequireTruth(signalKeys, signal))
            : null;
        int antennas = keys.Integer("antennas", 1, SignalLimits.Antennas, capture?.Antennas ?? (ChannelModule.Of(signal.Config).IsDownlink ? 1 : 2));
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

        var propagation = ReadPropagation(propagationKeys, signal.Config);
        readings.AddRange(SatelliteReadings.Of(signal.Config, propagation));
        var impairments = keys.Has("impairments") ? Impairments.Read(keys.Section("impairments"), signal) : Impairments.None;
        double? snrDb = keys.Has("level") ? SignalLevel.ReadSnrDb(keys, context, Transmitter.OccupiedHz(signal.Config), readings)
            : needsSnr ? keys.Number("snrDb", SignalLimits.LowestSnrDb, SignalLimits.HighestSnrDb)
            : keys.OptionalNumber("snrDb", SignalLimits.LowestSnrDb, SignalLimits.HighestSnrDb);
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

    internal static SignalSpec ReadSignal(Fields caseKeys, Fields signalKeys)
    {
        var signal = SignalReader.Read(signalKeys, allowRandom: !caseKeys.Has(CaseCapture.Key));
        return signal is { PayloadSha256: not null, Payload: null } && !caseKeys.Has(CaseCapture.Key)
            ? throw signalKeys.Invalid("payloadSha256", "payload, or leave it out: a hash cannot be transmitted, and serves only with a capture")
            : signal;
    }

    private static PropagationSpec ReadPropagation(Fields keys, SignalConfig config)
    {
        keys.Only("profile", "dopplerHz", "frequencyOffsetHz", "delayUs", "antennaCorrelation", "phaseNoiseHz", DriftReader.Key);
        var profile = keys.Choice("profile", DelayProfile.All, known => known.Name, "awgn");
        double dopplerHz = keys.Number("dopplerHz", 0, 1000, profile.Fades ? null : 0);
        double correlation = keys.OptionalNumber("antennaCorrelation", 0, 1) ?? 0;
        if (!profile.Fades && (dopplerHz != 0 || correlation != 0))
        {
            throw keys.Invalid(dopplerHz != 0 ? "dopplerHz" : "antennaCorrelation", "0 with awgn, which does not fade, or name a fading profile");
        }

        var offsetHz = keys.Interval("frequencyOffsetHz", -SignalLimits.HighestOffsetHz, SignalLimits.HighestOffsetHz);
        double latestUs = Math.Floor((ChannelModule.Of(config).TailTs(config) / BasicTime.TsPerUs) - ReceiveWindow.EchoRoomUs);
        var delayUs = keys.Interval("delayUs", -latestUs, latestUs, ChannelModule.Of(config).UsualDelayUs(config));
        return new PropagationSpec(profile, dopplerHz, offsetHz, delayUs)
        {
            AntennaCorrelation = correlation,
            PhaseNoiseHz = keys.OptionalNumber("phaseNoiseHz", 0, 10_000) ?? 0,
            Drift = keys.Has(DriftReader.Key) ? DriftReader.Read(keys, config, latestUs - delayUs.Highest) : default,
        };
    }
}
