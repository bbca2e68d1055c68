namespace NbIotConformance.Simulation.Signals.Channels;

/// <summary>Which part of a <see cref="ReceiverReply"/> answers a channel.</summary>
public enum ReplyShape
{
    Detections,
    Blocks,
    HarqAck,
}
