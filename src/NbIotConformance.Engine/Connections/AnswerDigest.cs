namespace NbIotConformance.Engine.Connections;

/// <summary>A hash of the replies in one trial (FNV-1a). It leaves out what rounding on another processor could change.</summary>
public sealed class AnswerDigest
{
    private const uint Start = 0x811C9DC5, Prime = 0x01000193;
    private const double ToaStepUs = 0.25;

    private uint? hash;

    /// <summary>Null if the receiver was not asked.</summary>
    public long? Value => hash;

    public void Clear() => hash = null;

    public void Add(ReceiverReply reply)
    {
        Add((long)reply.HarqAck);
        foreach (var detection in reply.Detections)
        {
            Add(detection.Preamble);
            Add((long)Math.Round(detection.ToaUs / ToaStepUs));
        }

        for (int block = 0; block < reply.BlockCount; block++)
        {
            Add(reply.CrcOk(block) ? 1 : 0);
            foreach (byte bits in reply.CrcOk(block) ? reply.Payload(block) : [])
            {
                Add(bits);
            }
        }
    }

    private void Add(long value) => hash = ((hash ?? Start) ^ (uint)value) * Prime;
}
