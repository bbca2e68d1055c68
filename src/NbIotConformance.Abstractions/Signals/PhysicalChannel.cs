namespace NbIotConformance;

/// <summary>A physical channel of either link. Unlike <see cref="UplinkChannel"/>, the set may grow in any release.</summary>
/// <param name="Name">As case files and the receiver protocol write it.</param>
public sealed record PhysicalChannel(string Name)
{
    /// <inheritdoc cref="UplinkChannel.Nprach"/>
    public static PhysicalChannel Nprach { get; } = new("nprach");

    /// <inheritdoc cref="UplinkChannel.Npusch1"/>
    public static PhysicalChannel Npusch1 { get; } = new("npusch1");

    /// <inheritdoc cref="UplinkChannel.Npusch2"/>
    public static PhysicalChannel Npusch2 { get; } = new("npusch2");

    /// <summary>Downlink data: <see cref="NpdschConfig"/>.</summary>
    public static PhysicalChannel Npdsch { get; } = new("npdsch");

    /// <summary>Downlink control: <see cref="NpdcchConfig"/>.</summary>
    public static PhysicalChannel Npdcch { get; } = new("npdcch");

    /// <summary>The broadcast channel: <see cref="NpbchConfig"/>.</summary>
    public static PhysicalChannel Npbch { get; } = new("npbch");

    /// <summary>The same channel in this type.</summary>
    public static PhysicalChannel Of(UplinkChannel channel) => channel switch
    {
        UplinkChannel.Nprach => Nprach,
        UplinkChannel.Npusch1 => Npusch1,
        UplinkChannel.Npusch2 => Npusch2,
        _ => throw new ArgumentOutOfRangeException(nameof(channel)),
    };

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
