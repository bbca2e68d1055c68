using NbIotConformance.Cases.Suites;

namespace NbIotConformance.Bringup;

/// <summary>Puts the setups of one channel to the receiver, and remembers what each showed.</summary>
internal sealed class Experiments(Catalog catalog, PhysicalChannel channel, Prober prober)
{
    private readonly Dictionary<string, Probe?> probes = [];

    /// <inheritdoc cref="Prober.HasGivenUp"/>
    public bool HasGivenUp => prober.HasGivenUp;

    /// <summary>Every case of a channel has one id, and so the same noise and payloads. Null if the standard does not allow the setup.</summary>
    public TestCase? CaseOf(Setup setup) => setup.ToCase(catalog, $"bringup/{channel.Name}");

    /// <summary>Runs a setup, unless it has been run before. Null if the standard does not allow it.</summary>
    public Probe? Try(Setup setup)
    {
        if (!probes.TryGetValue(setup.Identity, out var probe))
        {
            probe = probes[setup.Identity] = CaseOf(setup) is { } testCase ? prober.Try(testCase) : null;
        }

        return probe;
    }

    /// <inheritdoc cref="Prober.TryCure"/>
    public Probe? TryCure(Setup setup, InterfaceFault? undone = null) =>
        !HasGivenUp && CaseOf(setup) is { } testCase ? prober.TryCure(testCase, undone) : null;

    /// <summary>Whether a setup, with an interface fault undone, does clearly better than the probe that fails.</summary>
    public bool Cures(Setup setup, Probe failing, InterfaceFault? undone = null) =>
        TryCure(setup, undone) is { } cured && (failing.HasBroken || failing.IsWorseThan(cured));

    /// <inheritdoc cref="Prober.Complete"/>
    public Probe Complete(Probe probe) => prober.Complete(probe);

    /// <summary>Gives a control as many trials as the probe that it is compared with. With fewer, a rare failure cannot be told from it.</summary>
    public Probe Match(Probe control, Probe failing) => prober.Extend(prober.Complete(control), failing.Trials);

    /// <summary>A look that ends after four trials unless three of them fail.</summary>
    public Probe TryBriefly(Setup setup, int mostTrials)
    {
        var probe = prober.Extend(new Probe(CaseOf(setup)!, undone: null), trials: 4);
        return probe.Failures >= probe.Trials - 1 ? prober.Extend(probe, mostTrials) : probe;
    }

    public bool BreaksAgain(Probe broken) => Repeat(broken.Case, broken.Trials + 1).HasBroken;

    public bool SurvivesAsLong(Probe other, Probe broken) => Repeat(other.Case, broken.Trials + 1).Fault is null;

    private Probe Repeat(TestCase testCase, long trials) => prober.Extend(new Probe(testCase, undone: null), trials);
}
