using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using NbIotConformance.Papers.Comparisons;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Papers.Experiments.Uplink;

/// <summary>
/// The mean squared error of a fixed linear estimator W on N tones: (tr((W - I) R (W - I)^H) + tr(W W^H) / SNR) / N.
/// Each W is written as the paper prints it, and shares no code with the receivers.
/// </summary>
internal static class EstimatorTheory
{
    /// <summary>The error by SNR in dB. Null for a user's estimator, a filter that follows each burst's own SNR, or a channel with a delay.</summary>
    public static Func<double, double>? Of(Method method, Scenario scenario)
    {
        if (method.OwnSpec is not null || !scenario.Propagation.DelayUs.IsZero
            || (method.Settings.ContainsKey("snrDb") && method.Number("snrDb") is null))
        {
            return null;
        }

        var (grant, profile) = ((Npusch1Config)scenario.Signal.Config, scenario.Propagation.Profile);
        return snrDb =>
        {
            var (filter, paths) = (Filter(method, grant), Steering(grant, profile.DelaysUs));
            var miss = filter - Matrix<Complex>.Build.DenseIdentity(grant.Tones);
            var covariance = paths.Multiply(Diagonal(profile.Powers)).ConjugateTransposeAndMultiply(paths);
            double bias = miss.Multiply(covariance).ConjugateTransposeAndMultiply(miss).Trace().Real;
            return (bias + (Math.Pow(filter.FrobeniusNorm(), 2) * Decibels.ToPower(-snrDb))) / grant.Tones;
        };
    }

    private static Matrix<Complex> Filter(Method method, Npusch1Config grant)
    {
        double regularisation = method.Settings.ContainsKey("snrDb") ? Decibels.ToPower(-method.Number("snrDb")!.Value)
            : method.Settings.ContainsKey("eta") ? method.Number("eta")!.Value
            : 0;
        var (delaysUs, powers) = Taps(method);
        var f = Steering(grant, delaysUs);
        if (regularisation > 0)
        {
            // Equations 21, 24 and 25.
            var inverse = (f.ConjugateTransposeThisAndMultiply(f) + Diagonal(powers.Select(power => regularisation / power))).Inverse();
            return f.Multiply(inverse).ConjugateTransposeAndMultiply(f);
        }

        // Equation 20 cannot be evaluated as printed in floating point. With F = QR it is Q Q^H.
        var q = f.SubMatrix(0, grant.Tones, 0, Math.Min(grant.Tones, f.ColumnCount)).QR().Q;
        return q.ConjugateTransposeAndMultiply(q);
    }

    private static (double[] DelaysUs, double[] Powers) Taps(Method method)
    {
        if (DelayProfile.All.FirstOrDefault(profile => profile.Name == method.Settings.GetValueOrDefault("profile")) is { } stated)
        {
            return (stated.DelaysUs, stated.Powers);
        }

        var taps = Enumerable.Range(0, method.Integer("taps")).ToList();
        return ([.. taps.Select(tap => tap / 1.92)], [.. taps.Select(_ => 1.0 / taps.Count)]);
    }

    private static Matrix<Complex> Steering(Npusch1Config grant, double[] delaysUs) => Matrix<Complex>.Build.Dense(
        grant.Tones, delaysUs.Length, (tone, tap) => Complex.Exp(new Complex(0, -Math.Tau * tone * grant.SpacingHz * delaysUs[tap] / 1e6)));

    private static Matrix<Complex> Diagonal(IEnumerable<double> values) =>
        Matrix<Complex>.Build.DenseOfDiagonalArray([.. values.Select(value => (Complex)value)]);
}
