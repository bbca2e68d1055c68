using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Ports;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;

namespace NbIotConformance.Vectors.Bringup;

/// <summary>Finds what first breaks a receiver, on each channel that it offers.</summary>
public static class BringupRun
{
    /// <exception cref="ReceiverException">The receiver did not start.</exception>
    public static BringupResult Execute(Catalog catalog, ReceiverSource receiver, long seed, CancellationToken cancellation = default)
    {
        using var pool = new TrialPool(receiver, seed, jobs: 1, cancellation);
        var info = pool.Greet();
        var (steps, breakages) = (new List<StepResult>(), new List<Breakage>());
        foreach (var channel in Enum.GetValues<UplinkChannel>())
        {
            if (!info.Channels.Contains(channel))
            {
                steps.Add(new StepResult(channel, null, ChannelBringup.EasiestTitle, Verdict.Skipped, "The receiver does not offer this channel."));
                continue;
            }

            var bringup = new ChannelBringup(catalog, Ladders.Of(channel), info, new Prober(pool, receiver.Timeout, cancellation));
            bringup.Run();
            steps.AddRange(bringup.Steps);
            breakages.AddRange(bringup.Breakages);
        }

        return new BringupResult(info, seed, steps, breakages);
    }
}
