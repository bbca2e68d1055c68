using NbIotConformance.Hosting.Programs;
using NbIotConformance.Library;
using NbIotConformance.NUnit;
using NbIotConformance.Receivers;

namespace NbIotConformance.Tests.NUnitPackage;

internal sealed class ConformanceCaseTests
{
    private static readonly ConformanceCase Row = ConformanceCase.Load("36.104/npusch2/15khz-r1-epa5").Single();

    [ConformanceCases("36.104/npusch2/*-r1-*")]
    public void Each_row_is_a_test(ConformanceCase row)
    {
        row.Run(() => BuiltInReceivers.Create()).Should().Conform();

        TestContext.CurrentContext.Test.Name.Should().Be($"{nameof(Each_row_is_a_test)}(\"{row}\")");
        (row.Source, row.Optional).Should().Match<(string Source, bool Optional)>(about => about.Source.StartsWith("TS 36.104") && !about.Optional);
    }

    [Test]
    public void A_failure_gives_the_counts_the_limit_the_clause_and_a_replay_command_that_works()
    {
        using var folder = new TempFolder();
        var result = Row.Run(() => new Deaf(), new ConformanceOptions { Seed = 7, ReportFolder = folder.Root });
        string message = FailureOf(() => result.Should().Conform("we ship on {0}", "Friday"));

        message.Should().StartWith("Expected the receiver to conform because we ship on Friday, but found 36.104/npusch2/15khz-r1-epa5: FAIL");
        message.Should().Match("*against TS 36.104 * Table 8.5.2.2.1-2*");
        message.Should().Match("*missedAck 100 % (*), limit ≤ 1 %, 368 trials, 368 with errors*--seed 7*");
        var replay = ProgramCommand.Split(
            message.Split("Replay: nbiot ")[1].Split('\n')[0].Replace("trial.sigmf-meta", folder.PathOf("trial")));
        Nbiot.Run([.. replay]).ExitCode.Should().Be(1);
        Nbiot.Results(folder.Root).GetProperty("verdict").GetString().Should().Be("fail");
        result.Should().NotConform().And.Subject.Verdict.Should().Be(ConformanceVerdict.Fail);
    }

    [Test]
    public void Skipped_and_inconclusive_are_the_outcomes_of_nunit()
    {
        Row.Invoking(row => row.Run("differential").Should().Conform()).Should().Throw<IgnoreException>().WithMessage("*does not offer npusch2*");
        Row.Invoking(row => row.Run("reference", new ConformanceOptions { Trials = 5 }).Should().NotConform())
            .Should().Throw<InconclusiveException>();
    }

    [Test]
    public void The_strict_assertion_fails_whatever_the_command_would_not_pass()
    {
        using var folder = new TempFolder();
        var narrow = new ConformanceOptions { DeclarationFile = folder.Write("station.yaml", "spacingKhz: [3.75]") };
        var optional = ConformanceCase.Load("36.104/npusch1/a16-7-r1-etu1").Single();

        FailureOf(() => Row.Run("differential").Should().ConformStrictly()).Should().Contain("SKIPPED");
        FailureOf(() => Row.Run("reference", new ConformanceOptions { Trials = 5 }).Should().ConformStrictly()).Should().Contain("INCONCLUSIVE");
        Row.Invoking(row => row.Run("differential", narrow).Should().ConformStrictly()).Should().Throw<IgnoreException>().WithMessage("*4.6.9*");
        optional.Invoking(row => row.Run("differential").Should().ConformStrictly()).Should().Throw<IgnoreException>();
        Row.Run("reference").Should().ConformStrictly();
    }

    [Test]
    public void A_stream_receiver_goes_through_the_package_and_the_library()
    {
        static IReceiver Station() => ReceiverCatalog.Behind(
            new() { SampleType = SampleFormat.Sc16, CarrierOffsetHz = 7500, Stream = true, BlockMs = 3 }, BuiltInReceivers.Create());

        Row.Run(Station).Should().ConformStrictly();
        GoldenVectors.Check(Station).Should().BeEmpty();
        new Runner().Run(HarnessCase.Load(Row.Id), Station).Verdict.Should().Be(TestVerdict.Pass);
    }

    [Test]
    public void A_crash_is_neither_a_pass_nor_a_caught_fault()
    {
        var result = Row.Run(() => new Crashing("no {0} here"));

        FailureOf(() => result.Should().Conform()).Should().Contain("no {0} here").And.Contain("Replay: HarnessCase.Load(")
            .And.NotContain("--receiver");
        FailureOf(() => result.Should().NotConform()).Should().Contain("ERROR");
    }

    [Test]
    public void One_case_of_a_users_file_runs_alone_and_gives_its_margin()
    {
        using var folder = new TempFolder();
        var rows = ConformanceCase.Load(folder.Write("rows.yaml", """
            kind: npusch-ack
            defaults: {signal: {channel: npusch2, spacingKhz: 15, firstTone: 0, repetitions: 1, cellId: 0, rnti: 1}, limits: {missedAck: 0.2}}
            cases: [{id: lab/weak, snrDb: -30}, {id: lab/strong, snrDb: 10}]
            """));
        var result = rows[1].Run("reference", new ConformanceOptions { Margin = true, Jobs = 1 });

        result.Id.Should().Be("lab/strong");
        result.Should().HaveMarginOfAtLeast(result.MarginDb!.Value - 1);
        FailureOf(() => result.Should().HaveMarginOfAtLeast(result.MarginDb.Value + 1)).Should().Contain("dB to spare");
        FailureOf(() => rows[1].Run("reference").Should().HaveMarginOfAtLeast(0)).Should().Contain("none was measured");
    }

    [Test]
    public void The_golden_inputs_find_a_deaf_receiver() =>
        GoldenVectors.Check(() => new Deaf()).Select(problem => problem.Split(':')[0]).Should().Equal("npusch2-15khz", "npusch2-3.75khz");

    private static string FailureOf(Action assertion)
    {
        using var scope = new FluentAssertions.Execution.AssertionScope();
        assertion();
        return scope.Discard().Single();
    }

    private sealed class Deaf : IReceiver
    {
        public ReceiverInfo Info { get; } = new("deaf", "1", [UplinkChannel.Npusch2], SampleRates.LowestHz);

        public void Receive(ReceiverRequest request, ReceiverReply reply) => reply.HarqAck = HarqAck.Dtx;
    }

    private sealed class Crashing(string message) : IReceiver
    {
        public ReceiverInfo Info { get; } = new("crashing", "1", [UplinkChannel.Npusch2], SampleRates.StandardHz);

        public void Receive(ReceiverRequest request, ReceiverReply reply) => throw new InvalidOperationException(message);
    }
}
