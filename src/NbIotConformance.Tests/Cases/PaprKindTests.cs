using System.Text.Json;
using NbIotConformance.Cases.Kinds.Papr;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Library;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Tests.Cases;

internal sealed class PaprKindTests
{
    private const string Twelve =
        "signal: {channel: npusch1, spacingKhz: 15, tones: 12, modulation: qpsk, tbs: 56, resourceUnits: 1, repetitions: 1, cellId: 0, rnti: 1}";

    // The figures are those of an independent NumPy model of the data symbols.
    [TestCase("unshaped/1-tone-3.75khz-qpsk", 0)]
    [TestCase("unshaped/3-tones-qpsk-data", 3.76)]
    [TestCase("unshaped/6-tones-qpsk-data", 5.44)]
    [TestCase("unshaped/12-tones-qpsk-data", 5.72)]
    [TestCase("rc/1-tone-15khz-bpsk", 3.2)]
    [TestCase("rrc/1-tone-3.75khz-qpsk", 4.2)]
    [TestCase("rc/12-tones-qpsk", 4.9)]
    [TestCase("rrc/6-tones-qpsk", 4.7)]
    public void The_percentile_agrees_with_an_independent_model(string id, double modelDb)
    {
        var options = FakeRuns.Of(new CaseSelection(Product.Catalog, [$"papr/{id}"]), (_, _) => Assert.Fail("The receiver has no part in it."));
        var results = (options with { Trials = 400 }).Execute();
        results.Verdict.Should().Be(Verdict.Pass);
        results.Check("paprDb").Value.Should().BeApproximately(modelDb, 0.15);
    }

    // The same model, by the peak of each block.
    [TestCase("3-tones-qpsk-unshaped", 3.76)]
    [TestCase("12-tones-qpsk-unshaped", 7.3)]
    [TestCase("1-tone-15khz-bpsk-rc", 3.61)]
    public void The_percentile_of_block_peaks_agrees_with_an_independent_model(string id, double modelDb)
    {
        var cases = new CaseSelection(Product.Catalog, [$"papers/uplink-estimation-and-papr/block-papr-{id}"]);
        var results = (FakeRuns.Of(cases, (_, _) => { }) with { Trials = 6000 }).Execute();
        results.Check("paprDb").Value.Should().BeApproximately(modelDb, 0.2);
        results.Cases[0].Details.Quantities.Single(quantity => quantity.Name == "paprDb").Label.Should().EndWith("of the block peaks");
    }

    // A peak of -ln(u) passes x with probability exp(-x).
    [Test]
    public void Intervals_cover_the_percentile_of_block_peaks_as_often_as_they_say()
    {
        var (counter, random) = (new CcdfCounter("blocks"), new RandomStream(7));
        double trueDb = 10 * Math.Log10(Math.Log(100));
        int misses = 0;
        for (int run = 0; run < 200; run++)
        {
            var tally = new Tally();
            for (int block = 0; block < 2000; block++)
            {
                counter.AddPeak(tally, [default, new Iq((float)Math.Sqrt(-Math.Log(1 - random.NextDouble())), 0)], meanPower: 1);
            }

            var ccdf = counter.ReadPeaks(tally);
            misses += ccdf.LowerBoundDb(0.01, 0.1) <= trueDb && trueDb <= ccdf.UpperBoundDb(0.01, 0.1) ? 0 : 1;
        }

        misses.Should().BeInRange(15, 50);
    }

    [TestCase("paprDb: 6.4", Verdict.Pass)]
    [TestCase("paprDb: 5.3", Verdict.Fail)]
    [TestCase("paprDb: 5.3, percentile: 99", Verdict.Pass)]
    [TestCase("paprDb: 7, minPaprDb: 6", Verdict.Fail)]
    public void The_verdict_follows_the_limits(string limits, Verdict verdict) => Run($"{Twelve}, limits: {{{limits}}}").Verdict.Should().Be(verdict);

    [Test]
    public void A_few_bursts_prove_nothing() =>
        Run($"{Twelve}, shaping: {{filter: rc}}, limits: {{paprDb: 20}}", trials: 1).Verdict.Should().Be(Verdict.Inconclusive);

    [Test]
    public void Shaping_shows_what_it_saves_and_costs_and_a_claim_decides_nothing()
    {
        var result = Run($"{Twelve}, symbols: data, shaping: {{filter: rrc}}, limits: {{paprDb: 5}}, "
            + "claims: [{text: near, about: 4.4, tolerance: 0.2}, {text: far, about: 3.4, tolerance: 0.5, cause: unknown}]");
        result.Quantity("savedDb").Should().BeApproximately(5.72 - 4.4, 0.15);
        result.Quantity("evmPercent").Should().BeApproximately(3.9, 0.2);
        result.Details.Plots.Single().Lines.Select(line => line.Label).Should().Equal("RRC 0.2", "Unshaped");
        result.Details.Claims.Select(claim => claim.Status).Should().Equal(ClaimStatus.Reproduced, ClaimStatus.NotReproduced);
        result.Verdict.Should().Be(Verdict.Pass);
    }

    // Gaussian samples pass x with probability exp(-x). Each is held for 8 samples, which an interval must not take for more evidence.
    [Test]
    public void Intervals_cover_the_percentile_of_correlated_noise_as_often_as_they_say()
    {
        var (counter, random, drawn) = (new CcdfCounter("noise"), new RandomStream(7), new Iq[32]);
        double trueDb = 10 * Math.Log10(Math.Log(100));
        int misses = 0;
        for (int run = 0; run < 200; run++)
        {
            var tally = new Tally();
            for (int unit = 0; unit < 60; unit++)
            {
                GaussianNoise.Fill(drawn, 1, random);
                counter.Add(tally, [.. drawn.SelectMany(sample => Enumerable.Repeat(sample, 8))], meanPower: 1, drawn.Length);
            }

            var ccdf = counter.Read(tally);
            misses += ccdf.LowerBoundDb(0.01, 0.1) <= trueDb && trueDb <= ccdf.UpperBoundDb(0.01, 0.1) ? 0 : 1;
        }

        misses.Should().BeInRange(12, 48);
    }

    [Test]
    public void A_generated_file_is_judged_as_it_is()
    {
        using var folder = new TempFolder();
        string keys = "{channel: npusch1, spacingKhz: 3.75, tones: 1, firstTone: 3, modulation: qpsk, tbs: 56, resourceUnits: 1, "
            + "repetitions: 1, cellId: 0, rnti: 1}";
        Nbiot.Run("generate", folder.Write("signal.yaml", keys), "--out", folder.PathOf("burst.sigmf-meta")).ExitCode.Should().Be(0);
        string capture = $"capture: {{path: '{folder.PathOf("burst.sigmf-meta")}', startSample: 0}}";
        var check = Run($"signal: {keys}, {capture}, symbols: data, limits: {{paprDb: 2.5}}", trials: 3).Checks.Single();
        (check.Verdict, check.Trials, check.High).Should().Be((Verdict.Pass, 1, null));
        check.Value.Should().BeLessThan(0.1, "the envelope is constant, and the guards must not lower the mean");
    }

    [Test]
    public void The_real_modem_has_the_PAPR_that_was_measured_on_it()
    {
        string folder = Needs.Shared("captures/over-the-air");
        string path = Directory.EnumerateFiles(folder, "*.sigmf-meta").Single();
        var bursts = JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "bursts.json"))).EnumerateArray();
        foreach (var burst in bursts.Where(burst => burst.GetProperty("signal").GetProperty("channel").GetString() == "npusch1"))
        {
            var result = Run($"signal: {burst.GetProperty("signal")}, limits: {{paprDb: 3}}, "
                + $"capture: {{path: '{path}', carrierOffsetHz: -25779.5, startSample: {burst.GetProperty("startSample")}}}");
            double knownDb = burst.GetProperty("paprDb").GetDouble();
            result.Checks[0].Value.Should().BeApproximately(knownDb, 0.35);
            result.Verdict.Should().Be(knownDb < 3 ? Verdict.Pass : Verdict.Fail);
        }
    }

    [TestCase(Twelve, "limits.paprDb is missing")]
    [TestCase(Twelve + ", limits: {paprDb: 6, percentile: 0.999}", "from 90 to 99.999")]
    [TestCase(Twelve + ", statistic: peaks", "samples or block-peaks")]
    [TestCase(Twelve + ", statistic: block-peaks, capture: {path: a.cf32}", "samples with a capture")]
    [TestCase("signal: {channel: nprach, format: '0', repetitions: 1, cellId: 0}, statistic: block-peaks", "one transport block")]
    [TestCase(Twelve + ", shaping: {filter: gauss}", "none, rc or rrc")]
    [TestCase(Twelve + ", shaping: {rollOff: 0.2}", "shaping.filter is missing")]
    [TestCase(Twelve + ", shaping: {filter: rc}, capture: {path: a.cf32}", "measured as it is")]
    [TestCase("signal: {channel: nprach, format: '0', repetitions: 1, cellId: 0}, shaping: {filter: rc}", "none with NPRACH")]
    public void Bad_keys_are_named(string keys, string message) =>
        FluentActions.Invoking(() => Run(keys)).Should().Throw<InputException>().WithMessage($"*{message}*");

    [Test]
    [Category(Categories.Long)]
    public void The_suite_passes()
    {
        FakeRuns.Of(new CaseSelection(Product.Catalog, ["papr"]), (_, _) => { }).Execute().Cases.Should()
            .OnlyContain(result => result.Verdict == Verdict.Pass);
    }

    private static CaseResult Run(string keys, long trials = 300) =>
        (FakeRuns.Of($"cases: [{{id: t, kind: papr, {keys}}}]", (_, _) => { }) with { Trials = trials }).Execute().Cases.Single();
}
