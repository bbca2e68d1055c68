using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Bringup;

/// <summary>A failure, tried again on a fresh instance of the receiver exactly as the printed command will run it.</summary>
/// <param name="Probe">The trials of that run if it failed again, and otherwise the first ones.</param>
/// <param name="IsConfirmed">Whether it failed again.</param>
internal sealed record Reproduction(Probe Probe, bool IsConfirmed)
{
    /// <summary>A case that the same instance must be sent first.</summary>
    public TestCase? Before { get; private init; }

    /// <summary>The trials that it takes, where a run would stop too soon.</summary>
    public long? Trials { get; private init; }

    /// <summary>Whether the case fails with nothing before it, and within a run's usual trials.</summary>
    public bool IsPlain => IsConfirmed && Before is null && Trials is null;

    /// <summary>Whether the fresh run had as many failures, and yet met the case's limit, which with HARQ is on another rate.</summary>
    public bool MeetsLimit { get; private init; }

    /// <param name="experiments">Run the trials.</param>
    /// <param name="failing">What was seen.</param>
    /// <param name="earlier">A setup that works, and that the receiver had been sent before.</param>
    public static Reproduction Of(Experiments experiments, Probe failing, Setup? earlier = null)
    {
        var prober = experiments.Prober;
        prober.Restart();
        var alone = prober.Decide(failing.Case);
        if (HasFailed(alone) || (alone.Fails && alone.CountsLostBlocks))
        {
            return new(alone, IsConfirmed: HasFailed(alone)) { MeetsLimit = !HasFailed(alone) };
        }

        if (earlier is not null && !prober.KeepsCasesApart && !prober.HasGivenUp)
        {
            var before = experiments.CaseBefore(earlier);
            prober.Restart();
            if (prober.Decide(before).RunVerdict == Verdict.Pass && prober.Decide(failing.Case) is var after && HasFailed(after))
            {
                // The first case must go on working for as long, or else it is the instance's age that counts.
                prober.Restart();
                if (prober.Extend(new Probe(before), 2 * after.Age).Works)
                {
                    return new(after, IsConfirmed: true) { Before = before };
                }
            }
        }

        // A leak or an overflow shows only once the instance is as old as it was.
        long trials = 2 * failing.Age;
        if (trials > alone.Trials && !prober.HasGivenUp)
        {
            prober.Restart();
            if (prober.Extend(new Probe(failing.Case), trials) is var aged && HasFailed(aged))
            {
                return new(aged, IsConfirmed: true) { Trials = trials };
            }
        }

        return new(failing, IsConfirmed: false);
    }

    /// <summary>Of a probe that was run on a fresh instance until its verdict was clear.</summary>
    public static Reproduction OfRun(Probe run) => new(run, HasFailed(run));

    private static bool HasFailed(Probe run) => run.RunVerdict is Verdict.Fail or Verdict.Error;
}
