using NbIotConformance.Cases.Suites;

namespace NbIotConformance.Bringup;

/// <summary>Puts the setups of one channel to a receiver, and remembers what each showed.</summary>
internal sealed class Experiments(Catalog catalog, PhysicalChannel channel, Prober prober)
{
    private const double LowestSnrDb = -40;
    private const int TrialsAtEachSnr = 12, FailuresOfWeakBurst = 8;

    private readonly Dictionary<string, TestCase?> cases = [];
    private readonly Dictionary<string, Probe> probes = [];

    public Prober Prober => prober;

    /// <inheritdoc cref="Prober.HasGivenUp"/>
    public bool HasGivenUp => prober.HasGivenUp;

    /// <summary>Every case of a channel has this id, and so the same noise and payloads.</summary>
    public static string IdOf(PhysicalChannel channel) => $"bringup/{channel.Name}";

    /// <summary>Null if the standard does not allow the setup.</summary>
    public TestCase? CaseOf(Setup setup) =>
        cases.TryGetValue(setup.Identity, out var known) ? known : cases[setup.Identity] = setup.ToCase(catalog, IdOf(channel));

    /// <summary>A case that can stand before another in one file.</summary>
    public TestCase CaseBefore(Setup setup) => setup.ToCase(catalog, $"{IdOf(channel)}-before")!;

    /// <summary>Null if the setup has not been run.</summary>
    public Probe? Known(Setup setup) => probes.GetValueOrDefault(setup.Identity);

    /// <summary>Runs a setup, unless it has been run before. Null if the standard does not allow it.</summary>
    public Probe? Try(Setup setup) => Known(setup) ?? (CaseOf(setup) is { } testCase ? probes[setup.Identity] = prober.Try(testCase) : null);

    /// <inheritdoc cref="Prober.TryCure"/>
    public Probe? TryCure(Setup setup, InterfaceFault? undone = null) =>
        !HasGivenUp && CaseOf(setup) is { } testCase ? prober.TryCure(testCase, undone) : null;

    /// <summary>Whether a setup, with an interface fault undone, does clearly better than the probe that fails.</summary>
    /// <remarks>To show that a rare failure has gone takes as many trials as it took to find it.</remarks>
    public bool Cures(Setup setup, Probe failing, InterfaceFault? undone = null) => TryCure(setup, undone) is { } cured
        && (failing.HasBroken || failing.IsWorseThan(cured) || (prober.Extend(cured, failing.Trials).Fault is null && failing.IsWorseThan(cured)));

    /// <summary>Exactly this many new trials of a valid setup.</summary>
    public Probe Run(Setup setup, long trials, InterfaceFault? undone = null) => prober.Extend(new Probe(CaseOf(setup)!, undone), trials);

    /// <summary>A look that ends after four trials unless three of them fail.</summary>
    public Probe TryBriefly(Setup setup, int mostTrials)
    {
        var probe = Run(setup, trials: 4);
        return probe.Failures >= probe.Trials - 1 ? prober.Extend(probe, mostTrials) : probe;
    }

    /// <summary>The highest whole SNR at which a setup mostly fails. Null if there is none, or the receiver declines or breaks.</summary>
    public double? WeakSnrDb(Setup setup, double worksDb)
    {
        double failsDb = LowestSnrDb;
        while (worksDb - failsDb > 1)
        {
            double middleDb = Math.Floor((worksDb + failsDb) / 2);
            var probe = Run(setup.With("snrDb", middleDb), trials: 3);

            // Far from the waterfall three trials agree.
            bool isPlain = probe.Failures == 0 || (probe.Failures == probe.Trials && worksDb - failsDb > 4);
            if ((isPlain ? probe : prober.Extend(probe, TrialsAtEachSnr)).Fault is not null)
            {
                return null;
            }

            bool fails = probe.Failures * TrialsAtEachSnr >= FailuresOfWeakBurst * probe.Trials;
            (worksDb, failsDb) = fails ? (worksDb, middleDb) : (middleDb, failsDb);
        }

        return failsDb > LowestSnrDb ? failsDb : null;
    }
}
