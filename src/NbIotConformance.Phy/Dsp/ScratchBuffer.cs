namespace NbIotConformance.Phy.Dsp;

/// <summary>Working storage that only grows, so that a steady trial allocates nothing. Keep it in a field that is not readonly.</summary>
public struct ScratchBuffer<T>
    where T : struct
{
    private T[]? items;

    /// <summary>Storage of this length. Its contents last until a longer one is asked for.</summary>
    public Span<T> Take(int length)
    {
        if (items is null || items.Length < length)
        {
            items = new T[length];
        }

        return items.AsSpan(0, length);
    }

    public Span<T> TakeCleared(int length)
    {
        var span = Take(length);
        span.Clear();
        return span;
    }
}
