using MathNet.Numerics.Distributions;
using NbIotConformance.Engine.Gating;

namespace NbIotConformance.Tests.Gating;

internal sealed class ChangeTestsTests
{
    [Test]
    public void With_one_unit_a_trial_the_paired_test_is_the_binomial_tail() =>
        ChangeTests.Paired([.. Enumerable.Repeat(1, 9), .. Enumerable.Repeat(-1, 3), 0, 0]).Should()
            .BeApproximately(1 - Binomial.CDF(0.5, 12, 8), 1e-12);

    // Of the eight ways to sign 5, 2 and 1, two give a sum of 6 or more.
    [Test]
    public void Larger_differences_weigh_more() => ChangeTests.Paired([5, 2, -1]).Should().BeApproximately(0.25, 1e-12);

    // Fisher's own example of the tea cups: three right of four has a chance of 17 in 70.
    [Test]
    public void The_unpaired_test_is_Fishers() => ChangeTests.Unpaired([(1, 3), (0, 1)], [(1, 1), (0, 3)]).Should().BeApproximately(17.0 / 70, 1e-9);
}
