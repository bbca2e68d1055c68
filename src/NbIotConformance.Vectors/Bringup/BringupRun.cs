using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Ports;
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
            var findings = new Findings(channel);
            if (info.Channels.Contains(channel))
            {
                var experiments = new Experiments(catalog, channel, new Prober(pool, receiver.Timeout, cancellation));
                new ChannelBringup(Ladders.Of(channel), info, experiments, findings).Run();
            }
            else
            {
                findings.Skip(null, Findings.EasiestTitle, "The receiver does not offer this channel.");
            }

            steps.AddRange(findings.Steps);
            breakages.AddRange(findings.Breakages);
        }

        return new BringupResult(info, seed, steps, breakages);
    }
}
