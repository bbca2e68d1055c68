namespace NbIotConformance;

/// <summary>What a receiver knows about a burst before it arrives. Immutable, and compared by value.</summary>
public abstract record SignalConfig
{
    private protected SignalConfig()
    {
    }

    /// <summary>The uplink channel. For any other signal it is none of the enum's members.</summary>
    public abstract UplinkChannel Channel { get; }

    /// <summary>The channel, of either link.</summary>
    public virtual PhysicalChannel PhysicalChannel => PhysicalChannel.Of(Channel);

    /// <summary>The narrowband cell identity, 0 to 503.</summary>
    public int CellId { get; init; }

    /// <summary>The number of repetitions: 1, 2, 4, ... 128, and in the downlink up to 2048.</summary>
    public int Repetitions { get; init; } = 1;
}

/// <summary>The NB-IoT uplink channels (TS 36.211 10.1.1.1).</summary>
public enum UplinkChannel
{
    /// <summary>Random access: <see cref="NprachConfig"/>.</summary>
    Nprach,

    /// <summary>NPUSCH format 1, which carries data: <see cref="Npusch1Config"/>.</summary>
    Npusch1,

    /// <summary>NPUSCH format 2, which carries a HARQ acknowledgement: <see cref="Npusch2Config"/>.</summary>
    Npusch2,
}
