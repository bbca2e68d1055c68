using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Simulation.Trials;

/// <summary>One transmitting device in a trial: what it sends and how that arrives.</summary>
internal sealed class Device
{
    private readonly FadingChannel channel = new();
    private double snrDb;
    private double frequencyOffsetHz;

    public Transmitter Transmitter { get; } = new();

    public Truth Truth { get; } = new();

    public SignalConfig Config { get; set; } = null!;

    public FadingChannel Channel => channel;

    public double DelayUs { get; private set; }

    public void Draw(SignalSpec signal, Scenario scenario, double atSnrDb, Interval delaysUs, Interval offsetsHz, RandomStream random)
    {
        var propagation = scenario.Propagation;
        Truth.Draw(signal, random);
        (snrDb, DelayUs, frequencyOffsetHz) = (atSnrDb, Draw(delaysUs, random), Draw(offsetsHz, random));
        channel.Draw(propagation.Profile, propagation.DopplerHz, scenario.Antennas, random, propagation.AntennaCorrelation);
        channel.DrawFurtherPorts(ChannelModule.Of(Config).Ports(Config), propagation.DopplerHz, random);
    }

    /// <summary>Its burst. A carrier that is always on also fills the time before sample 0 and the rest of the request.</summary>
    public Burst Build(SignalConfig config, double earlyS, long windowTs)
    {
        Transmitter.CarrierExtent = (-(long)(earlyS * BasicTime.TsPerSecond), windowTs);
        return Transmitter.Build(config, Truth);
    }

    public Arrival ArrivalAt(double startS, int sampleRateHz) => new(channel)
    {
        Amplitude = SnrScale.Amplitude(snrDb, Transmitter.OccupiedHz(Config), sampleRateHz),
        DelayUs = DelayUs,
        FrequencyOffsetHz = frequencyOffsetHz,
        StartS = startS,
    };

    private static double Draw(Interval range, RandomStream random) => random.NextDouble(range.Lowest, range.Highest);
}
