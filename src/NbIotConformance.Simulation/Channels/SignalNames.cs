namespace NbIotConformance.Simulation.Channels;

/// <summary>How the values of signal keys are written.</summary>
public static class SignalNames
{
    public static string Of(Duplex duplex) => duplex == Duplex.Fdd ? "fdd" : "tdd";

    public static string Of(Modulation modulation) => modulation switch
    {
        Modulation.Bpsk => "bpsk",
        Modulation.Qpsk => "qpsk",
        _ => "16qam",
    };

    public static string Of(SegmentGap gap) => gap switch
    {
        SegmentGap.None => "none",
        SegmentGap.Symbol => "symbol",
        SegmentGap.Slot => "slot",
        _ => "two-slots",
    };

    public static string Of(HarqAck harqAck) => harqAck switch
    {
        HarqAck.Ack => "ack",
        HarqAck.Nack => "nack",
        _ => "dtx",
    };

    /// <summary>A configuration in a few words, for people.</summary>
    public static string Describe(SignalConfig config) => ChannelModule.Of(config).Describe(config);
}
