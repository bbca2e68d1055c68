using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Cells;

namespace NbIotConformance.Simulation.Scenarios;

/// <summary>The impairment `nprachUsers`: devices that send a preamble in every occasion of the resources that the burst waits for.</summary>
/// <param name="Count">In each occasion. Each draws its own preamble, delay, frequency offset and fading.</param>
/// <param name="SnrDb">Of each, in its own subcarrier.</param>
public sealed record PauseUsers(int Count, double SnrDb)
{
    public const string Key = "nprachUsers";

    private const int MostUsers = 12;

    public static PauseUsers Read(Fields impairments, SignalSpec signal)
    {
        if (CellFit.Of(signal.Config).ResourcesOf(signal.Config).Count == 0)
        {
            throw impairments.Invalid(Key, $"it with signal.{CellKeys.Name}, on which those users send");
        }

        var keys = impairments.Section(Key).Only("count", "snrDb");
        return new(keys.Integer("count", 1, MostUsers, 1), keys.Number("snrDb", SignalLimits.LowestSnrDb, SignalLimits.HighestSnrDb));
    }

    public string Describe() => $"{NumberText.Count(Count, "preamble")} at {Numbers.Show(SnrDb)} dB in each pause";
}
