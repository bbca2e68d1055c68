using NbIotConformance.Phy.Nprach;

namespace NbIotConformance.Phy.Timing;

/// <summary>
/// How far a request runs past the burst's nominal end. It follows from the configuration alone,
/// so that a request's length says nothing of the delay, the profile, or whether a burst is there.
/// </summary>
public static class ReceiveWindow
{
    /// <summary>More than the last tap of any delay profile.</summary>
    public const double EchoRoomUs = 8;

    /// <summary>One symbol, or two where the prefix alone fills one.</summary>
    public static int TailTs(PreambleFormat format) => format.PrefixTs < format.SymbolTs ? format.SymbolTs : 2 * format.SymbolTs;

    public static int TailTs(NpuschConfig config) => BasicTime.TsPerSecond / config.SpacingHz;
}
