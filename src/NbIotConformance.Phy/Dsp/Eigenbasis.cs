using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace NbIotConformance.Phy.Dsp;

/// <summary>A correlation matrix as uncorrelated components, the strongest first. Estimators that work on them never invert the matrix.</summary>
public sealed class Eigenbasis
{
    public Eigenbasis(int size, Func<int, int, Complex> correlation)
    {
        var parts = Matrix<Complex>.Build.Dense(size, size, correlation).Evd(Symmetricity.Hermitian);
        int[] order = [.. Enumerable.Range(0, size).OrderByDescending(i => parts.EigenValues[i].Real)];
        Powers = [.. order.Select(i => Math.Max(0, parts.EigenValues[i].Real))];
        Shapes = [.. order.Select(i => parts.EigenVectors.Column(i).Select(value => (Iq)value).ToArray())];
    }

    public double[] Powers { get; }

    /// <summary>Orthonormal.</summary>
    public Iq[][] Shapes { get; }
}
