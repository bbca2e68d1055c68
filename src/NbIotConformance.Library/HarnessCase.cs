using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Library;

/// <summary>One case, such as a row of TS 36.104.</summary>
public sealed class HarnessCase
{
    private HarnessCase(TestCase testCase) => Case = testCase;

    /// <summary>Such as 36.104/nprach/fdd-f0-r8-epa1.</summary>
    public string Id => Case.Id;

    /// <summary>Where its limits come from: a table of the standard, a paper, or this project.</summary>
    public string Source => Case.Source;

    /// <summary>Whether a receiver may leave out what it tests.</summary>
    public bool Optional => Case.Optional;

    internal TestCase Case { get; }

    /// <summary>The cases that suite names, id patterns, case files or folders name, as for <c>nbiot run</c>.</summary>
    /// <exception cref="InputException">A name matches nothing, or a file is at fault.</exception>
    public static IReadOnlyList<HarnessCase> Load(params string[] cases)
    {
        ArgumentNullException.ThrowIfNull(cases);
        Array.ForEach(cases, name => ArgumentNullException.ThrowIfNull(name, nameof(cases)));
        return [.. new CaseSelection(Product.Catalog, cases).Cases.Select(row => new HarnessCase(row))];
    }

    /// <summary>The very trial that a run with this seed gives a receiver.</summary>
    /// <param name="number">From 0.</param>
    /// <param name="check">Whose trial it is, such as falseAlarm. The default is the case's first.</param>
    /// <param name="seed">That of the run.</param>
    /// <exception cref="InputException">The case has no such check, or no random trials for a receiver.</exception>
    public DrawnTrial Draw(long number, string? check = null, long seed = RunSettings.DefaultSeed)
    {
        Arguments.InRange(nameof(number), number, 0, long.MaxValue);
        Arguments.InRange(nameof(seed), seed, 0, long.MaxValue);
        var source = Case.SeriesOf(check).Source ?? throw new InputException($"Case {Quoting.Quote(Id)} has no random trials for a receiver.");
        return new DrawnTrial(source, seed, number);
    }

    /// <summary>The id.</summary>
    public override string ToString() => Id;
}

/// <summary>A trial with its truth. Where it is a HARQ window, this is its first block.</summary>
public sealed class DrawnTrial
{
    private readonly Func<Trial> draw;
    private readonly SignalSpec? truth;

    internal DrawnTrial(TrialSource source, long seed, long number)
    {
        draw = () => new Trial().Draw(source, seed, number, source.Scenario.SnrDb ?? 0);
        var trial = draw();
        truth = source.HasSignal && !trial.Truth.IsKnownByHash ? Replies.FormOf(trial.Config).WithTruth(trial.Config, trial.Truth) : null;
        ToaUs = Preamble is null ? null : trial.TrueToaUs;
        Transmissions = source.HarqTransmissions;
    }

    /// <summary>Null unless a preamble was sent.</summary>
    public int? Preamble => truth?.Preamble;

    /// <summary>The arrival that a detector should report for <see cref="Preamble"/>.</summary>
    public double? ToaUs { get; }

    /// <summary>Empty unless data were sent, and for a recording of which only the hash is known.</summary>
    public ReadOnlySpan<byte> Payload => truth?.Payload;

    /// <summary>DTX unless an ACK or a NACK was sent.</summary>
    public HarqAck HarqAck => truth?.HarqAck ?? HarqAck.Dtx;

    /// <summary>The most HARQ transmissions of the block.</summary>
    public int Transmissions { get; }

    /// <summary>What a receiver is given for a transmission, counted from 0.</summary>
    /// <exception cref="InputException">There is no such transmission or rate.</exception>
    public ReceiverRequest Request(int transmission = 0, int sampleRateHz = SampleRates.LowestHz)
    {
        var trial = draw();
        Arguments.CheckSignal(trial.Config, sampleRateHz);
        Arguments.CheckSize(trial.Source.Scenario.WindowTs / BasicTime.TsPerSample(sampleRateHz) * trial.Source.Scenario.Antennas);
        Arguments.InRange(nameof(transmission), transmission, 0, Transmissions - 1);
        var request = trial.MakeRequest(sampleRateHz);
        while (trial.Attempt < transmission)
        {
            trial.Retransmit();
            request = trial.MakeRequest(sampleRateHz);
        }

        return request;
    }
}
