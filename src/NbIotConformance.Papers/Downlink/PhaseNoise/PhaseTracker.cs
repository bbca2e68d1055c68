using System.Numerics;
using NbIotConformance.Papers.Downlink.Estimation;

namespace NbIotConformance.Papers.Downlink.PhaseNoise;

/// <summary>The least-squares fit of the oscillator within one symbol, as a few samples joined by straight lines (equations 16 and 20).</summary>
/// <remarks>
/// In time the circulant matrix of equation 20 is diagonal, and each sample touches two knots, so the normal equations are tridiagonal.
/// </remarks>
internal sealed class PhaseTracker(int fftSize, int knots)
{
    // Keeps a stretch without signal from dividing by 0.
    private const double Loading = 1e-30;

    // An oscillator's magnitude is constant. Where noise pulls the fit towards 0, undoing it in full would only amplify that noise.
    private const double LeastPower = 0.25;

    private readonly Between[] places =
        Between.Knots([.. Enumerable.Range(0, knots).Select(knot => (int)Math.Round(knot * (fftSize - 1.0) / (knots - 1)))], fftSize);

    private readonly double[] diagonal = new double[knots], beside = new double[knots];
    private readonly Complex[] values = new Complex[knots];

    /// <summary>Adds what one antenna received, and what it would have received from a perfect oscillator.</summary>
    public void Add(ReadOnlySpan<Complex> received, ReadOnlySpan<Complex> expected)
    {
        for (int n = 0; n < places.Length; n++)
        {
            var (before, after, part) = places[n];
            double rest = 1 - part, power = PowerOf(expected[n]);
            var match = received[n] * Complex.Conjugate(expected[n]);
            diagonal[before] += rest * rest * power;
            diagonal[after] += part * part * power;
            beside[before] += rest * part * power;
            values[before] += rest * match;
            values[after] += part * match;
        }
    }

    /// <summary>Writes the factors that undo the oscillator but for its mean, which stays with the channel, and starts afresh.</summary>
    public void Finish(Span<Complex> correction)
    {
        Solve();
        var mean = Complex.Zero;
        for (int n = 0; n < places.Length; n++)
        {
            var (before, after, part) = places[n];
            mean += correction[n] = (values[before] * (1.0 - part)) + (values[after] * (double)part);
        }

        mean /= places.Length;
        foreach (ref var factor in correction)
        {
            double power = Math.Max(PowerOf(factor), LeastPower * PowerOf(mean));
            factor = power > 0 ? mean * Complex.Conjugate(factor) * (1 / power) : Complex.One;
        }

        Array.Clear(diagonal);
        Array.Clear(beside);
        Array.Clear(values);
    }

    private static double PowerOf(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    private void Solve()
    {
        for (int i = 1; i < knots; i++)
        {
            double ratio = beside[i - 1] / (diagonal[i - 1] + Loading);
            diagonal[i] -= ratio * beside[i - 1];
            values[i] -= ratio * values[i - 1];
        }

        for (int i = knots - 1; i >= 0; i--)
        {
            values[i] = (values[i] - (i + 1 < knots ? beside[i] * values[i + 1] : 0)) / (diagonal[i] + Loading);
        }
    }
}
