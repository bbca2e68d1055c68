using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Hosting;
using NbIotConformance.Library;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Running;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;
using static NbIotConformance.Tests.Downlink.Carriers;

namespace NbIotConformance.Tests.Downlink;

/// <summary>The built-in receivers on the downlink.</summary>
internal sealed class DownlinkReceiverTests
{
    private const string Data = "channel: npdsch, cellId: random, rnti: random, frame: random, subframe: random";
    private const string InBand = "operation: in-band, ports: 2, crsPorts: 4";

    [TestCase($"{Data}, tbs: 2536, subframes: 10, repetitions: 1", 240_000)]
    [TestCase($"{Data}, {InBand}, tbs: 616, subframes: 4, repetitions: 8, transportBlocks: 2, rotation: true", 480_000)]
    [TestCase($"{Data}, ports: 2, modulation: 16qam, tbs: 1000, subframes: 2, repetitions: 1", 1_920_000)]
    [TestCase($"{Data}, tbs: 56, subframes: 1, repetitions: 64, gapPeriodMs: 64, gapMs: 32", 240_000)]
    [TestCase("channel: npdsch, cellId: random, rnti: 65535, sib1: true, tbs: 680, subframes: 8, repetitions: 2", 240_000)]
    [TestCase($"channel: npdcch, cellId: random, rnti: random, {InBand}, ncce: 1, dciBits: 25, repetitions: 1", 240_000)]
    [TestCase("channel: npbch, cellId: random, ports: 2, frame: 60, subframe: 3", 240_000)]
    [Category(Categories.Simd)]
    public void The_reference_decodes_through_a_frequency_and_timing_error(string signal, int rateHz)
    {
        var source = SourceOf(Case(signal, "snrDb: 25, propagation: {frequencyOffsetHz: [-300, 300], delayUs: [-2, 2]}"));
        var (receiver, reply, trial) = (BuiltInReceivers.CreateForDevice(sampleRateHz: rateHz), new ReceiverReply(), new Trial());
        for (int number = 0; number < 4; number++)
        {
            reply.Clear();
            receiver.Receive(trial.Draw(source, 1, number, atSnrDb: 25).MakeRequest(rateHz), reply);

            Replies.IsTruth(Replies.FormOf(trial.Config).WithTruth(trial.Config, trial.Truth), reply).Should().BeTrue();
        }
    }

    [Test]
    public void The_reference_follows_an_offset_where_one_subframe_is_too_weak_to_show_it()
    {
        static double Delivered(int snrDb, string offsetHz) => Measure(
            Case($"{Data}, tbs: 88, subframes: 1, repetitions: 64", $"snrDb: {snrDb}, propagation: {{frequencyOffsetHz: {offsetHz}}}"),
            "reference",
            300);

        double withoutOffset = Delivered(-18, "0");

        withoutOffset.Should().BeInRange(0.7, 0.95);

        // The search for the offset costs some blocks. Without it, this many turns of the phase would leave none.
        Delivered(-18, "[100, 200]").Should().BeInRange(0.45, 0.8);

        // It costs less than 1 dB, and leaves no floor, even where an offset is too small to be told from none.
        Delivered(-17, "[-200, -100]").Should().BeInRange(withoutOffset, 0.97);
        Delivered(-15, "[-200, 200]").Should().BeInRange(0.98, 1);
    }

    [Test]
    public void Under_phase_noise_the_sequential_estimator_needs_its_phase_correction()
    {
        var noisy = Case($"{Data}, tbs: 88, subframes: 1, repetitions: 16", "snrDb: -6, propagation: {phaseNoiseHz: 100}");

        Measure(noisy, "sequential-mmse", 200).Should().BeInRange(0.7, 0.995);
        Measure(noisy, "sequential-mmse:phaseCorrection=none", 200).Should().BeInRange(0.05, 0.65);
    }

    [TestCase("36.101/npdsch/nb5-r32-epa5")]
    [TestCase("36.101/npdcch/nb4-r64-epa5")]
    [TestCase("36.101/npbch/nb1-epa1")]
    public void A_steady_trial_allocates_nothing(string id)
    {
        var series = Product.Catalog.Find(id)!.Plan.Series[0];
        var bench = new Bench(new ReceiverConnection(Reference()));

        Allocation.EachTime(() => bench.Run(series, seed: 1, number: 0, snrDb: -10)).Should().Be(0);
    }

    [Test]
    [Category(Categories.Long)]
    public void The_reference_passes_every_row()
    {
        var results = new RunOptions(new CaseSelection(Product.Catalog, ["36.101", "36.102"]), Reference()) { Seed = 77 }.Execute();

        results.Cases.Should().HaveCount(18).And.OnlyContain(result => result.Verdict == Verdict.Pass);
        results.ConformanceRun.Should().BeTrue();
    }

    // The table is of a separate model, which is good to 0.7 dB.
    [TestCase("36.101/npdsch/nb5-r1-epa5", "8.12.1.1.1", "1")]
    [TestCase("36.101/npdsch/nb5-r32-epa5", "8.12.1.1.1", "2")]
    [TestCase("36.101/npdsch/nb7-r1-epa5", "8.12.1.1.3", "1")]
    [TestCase("36.101/sensitivity/reference", "7.3.1F.1", "1")]
    [Category(Categories.Long)]
    public void The_reference_and_the_bound_need_what_a_separate_model_does(string id, string clause, string test)
    {
        var row = Table("reachable_snr").Single(known => (known["clause"], known["test"]) == (clause, test));
        double perfectDb = Reals(row["perfect_channel_knowledge_db"])[0];
        var cases = new CaseSelection(Product.Catalog, [id]);
        using var bound = new BoundSearch(seed: 1, Environment.ProcessorCount);

        var result = new RunOptions(cases, Reference()) { Margin = true }.Execute().Cases[0];

        (result.SnrDb - result.Margin!.Db).Should().BeInRange(perfectDb - 0.7, Reals(row["nrs_of_8_subframes_db"])[0] + 1);
        bound.Find(cases.Cases[0]).Crossing!.Value.AxisDb.Should().BeApproximately(perfectDb, 0.7);
    }

    private static double Measure(TestCase testCase, string receiver, int trials)
    {
        var source = ReceiverSpecs.Open(receiver, new HostingOptions(null, ReceiverSource.DefaultTimeout));
        return new RunOptions(CaseSelection.Of(testCase), source) { Trials = trials }.Execute().Check("throughput").Value!.Value;
    }
}
