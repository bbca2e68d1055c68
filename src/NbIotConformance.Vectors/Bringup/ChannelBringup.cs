using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Simulation.Signals;
using static System.FormattableString;

namespace NbIotConformance.Vectors.Bringup;

/// <summary>Climbs the ladder of one channel. A key is blamed only if the same case works without its change, and no slip explains it.</summary>
internal sealed class ChannelBringup(Catalog catalog, Ladder ladder, ReceiverInfo receiver, Prober prober)
{
    public const string EasiestTitle = "the easiest burst";

    // The search for an SNR at which the easiest burst mostly fails.
    private const int SnrStepDb = 2, LowestSnrDb = -25, TrialsAtEachSnr = 16, FailuresOfWeakBurst = 13;

    // A slip that only lets a strong signal leak into the right place does not cure a weaker one.
    private const string Weaker = "snrDb=7";

    // A mean power at which hardly a 16-bit value saturates.
    private const double HighestDbfs = -9;

    private readonly Dictionary<string, Probe?> probes = [];
    private readonly HashSet<string> blamed = [];
    private readonly Slips slips = new(receiver);
    private Setup start = ladder.Easiest;
    private bool hasStopped;

    public List<StepResult> Steps { get; } = [];

    public List<Breakage> Breakages { get; } = [];

    private bool MayGoOn => !hasStopped && !prober.HasGivenUp;

    public void Run()
    {
        if (!Start())
        {
            return;
        }

        if (ladder.OtherStarts.FirstOrDefault(other => other.IsHarder && start.With(other.Change).Identity == start.Identity) is { } harder)
        {
            SkipTheRest($"With {harder.Title}, a sound receiver may fail them too.");
            return;
        }

        Climb(ladder.Strong);

        // A receiver that answers noise with a burst has no SNR at which it clearly stops working.
        if (!blamed.Overlaps([Ladders.FalseAlarm, Ladders.DtxToAck]) && WeakSnrDb() is { } snrDb)
        {
            Climb(ladder.Combining(snrDb));
        }

        Climb(ladder.Noisy);
        if (!MayGoOn)
        {
            SkipTheRest("The receiver hangs, or breaks whatever it is sent.");
        }
    }

    private static string Counts(Probe probe) => Invariant($"{probe.Failures} of {probe.Trials} trials fail");

    private static string Symptom(string title, Probe probe) =>
        probe.HasBroken ? $"The receiver broke on {title}. {probe.Fault!.Message}" : $"With {title}, {Counts(probe)}.";

    // Every case of a channel has one id, and so the same noise and payloads.
    private TestCase? CaseOf(Setup setup) => setup.ToCase(catalog, $"bringup/{SignalNames.Of(ladder.Channel)}");

    private Probe? Try(Setup setup)
    {
        if (!probes.TryGetValue(setup.Identity, out var probe))
        {
            probe = probes[setup.Identity] = CaseOf(setup) is { } testCase ? prober.Try(testCase) : null;
        }

        return probe;
    }

    private Probe? TryCure(Setup setup, Slip? slip = null) => MayGoOn && CaseOf(setup) is { } testCase ? prober.TryCure(testCase, slip) : null;

    private bool Cures(Setup setup, Probe failing, Slip? slip = null) =>
        TryCure(setup, slip) is { } cured && (failing.HasBroken || failing.IsWorseThan(cured));

    // Returns whether there is a burst that works, to go on from.
    private bool Start()
    {
        if (FirstAccepted() is not { } accepted)
        {
            Note(null, EasiestTitle, Try(start)!);
            return false;
        }

        start = accepted;
        var easiest = prober.Complete(Try(start)!);
        Note(null, EasiestTitle, easiest);
        if (easiest.Works)
        {
            return true;
        }

        if (easiest.HasBroken && !BreaksAgain(easiest))
        {
            Report(null, easiest, Symptom(EasiestTitle, easiest), "It did not break on the same trials again.");
            return false;
        }

        if (!easiest.HasBroken && SlipThatCures(start, easiest) is { } slip)
        {
            Report(slip, easiest, EasiestTitle);
            return false;
        }

        if (ladder.OtherStarts.FirstOrDefault(other => Cures(start.With(other.Given).With(other.Change), easiest)) is { } cure)
        {
            var shown = Try(start.With(cure.Given)) is { Fails: true } given ? given : easiest;
            Report(cure.Key, shown, Symptom(EasiestTitle, shown), $"It works with {cure.Title}.");
            start = start.With(cure.Change);
            return true;
        }

        string outcome = prober.HasGivenUp ? "The search for a cure ended early, since each hang takes the whole timeout."
            : easiest.HasBroken ? "No other easy burst works."
            : "None of the usual slips cures it, and no other easy burst works.";
        Report(null, easiest, Symptom(EasiestTitle, easiest), outcome);
        return false;
    }

    // The easiest burst, or else the one with the fewest changes that the receiver does not decline.
    private Setup? FirstAccepted()
    {
        const int MostChanges = 3;
        var changes = ladder.OtherStarts.Select(other => other.Change).ToList();
        IEnumerable<Setup> setups = [start];
        for (int made = 0; made <= MostChanges; made++)
        {
            if (setups.FirstOrDefault(setup => Try(setup) is { IsDeclined: false }) is { } accepted)
            {
                return accepted;
            }

            setups = [.. setups.SelectMany(setup => changes.Select(setup.With)).DistinctBy(setup => setup.Identity)];
        }

        return null;
    }

    // One wrong slip may cure one burst by chance, so it must cure others too. Of several, the first that cures the most is taken.
    private Slip? SlipThatCures(Setup setup, Probe failing)
    {
        string[] witnesses = [ladder.OtherContent, ladder.OtherPlace, Weaker];
        (Slip? Slip, int Others) best = (null, 0);
        foreach (var slip in slips.For(failing.Case.Plan.Scenario!.Signal))
        {
            if (!Cures(setup, failing, slip))
            {
                continue;
            }

            // Restarting a program for each trial is slow, and cures nothing by chance.
            if (slip.RestartsReceiver)
            {
                return best.Slip ?? slip;
            }

            int others = witnesses.TakeWhile(keys => TryCure(setup.With(keys), slip) is not null).Count();
            best = others > best.Others ? (slip, others) : best;
            if (others == witnesses.Length)
            {
                break;
            }
        }

        return best.Slip;
    }

    private void Climb(IEnumerable<Step> steps)
    {
        foreach (var step in steps.TakeWhile(_ => MayGoOn))
        {
            var setup = start.With(step.Given).With(step.Change);
            var changed = setup.KeysChangedFrom(start).ToList();
            if (changed.Count == 0 || blamed.Contains(step.Key))
            {
                continue;
            }

            if ((changed.Find(blamed.Contains) is { } broken ? $"It needs {broken} to work." : WhyTooStrong(setup)) is { } reason)
            {
                Steps.Add(new StepResult(ladder.Channel, step.Key, step.Title, Verdict.Skipped, reason));
            }
            else if (Try(setup) is { } probe)
            {
                Note(step.Key, step.Title, probe);
                if (!probe.Works && !probe.IsDeclined)
                {
                    Explain(step, setup, probe);
                }
            }
        }
    }

    // What the harness's own saturation destroys is no fault of the receiver. The level of a burst that works is safe.
    private string? WhyTooStrong(Setup setup) =>
        receiver.FrontEnd is { SampleType: SampleFormat.Sc16 } frontEnd
        && OverNoiseDb(setup) > Math.Max(HighestDbfs - frontEnd.NoiseDbfs, OverNoiseDb(start))
            ? "At the declared level, 16 bits would clip it."
            : null;

    // The power of a case's samples over that of the declared noise.
    private double OverNoiseDb(Setup setup)
    {
        if (CaseOf(setup)?.Plan.Scenario is not { } scenario)
        {
            return 0;
        }

        double amplitude = scenario.SnrDb is { } snrDb ? SnrScale.Amplitude(snrDb, scenario.OccupiedHz, receiver.SampleRateHz) : 0;
        return scenario.Impairments.GainDb + Decibels.FromPower(1 + (amplitude * amplitude));
    }

    private void Explain(Step step, Setup setup, Probe failing)
    {
        string symptom = Symptom(step.Title, failing);
        var without = Try(start.With(step.Given)) is { IsDeclined: false } given ? given : Try(start)!;
        if (failing.HasBroken)
        {
            // A receiver may break on its hundredth request, whatever that holds.
            bool isAtFault = BreaksAgain(failing) && SurvivesAsLong(without, failing);
            Report(
                isAtFault ? step.Key : null, failing, symptom, isAtFault ? null : "That does not follow from this step alone, so no key is named.");
            hasStopped = !isAtFault;
        }
        else if (failing.HasSignal && step.Key != Slips.LevelKey && SlipBehind(setup, failing) is { } slip)
        {
            Report(slip, failing, step.Title);
        }
        else if (!failing.HasSignal && without.HasSignal)
        {
            // False alarms have nothing to be compared with.
            Report(step.Key, failing, symptom, comparison: null);
        }
        else if (prober.Complete(without).Fault is null && failing.IsWorseThan(without) && !without.Fails)
        {
            Report(step.Key, failing, symptom, $"Without that change, {Counts(without)}.");
        }
        else if (Breakages.Count == 0)
        {
            Report(null, failing, symptom, $"Without that change, {Counts(without)}, so no key is named.");
        }
    }

    // A step may only bring out a slip that the easiest burst survived: twelve tones overload an input that one tone did not.
    private Slip? SlipBehind(Setup setup, Probe failing) => slips.Mild(failing.Case.Plan.Scenario!.Signal)
        .FirstOrDefault(slip => Cures(setup, failing, slip) && TryCure(start, slip) is not null);

    private bool BreaksAgain(Probe broken) => prober.Extend(new Probe(broken.Case, slip: null), broken.Trials + 1).HasBroken;

    private bool SurvivesAsLong(Probe other, Probe broken) => prober.Extend(new Probe(other.Case, slip: null), broken.Trials + 1).Fault is null;

    private double? WeakSnrDb()
    {
        for (double snrDb = Ladders.EasySnrDb - SnrStepDb; snrDb >= LowestSnrDb && MayGoOn; snrDb -= SnrStepDb)
        {
            // Most SNRs are far too high, which four trials show.
            var probe = prober.Extend(new Probe(CaseOf(start.With(Invariant($"snrDb={snrDb}")))!, slip: null), trials: 4);
            if (probe.Failures >= probe.Trials - 1)
            {
                prober.Extend(probe, TrialsAtEachSnr);
            }

            if (probe.HasBroken)
            {
                var step = new Step("snrDb", Invariant($"snrDb={snrDb}"));
                Note(step.Key, step.Title, probe);
                Explain(step, start.With(step.Change), probe);
                return null;
            }

            if (probe.Failures >= FailuresOfWeakBurst)
            {
                return snrDb;
            }
        }

        return null;
    }

    private void SkipTheRest(string reason) => Steps.Add(new StepResult(ladder.Channel, null, "the other steps", Verdict.Skipped, reason));

    private void Note(string? key, string title, Probe probe)
    {
        var verdict = probe.IsDeclined ? Verdict.Skipped : probe.HasBroken ? Verdict.Error : probe.Fails ? Verdict.Fail : Verdict.Pass;
        string detail = probe.IsDeclined ? $"Declined: {probe.Fault!.Message}" : probe.Fault?.Message ?? $"{Counts(probe)}.";
        Steps.Add(new StepResult(ladder.Channel, key, title, verdict, detail));
    }

    private void Report(Slip slip, Probe failing, string title)
    {
        if (blamed.Add(slip.Key))
        {
            Add(slip.Key, failing, [Symptom(title, failing), $"It works if {slip.Cure}."], slip.Name);
        }
    }

    private void Report(string? key, Probe failing, string symptom, string? comparison)
    {
        // The kinds' other diagnoses are guesses from the symptom alone, and would mislead beside a key that is known.
        bool isOfTiming = key is Ladders.TimingError or "delayUs" && ladder.Channel == UplinkChannel.Nprach && !failing.HasBroken;
        var diagnoses = isOfTiming ? failing.Case.Plan.Describe([failing.Tally]).Diagnoses : [];
        Add(key, failing, [symptom, .. diagnoses, .. new[] { comparison }.OfType<string>()], slip: null);
        blamed.UnionWith(new[] { key }.OfType<string>());
    }

    private void Add(string? key, Probe failing, IReadOnlyList<string> sentences, string? slip)
    {
        var (trial, reply) = failing.FirstFailure!.Value;
        Breakages.Add(new Breakage(key, sentences, failing.Case, trial) { Slip = slip, Reply = reply });
    }
}
