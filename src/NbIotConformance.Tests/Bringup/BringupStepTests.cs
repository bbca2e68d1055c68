using NbIotConformance.Bringup;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Library;
using NbIotConformance.Simulation.Channels;
using static NbIotConformance.Tests.Bringup.BringupFaults;

namespace NbIotConformance.Tests.Bringup;

/// <summary>Each step of each channel's plan can prove something.</summary>
internal sealed class BringupStepTests
{
    private static IEnumerable<string> Channels => ChannelModule.BuiltIn.Where(module => module.Bringup is not null).Select(module => module.Name);

    [TestCaseSource(nameof(Channels))]
    public void Every_step_is_a_valid_case(string channel)
    {
        var plan = ChannelModule.Find(channel)!.Bringup!;
        IEnumerable<Step> steps = [.. plan.OtherStarts, .. StepsOf(plan), .. plan.Gaps?.Bursts ?? []];

        steps.SelectMany(step => new[] { step.Given, $"{step.Given}; {step.Change}" })
            .Concat([plan.OtherContent, plan.OtherPlace, plan.AnyTime ?? ""])
            .Where(keys => CaseOf(plan, keys) is null).Should().BeEmpty();
    }

    // A step that only names a value of the easiest burst is there for other starts, and is not run.
    [TestCaseSource(nameof(Channels))]
    public void Every_step_changes_the_samples(string channel)
    {
        var plan = ChannelModule.Find(channel)!.Bringup!;

        var steps = StepsOf(plan)
            .Select(step => (step.Title, Case: CaseOf(plan, $"{step.Given}; {step.Change}")!, Control: CaseOf(plan, step.Given)!))
            .Where(step => !step.Case.HasSameDefinition(step.Control)).ToList();

        steps.Should().HaveCountGreaterThan(10);
        steps.Where(step => !SampleChange.Between(step.Case, step.Control)).Select(step => step.Title).Should().BeEmpty();
    }

    [TestCase("npusch1", "signal.cellId=0", "signal.groupHopping=true")]
    [TestCase("npusch1", "", "signal.frame=1022")]
    [TestCase("npusch1", "signal.tones=12", "signal.groupAssignment=7")]
    [TestCase("nprach", "signal.repetitions=1", "signal.cellId=random")]
    public void A_change_that_does_not_reach_the_samples_is_seen(string channel, string given, string change)
    {
        var plan = ChannelModule.Find(channel)!.Bringup!;

        SampleChange.Between(CaseOf(plan, $"{given}; {change}")!, CaseOf(plan, given)!).Should().BeFalse();
    }

    // Other samples are not enough: they must differ so much that the step fails. A longer burst decodes from its first part, and is left out.
    [Test]
    public void A_receiver_that_misses_the_change_of_a_signal_key_fails_that_step([Values] UplinkChannel channel)
    {
        var plan = ChannelModule.Find(PhysicalChannel.Of(channel).Name)!.Bringup!;
        string[] leftOut = ["repetitions", "resourceUnits", "preamble"];
        var steps = StepsOf(plan, weakSnrDb: -9)
            .Where(step => step.Change.StartsWith("signal.", StringComparison.Ordinal) && !leftOut.Contains(step.Key));

        bool IsPassed(Step step)
        {
            var (testCase, control) = (CaseOf(plan, $"{step.Given}; {step.Change}")!, CaseOf(plan, step.Given)!);
            using var pool = new TrialPool(Source(channel, OnSignal(_ => control.Plan.Signal!)), seed: 1, jobs: 1, CancellationToken.None);
            var probe = new Prober(pool, TimeSpan.FromMinutes(1), CancellationToken.None).Extend(new Probe(testCase), Prober.FirstLook);
            return !testCase.HasSameDefinition(control) && probe is { Fault: null, Failures: < Prober.FirstLook / 3 };
        }

        string.Join("; ", steps.Where(IsPassed).Select(step => step.Title)).Should().BeEmpty();
    }

    private static IEnumerable<Step> StepsOf(BringupPlan plan, double weakSnrDb = -3) => [.. plan.Strong, .. plan.Combining(weakSnrDb), .. plan.Last];

    private static TestCase? CaseOf(BringupPlan plan, string keys) => new Setup(plan.Easiest).With(keys).ToCase(Product.Catalog, "step");
}
