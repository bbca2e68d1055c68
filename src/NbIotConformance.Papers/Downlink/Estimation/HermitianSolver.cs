using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NbIotConformance.Papers.Downlink.Estimation;

/// <summary>
/// Solves A x = b for a positive semi-definite A by Cholesky's method, without allocating. An unknown that the earlier ones already
/// explain is set to 0, so a singular matrix gives a finite solution where a library's factorisation would throw.
/// </summary>
internal sealed class HermitianSolver(int mostUnknowns)
{
    private const double SmallestPivot = 1e-13;

    private readonly Complex[] lower = new Complex[mostUnknowns * mostUnknowns];
    private readonly double[] inversePivots = new double[mostUnknowns];

    /// <summary>An entry of A. Only those on and below the diagonal are read, and factoring overwrites them.</summary>
    public ref Complex this[int row, int column] => ref lower[(row * mostUnknowns) + column];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor(int unknowns)
    {
        for (int j = 0; j < unknowns; j++)
        {
            var done = Row(j, j);
            double diagonal = this[j, j].Real, pivot = diagonal - Dot(done, done).Real;
            double inverse = inversePivots[j] = pivot > SmallestPivot * diagonal ? 1 / Math.Sqrt(pivot) : 0;
            for (int i = j + 1; i < unknowns; i++)
            {
                this[i, j] = (this[i, j] - Dot(Row(i, j), done)) * inverse;
            }
        }
    }

    /// <summary>Replaces b with x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(Span<Complex> values)
    {
        // Solving for conj(y) lets the forward pass use the same product as the factorisation.
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = (Complex.Conjugate(values[i]) - Dot(values[..i], Row(i, i))) * inversePivots[i];
        }

        for (int i = values.Length - 1; i >= 0; i--)
        {
            var solved = values[i] * inversePivots[i];
            var row = Row(i, i);
            for (int j = 0; j < row.Length; j++)
            {
                values[j] -= row[j] * solved;
            }

            values[i] = Complex.Conjugate(solved);
        }
    }

    // The sum of left x conj(right).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Dot(ReadOnlySpan<Complex> left, ReadOnlySpan<Complex> right)
    {
        var a = MemoryMarshal.Cast<Complex, Vector128<double>>(left);
        var b = MemoryMarshal.Cast<Complex, Vector128<double>>(right)[..a.Length];
        Vector128<double> straight = default, crossed = default;
        for (int i = 0; i < a.Length; i++)
        {
            straight += a[i] * b[i];
            crossed += Vector128.Shuffle(a[i], Vector128.Create(1, 0)) * b[i];
        }

        return new Complex(straight[0] + straight[1], crossed[0] - crossed[1]);
    }

    private Span<Complex> Row(int row, int length) => lower.AsSpan(row * mostUnknowns, length);
}
