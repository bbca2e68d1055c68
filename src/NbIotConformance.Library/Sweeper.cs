using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Hosting;
using NbIotConformance.Runs.Sweeping;

namespace NbIotConformance.Library;

/// <summary>Measures curves, as <c>nbiot sweep</c> does, and with the same defaults. It gives no verdict.</summary>
public sealed record Sweeper
{
    /// <summary>The key that is swept, such as propagation.dopplerHz. The default is the SNR.</summary>
    public string Key { get; init; } = Axis.Snr.Name;

    /// <summary>The key's values. Null, for the SNR alone, finds a range that spans the waterfall.</summary>
    public IReadOnlyList<double>? Values { get; init; }

    /// <summary>Replaces the cases' SNR while another key is swept.</summary>
    public double? SnrDb { get; init; }

    /// <summary>A point stops once each of its rates has this many trials with an error. Null for exactly <see cref="MaxTrials"/>.</summary>
    public long? Errors { get; init; } = SweepOptions.DefaultErrors;

    /// <summary>The most trials of a point. Null for a number that suits the case.</summary>
    public long? MaxTrials { get; init; }

    /// <summary>What to call the receivers, in their order. The default is their own names.</summary>
    public IReadOnlyList<string> Names { get; init; } = [];

    /// <inheritdoc cref="Runner.Seed"/>
    public long Seed { get; init; } = RunSettings.DefaultSeed;

    /// <inheritdoc cref="Runner.Jobs"/>
    public int Jobs { get; init; } = Environment.ProcessorCount;

    /// <inheritdoc cref="Runner.Timeout"/>
    public TimeSpan Timeout { get; init; } = ReceiverSource.DefaultTimeout;

    /// <summary>Sweeps each case for each receiver, on the same channels.</summary>
    /// <param name="cases">One or more.</param>
    /// <param name="receivers">Each makes a new instance of its receiver each time: there is one for each job.</param>
    /// <param name="cancellation">Ends the sweep early. What was measured is returned.</param>
    /// <exception cref="InputException">A setting is at fault.</exception>
    public SweepOutcome Run(IEnumerable<HarnessCase> cases, IEnumerable<Func<IReceiver>> receivers, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(receivers);
        return Run(cases, () => [.. receivers.Select(create => ReceiverSpecs.InProcess(create, Timeout))], cancellation);
    }

    /// <summary>The same for receivers as <c>--receiver</c> names them: built-in names, exec:COMMAND or dotnet:ASSEMBLY[#TYPE].</summary>
    /// <exception cref="InputException">A setting is at fault, or there is no such receiver.</exception>
    public SweepOutcome RunNamed(IEnumerable<HarnessCase> cases, IEnumerable<string> receivers, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(receivers);
        return Run(cases, () => ReceiverSpecs.OpenAll(receivers, new HostingOptions(SampleRateHz: null, Timeout)), cancellation);
    }

    private SweepOutcome Run(IEnumerable<HarnessCase> cases, Func<IReadOnlyList<ReceiverSource>> open, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(cases);
        Arguments.InRange(nameof(Jobs), Jobs, 1, 1024);
        Arguments.InRange(nameof(Errors), Errors ?? 1, 1, 1e11);
        Arguments.InRange(nameof(MaxTrials), MaxTrials ?? 1, 1, 1e11);
        Arguments.InRange(nameof(Seed), Seed, 0, long.MaxValue);
        if (Key is null || !SweptKey.IsKey(Key))
        {
            throw new InputException($"{nameof(Key)} is {Quoting.Quote(Key)}. Use a key of the cases, such as propagation.dopplerHz.");
        }

        var axis = SweptKey.AxisOf(Key);
        if (axis.IsSnr ? SnrDb is not null : Values is null)
        {
            throw new InputException($"{nameof(Key)} is {Key}. Give its {nameof(Values)}{(axis.IsSnr ? $" in place of {nameof(SnrDb)}" : "")}.");
        }

        var over = Values is null ? null : Sweep.Of(axis, Values, $"{nameof(Values)} is at fault");
        var snr = SnrDb is { } snrDb ? Sweep.Of(Axis.Snr, [snrDb], $"{nameof(SnrDb)} is at fault") : null;
        var selection = CaseSelection.Of(cases.Select(row => row.Case));
        var sources = open() is [_, ..] opened ? opened : throw new InputException("There are no receivers. Give at least one.");
        var options = new SweepOptions(selection, sources)
        {
            Names = Names,
            Snr = snr,
            Over = over,
            Seed = Seed,
            Jobs = Jobs,
            Errors = Errors,
            MostTrials = MaxTrials,
        };
        return new SweepOutcome(SweepRun.Execute(options, cancellation));
    }
}
