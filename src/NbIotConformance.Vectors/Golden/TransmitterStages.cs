using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Signals;

namespace NbIotConformance.Vectors.Golden;

/// <summary>Runs the transmitter that trials use, and keeps what each stage gives, in the order of the chain.</summary>
internal static class TransmitterStages
{
    /// <param name="signal">With its whole truth.</param>
    /// <param name="sampleRateHz">The rate of the last stage.</param>
    public static IReadOnlyList<Stage> Of(SignalSpec signal, int sampleRateHz)
    {
        var burst = new Burst();
        var stages = signal.Config is NprachConfig nprach ? Nprach(nprach, signal.Preamble!.Value, burst) : Npusch(signal, burst);
        return [.. stages, new Stage("samples", "sample", Synthesizer.Render(burst, sampleRateHz), IsComplex: true)];
    }

    private static List<Stage> Nprach(NprachConfig config, int preamble, Burst burst)
    {
        var layout = new NprachLayout(config);
        layout.Transmit(preamble, burst);
        var subcarriers = Enumerable.Range(0, layout.Groups).Select(group => new Iq(config.SubcarrierOffset + layout.Subcarrier(preamble, group), 0));
        return [new Stage("subcarriers", "symbol group", [.. subcarriers], IsComplex: false)];
    }

    private static List<Stage> Npusch(SignalSpec signal, Burst burst)
    {
        var transmitter = new NpuschTransmitter();
        var layout = new NpuschLayout((NpuschConfig)signal.Config);
        var runs = Enumerable.Range(0, layout.Runs);
        var stages = new List<Stage>();
        if (signal.Config is Npusch1Config grant)
        {
            transmitter.Transmit(grant, signal.Payload, burst);
            var blocks = Enumerable.Range(0, grant.TransportBlocks).Select(transmitter.Coding);
            var codeWords = runs.Select(run => (Coding: transmitter.Coding(layout.TransportBlockOf(run)), Rv: layout.RvOf(run)));
            stages.Add(Stage.OfBits("crc", blocks.SelectMany(block => block.WithCrc.ToArray())));
            stages.Add(Stage.OfBits("coded", blocks.SelectMany(block => block.Coded.ToArray())));
            stages.Add(Stage.OfBits("rate-matched", codeWords.SelectMany(word => word.Coding.RateMatched(word.Rv).ToArray())));
            stages.Add(Stage.OfBits("interleaved", codeWords.SelectMany(word => word.Coding.Interleaved(word.Rv).ToArray())));
        }
        else
        {
            transmitter.Transmit((Npusch2Config)signal.Config, signal.HarqAck == HarqAck.Ack, burst);
        }

        stages.Add(Stage.OfBits("scrambled", runs.SelectMany(run => transmitter.Scrambled(run).ToArray())));
        stages.Add(new Stage("grid", "resource element", transmitter.Grid.ToArray(), IsComplex: true));
        return stages;
    }
}
