using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Bringup;

/// <summary>Finds what first breaks a receiver, on each channel that it offers.</summary>
public static class BringupRun
{
    /// <exception cref="InputException">An option is at fault.</exception>
    /// <exception cref="ReceiverException">The receiver did not start.</exception>
    public static BringupResult Execute(
        Catalog catalog, ReceiverSource receiver, long seed, BringupOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        var ownCases = OwnCases(catalog, options);
        using var pool = new TrialPool(receiver, seed, jobs: 1, cancellation);
        using var referencePool = new TrialPool(Fairness.Reference, seed, jobs: 1, cancellation);
        var info = pool.Greet();
        var (steps, breakages) = (new List<StepResult>(), new List<Breakage>());
        var offered = info.AllChannels().ToList();
        foreach (var channel in ChannelModule.BuiltIn.Select(module => module.Channel).Union(offered))
        {
            var plan = ChannelModule.Find(channel.Name)?.Bringup;
            var findings = new Findings(channel, plan?.DiagnosedKeys ?? []);
            string? whyNot = plan is null ? "The bring-up has no steps for this channel."
                : !offered.Contains(channel) ? "The receiver does not offer this channel."
                : options.From is not null && !ownCases.Contains(channel) ? "--from names no case of this channel."
                : null;
            if (whyNot is null)
            {
                var prober = new Prober(pool, receiver.Timeout, cancellation) { WhyNotSent = WhyNotSent, Working = options.Working };
                var reference = new Prober(referencePool, Fairness.Reference.Timeout, cancellation);
                var fairness = new Fairness(new Experiments(catalog, channel, reference));
                new ChannelBringup(plan!, info, new Experiments(catalog, channel, prober), findings, fairness)
                    .Run([.. ownCases[channel]], areRows: options.From is not null);
            }
            else
            {
                findings.Skip(null, Findings.EasiestTitle, whyNot);
            }

            steps.AddRange(findings.Steps);
            breakages.AddRange(findings.Breakages);
        }

        return new BringupResult(info, seed, steps, breakages);

        string? WhyNotSent(TestCase testCase)
        {
            if (FrontEndRules.ProblemInCell(testCase.Plan.Scenario!, info.FrontEnd) is { } problem)
            {
                return $"The receiver's cell has no place for it. {problem}";
            }

            try
            {
                RequestSize.CheckForReceiver(testCase, info, receiver.FollowsRate, snrDb: null);
            }
            catch (InputException)
            {
                return "The receiver's sample rate cannot carry it.";
            }

            return Applicability.Exemption(testCase, options.Declaration);
        }
    }

    // The cases of --from, or the easiest bursts that --set changes. They are read before the receiver starts, so that bad input stops it.
    private static ILookup<PhysicalChannel, TestCase> OwnCases(Catalog catalog, BringupOptions options)
    {
        IEnumerable<TestCase> cases = [];
        if (options.From is { } named)
        {
            cases = named.With(options.Set).Cases.Where(testCase => testCase.Plan.Signal is not null).ToList() is [_, ..] asking
                ? asking
                : throw new InputException($"--from names no case that asks a receiver, such as {named.Cases[0].Id}. Name one that does.");
        }
        else if (options.Set.Count > 0)
        {
            var easiest = from module in ChannelModule.BuiltIn
                          where module.Bringup is not null
                          select new Setup(module.Bringup!.Easiest).ToCase(catalog, Experiments.IdOf(module.Channel))!;
            cases = CaseSelection.Of(easiest).With(options.Set).Cases.Where(testCase => options.Set.Any(text => KeyOverride.Suits(text, testCase)));
        }

        return cases.ToLookup(testCase => testCase.Plan.Signal!.PhysicalChannel);
    }
}
