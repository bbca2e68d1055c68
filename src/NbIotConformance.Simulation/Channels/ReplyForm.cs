using System.Text.Json.Nodes;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Simulation.Channels;

/// <summary>Which part of a <see cref="ReceiverReply"/> answers a channel.</summary>
public enum ReplyShape
{
    Detections,
    Blocks,
    HarqAck,
}

/// <summary>What the truth of a burst is, and what a reply to it means. Channels that are answered alike share one.</summary>
/// <param name="shape">For the readers of replies.</param>
/// <param name="key">The member of a reply that holds the answer.</param>
/// <param name="truthKey">The signal key that gives the truth of a recorded burst, and what to put there.</param>
public abstract class ReplyForm(ReplyShape shape, string key, (string Key, string Allowed) truthKey)
{
    public ReplyShape Shape => shape;

    public string Key => key;

    public (string Key, string Allowed) TruthKey => truthKey;

    /// <summary>Whether a right answer proves itself.</summary>
    public bool HasCrc => shape == ReplyShape.Blocks;

    /// <summary>Whether a case may test it on noise alone, which a receiver must then not be able to tell from a burst.</summary>
    public virtual bool HasNoiseOnlyTrials => !HasCrc;

    /// <summary>Takes what the user fixed and draws the rest.</summary>
    public abstract void DrawTruth(SignalSpec signal, RandomStream random, Truth truth);

    public abstract SignalSpec WithTruth(SignalConfig config, Truth truth);

    /// <summary>Whether the receiver claims to have received a burst.</summary>
    public abstract bool IsDetected(SignalConfig config, ReceiverReply reply);

    /// <summary>Whether a detection is the truth and nothing more.</summary>
    public abstract bool IsTruth(SignalConfig config, Truth truth, ReceiverReply reply);

    public abstract string Describe(SignalConfig config, ReceiverReply reply);

    /// <summary>The value of <see cref="Key"/>.</summary>
    public abstract JsonNode Write(ReceiverReply reply);

    /// <summary>
    /// Fills in the answer that stands for a missing one, and scores as an error. <paramref name="truth"/> is null if nothing was sent.
    /// </summary>
    public abstract void FillWrong(SignalConfig config, Truth? truth, ReceiverReply reply);
}
