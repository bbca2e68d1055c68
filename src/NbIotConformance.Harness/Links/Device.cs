using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Signals;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Harness.Links;

/// <summary>One transmitting device in a trial: what it sends and how that arrives.</summary>
internal sealed class Device
{
    private readonly FadingChannel channel = new();
    private double snrDb;
    private double delayUs;
    private double frequencyOffsetHz;

    public Transmitter Transmitter { get; } = new();

    public Truth Truth { get; } = new();

    public SignalConfig Config { get; set; } = null!;

    public void Draw(SignalSpec signal, Scenario scenario, double atSnrDb, Interval delaysUs, Interval offsetsHz, RandomStream random)
    {
        var propagation = scenario.Propagation;
        Truth.Draw(signal, random);
        (snrDb, delayUs, frequencyOffsetHz) = (atSnrDb, delaysUs.Draw(random), offsetsHz.Draw(random));
        channel.Draw(propagation.Profile, propagation.DopplerHz, scenario.Antennas, random, propagation.AntennaCorrelation);
    }

    public Arrival ArrivalAt(double startS, int sampleRateHz) => new(channel)
    {
        Amplitude = SnrScale.Amplitude(snrDb, Transmitter.OccupiedHz(Config), sampleRateHz),
        DelayUs = delayUs,
        FrequencyOffsetHz = frequencyOffsetHz,
        StartS = startS,
    };
}
