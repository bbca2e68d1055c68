using System.Globalization;
using CsCheck;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Figures;

namespace NbIotConformance.Tests.Reports;

internal sealed class CheckTextTests
{
    private static readonly CheckResult Detection = SampleRuns.Check("detection", Bound.AtLeast, 0.99, (1, 0.9901, 1), 4480, Verdict.Pass);

    [Test]
    public void A_check_reads_as_one_line()
    {
        CheckText.Describe(Detection).Should().Be("detection 100 % (99.01 to 100 %), limit ≥ 99 %, 4,480 trials");
        CheckText.Describe(Detection with { Value = null, Low = null, High = null, Trials = 0 })
            .Should().Be("detection not measured, limit ≥ 99 %, 0 trials");
        CheckText.Describe(
            SampleRuns.Check("paprDb", Bound.AtMost, 6.4, (5.912, 5.859, double.PositiveInfinity), 1, Verdict.Inconclusive) with { Unit = "dB" })
            .Should().Be("paprDb 5.91 dB (from 5.85 dB), limit ≤ 6.4 dB, 1 trial");
    }

    [TestCase(0.989999, "98.9999 %")]
    [TestCase(0.99, "99 %")]
    [TestCase(0.999999, "99.9999 %")]
    [TestCase(0.0000123, "0.00123 %")]
    public void A_value_is_not_rounded_to_its_limit_or_to_perfection(double value, string text) =>
        CheckText.Value(Detection with { Value = value }).Should().Be(text);

    [Test]
    public void Rounding_never_narrows_an_interval_or_moves_it_across_the_limit() =>
        Gen.Int[9_899_000, 9_901_000].Sample(
            tenMillionths =>
            {
                decimal percent = tenMillionths / 1e5m;
                string[] words = CheckText.Interval(Detection with { Low = tenMillionths / 1e7, High = tenMillionths / 1e7 }).Split(' ');
                var (low, high) = (decimal.Parse(words[0], CultureInfo.InvariantCulture), decimal.Parse(words[2], CultureInfo.InvariantCulture));
                return low <= percent && percent <= high && low.CompareTo(99) == percent.CompareTo(99) && high.CompareTo(99) == percent.CompareTo(99);
            },
            seed: "0000000000a1",
            iter: 2000,
            threads: 1);

    [TestCase("falseAlarm", "False alarm")]
    [TestCase("dtxToAck", "DTX to ACK")]
    [TestCase("paprDb", "PAPR")]
    [TestCase("LMMSE at CQI 4", "LMMSE at CQI 4")]
    public void A_name_becomes_words(string name, string label) => CheckText.Label(name).Should().Be(label);

    [TestCase(6.54, "+6.5")]
    [TestCase(-0.02, "-0.02")]
    [TestCase(-0.0, "0.0")]
    public void A_margin_keeps_its_sign(double db, string text) => NumberText.SignedDb(db).Should().Be(text);
}
