using NbIotConformance.Phy.Propagation;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Library;

/// <summary>The bursts of TS 36.211, noiseless and of power 1 while they are on. Each is as long as a receiver's request for it.</summary>
public static class Waveforms
{
    /// <summary>An NPRACH preamble, counted from 0 within its resource.</summary>
    /// <exception cref="InputException">The standard does not allow the configuration, or an argument is out of range.</exception>
    public static Iq[] Preamble(NprachConfig resource, int preamble, int sampleRateHz) => Make(new(resource) { Preamble = preamble }, sampleRateHz);

    /// <summary>NPUSCH format 1. Two transport blocks lie end to end in <paramref name="payload"/>.</summary>
    /// <inheritdoc cref="Preamble" path="/exception"/>
    public static Iq[] Data(Npusch1Config grant, ReadOnlySpan<byte> payload, int sampleRateHz) =>
        Make(new(grant) { Payload = payload.ToArray() }, sampleRateHz);

    /// <summary>NPUSCH format 2 with an ACK or a NACK.</summary>
    /// <inheritdoc cref="Preamble" path="/exception"/>
    public static Iq[] Feedback(Npusch2Config resource, HarqAck sent, int sampleRateHz) => Make(new(resource) { HarqAck = sent }, sampleRateHz);

    /// <summary>
    /// NPDSCH, NPDCCH or NPBCH on its whole carrier, as each antenna port sends it. A full subframe has power 1 over the ports together.
    /// </summary>
    /// <param name="signal">The channel and its carrier.</param>
    /// <param name="payload">The transport blocks end to end, or the DCI or the first MIB, padded with zeros on the right.</param>
    /// <param name="sampleRateHz">One of <see cref="SampleRates.All"/>.</param>
    /// <inheritdoc cref="Preamble" path="/exception"/>
    public static IReadOnlyList<Iq[]> Downlink(DownlinkConfig signal, ReadOnlySpan<byte> payload, int sampleRateHz) =>
        MakePorts(new(signal) { Payload = payload.ToArray() }, sampleRateHz);

    private static Iq[] Make(SignalSpec signal, int sampleRateHz) => MakePorts(signal, sampleRateHz)[0];

    private static Iq[][] MakePorts(SignalSpec signal, int sampleRateHz)
    {
        Arguments.CheckSignal(signal.Config, sampleRateHz);
        SignalReader.Read(Arguments.AsKeys(nameof(Waveforms), SignalJson.ToJson(signal)));
        long windowTs = Transmitter.WindowTs(signal.Config);
        Arguments.CheckSize(windowTs / BasicTime.TsPerSample(sampleRateHz));
        var burst = new Transmitter { CarrierExtent = (0, windowTs) }.Build(signal);
        return [.. Enumerable.Range(0, burst.Ports).Select(port => Synthesizer.Render(burst, sampleRateHz, port, windowTs))];
    }
}
