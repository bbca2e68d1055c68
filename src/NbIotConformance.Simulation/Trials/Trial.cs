using NbIotConformance.Phy.Blocking;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.ReplyForms;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Simulation.Trials;

/// <summary>
/// One trial: its truth, and the samples of each transmission on demand. It knows no receiver.
/// Running, replaying, exporting, scoring, comparing and the bounds all draw their trials here, and differ only in where the samples go.
/// </summary>
/// <remarks>A thread keeps one and draws into it again and again, so that a steady trial allocates nothing.</remarks>
public sealed class Trial
{
    private readonly RandomStream random = new();
    private readonly Synthesizer synthesizer = new();
    private readonly FrameSchedule schedule = new();
    private readonly Device wanted = new();
    private readonly List<Device> others = [];
    private ScratchBuffer<Iq> received;
    private ScratchBuffer<Iq> withLeadIn;
    private ScratchBuffer<Iq> oscillator;
    private ScratchBuffer<Iq> segmentCarrier;
    private BlockerGenerator? blockerGenerator;
    private PausePreambles? pausePreambles;
    private (long Seed, ulong Stream, long Number) address;
    private Scenario scenario = null!;
    private double snrDb;
    private int otherUsers, oscillatorSamples;
    private int firstOnTimetable;
    private (double AtS, double Turns) phaseNoise;
    private double blockStartS, startS;
    private double lateS, overrunS;
    private long windowTs;

    public TrialSource Source { get; private set; } = null!;

    /// <summary>What the receiver is told about the current transmission.</summary>
    public SignalConfig Config { get; private set; } = null!;

    /// <summary>The same as the case has it, before a stream or a playback gave it a place.</summary>
    public SignalConfig OwnConfig { get; private set; } = null!;

    /// <summary>What the case has for the first transmission.</summary>
    public SignalConfig FirstConfig => wanted.Config;

    /// <summary>Of the current block. It means nothing in a noise-only trial.</summary>
    public Truth Truth => wanted.Truth;

    /// <summary>How the wanted burst arrived in the latest samples: fading, level, delay and frequency offset.</summary>
    public Arrival Arrival { get; private set; }

    /// <summary>The phase and frequency drift of the segments in <see cref="Arrival"/>: what each of the latest samples was rotated by.</summary>
    public ReadOnlySpan<Iq> SegmentCarrier(int samples) => segmentCarrier.Take(samples);

    /// <summary>The phase noise and frequency drift that rotated the wanted burst, up to the latest samples' end. Empty without either.</summary>
    public ReadOnlySpan<Iq> Oscillator => oscillator.Take(oscillatorSamples);

    /// <summary>The wanted burst in the latest samples, unless it is a recording.</summary>
    public Burst Burst => wanted.Transmitter.Latest;

    /// <summary>Shown the samples of each transmission before noise is added. It is for one trial, and drawing the next takes it away.</summary>
    public Action<ReadOnlySpan<Iq>>? BeforeNoise { get; set; }

    /// <summary>The energy of the first transmission after fading, in dB. It is 0 without fading, or before its samples are made.</summary>
    public double StrengthDb { get; private set; }

    /// <summary>The transmissions of a HARQ window that come before those that are counted.</summary>
    public int WarmUp { get; private set; }

    /// <summary>The transmission at which the current block was first sent.</summary>
    public int BlockStart { get; private set; }

    /// <summary>How often the current block has been sent before.</summary>
    public int Attempt { get; private set; }

    /// <summary>The arrival that a detector should report: that of the strongest tap, in the middle of the burst.</summary>
    public double TrueToaUs => wanted.DelayUs + scenario.Propagation.Profile.StrongestTapUs + DriftToMiddleUs();

    /// <summary>The wanted device's channel.</summary>
    internal FadingChannel Fading => wanted.Channel;

    // Null for a channel whose users do not share a resource.
    private DetectionReply? Resource => Replies.FormOf(Config) as DetectionReply;

    /// <summary>Becomes this trial, at its first transmission. Its fading, delay and carrier run on through all the others.</summary>
    public Trial Draw(TrialSource source, long seed, long number, double atSnrDb)
    {
        (Source, scenario, snrDb) = (source, source.Scenario, atSnrDb);
        address = (seed, RandomStream.StreamOf(source.Stream), number);
        random.Restart(address.Seed, address.Stream, address.Number);
        (BeforeNoise, oscillatorSamples) = (null, 0);
        DrawDevices();
        (StrengthDb, lateS, overrunS) = (0, 0, 0);
        WarmUp = source.HarqWindow?.DrawWarmUp(random) ?? 0;
        firstOnTimetable = source.Timetable?.DrawFirst(random) ?? 0;
        BeginBlock(transmission: 0);
        return this;
    }

    /// <summary>
    /// Moves to a new block. In a HARQ window, its payload and noise depend on its transmission, not on how the earlier blocks fared.
    /// </summary>
    public void BeginBlock(int transmission)
    {
        if (Source.HarqWindow is not null)
        {
            random.Restart(address.Seed, address.Stream + (ulong)transmission + 1, address.Number);
            Truth.Draw(scenario.Signal, random);
        }

        (BlockStart, Attempt, phaseNoise) = (transmission, 0, default);
        MoveTo(transmission);
        blockStartS = startS;
    }

    /// <summary>Moves to the block's next transmission.</summary>
    public void Retransmit()
    {
        Attempt++;
        MoveTo(BlockStart + Attempt);
    }

    /// <summary>Sends the current transmission at another time on the frame clock, or in another cell. Its draws stay as they are.</summary>
    public void PlaceAt(SignalConfig placed)
    {
        (Config, windowTs) = (placed, Transmitter.WindowTs(placed));

        // The fading runs on while the burst waits for a cell that the case knows nothing of.
        overrunS = (double)Math.Max(0, windowTs - scenario.WindowTs) / BasicTime.TsPerSecond;
    }

    /// <summary>Makes the current transmission. Noise is drawn in order, so make each of a block's once, or none. It lasts until the next.</summary>
    /// <param name="rateHz">Any whole rate.</param>
    /// <param name="leadIn">The samples before the burst's nominal start, which hold all that the case puts on the air but uplink bursts.</param>
    /// <param name="afterBursts">Called once the bursts are made. What follows it is then the same work with a wanted signal as without.</param>
    public ReceiverRequest MakeRequest(int rateHz, int leadIn = 0, Action? afterBursts = null)
    {
        // Most requests of a run hold nothing but noise, which needs no zeros under it.
        bool isBareNoise = afterBursts is null && !Source.HasSignal
            && scenario is { Blocker: null, Impairments: { Noise: true, Interferers.Count: 0, PauseUsers: null } };

        // A downlink carrier is on in the lead-in too, so that is made with the rest.
        int early = ChannelModule.Of(Config).IsDownlink ? leadIn : 0;
        double earlyS = (double)early / rateHz;

        // Other bursts are made where they belong, after the silent samples of each antenna. A recording is moved there.
        int silent = scenario.Recording is null ? leadIn - early : 0;
        int count = scenario.Antennas * (silent + early + BasicTime.SamplesBefore(windowTs, rateHz));
        var samples = isBareNoise ? received.Take(count) : received.TakeCleared(count);
        double noisePower = Source.HasSignal ? AddWanted(rateHz, earlyS, samples, silent) : SnrScale.NoisePower;
        for (int i = 0; i < otherUsers + scenario.Impairments.Interferers.Count; i++)
        {
            var other = others[i];
            synthesizer.Add(other.Build(other.Config, earlyS, windowTs), other.ArrivalAt(startS, rateHz).After(earlyS), rateHz, samples, silent);
        }

        if (scenario.Impairments.PauseUsers is not null)
        {
            (pausePreambles ??= new()).Add(Config, scenario, rateHz, random, samples, silent);
        }

        afterBursts?.Invoke();
        samples = leadIn == silent + early ? samples : AfterSilence(samples, leadIn);
        if (scenario.Blocker is { } blocker)
        {
            AddBlocker(blocker, rateHz, samples);
        }

        BeforeNoise?.Invoke(isBareNoise ? new Iq[samples.Length] : samples);
        if (isBareNoise)
        {
            GaussianNoise.Fill(samples, noisePower, random);
        }
        else if (scenario.Impairments.Noise)
        {
            GaussianNoise.Add(samples, noisePower, random);
        }

        ApplyFrontEnd(samples, rateHz, leadIn);
        return new ReceiverRequest(Config, rateHz, scenario.Antennas, samples, newData: Attempt == 0) { StartSample = leadIn };
    }

    /// <summary>Whether another user of the resource, or an interferer on it, sends this preamble in this trial.</summary>
    public bool IsSentByAnother(int preamble) => IsSentByAnother(preamble, otherUsers + scenario.Impairments.Interferers.Count);

    /// <summary>How long after the trial's first transmission another one starts.</summary>
    internal long AfterFirstTs(int transmission) => transmission == 0 ? 0
        : Source.Timetable is { } timetable ? timetable.StartTs(firstOnTimetable + transmission) - timetable.StartTs(firstOnTimetable)
        : transmission * FrameSchedule.HarqPeriodTs(wanted.Config);

    private void MoveTo(int transmission)
    {
        var first = wanted.Config;
        long afterTs = AfterFirstTs(transmission), laterTs = afterTs + (Source.Timetable?.StartTs(firstOnTimetable) ?? 0);
        Config = OwnConfig = laterTs == 0 ? first : schedule.Place(first, ChannelModule.Of(first).StartTs(first) + laterTs, Attempt);
        windowTs = scenario.Recording is null ? scenario.WindowTs : Transmitter.WindowTs(Config);
        (lateS, overrunS) = (lateS + overrunS, 0);
        startS = ((double)afterTs / BasicTime.TsPerSecond) + lateS;
    }

    private void DrawDevices()
    {
        var (signal, _, propagation, impairments) = scenario;
        Config = wanted.Config = signal.DrawConfig(random);
        otherUsers = Source.HasSignal ? impairments.OtherUsersDb.Count : 0;
        if (Source.HasSignal)
        {
            wanted.Draw(signal, scenario, snrDb, propagation.DelayUs, propagation.FrequencyOffsetHz, random);
        }

        while (others.Count < otherUsers + impairments.Interferers.Count)
        {
            others.Add(new Device());
        }

        for (int i = 0; i < otherUsers; i++)
        {
            others[i].Config = Config;
            others[i].Draw(signal, scenario, snrDb + impairments.OtherUsersDb[i], propagation.DelayUs, propagation.FrequencyOffsetHz, random);
            while (others[i].Truth.Preamble == Truth.Preamble || IsSentByAnother(others[i].Truth.Preamble, i))
            {
                others[i].Truth.Preamble = random.Next(Resource!.Preambles(Config));
            }
        }

        for (int i = 0; i < impairments.Interferers.Count; i++)
        {
            var (device, interferer) = (others[otherUsers + i], impairments.Interferers[i]);
            device.Config = interferer.Signal.DrawConfig(random);
            device.Draw(interferer.Signal, scenario, interferer.SnrDb, interferer.DelayUs, interferer.FrequencyOffsetHz, random);
        }
    }

    private bool IsSentByAnother(int preamble, int amongFirst)
    {
        for (int i = 0; i < amongFirst; i++)
        {
            if (others[i].Truth.Preamble == preamble && Resource?.SharesResource(Config, others[i].Config) == true)
            {
                return true;
            }
        }

        return false;
    }

    // A clock error stretches the burst. A detector that weighs all symbols alike finds the mean of their delays.
    private double DriftToMiddleUs()
    {
        if (scenario.Impairments.ClockErrorPpm == 0)
        {
            return 0;
        }

        var symbols = wanted.Transmitter.Build(Config, Truth).Symbols;
        double sumTs = 0;
        foreach (var symbol in symbols)
        {
            sumTs += symbol.StartTs + (symbol.LengthTs / 2.0);
        }

        return scenario.Impairments.ClockErrorPpm * 1e-6 * sumTs / symbols.Length / BasicTime.TsPerUs;
    }

    private double AddWanted(int rateHz, double earlyS, Span<Iq> samples, int silent)
    {
        var impairments = scenario.Impairments;
        Arrival = wanted.ArrivalAt(startS, rateHz) with { ClockErrorPpm = impairments.ClockErrorPpm };
        double noisePower = SnrScale.NoisePower;
        if (scenario.Recording is { } recording)
        {
            noisePower = recording.Add(Arrival.After(earlyS), rateHz, samples);
        }
        else
        {
            Arrival = Arrival with { Segments = scenario.SegmentsOf(Config) };
            synthesizer.Add(wanted.Build(Config, earlyS, windowTs), Arrival.After(earlyS), rateHz, samples, silent);
        }

        if (startS == 0 && scenario.Propagation.Profile.Fades)
        {
            StrengthDb = Decibels.FromPower(IqMath.Energy(samples) + float.Epsilon);
        }

        int length = (samples.Length / scenario.Antennas) - silent;
        if (Arrival.Segments is { } segments)
        {
            var carrier = segmentCarrier.Take(length);
            segments.FillCarrier(carrier, rateHz, Arrival.DelayUs, random);
            RotateEachAntenna(samples, carrier);
        }

        if (impairments.AntennaImbalanceDb != 0)
        {
            IqMath.Scale(samples[(silent + length)..], (float)Decibels.ToAmplitude(-impairments.AntennaImbalanceDb));
        }

        if (scenario.Propagation.PhaseNoiseHz != 0 || impairments.FrequencyDriftHzPerS != 0)
        {
            // Between blocks a device listens to the downlink, which pulls its frequency back.
            ApplyOscillator(samples, length, startS - earlyS - blockStartS, rateHz);
        }

        return noisePower;
    }

    private void ApplyOscillator(Span<Iq> samples, int length, double inBlockS, int rateHz)
    {
        double linewidthHz = scenario.Propagation.PhaseNoiseHz;
        double pauseVariance = RadioImpairments.WienerVarianceTurns(linewidthHz, Math.Max(0, inBlockS - phaseNoise.AtS));
        double startTurns = phaseNoise.Turns + (Math.Sqrt(pauseVariance) * random.NextNormal());
        var phasors = oscillator.Take(oscillatorSamples = length);
        double endTurns =
            RadioImpairments.FillOscillator(phasors, rateHz, linewidthHz, random, startTurns, scenario.Impairments.FrequencyDriftHzPerS, inBlockS);
        phaseNoise = (inBlockS + ((double)length / rateHz), endTurns);
        RotateEachAntenna(samples, phasors);
    }

    // The phasors are those of each antenna's last samples.
    private void RotateEachAntenna(Span<Iq> samples, ReadOnlySpan<Iq> phasors)
    {
        int stride = samples.Length / scenario.Antennas;
        for (int start = stride - phasors.Length; start < samples.Length; start += stride)
        {
            var antenna = samples.Slice(start, phasors.Length);
            IqMath.Multiply(antenna, phasors, antenna);
        }
    }

    private Span<Iq> AfterSilence(ReadOnlySpan<Iq> samples, int leadIn)
    {
        int length = samples.Length / scenario.Antennas;
        var longer = withLeadIn.TakeCleared(scenario.Antennas * (leadIn + length));
        for (int antenna = 0; antenna < scenario.Antennas; antenna++)
        {
            samples.Slice(antenna * length, length).CopyTo(longer[((antenna * (leadIn + length)) + leadIn)..]);
        }

        return longer;
    }

    private void AddBlocker(Blocker blocker, int rateHz, Span<Iq> samples)
    {
        if (!blocker.Fits(rateHz))
        {
            throw new InputException(blocker.WhyNotAt(rateHz));
        }

        double amplitude = SnrScale.Amplitude(blocker.OverNoiseDb, NbIotCarrier.WidthHz, rateHz);
        (blockerGenerator ??= new()).Add(blocker.OffsetHz, amplitude * amplitude, rateHz, scenario.Antennas, random, samples);
    }

    private void ApplyFrontEnd(Span<Iq> samples, int rateHz, int leadIn)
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
                    samples.Slice(start, length), Iq.FromTurns(random.NextDouble()) * (float)SnrScale.Amplitude(dcDb, NbIotCarrier.WidthHz, rateHz));
            }

            if (impairments.ClipDb is { } clipDb)
            {
                RadioImpairments.Convert(samples.Slice(start, length), clipDb, impairments.AdcBits, leadIn);
            }
        }

        if (impairments.GainDb != 0)
        {
            IqMath.Scale(samples, (float)Decibels.ToAmplitude(impairments.GainDb));
        }
    }
}
