namespace NbIotConformance;

/// <summary>The results that a receiver has ready after a block. The harness reuses it, so answering allocates nothing. Not thread-safe.</summary>
public sealed class StreamResults
{
    private readonly List<long> grants = [];
    private readonly List<ReceiverReply> replies = [];

    /// <summary>The number of results.</summary>
    public int Count => grants.Count;

    /// <summary>Adds the result of a grant, and returns its reply to fill in. Left empty, the reply means that nothing was received.</summary>
    public ReceiverReply Add(long grant)
    {
        if (replies.Count == grants.Count)
        {
            replies.Add(new ReceiverReply());
        }

        var reply = replies[grants.Count];
        reply.Clear();
        grants.Add(grant);
        return reply;
    }

    /// <summary>A result with the number of its grant, counted from 0.</summary>
    public (long Grant, ReceiverReply Reply) At(int index) => (grants[index], replies[index]);

    /// <summary>Empties the list.</summary>
    public void Clear() => grants.Clear();
}
