using NbIotConformance.Bringup;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using static NbIotConformance.Tests.Bringup.BringupFaults;
using static NbIotConformance.UplinkChannel;

namespace NbIotConformance.Tests.Bringup;

/// <summary>Where a bring-up starts, and what it makes of a receiver with a memory.</summary>
internal sealed class BringupStartTests
{
    private const string AckRow = "36.104/npusch2/15khz-r1-epa5";

    [TestCase("only cell 66 and RNTI 0x46")]
    [TestCase("wrong cell")]
    public void A_station_that_serves_one_cell_is_asked_for_it(string reason)
    {
        void Receive(IReceiver reference, ReceiverRequest request, ReceiverReply reply)
        {
            if (request.Signal is NpuschConfig { CellId: 66, Rnti: 70 })
            {
                reference.Receive(request, reply);
            }
            else
            {
                reply.Decline(request.Signal.CellId != 66 ? reason : "the RNTI must be 70");
            }
        }

        ShouldName(Source(Npusch2, Receive), "").Steps.Should()
            .Contain(step => step.Title == "the easiest burst that it accepts (cellId 66, rnti 70)" && step.Verdict == Verdict.Pass);
    }

    [Test]
    public void A_station_that_ignores_what_it_is_told_starts_from_its_own_keys()
    {
        var station = Source(Npusch2, OnSignal(signal => (NpuschConfig)signal with { CellId = 66, Rnti = 70 }));

        ShouldName(station, "cellId, rnti", new() { Set = ["signal.cellId=66", "signal.rnti=70"] })
            .Steps.Should().Contain(step => step.Key == "firstTone" && step.Verdict == Verdict.Pass);
    }

    [Test]
    public void A_receiver_that_was_written_for_the_rows_alone_has_both_keys_named() =>
        ShouldName(Source(Npusch2, OnSignal(signal => (NpuschConfig)signal with { CellId = 0, Rnti = 1 })), "cellId, rnti");

    [Test]
    public void What_is_not_declared_is_never_sent()
    {
        var narrowOnly = Source(Npusch2, OnSignal(signal => signal is NpuschConfig { SpacingHz: 3750 } ? signal : throw new NotSupportedException()));

        ShouldName(narrowOnly, "", new() { Declaration = FakeRuns.Declared("{spacingKhz: 3.75}") })
            .Steps.Should().Contain(step => step.Key == "cellId" && step.Verdict == Verdict.Pass);
    }

    [Test]
    public void A_row_that_fails_for_its_signal_has_that_key_named() => ShouldName(
        Source(Npusch2, (reference, request, reply) => (SpacingHz(request.Signal) == 3750 ? null : reference)?.Receive(request, reply)),
        "spacingKhz",
        From("36.104/npusch2/3.75khz-r1-epa5"));

    [Test]
    [Category(Categories.Long)]
    public void An_interface_fault_is_named_from_a_row_whose_signal_allows_few_changes() =>
        ShouldName(Source(Npusch1, OnEachSample(sample => sample.Conjugate())), "mirrored (mirrored)", From("36.104/npusch1/a16-5-r2-etu1"));

    // The usual steps send no fading, and so find nothing.
    [Test]
    [Category(Categories.Long)]
    public void A_row_that_fails_for_one_of_its_conditions_has_that_named()
    {
        using var folder = new TempFolder();
        string cases = folder.Write("cases.yaml", """
            kind: npusch-ack
            defaults: {signal: {channel: npusch2, spacingKhz: 15, firstTone: 0, repetitions: 1, cellId: 0, rnti: 1}, snrDb: 8}
            cases:
              - {id: near}
              - {id: far, propagation: {profile: epa, dopplerHz: 5, delayUs: 1, frequencyOffsetHz: 1500}, impairments: {iqGainDb: 0.5}}
            """);

        var result = ShouldName(Source(Npusch2, OnSignal(signal => signal)), "frequencyOffsetHz", From(cases));

        result.Breakages[0].Sentences.Should().ContainMatch("The check missedAck of far fails*").And.Contain("It passes without frequencyOffsetHz.");
    }

    [Test]
    [Category(Categories.Long)]
    public void A_row_that_lacks_a_few_dB_is_told_so()
    {
        var options = From(AckRow) with { Set = ["snrDb=0"] };

        ShouldName(Source(Npusch2, OnSignal(signal => signal)), "snrDb", options).Breakages[0].Sentences[^1].Should().Contain("dB more signal");
    }

    [Test]
    [Category(Categories.Long)]
    public void A_row_that_fails_for_its_gaps_is_not_also_blamed_on_the_SNR() =>
        ShouldName(Source(Npusch1, OnSamples(WithoutGaps)), "gap (gap)", From("robustness/npusch1/gaps-3.75khz"));

    [TestCase(Npusch1, "36.104/npusch1/a16-7-*")]
    [TestCase(Npusch1, "36.104/npusch1/a16-4-r16-etu1")]
    [TestCase(Nprach, "36.104/nprach/tdd-f0-r8-awgn")]
    [Category(Categories.Long)]
    public void A_sound_receiver_is_not_blamed_for_steps_that_its_start_makes_too_hard(UplinkChannel channel, string row) =>
        ShouldName(Source(channel, OnSignal(signal => signal)), "", From(row));

    [Test]
    public void A_receiver_that_keeps_its_first_cell_is_told_so_by_a_file_of_two_cases()
    {
        var cells = new Dictionary<IReceiver, int>();
        void Receive(IReceiver reference, ReceiverRequest request, ReceiverReply reply)
        {
            cells.TryAdd(reference, request.Signal.CellId);
            OnSignal(signal => signal with { CellId = cells[reference] })(reference, request, reply);
        }

        ShouldName(Source(Npusch2, Receive), "cellId (state)").Breakages[0].Before.Should().NotBeNull();
    }

    [Test]
    public void A_receiver_that_goes_deaf_with_age_has_no_key_blamed()
    {
        var served = new Dictionary<IReceiver, int>();
        void Receive(IReceiver reference, ReceiverRequest request, ReceiverReply reply) =>
            ((served[reference] = served.GetValueOrDefault(reference) + 1) < 400 ? reference : null)?.Receive(request, reply);

        ShouldName(Source(Npusch2, Receive), "none").Breakages[0].Trials.Should().BeGreaterThan(400);
    }

    [Test]
    public void A_failure_that_never_comes_again_is_said_to_be_unconfirmed()
    {
        int requests = 0;
        var receiver = Source(Npusch2, OnSignal(signal => signal.CellId == 1 && ++requests <= 48 ? signal with { CellId = 2 } : signal));

        var found = BringupRun.Execute(Product.Catalog, receiver, seed: 1).Breakages.Should().ContainSingle().Subject;

        (found.Key, found.IsConfirmed).Should().Be((null, false));
    }

    [Test]
    [Category(Categories.Long)]
    public void Every_built_in_case_that_asks_a_receiver_can_be_taken_apart_and_put_together_again()
    {
        var cases = new CaseSelection(Product.Catalog, ["*"]).Cases.Where(testCase => testCase.Plan.Signal is not null).ToList();

        cases.Should().HaveCountGreaterThan(200);
        cases.Where(testCase => Setup.Of(testCase).ToCase(Product.Catalog, "again")?.Plan.Conditions != testCase.Plan.Conditions)
            .Select(testCase => testCase.Id).Should().BeEmpty();
    }

    [TestCase("--set", "cellId=66", "Use signal.cellId")]
    [TestCase("--set", "signal.cellId=600", "cellId is '600'")]
    [TestCase("--from", "papr", "no case that asks a receiver")]
    [TestCase("--from", "36.104/nothing", "matches no suite")]
    public void A_bad_start_exits_2(string option, string value, string message)
    {
        using var folder = new TempFolder();

        var outcome = Nbiot.Run("bringup", option, value, "--out", folder.Root);

        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Contain(message);
    }

    private static BringupOptions From(string cases) => new() { From = new CaseSelection(Product.Catalog, [cases]) };
}
