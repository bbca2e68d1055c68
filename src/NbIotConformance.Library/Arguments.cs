using System.Text.Json.Nodes;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Library;

/// <summary>Holds a caller's arguments to the rules of the same keys in a file.</summary>
internal static class Arguments
{
    public static Fields AsKeys(string owner, JsonObject values) => new(YamlReader.Read(owner, values.ToJsonString()));

    public static void CheckSignal(SignalConfig signal, int sampleRateHz)
    {
        ArgumentNullException.ThrowIfNull(signal);
        if (ChannelModule.Of(signal).Check(signal) is { } problem)
        {
            throw new InputException($"The standard does not allow this {problem.Key}. Use {Wording.Or(problem.Choices, problem.Rule)}.");
        }

        if (!SampleRates.All.Contains(sampleRateHz))
        {
            throw new InputException($"The sample rate is {sampleRateHz} Hz. Use {Wording.Or(SampleRates.All)}.");
        }
    }

    public static int CheckSize(long samples) => samples <= SignalLimits.RequestSamples
        ? (int)samples
        : throw new InputException(
            $"That would be {samples} samples, more than the limit of {SignalLimits.RequestSamples}. "
            + "Use a lower sample rate, fewer antennas or a shorter burst.");

    public static double InRange(string name, double value, double lowest, double highest) => value >= lowest && value <= highest
        ? value
        : throw new InputException($"{name} is {Numbers.Show(value)}. Use {Numbers.Show(lowest)} to {Numbers.Show(highest)}.");
}
