using MathNet.Numerics.Distributions;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Tests.Engine;

internal sealed class StoppingRuleTests
{
    [TestCase(0.01)]
    [TestCase(0.001)]
    public void Summed_over_every_path_the_risks_are_as_stated(double limit)
    {
        var (pass, fail, _) = Exactly(limit, limit);
        pass.Should().BeInRange(0.02, 0.05);
        fail.Should().BeInRange(1e-5, 0.001);
        Exactly(limit, 2 * limit).Fail.Should().BeGreaterThan(0.999, "only a few hundred clean trials at the very start can save it");

        // 51 rows with two checks each must all pass in 99 runs of 100.
        var good = Exactly(limit, limit / 10);
        (1 - good.Pass).Should().BeLessThan(1e-7);
        TestContext.Out.WriteLine($"Mean trials at 0, 0.1 and 2 times the limit: {Exactly(limit, 0).MeanTrials:0}, "
            + $"{good.MeanTrials:0}, {Exactly(limit, 2 * limit).MeanTrials:0}");
        (good.MeanTrials * limit).Should().BeInRange(3, 6);
    }

    [Test]
    public void The_interval_is_wider_than_Clopper_Pearsons_and_agrees_with_the_verdict([Values(0, 1, 5, 12, 20, 33, 45, 60, 2000)] int misses)
    {
        const int Trials = 2000;
        var check = new RateCheck("detection", 0.99, Bound.AtLeast);
        var tally = new Tally();
        for (int i = 0; i < Trials; i++)
        {
            check.Record(tally, i < misses);
        }

        var result = check.Judge(tally);
        double exactLow = misses == Trials ? 0 : Beta.InvCDF(Trials - misses, misses + 1, 0.05);
        result.Low.Should().BeInRange(exactLow - 0.007, exactLow);
        result.High.Should().BeGreaterThanOrEqualTo(misses == 0 ? 1 : Beta.InvCDF(Trials - misses + 1, misses, 0.999));
        result.Verdict.Should().Be(result.Low >= 0.99 ? Verdict.Pass : result.High < 0.99 ? Verdict.Fail : Verdict.Inconclusive);
        result.Value.Should().BeApproximately(1 - ((double)misses / Trials), 1e-12);
    }

    // One block in 20 has half its bits wrong. Counted bit by bit, the first few clean blocks would pass it.
    [TestCase(0.025, 0, 0.05)]
    [TestCase(0.06, 0.99, 1)]
    public void Errors_that_come_in_blocks_do_not_fool_it(double limit, double fewestPasses, double mostPasses)
    {
        var check = new RateCheck("ber", limit, Bound.AtMost, mostUnits: 200) { UsualUnits = 200 };
        PassShare(check, (tally, random) => check.Record(tally, random.Next(20) == 0 ? 100 : 0, 200)).Should().BeInRange(fewestPasses, mostPasses);
    }

    // A block takes four transmissions one time in seven, else one: 7 blocks in 10 transmissions.
    [TestCase(0.7, 0.005, 0.05)]
    [TestCase(0.6, 0.99, 1)]
    public void Throughput_is_judged_by_HARQ_process(double limit, double fewestPasses, double mostPasses)
    {
        var check = new RateCheck("throughput", limit, Bound.AtLeast, mostUnits: 4);
        PassShare(check, (tally, random) => _ = random.Next(7) == 0 ? check.Record(tally, 3, 4) : check.Record(tally, 0, 1))
            .Should().BeInRange(fewestPasses, mostPasses);
    }

    [TestCase(0.99, 10_000)]
    [TestCase(0.999, 100_000)]
    [TestCase(0.7, 2000)]
    public void The_cap_is_100_over_the_allowed_error_rate_and_at_least_2000(double limit, long cap) =>
        new RateCheck("detection", limit, Bound.AtLeast).TrialCap.Should().Be(cap);

    private static double PassShare(RateCheck check, Action<Tally, RandomStream> record) => Enumerable.Range(0, 400).Average(seed =>
    {
        var (series, tally, random) = (new TrialSeries("", [check], _ => { }), new Tally(), new RandomStream(seed));
        while (!series.IsDecided(tally))
        {
            for (long look = series.NextLook(tally.Trials); tally.Trials < look; tally.EndTrial(0, failed: false))
            {
                record(tally, random);
            }
        }

        return check.Decide(tally) == Verdict.Pass ? 1.0 : 0;
    });

    // Carries the distribution of the error count from look to look, taking out the paths that stop.
    private static (double Pass, double Fail, double MeanTrials) Exactly(double limit, double rate)
    {
        const int MostErrors = 200;
        var series = new TrialSeries("", [new RateCheck("falseAlarm", limit, Bound.AtMost)], _ => { });
        double[] open = [1, .. new double[MostErrors - 1]];
        double pass = 0, meanTrials = 0;
        for (long trials = 0, look; trials < series.TrialCap; trials = look)
        {
            look = series.NextLook(trials);
            int added = (int)(look - trials);
            meanTrials += added * open.Sum();
            double[] step = [.. Enumerable.Range(0, MostErrors).Select(errors => Binomial.PMF(rate, added, errors))], before = open;
            open = [.. Enumerable.Range(0, MostErrors).Select(total => Enumerable.Range(0, total + 1).Sum(old => before[old] * step[total - old]))];
            for (int errors = 0; errors < Math.Min(MostErrors, look); errors++)
            {
                var counts = new ErrorRate([(0, 1, look - errors), .. errors > 0 ? new[] { (1L, 1L, (long)errors) } : []], 1);
                bool passes = counts.IsBelow(limit, Check.PassRisk);
                pass += passes ? open[errors] : 0;
                open[errors] = passes || counts.IsAbove(limit, Check.FailRisk) ? 0 : open[errors];
            }
        }

        return (pass, 1 - pass - open.Sum(), meanTrials);
    }
}
