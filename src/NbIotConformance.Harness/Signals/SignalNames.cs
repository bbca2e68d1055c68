using NbIotConformance.Reports;

namespace NbIotConformance.Harness.Signals;

/// <summary>How the values of signal keys are written.</summary>
internal static class SignalNames
{
    public static string Of(UplinkChannel channel) => channel switch
    {
        UplinkChannel.Nprach => "nprach",
        UplinkChannel.Npusch1 => "npusch1",
        _ => "npusch2",
    };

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

    public static string Of(HarqAck harqAck) => harqAck switch
    {
        HarqAck.Ack => "ack",
        HarqAck.Nack => "nack",
        _ => "dtx",
    };

    /// <summary>A configuration in a few words, for people.</summary>
    public static string Describe(SignalConfig config) =>
        FormattableString.Invariant($"{Waveform(config)}, {NumberText.Count(config.Repetitions, "repetition")}");

    private static string Bits(Npusch1Config grant) => $"{(grant.TransportBlocks > 1 ? "2 x " : "")}{grant.TbsBits} bits";

    private static FormattableString Waveform(SignalConfig config) => config switch
    {
        NprachConfig nprach => $"NPRACH {Of(nprach.Duplex).ToUpperInvariant()} format {Of(nprach.Format)}",
        Npusch1Config grant => (FormattableString)
            $"NPUSCH format 1, {grant.Tones} x {grant.SpacingHz / 1e3} kHz, {Of(grant.Modulation).ToUpperInvariant()}, {Bits(grant)}",
        _ => $"NPUSCH format 2, {((NpuschConfig)config).SpacingHz / 1e3} kHz",
    };
}
