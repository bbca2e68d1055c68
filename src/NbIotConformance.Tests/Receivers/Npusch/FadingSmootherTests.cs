using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Receivers.Npusch;
using NbIotConformance.Receivers.Npusch.Estimation;

namespace NbIotConformance.Tests.Receivers.Npusch;

internal sealed class FadingSmootherTests
{
    [Test]
    [Category(Categories.Simd)]
    public void It_equals_the_Wiener_solution_across_a_gap()
    {
        const double DopplerHz = 4, Power = 0.7;
        var grid = new ReceivedGrid();
        grid.Reset(Grants.Of("A15-2", 2) with { ResourceUnits = 5, TbsBits = 584 }, 1);
        var observations = new Observations();
        observations.FromPilots(grid, [1]);
        var layout = grid.Layout;
        var row = new Iq[layout.Slots];
        GaussianNoise.Fill(row, 1, new RandomStream(1));

        // The autocorrelation of an oscillator with damping 0.3 that resonates at 0.75 of the Doppler shift.
        double ring = Math.Sqrt(1 - 0.09);
        var fading = Matrix<double>.Build.Dense(row.Length, row.Length, (i, j) =>
        {
            double angle = Math.Tau * 0.75 * DopplerHz * Math.Abs(layout.SlotStartTs(i) - layout.SlotStartTs(j)) / 30.72e6;
            return Power * Math.Exp(-0.3 * angle) * (Math.Cos(ring * angle) + (0.3 / ring * Math.Sin(ring * angle)));
        });
        var received = (fading + Matrix<double>.Build.DenseIdentity(row.Length)).Cholesky();
        var parts = Matrix<double>.Build.Dense(row.Length, 2, (i, part) => part == 0 ? row[i].I : row[i].Q);
        var solved = received.Solve(parts);
        var expected = fading * solved;

        var smoother = new FadingSmoother();
        smoother.Prepare(observations, DopplerHz, Power).Should().BeApproximately(received.DeterminantLn, 1e-6);
        smoother.Filter(row).Should().BeApproximately(parts.TransposeThisAndMultiply(solved).Trace(), 1e-6);
        smoother.Smooth(row);
        row.Select((gain, i) => (gain - new Complex(expected[i, 0], expected[i, 1])).Magnitude).Max().Should().BeLessThan(1e-6);
    }
}
