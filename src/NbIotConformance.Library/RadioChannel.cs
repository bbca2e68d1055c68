using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Library;

/// <summary>Multipath fading and white noise, as in a case's <c>propagation</c>.</summary>
public sealed record RadioChannel
{
    /// <summary>Such as awgn, epa, eva, etu or flat.</summary>
    public string Profile { get; init; } = "awgn";

    /// <summary>The highest Doppler shift, from 0 to 1000.</summary>
    public double DopplerHz { get; init; }

    /// <summary>From 1 to 8. Each fades on its own.</summary>
    public int Antennas { get; init; } = 2;

    /// <summary>At each antenna, in the subcarriers that the signal occupies, on average over many seeds.</summary>
    public required double SnrDb { get; init; }

    /// <summary>Fixes the fading and the noise.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>What a receiver is given for these samples, in noise of power 1.</summary>
    /// <param name="samples">Of power 1 while the burst is on.</param>
    /// <param name="signal">Their configuration, which says what they occupy.</param>
    /// <param name="sampleRateHz">One of <see cref="SampleRates.All"/>.</param>
    /// <exception cref="InputException">A setting or an argument is out of range.</exception>
    public ReceiverRequest Apply(ReadOnlySpan<Iq> samples, SignalConfig signal, int sampleRateHz)
    {
        Arguments.CheckSignal(signal, sampleRateHz);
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
        fading.Draw(profile, Arguments.InRange(nameof(DopplerHz), DopplerHz, 0, 1000), Antennas, random);

        var arrival = new Arrival(fading) { Amplitude = SnrScale.Amplitude(SnrDb, Transmitter.OccupiedHz(signal), sampleRateHz) };
        var received = new Iq[Arguments.CheckSize((long)Antennas * samples.Length)];
        SampledChannel.Add([samples.ToArray()], lead: 0, arrival, sampleRateHz, received);
        GaussianNoise.Add(received, SnrScale.NoisePower, random);
        return new ReceiverRequest(signal, sampleRateHz, Antennas, received);
    }
}
