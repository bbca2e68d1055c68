using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Simulation.Trials;

/// <summary>Adds other devices' preambles to the pauses of a postponed burst. For one thread.</summary>
internal sealed class PausePreambles
{
    // 0.1 ppm at 2 GHz, as in the NPRACH rows of TS 36.104.
    private static readonly Interval OffsetsHz = new(-200, 200);

    private readonly List<ResourceOccasion> occasions = [];
    private readonly Device device = new();
    private readonly Synthesizer synthesizer = new();

    public void Add(SignalConfig burst, Scenario scenario, int rateHz, RandomStream random, Span<Iq> samples, int silent)
    {
        var users = scenario.Impairments.PauseUsers!;
        occasions.Clear();
        CellFit.Of(burst).AddOccasions(burst, Transmitter.WindowTs(burst), occasions);
        foreach (var (preamble, startTs) in occasions)
        {
            device.Config = preamble.Config;
            for (int user = 0; user < users.Count; user++)
            {
                device.Draw(preamble, scenario, users.SnrDb, ChannelModule.Of(preamble.Config).UsualDelayUs(preamble.Config), OffsetsHz, random);
                var arrival = device.ArrivalAt(startS: 0, rateHz) with { DelayUs = device.DelayUs + (startTs / BasicTime.TsPerUs) };
                synthesizer.Add(device.Transmitter.Build(device.Config, device.Truth), arrival, rateHz, samples, silent);
            }
        }
    }
}
