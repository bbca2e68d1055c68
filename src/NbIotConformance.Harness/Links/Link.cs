using NbIotConformance.Harness.Signals;
using NbIotConformance.Harness.Trials;
using NbIotConformance.Phy;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Harness.Links;

/// <summary>One thread's path from transmitter or capture, through propagation, noise and impairments, to the receiver.</summary>
internal sealed class Link
{
    private const double CarrierHz = 180_000;

    private readonly Synthesizer synthesizer = new();
    private readonly RequestPacer pacer = new();
    private readonly Device wanted = new();
    private readonly List<Device> others = [];
    private ScratchBuffer<Iq> received;
    private ScratchBuffer<Iq> oscillator;
    private Scenario scenario = null!;
    private Trial trial = null!;
    private int otherUsers;
    private (double AtS, double Turns) phaseNoise;
    private double blockStartS;

    /// <summary>What the receiver is told in this trial.</summary>
    public SignalConfig Config => wanted.Config;

    public Truth Truth => wanted.Truth;

    /// <summary>How the wanted burst last arrived: fading, level, delay and frequency offset.</summary>
    public Arrival Arrival { get; private set; }

    /// <summary>False in a noise-only trial.</summary>
    public bool HasSignal { get; private set; }

    /// <summary>The turn at which the current block was first sent.</summary>
    public int BlockTurn { get; private set; }

    /// <summary>The arrival that a detector should report: that of the strongest tap, in the middle of the burst.</summary>
    public double TrueToaUs => Arrival.DelayUs + scenario.Propagation.Profile.StrongestTapUs + DriftToMiddleUs();

    private RandomStream Random => trial.Random;

    /// <summary>Starts a trial: draws its truth, fading, delay and carrier, which then run on through all its transmissions.</summary>
    public static Link Begin(Trial trial, Scenario scenario, bool withSignal = true)
    {
        var link = trial.Workspace<Link>();
        (link.trial, link.scenario, link.HasSignal, link.phaseNoise) = (trial, scenario, withSignal, default);
        (link.BlockTurn, link.blockStartS) = (0, 0);
        link.DrawDevices();
        return link;
    }

    /// <summary>Starts a new block on the same channel. Its payload and noise depend on its turn, not on how the earlier blocks fared.</summary>
    public void BeginBlock(int turn, double startS)
    {
        trial.Branch(turn);
        Truth.Draw(scenario.Signal, Random);
        (BlockTurn, blockStartS, phaseNoise) = (turn, startS, default);
    }

    /// <summary>Whether another user of the NPRACH resource, or an interferer on it, sends this preamble in this trial.</summary>
    public bool IsSentByAnother(int preamble) => IsSentByAnother(preamble, otherUsers + scenario.Impairments.Interferers.Count);

    /// <summary>Sends the trial's first transmission.</summary>
    public ReceiverReply Send() => Send(Config, startS: 0, newData: true);

    /// <summary>Sends a transmission whose nominal start lies <paramref name="startS"/> after that of the first.</summary>
    public ReceiverReply Send(SignalConfig config, double startS, bool newData)
    {
        int rateHz = trial.Receiver.Info.SampleRateHz;
        var samples = received.TakeCleared(scenario.Antennas * BasicTime.SamplesBefore(scenario.WindowTs, rateHz));
        double noisePower = HasSignal ? AddWanted(config, startS, rateHz, samples) : SnrScale.NoisePower;
        for (int i = 0; i < otherUsers + scenario.Impairments.Interferers.Count; i++)
        {
            var other = others[i];
            synthesizer.Add(other.Transmitter.Build(other.Config, other.Truth), other.ArrivalAt(startS, rateHz), rateHz, samples);
        }

        if (scenario.Impairments.Noise)
        {
            GaussianNoise.Add(samples, noisePower, Random);
        }

        ApplyFrontEnd(samples, rateHz);

        // Format 1 has no noise-only trials to be told from.
        if (trial.Receiver.IsOutside && config is not Npusch1Config)
        {
            pacer.Hold(scenario, HasSignal, trial.StartedAt);
        }

        return trial.Receiver.Ask(new ReceiverRequest(config, rateHz, scenario.Antennas, samples, newData));
    }

    private void DrawDevices()
    {
        var (signal, _, propagation, impairments) = scenario;
        wanted.Config = signal.DrawConfig(Random);
        otherUsers = HasSignal ? impairments.OtherUsersDb.Count : 0;
        if (HasSignal)
        {
            wanted.Draw(signal, scenario, trial.SnrDb, propagation.DelayUs, propagation.FrequencyOffsetHz, Random);
        }

        while (others.Count < otherUsers + impairments.Interferers.Count)
        {
            others.Add(new Device());
        }

        for (int i = 0; i < otherUsers; i++)
        {
            others[i].Config = Config;
            others[i].Draw(signal, scenario, trial.SnrDb + impairments.OtherUsersDb[i], propagation.DelayUs, propagation.FrequencyOffsetHz, Random);
            while (others[i].Truth.Preamble == Truth.Preamble || IsSentByAnother(others[i].Truth.Preamble, i))
            {
                others[i].Truth.Preamble = Random.Next(((NprachConfig)Config).Subcarriers);
            }
        }

        for (int i = 0; i < impairments.Interferers.Count; i++)
        {
            var (device, interferer) = (others[otherUsers + i], impairments.Interferers[i]);
            device.Config = interferer.Signal.DrawConfig(Random);
            device.Draw(interferer.Signal, scenario, interferer.SnrDb, interferer.DelayUs, interferer.FrequencyOffsetHz, Random);
        }
    }

    private bool IsSentByAnother(int preamble, int amongFirst)
    {
        for (int i = 0; i < amongFirst; i++)
        {
            if (others[i].Truth.Preamble == preamble && SharesResource(others[i].Config))
            {
                return true;
            }
        }

        return false;
    }

    private bool SharesResource(SignalConfig other) => other is NprachConfig theirs && Config is NprachConfig ours
        && (theirs.Duplex, theirs.Format, theirs.CellId, theirs.SubcarrierOffset) == (ours.Duplex, ours.Format, ours.CellId, ours.SubcarrierOffset);

    // A clock error stretches the burst. A detector that weighs all symbols alike finds the mean of their delays.
    private double DriftToMiddleUs()
    {
        if (Arrival.ClockErrorPpm == 0)
        {
            return 0;
        }

        var symbols = wanted.Transmitter.Build(Config, Truth).Symbols;
        double sumTs = 0;
        foreach (var symbol in symbols)
        {
            sumTs += symbol.StartTs + (symbol.LengthTs / 2.0);
        }

        return Arrival.ClockErrorPpm * 1e-6 * sumTs / symbols.Length / BasicTime.TsPerUs;
    }

    private double AddWanted(SignalConfig config, double startS, int rateHz, Span<Iq> samples)
    {
        var impairments = scenario.Impairments;
        Arrival = wanted.ArrivalAt(startS, rateHz) with { ClockErrorPpm = impairments.ClockErrorPpm };
        double noisePower = SnrScale.NoisePower;
        if (scenario.Recording is { } recording)
        {
            noisePower = recording.Add(Arrival, rateHz, samples);
        }
        else
        {
            synthesizer.Add(wanted.Transmitter.Build(config, Truth), Arrival, rateHz, samples);
        }

        if (startS == 0 && scenario.Propagation.Profile.Fades)
        {
            trial.Strength = (long)(100 * Decibels.FromPower(IqMath.Energy(samples) + float.Epsilon));
        }

        int length = samples.Length / scenario.Antennas;
        if (impairments.AntennaImbalanceDb != 0)
        {
            IqMath.Scale(samples[length..], (float)Decibels.ToAmplitude(-impairments.AntennaImbalanceDb));
        }

        if (scenario.Propagation.PhaseNoiseHz != 0 || impairments.FrequencyDriftHzPerS != 0)
        {
            // Between blocks a device listens to the downlink, which pulls its frequency back.
            ApplyOscillator(samples, length, startS - blockStartS, rateHz);
        }

        return noisePower;
    }

    private void ApplyOscillator(Span<Iq> samples, int length, double startS, int rateHz)
    {
        double linewidthHz = scenario.Propagation.PhaseNoiseHz;
        double pauseVariance = RadioImpairments.WienerVarianceTurns(linewidthHz, Math.Max(0, startS - phaseNoise.AtS));
        double startTurns = phaseNoise.Turns + (Math.Sqrt(pauseVariance) * Random.NextNormal());
        var phasors = oscillator.Take(length);
        double endTurns =
            RadioImpairments.FillOscillator(phasors, rateHz, linewidthHz, Random, startTurns, scenario.Impairments.FrequencyDriftHzPerS, startS);
        phaseNoise = (startS + ((double)length / rateHz), endTurns);
        for (int start = 0; start < samples.Length; start += length)
        {
            IqMath.Multiply(samples.Slice(start, length), phasors, samples.Slice(start, length));
        }
    }

    private void ApplyFrontEnd(Span<Iq> samples, int rateHz)
    {
        var impairments = scenario.Impairments;
        if (impairments.IqGainDb != 0 || impairments.IqPhaseDeg != 0)
        {
            RadioImpairments.UnbalanceIq(samples, impairments.IqGainDb, impairments.IqPhaseDeg);
        }

        int length = samples.Length / scenario.Antennas;
        for (int start = 0; start < samples.Length; start += length)
        {
            if (impairments.DcDb is { } dcDb)
            {
                RadioImpairments.AddDc(
                    samples.Slice(start, length), Iq.FromTurns(Random.NextDouble()) * (float)SnrScale.Amplitude(dcDb, CarrierHz, rateHz));
            }

            if (impairments.ClipDb is { } clipDb)
            {
                RadioImpairments.Convert(samples.Slice(start, length), clipDb, impairments.AdcBits);
            }
        }

        if (impairments.GainDb != 0)
        {
            IqMath.Scale(samples, (float)Decibels.ToAmplitude(impairments.GainDb));
        }
    }
}
