using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Library;

/// <summary>Multipath fading and white noise, as in a case's <c>propagation</c>.</summary>
public sealed record RadioChannel
{
    private readonly int? antennas;

    /// <summary>Such as awgn, epa, eva, etu or flat.</summary>
    public string Profile { get; init; } = "awgn";

    /// <summary>The highest Doppler shift, from 0 to 1000.</summary>
    public double DopplerHz { get; init; }

    /// <summary>From 1 to 8. Each fades on its own. Unless it is set, it is 2, but a downlink signal reaches one.</summary>
    public int Antennas
    {
        get => antennas ?? 2;
        init => antennas = value;
    }

    /// <summary>At each antenna, in the subcarriers that the signal occupies, on average over many seeds.</summary>
    public required double SnrDb { get; init; }

    /// <summary>Fixes the fading and the noise.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>What a receiver is given for these samples, in noise of power 1.</summary>
    /// <param name="samples">Of power 1 while the burst is on.</param>
    /// <param name="signal">Their configuration, which says what they occupy.</param>
    /// <param name="sampleRateHz">One of <see cref="SampleRates.All"/>.</param>
    /// <exception cref="InputException">A setting or an argument is out of range.</exception>
    public ReceiverRequest Apply(ReadOnlySpan<Iq> samples, SignalConfig signal, int sampleRateHz) =>
        ApplyToPorts([samples.ToArray()], signal, sampleRateHz);

    /// <summary>
    /// The same for the samples of each antenna port, as <see cref="Waveforms.Downlink"/> makes them. The ports fade independently.
    /// </summary>
    /// <inheritdoc cref="Apply" path="/exception"/>
    public ReceiverRequest ApplyToPorts(IReadOnlyList<Iq[]> ports, SignalConfig signal, int sampleRateHz)
    {
        ArgumentNullException.ThrowIfNull(ports);
        Arguments.CheckSignal(signal, sampleRateHz);
        var channel = ChannelModule.Of(signal);
        if (ports.Count != channel.Ports(signal) || ports.Any(port => port.Length != ports[0].Length))
        {
            throw new InputException(
                $"The signal has {NumberText.Count(channel.Ports(signal), "port")}. Give {nameof(ApplyToPorts)} as many samples for each.");
        }

        var (samples, count) = (ports[0], antennas is null && channel.IsDownlink ? 1 : Antennas);
        Arguments.InRange(nameof(Antennas), Antennas, 1, SignalLimits.Antennas);
        Arguments.InRange(nameof(SnrDb), SnrDb, SignalLimits.LowestSnrDb, SignalLimits.HighestSnrDb);
        var profile = Arguments.AsKeys(nameof(RadioChannel), new() { ["profile"] = Profile })
            .Choice("profile", DelayProfile.All, known => known.Name);
        if (!profile.Fades && DopplerHz != 0)
        {
            throw new InputException($"{nameof(DopplerHz)} is set, but {profile.Name} does not fade. Leave it out, or name a fading profile.");
        }

        long windowSamples = Transmitter.WindowTs(signal) / BasicTime.TsPerSample(sampleRateHz);
        if (samples.Length < windowSamples)
        {
            throw new InputException($"There are {samples.Length} samples, but a request for this signal has {windowSamples}. Add zeros at the end.");
        }

        var (random, fading) = (new RandomStream(Seed), new FadingChannel());
        fading.Draw(profile, Arguments.InRange(nameof(DopplerHz), DopplerHz, 0, 1000), count, random);
        fading.DrawFurtherPorts(ports.Count, DopplerHz, random);

        var arrival = new Arrival(fading) { Amplitude = SnrScale.Amplitude(SnrDb, Transmitter.OccupiedHz(signal), sampleRateHz) };
        var received = new Iq[Arguments.CheckSize((long)count * samples.Length)];
        for (int port = 0; port < ports.Count; port++)
        {
            SampledChannel.Add([ports[port]], lead: 0, arrival with { Channel = fading.FromPort(port) }, sampleRateHz, received);
        }

        GaussianNoise.Add(received, SnrScale.NoisePower, random);
        return new ReceiverRequest(signal, sampleRateHz, count, received);
    }
}
