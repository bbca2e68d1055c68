namespace NbIotConformance.Phy.Downlink;

/// <summary>MasterInformationBlock-NB of TS 36.331 Release 19, packed into bytes with its first bit most significant.</summary>
public static class Mib
{
    public const int Bits = 34, Bytes = 5;

    /// <summary>One MIB is sent for this many frames: a TTI.</summary>
    public const int Frames = 64;

    /// <summary>Its code word is cut into these, each sent in eight frames (TS 36.211 V19.3.0 10.2.4.4).</summary>
    internal const int Parts = 8;

    // The first byte starts with four bits of the frame number, and then two of the hyperframe number.
    private const int TtisPerHyperframe = 16;

    /// <summary>Writes the top bits of a frame number into a MIB.</summary>
    public static void SetFrame(Span<byte> mib, int frame) => mib[0] = (byte)((frame / Frames << 4) | (mib[0] & 0x0F));

    /// <summary>Makes a MIB that of the next TTI.</summary>
    public static void Advance(Span<byte> mib)
    {
        int count = ((mib[0] >> 2 & 3) * TtisPerHyperframe) + (mib[0] >> 4) + 1;
        mib[0] = (byte)((count % TtisPerHyperframe << 4) | (count / TtisPerHyperframe % 4 << 2) | (mib[0] & 3));
    }

    /// <summary>The MIB that describes a carrier at a time. In-band it names different cell identities; what the keys do not give is 0.</summary>
    internal static void Describe(DownlinkConfig carrier, int timeMs, Span<byte> mib)
    {
        int hyperframe = (int)Math.Floor((double)timeMs / CarrierSchedule.HyperframeMs);
        int sib1Index = carrier.Sib1Repetitions switch { 8 => 1, 16 => 2, _ => 0 };
        int mode = carrier.Operation switch { OperationMode.InBand => 1, OperationMode.GuardBand => 2, _ => 3 };
        mib.Clear();
        mib[0] = (byte)((hyperframe & 3) << 2);
        mib[1] = (byte)(sib1Index << 6);
        mib[2] = (byte)((mode << 6) | (carrier.CrsPorts == 4 ? 1 << 5 : 0));
        SetFrame(mib, CarrierSchedule.FrameOf(timeMs));
    }
}
