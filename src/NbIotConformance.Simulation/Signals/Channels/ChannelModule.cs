using System.Text.Json.Nodes;
using NbIotConformance.Phy;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Simulation.Signals.Channels;

/// <summary>All that differs between the uplink channels: their keys, their waveform and truth, and what a reply to them means.</summary>
public abstract class ChannelModule
{
    private static readonly ChannelModule[] Modules = [new NprachChannel(), new Npusch1Channel(), new Npusch2Channel()];

    public static IReadOnlyList<ChannelModule> All => Modules;

    public abstract UplinkChannel Channel { get; }

    /// <summary>The value of the key `channel`.</summary>
    public abstract string Name { get; }

    /// <summary>What the standard calls it.</summary>
    public abstract string Title { get; }

    public abstract IReadOnlyList<string> Keys { get; }

    /// <summary>In the order in which they are drawn.</summary>
    public virtual IReadOnlyList<RandomKey> RandomKeys { get; } = [new("cellId", (config, random) => config with { CellId = random.Next(504) })];

    /// <summary>The key that gives the truth of a recorded burst, and what to put there.</summary>
    public abstract (string Key, string Allowed) TruthKey { get; }

    public abstract ReplyShape Shape { get; }

    /// <summary>The member of a reply that answers this channel.</summary>
    public abstract string ReplyKey { get; }

    /// <summary>Whether a right answer proves itself, as a good CRC does.</summary>
    public virtual bool HasCrc => false;

    public static ChannelModule Of(SignalConfig config) => Of(config.Channel);

    public static ChannelModule Of(UplinkChannel channel)
    {
        foreach (var module in Modules)
        {
            if (module.Channel == channel)
            {
                return module;
            }
        }

        throw new ArgumentOutOfRangeException(nameof(channel));
    }

    public abstract SignalSpec Read(SignalKeys keys);

    /// <summary>Null if the standard allows the configuration.</summary>
    public abstract SignalProblem? Check(SignalConfig config);

    /// <summary>The keys that the standard's tests leave to a station, where this configuration has a value that it could choose.</summary>
    /// <param name="config">The station's choice.</param>
    /// <param name="isPlaceFixed">Whether the row says where in the carrier the burst lies.</param>
    public virtual IEnumerable<string> FreeKeys(SignalConfig config, bool isPlaceFixed) => [];

    /// <summary>Adds the keys of its own that a receiver is told.</summary>
    public abstract void Write(SignalConfig config, JsonObject json);

    /// <summary>The waveform in a few words, for people.</summary>
    public abstract string Describe(SignalConfig config);

    public abstract long DurationTs(SignalConfig config);

    /// <summary>How far a request runs past the burst's nominal end.</summary>
    public abstract int TailTs(SignalConfig config);

    /// <summary>The bandwidth in which the SNR is defined.</summary>
    public abstract int OccupiedHz(SignalConfig config);

    /// <summary>The part of the carrier in which the burst may lie, from the carrier's lower edge.</summary>
    public abstract (int StartHz, int WidthHz) Band(SignalConfig config);

    /// <summary>Takes what the user fixed and draws the rest.</summary>
    public abstract void DrawTruth(SignalSpec signal, RandomStream random, Truth truth);

    public abstract SignalSpec WithTruth(SignalConfig config, Truth truth);

    public abstract void Transmit(SignalConfig config, Truth truth, Transmitter transmitter, Burst burst);

    /// <summary>Whether the receiver claims to have received something.</summary>
    public abstract bool IsSomething(SignalConfig config, ReceiverReply reply);

    /// <summary>Whether a reply that is something is the truth and nothing more.</summary>
    public abstract bool IsTruth(SignalConfig config, Truth truth, ReceiverReply reply);

    public abstract string DescribeReply(SignalConfig config, ReceiverReply reply);

    /// <summary>The value of <see cref="ReplyKey"/>.</summary>
    public abstract JsonNode WriteReply(ReceiverReply reply);

    /// <summary>Fills in the answer that scores worst. <paramref name="truth"/> is null if nothing was sent.</summary>
    public abstract void AnswerWorst(SignalConfig config, Truth? truth, ReceiverReply reply);
}
