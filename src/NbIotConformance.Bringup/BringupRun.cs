using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Bringup;

/// <summary>Finds what first breaks a receiver, on each channel that it offers.</summary>
public static class BringupRun
{
    /// <exception cref="ReceiverException">The receiver did not start.</exception>
    public static BringupResult Execute(Catalog catalog, ReceiverSource receiver, long seed, CancellationToken cancellation = default)
    {
        using var pool = new TrialPool(receiver, seed, jobs: 1, cancellation);
        var info = pool.Greet();
        var (steps, breakages) = (new List<StepResult>(), new List<Breakage>());
        var offered = info.AllChannels().ToList();
        foreach (var channel in ChannelModule.BuiltIn.Select(module => module.Channel).Union(offered))
        {
            var plan = ChannelModule.Find(channel.Name)?.Bringup;
            var findings = new Findings(channel, plan?.DiagnosedKeys ?? []);
            if (offered.Contains(channel) && plan is not null)
            {
                new ChannelBringup(plan, info, new Experiments(catalog, channel, new Prober(pool, receiver.Timeout, cancellation)), findings).Run();
            }
            else
            {
                string reason = plan is null ? "The bring-up has no steps for this channel." : "The receiver does not offer this channel.";
                findings.Skip(null, Findings.EasiestTitle, reason);
            }

            steps.AddRange(findings.Steps);
            breakages.AddRange(findings.Breakages);
        }

        return new BringupResult(info, seed, steps, breakages);
    }
}
