using NbIotConformance.Simulation.Signals.Channels;
using NbIotConformance.Text.Words;

namespace NbIotConformance.Simulation.Signals;

/// <summary>How the values of signal keys are written.</summary>
public static class SignalNames
{
    public static string Of(UplinkChannel channel) => ChannelModule.Of(channel).Name;

    public static string Of(Duplex duplex) => duplex == Duplex.Fdd ? "fdd" : "tdd";

    public static string Of(NprachFormat format) => format switch
    {
        NprachFormat.Format0 => "0",
        NprachFormat.Format1 => "1",
        NprachFormat.Format2 => "2",
        NprachFormat.Format0A => "0-a",
        _ => "1-a",
    };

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
    public static string Describe(SignalConfig config) =>
        $"{ChannelModule.Of(config).Describe(config)}, {NumberText.Count(config.Repetitions, "repetition")}" + config switch
        {
            NpuschConfig { SegmentMs: { } ms, SegmentGap: SegmentGap.None } => $", segments of {ms} ms",
            NpuschConfig { SegmentMs: { } ms } npusch => $", segments of {ms} ms with the gap {Of(npusch.SegmentGap)}",
            NprachConfig { SegmentRepetitions: { } repetitions } => $", segments of {repetitions}",
            _ => "",
        };
}
