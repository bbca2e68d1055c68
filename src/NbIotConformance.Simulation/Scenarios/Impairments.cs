using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.ReplyForms;

namespace NbIotConformance.Simulation.Scenarios;

/// <summary>The case key `impairments`: what real radios and busy cells add to the standard's test conditions.</summary>
public sealed record Impairments
{
    private const double HighestDb = 200;

    public static readonly IReadOnlyList<string> Keys =
    [
        "frequencyDriftHzPerS", "clockErrorPpm", "antennaImbalanceDb", "otherUsers", "interferers", PauseUsers.Key,
        "noise", "iqGainDb", "iqPhaseDeg", "dcDb", "clipDb", "adcBits", "gainDb",
    ];

    private string description = "";

    public static Impairments None { get; } = new();

    public double FrequencyDriftHzPerS { get; init; }

    public double ClockErrorPpm { get; init; }

    /// <summary>How much weaker the wanted signal is on every antenna but the first.</summary>
    public double AntennaImbalanceDb { get; init; }

    /// <summary>For each other preamble on the same resource, its level above the wanted one. They are absent with it.</summary>
    public IReadOnlyList<double> OtherUsersDb { get; init; } = [];

    /// <summary>Signals that are there in noise-only trials too.</summary>
    public IReadOnlyList<Interferer> Interferers { get; init; } = [];

    /// <summary>Other devices' preambles on the resources that the burst waits for. They are there in noise-only trials too.</summary>
    public PauseUsers? PauseUsers { get; init; }

    public bool Noise { get; init; } = true;

    public double IqGainDb { get; init; }

    public double IqPhaseDeg { get; init; }

    /// <summary>The power of a DC offset above that of the noise in 180 kHz.</summary>
    public double? DcDb { get; init; }

    /// <summary>The converter's full scale above the RMS of I or Q.</summary>
    public double? ClipDb { get; init; }

    public int? AdcBits { get; init; }

    /// <summary>Scales everything, noise included.</summary>
    public double GainDb { get; init; }

    /// <summary>Of the noise as it leaves the impairments, for each sample.</summary>
    public double NoisePower => Noise ? SnrScale.NoisePower * Decibels.ToPower(GainDb) : 0;

    /// <summary>The impairments that shape a noise-only trial, as text.</summary>
    public string InNoiseOnlyTrials => FormattableString.Invariant(
        $"{Noise} {IqGainDb} {IqPhaseDeg} {DcDb} {ClipDb} {AdcBits} {GainDb} {string.Join(' ', Interferers.Select(other => other.Identity))}")
        + PauseUsers?.Describe();

    public static Impairments Read(Fields keys, SignalSpec signal)
    {
        keys.Only(Keys);
        int? adcBits = keys.Has("adcBits") ? keys.Integer("adcBits", 1, 24) : null;
        var impairments = new Impairments
        {
            FrequencyDriftHzPerS = keys.OptionalNumber("frequencyDriftHzPerS", -10_000, 10_000) ?? 0,
            ClockErrorPpm = keys.OptionalNumber("clockErrorPpm", -200, 200) ?? 0,
            AntennaImbalanceDb = keys.OptionalNumber("antennaImbalanceDb", -HighestDb, HighestDb) ?? 0,
            OtherUsersDb = ReadOtherUsers(keys, signal),
            Interferers = [.. keys.Sections("interferers").Select(Interferer.Read)],
            PauseUsers = keys.Has(PauseUsers.Key) ? PauseUsers.Read(keys, signal) : null,
            Noise = !keys.Has("noise") || keys.Flag("noise"),
            IqGainDb = keys.OptionalNumber("iqGainDb", -20, 20) ?? 0,
            IqPhaseDeg = keys.OptionalNumber("iqPhaseDeg", -45, 45) ?? 0,
            DcDb = keys.OptionalNumber("dcDb", -100, 100),
            ClipDb = adcBits is null ? keys.OptionalNumber("clipDb", -20, 100) : keys.Number("clipDb", -20, 100, 12),
            AdcBits = adcBits,
            GainDb = keys.OptionalNumber("gainDb", -HighestDb, HighestDb) ?? 0,
        };
        if (impairments.Interferers.Count > SignalLimits.OtherSignals)
        {
            throw keys.Invalid("interferers", $"at most {SignalLimits.OtherSignals} of them");
        }

        impairments.description = string.Join(", ", keys.Resolved.Select(entry => entry.Key switch
        {
            "otherUsers" => NumberText.Count(impairments.OtherUsersDb.Count, "other user"),
            "interferers" => NumberText.Count(impairments.Interferers.Count, "interferer"),
            PauseUsers.Key => impairments.PauseUsers!.Describe(),
            _ => $"{entry.Key} {entry.Value!.ToJsonString()}",
        }));
        return impairments;
    }

    public string Describe() => description;

    private static List<double> ReadOtherUsers(Fields keys, SignalSpec signal)
    {
        var levelsDb = new List<double>();
        foreach (var users in keys.Sections("otherUsers"))
        {
            var resource = Replies.FormOf(signal.Config) as DetectionReply
                ?? throw keys.Invalid("otherUsers", "interferers, since only preambles have users on one resource");
            int free = Math.Min(resource.Preambles(signal.Config) - 1, SignalLimits.OtherSignals) - levelsDb.Count;
            int count = users.Only("count", "relativeDb").Integer("count", 1, free, 1);
            levelsDb.AddRange(Enumerable.Repeat(users.Number("relativeDb", -60, 60, 0), count));
            if (count > free)
            {
                throw keys.Invalid("otherUsers", $"fewer users than the resource has preambles, and at most {SignalLimits.OtherSignals}");
            }
        }

        return levelsDb;
    }
}

/// <summary>Another device's burst. It has the case's profile and Doppler, and fading of its own.</summary>
/// <param name="Signal">What it sends.</param>
/// <param name="SnrDb">In its own occupied bandwidth.</param>
/// <param name="DelayUs">After sample 0.</param>
/// <param name="FrequencyOffsetHz">Its own.</param>
/// <param name="Identity">Its resolved keys, as text.</param>
public sealed record Interferer(SignalSpec Signal, double SnrDb, Interval DelayUs, Interval FrequencyOffsetHz, string Identity)
{
    public static Interferer Read(Fields keys)
    {
        var signal = SignalReader.Read(keys.Only("signal", "snrDb", "delayUs", "frequencyOffsetHz").Section("signal"), allowRandom: true);
        double snrDb = keys.Number("snrDb", SignalLimits.LowestSnrDb, SignalLimits.HighestSnrDb);
        var delayUs = keys.Interval("delayUs", -1e8, 1e8);
        var offsetHz = keys.Interval("frequencyOffsetHz", -SignalLimits.HighestOffsetHz, SignalLimits.HighestOffsetHz);
        var identity = keys.Resolved.DeepClone();
        foreach (var key in signal.RandomKeys)
        {
            identity["signal"]![key.Name] = key.StreamName == key.Name ? RandomKey.Random : key.StreamName;
        }

        return new(signal, snrDb, delayUs, offsetHz, identity.ToJsonString());
    }
}
