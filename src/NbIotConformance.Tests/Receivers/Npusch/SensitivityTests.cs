using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Propagation;

namespace NbIotConformance.Tests.Receivers.Npusch;

/// <summary>
/// Where throughput reaches 70 % in ETU at 1 Hz, against a separate Monte-Carlo model with perfect channel knowledge.
/// That model is good to 0.5 dB, so doing better than it by more is a fault too.
/// </summary>
internal sealed class SensitivityTests
{
    [TestCase("A16-1", 1, -5.2, 1.5, 800)]
    [TestCase("A16-2", 1, -5.0, 1.5, 800)]
    [TestCase("A16-3", 2, -6.3, 1.5, 800)]
    [TestCase("A16-4", 2, -3.3, 1.5, 800)]
    [TestCase("A16-5", 2, -2.6, 1.5, 800)]
    [TestCase("A16-1", 16, -19.5, 3, 120)]
    [TestCase("A16-2", 16, -18.5, 3, 100)]
    [TestCase("A16-3", 16, -15.8, 3, 100)]
    [TestCase("A16-4", 16, -12.0, 3, 100)]
    [TestCase("A16-5", 16, -11.5, 3, 100)]
    [TestCase("A16-1", 64, -26.0, 5, 30)]
    [TestCase("A16-2", 64, -25.6, 5, 30)]
    [TestCase("A16-3", 64, -22.8, 5, 40)]
    [TestCase("A16-4", 64, -19.1, 5, 40)]
    [TestCase("A16-5", 64, -17.8, 5, 40)]
    [Category(Categories.Long)]
    public void It_is_near_perfect_knowledge_and_not_beyond(string name, int repetitions, double idealDb, double allowedDb, int trials)
    {
        Throughput(name, repetitions, idealDb + allowedDb, trials).Should().BeGreaterThan(0.7);
        Throughput(name, repetitions, idealDb - 0.5, trials / 4).Should().BeLessThan(0.7);
    }

    [Test]
    public void The_tightest_row_is_near_perfect_knowledge_and_not_beyond()
    {
        Throughput("A16-5", 2, -2.6 + 1.5, 500).Should().BeGreaterThan(0.7);
        Throughput("A16-5", 2, -2.6 - 0.5, 200).Should().BeLessThan(0.7);
    }

    private static double Throughput(string name, int repetitions, double snrDb, int trials) =>
        new NpuschLink(snrDb) { Profile = DelayProfile.Etu }.Throughput(Grants.Of(name, repetitions), trials, transmissions: 4);
}
