using System.Collections.Concurrent;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Engine.Connections;

/// <summary>What the instances of one receiver have said in a run. All of them must be the one receiver that the report names.</summary>
public sealed class ReceiverRecord
{
    // Cases with random keys would otherwise grow the record without end.
    private const int MostSignalsRemembered = 10_000;

    private readonly ConcurrentDictionary<(SignalConfig, int Antennas), bool> answered = [];
    private ReceiverInfo? firstGreeting;

    /// <exception cref="ReceiverException">An earlier instance said something else of itself.</exception>
    internal void RequireSameGreeting(ReceiverInfo greeting)
    {
        static (string Name, string Value)[] Facts(ReceiverInfo info) =>
        [
            ("name", Quoting.Quote(info.Name)),
            ("version", Quoting.Quote(info.Version)),
            ("channels", Wording.And(info.AllChannels().Select(channel => channel.Name).Order(StringComparer.Ordinal))),
            ("sample rate", $"{Numbers.Show(info.SampleRateHz)} Hz"),
            ("front end", info.FrontEnd is { } frontEnd ? string.Join(',', FrontEndKeys.Write(frontEnd)) : "none"),
        ];

        var first = Interlocked.CompareExchange(ref firstGreeting, greeting, null) ?? greeting;
        var (before, now) = Facts(first).Zip(Facts(greeting)).FirstOrDefault(pair => pair.First != pair.Second);
        if (now.Name is not null)
        {
            throw new ReceiverException(
                $"Another instance of the receiver gave its {now.Name} as {now.Value}, where the first gave {before.Value}. All must greet alike.");
        }
    }

    /// <summary>Whether the receiver has always answered this signal, or always declined it.</summary>
    internal bool IsConsistent(SignalConfig signal, int antennas, bool answers)
    {
        if (!answered.TryGetValue((signal, antennas), out bool answeredBefore))
        {
            answeredBefore = answered.Count < MostSignalsRemembered ? answered.GetOrAdd((signal, antennas), answers) : answers;
        }

        return answers == answeredBefore;
    }
}
