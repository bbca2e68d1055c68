using System.Numerics;
using MathNet.Numerics;
using NbIotConformance.Papers.Downlink.Grids;

namespace NbIotConformance.Papers.Downlink.Theory;

/// <summary>The exact bit error rate of Gray-mapped QAM with perfect knowledge, after combining independent Rayleigh branches.</summary>
internal static class RayleighBer
{
    /// <param name="qam">With the power that each branch receives on average.</param>
    /// <param name="noisePower">On each branch.</param>
    /// <param name="branches">4 for transmit diversity to two antennas; 1 for each of two streams after zero forcing on two.</param>
    public static double Of(Qam qam, double noisePower, int branches)
    {
        int count = qam.Levels.Length;
        double errors = 0;
        for (int sent = 0; sent < count; sent++)
        {
            for (int decided = 0; decided < count; decided++)
            {
                // The noise must pass the near edge of the decided level and, unless that is an outer level, not its far edge.
                int steps = Math.Abs(decided - sent);
                double far = decided == 0 || decided == count - 1 ? 0 : Passing((2 * steps) + 1);
                errors += steps == 0 ? 0 : BitOperations.PopCount((uint)(qam.Labels[sent] ^ qam.Labels[decided])) * (Passing((2 * steps) - 1) - far);
            }
        }

        return errors / count / (qam.BitsPerSymbol / 2);

        // The error rate of antipodal signals at this distance from the threshold.
        double Passing(int units)
        {
            double snr = Math.Pow(units * qam.Unit, 2) / noisePower, one = (1 - Math.Sqrt(snr / (1 + snr))) / 2;
            return Math.Pow(one, branches)
                * Enumerable.Range(0, branches).Sum(k => SpecialFunctions.Binomial(branches - 1 + k, k) * Math.Pow(1 - one, k));
        }
    }
}
