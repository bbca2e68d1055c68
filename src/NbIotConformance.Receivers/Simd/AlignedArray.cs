using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NbIotConformance.Receivers.Simd;

/// <summary>An array that starts on a cache line. Vectors in an ordinary array straddle lines, which halves the rate of loads.</summary>
internal readonly struct AlignedArray<T>
    where T : struct
{
    private const int LineBytes = 64;

    private readonly byte[] bytes;
    private readonly int start;
    private readonly int length;

    public AlignedArray(int length)
    {
        this.length = length;
        bytes = GC.AllocateArray<byte>((length * Unsafe.SizeOf<T>()) + LineBytes, pinned: true);
        start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(bytes, 0) & (LineBytes - 1));
    }

    public AlignedArray(ReadOnlySpan<T> items)
        : this(items.Length) => items.CopyTo(Span);

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref bytes[start]), length);
    }
}
