using System.Buffers.Binary;

namespace NbIotConformance.Captures.Formats.Vita49;

/// <summary>The header word of a VITA 49 packet (ANSI/VITA 49.2 5.1.1), and where the parts that it announces lie.</summary>
internal readonly record struct VrtPacket(uint Header)
{
    public const int WordBytes = 4;
    public const int LongestBytes = ushort.MaxValue * WordBytes;

    private const uint SampleCountTime = 1, RealTime = 2, FreeRunningTime = 3;

    public bool IsSignalData => Type <= 1;

    public bool IsContext => Type == 4;

    /// <summary>Whether its type exists, and its size leaves room for its own fields.</summary>
    public bool IsValid => Type <= 7 && Bytes >= PrologueBytes + TrailerBytes;

    /// <summary>Counts the packets of one type in one stream, modulo 16.</summary>
    public int Count => (int)(Header >> 16) & 0xF;

    public int Bytes => (int)(Header & 0xFFFF) * WordBytes;

    public Range Payload => PrologueBytes..(Bytes - TrailerBytes);

    private uint Type => Header >> 28;

    private bool HasStreamId => Type is not (0 or 2);

    private bool HasClassId => (Header & (1 << 27)) != 0;

    private bool HasSeconds => ((Header >> 22) & 3) != 0;

    private uint FractionKind => (Header >> 20) & 3;

    private int TimeAt => WordBytes * (1 + (HasStreamId ? 1 : 0) + (HasClassId ? 2 : 0));

    private int PrologueBytes => TimeAt + (WordBytes * ((HasSeconds ? 1 : 0) + (FractionKind != 0 ? 2 : 0)));

    private int TrailerBytes => Type <= 3 && (Header & (1 << 26)) != 0 ? WordBytes : 0;

    public static VrtPacket Of(ReadOnlySpan<byte> bytes) => new(BinaryPrimitives.ReadUInt32BigEndian(bytes));

    public uint StreamId(ReadOnlySpan<byte> packet) => HasStreamId ? BinaryPrimitives.ReadUInt32BigEndian(packet[WordBytes..]) : 0;

    public VrtTime Time(ReadOnlySpan<byte> packet)
    {
        uint seconds = HasSeconds ? BinaryPrimitives.ReadUInt32BigEndian(packet[TimeAt..]) : 0;
        ulong fraction = FractionKind != 0 ? BinaryPrimitives.ReadUInt64BigEndian(packet[(PrologueBytes - sizeof(ulong))..]) : 0;
        return FractionKind switch
        {
            RealTime => new(Picoseconds: (seconds * (Int128)1_000_000_000_000) + fraction),
            FreeRunningTime => new(Ticks: fraction),
            SampleCountTime when !HasSeconds => new(Ticks: fraction),
            _ => default,
        };
    }
}

/// <summary>A packet's timestamp: a real time, or the count of a clock that need not be the sample clock.</summary>
internal readonly record struct VrtTime(Int128? Picoseconds = null, Int128? Ticks = null)
{
    public Int128? Value => Picoseconds ?? Ticks;
}
