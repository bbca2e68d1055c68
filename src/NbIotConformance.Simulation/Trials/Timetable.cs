using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Simulation.Trials;

/// <summary>The times at which a scheduler starts one transmission after another. A trial joins it anywhere in its first hyperframe.</summary>
public sealed class Timetable
{
    private readonly int[] startsMs;
    private readonly int firstChoices;

    /// <param name="times">From the start of frame 0, in rising order. It may have no end.</param>
    /// <param name="transmissions">The most that one trial makes.</param>
    public Timetable(IEnumerable<int> times, int transmissions)
    {
        firstChoices = Math.Max(1, times.TakeWhile(timeMs => timeMs < FrameClock.HyperframeMs).Count());
        startsMs = [.. times.Take(firstChoices + transmissions)];
    }

    internal int DrawFirst(RandomStream random) => random.Next(firstChoices);

    internal long StartTs(int index) => (long)startsMs[index] * BasicTime.TsPerMs;
}
