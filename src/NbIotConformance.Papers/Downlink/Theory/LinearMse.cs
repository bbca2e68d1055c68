using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace NbIotConformance.Papers.Downlink.Theory;

/// <summary>The mean squared error of linear estimators, by dense algebra that shares nothing with the estimators' fast forms.</summary>
internal static class LinearMse
{
    public static Matrix<Complex> Matrix<T>(IReadOnlyList<T> rows, IReadOnlyList<T> columns, Func<T, T, Complex> entry) =>
        CreateMatrix.Dense<Complex>(rows.Count, columns.Count, (row, column) => entry(rows[row], columns[column]));

    public static Matrix<Complex> Diagonal<T>(IReadOnlyList<T> places, Func<T, double> entry) =>
        CreateMatrix.DenseDiagonal<Complex>(places.Count, places.Count, i => entry(places[i]));

    /// <summary>The mean over the targets of the estimate W y.</summary>
    /// <param name="weights">W, with a row for each target.</param>
    /// <param name="cross">E[h y^H].</param>
    /// <param name="observed">E[y y^H].</param>
    /// <param name="targetPower">The mean of |h|^2.</param>
    public static double Of(Matrix<Complex> weights, Matrix<Complex> cross, Matrix<Complex> observed, double targetPower = 1) =>
        targetPower
            + (((weights * observed) - (2 * cross)).PointwiseMultiply(weights.Conjugate()).Enumerate().Sum(term => term.Real) / weights.RowCount);

    /// <summary>For one target, estimated as a weighted sum of noisy values of the same process.</summary>
    public static double Of<T>(T target, IEnumerable<(T Place, double Weight)> parts, Func<T, T, Complex> correlation, Func<T, double> noise)
    {
        var terms = parts.Append((Place: target, Weight: -1)).ToList();
        return terms.Sum(first => terms.Sum(second => first.Weight * second.Weight * correlation(first.Place, second.Place).Real))
            + terms.SkipLast(1).Sum(term => term.Weight * term.Weight * noise(term.Place));
    }
}
