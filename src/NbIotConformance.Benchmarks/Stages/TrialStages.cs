using BenchmarkDotNet.Attributes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Receivers;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Benchmarks.Stages;

/// <summary>The stages of one transmission at 240 kHz, for a short and a long row of each main channel.</summary>
public class TrialStages
{
    private const int RateHz = SampleRates.LowestHz;

    private readonly RandomStream random = new(1);
    private readonly Device device = new();
    private readonly Synthesizer synthesizer = new();
    private readonly IReceiver receiver = BuiltInReceivers.Create();
    private readonly ReceiverReply reply = new();
    private Scenario scenario = null!;
    private Burst burst = null!;
    private Iq[] scratch = [];
    private Iq[] noiseOnly = [];
    private Iq[] withSignal = [];

    [Params("fdd-f0-r8-epa1", "fdd-f2-r32-epa1", "a16-5-r2-etu1", "a16-1-r64-etu1")]
    public string Row { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        scenario = new CaseSelection(Product.Catalog, [$"36.104/*/{Row}"]).Cases.Single().Plan.Scenario!;
        device.Config = scenario.Signal.Config;
        DrawFading();
        Transmit();
        scratch = new Iq[scenario.Antennas * BasicTime.SamplesBefore(scenario.WindowTs, RateHz)];
        Noise();
        noiseOnly = [.. scratch];
        withSignal = [.. scratch];
        synthesizer.Add(burst, device.ArrivalAt(0, RateHz), RateHz, withSignal);
    }

    [Benchmark]
    public void DrawFading() =>
        device.Draw(scenario.Signal, scenario, scenario.SnrDb!.Value, scenario.Propagation.DelayUs, scenario.Propagation.FrequencyOffsetHz, random);

    [Benchmark]
    public void Transmit() => burst = device.Transmitter.Build(device.Config, device.Truth);

    [Benchmark]
    public void Synthesize() => synthesizer.Add(burst, device.ArrivalAt(0, RateHz), RateHz, scratch);

    [Benchmark]
    public void Noise() => GaussianNoise.Fill(scratch, SnrScale.NoisePower, random);

    [Benchmark]
    public void ReceiveNoise() => Receive(noiseOnly);

    [Benchmark]
    public void ReceiveSignal() => Receive(withSignal);

    private void Receive(Iq[] samples)
    {
        reply.Clear();
        receiver.Receive(new ReceiverRequest(device.Config, RateHz, scenario.Antennas, samples), reply);
    }
}
