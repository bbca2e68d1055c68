using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Tests.Runs;

/// <summary>Receivers in this process that decline, throw, hang or break the protocol.</summary>
internal sealed class ReceiverFaultTests
{
    private static readonly MatchedFilter Filter = new(1e-6);

    [TestCase(false, false, 3)]
    [TestCase(true, false, 0)]
    [TestCase(false, true, 0)]
    public void A_declined_case_is_skipped_with_its_reason_and_never_passed(bool optional, bool allowSkips, int exitCode)
    {
        var results = (OnFirstCase((_, reply) => reply.Decline("no diversity"), optional) with { AllowSkips = allowSkips }).Execute();
        results.Cases.Select(result => (result.Verdict, result.Reason)).Should().Equal((Verdict.Skipped, "no diversity"), (Verdict.Pass, null));
        results.ExitCode.Should().Be(exitCode);
    }

    [Test]
    public void A_run_in_which_nothing_ran_is_inconclusive_even_with_skips_allowed()
    {
        var onlyData = new FakeReceiver(Filter.Answer) { Info = new("data", "1", [UplinkChannel.Npusch1], 240_000) };
        var results = (OnFirstCase(Filter.Answer) with { Receiver = new ReceiverSource("data", () => onlyData), AllowSkips = true }).Execute();
        results.ExitCode.Should().Be(3);
        results.Cases.Should().OnlyContain(result => result.Reason == "The receiver does not offer nprach.");
    }

    [Test]
    public void An_exception_ends_its_case_with_a_replay_command_and_the_others_still_run()
    {
        var results = OnFirstCase((_, _) => throw new InvalidOperationException("boom")).Execute();
        ShouldBreakOnFirstCase(results, "*InvalidOperationException: boom*");
        results.Cases[0].Replays[0].Command.Should()
            .Match("nbiot replay *cases.yaml --case t/two --check * --trial 0 --seed 1 --receiver fake --out trial.sigmf-meta");
    }

    [Test]
    public void A_time_that_is_not_a_number_breaks_the_protocol() =>
        ShouldBreakOnFirstCase(OnFirstCase((_, reply) => reply.AddDetection(0, double.NaN)).Execute(), "*NaN*");

    [Test]
    public void Declining_what_was_answered_breaks_the_protocol()
    {
        int requests = 0;
        var options = OnFirstCase((_, reply) =>
        {
            if (requests++ == 3)
            {
                reply.Decline("too hard");
            }
        });
        ShouldBreakOnFirstCase((options with { AllowSkips = true }).Execute(), "*both answered and declined*");
    }

    [Test]
    [Category(Categories.Long)]
    public void A_thread_that_hangs_is_left_behind()
    {
        var release = new TaskCompletionSource();
        int requests = 0;
        var options = OnFirstCase((_, _) => (requests++ == 0 ? release.Task : Task.CompletedTask).Wait());
        var results = (options with { Receiver = options.Receiver with { Timeout = TimeSpan.FromSeconds(0.5) } }).Execute();
        release.SetResult();
        ShouldBreakOnFirstCase(results, "*did not answer within 0.5 s*");
    }

    [Test]
    public void A_receiver_that_cannot_start_makes_every_case_an_error()
    {
        var results = FakeRuns.Of(MatchedFilter.Yaml(0, "detection: 0.9"), Filter.Answer, sampleRateHz: 100_000).Execute();
        results.ExitCode.Should().Be(4);
        results.Cases.Single().Reason.Should().Contain("100000 Hz").And.Contain("180000");
    }

    private static void ShouldBreakOnFirstCase(RunResults results, string reason)
    {
        results.Cases.Select(result => result.Verdict).Should().Equal(Verdict.Error, Verdict.Pass);
        results.Cases[0].Reason.Should().Match(reason);
        (results.ExitCode, results.Verdict).Should().Be((4, Verdict.Error));
    }

    // The receiver misbehaves on two antennas only, which the first case has.
    private static RunOptions OnFirstCase(Answer misbehave, bool optional = false) => FakeRuns.Of(
        MatchedFilter.Yaml(60, "detection: 0.9, falseAlarm: 0.1", $"t/two, antennas: 2, optional: {optional}", "t/one"),
        (request, reply) => (request.Antennas == 2 ? misbehave : Filter.Answer)(request, reply));
}
