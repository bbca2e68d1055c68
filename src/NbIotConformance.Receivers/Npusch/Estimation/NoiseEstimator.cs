using System.Numerics;

namespace NbIotConformance.Receivers.Npusch.Estimation;

/// <summary>
/// Finds the noise in format 1 from what neighbouring pilots do not share: adjacent tones, or adjacent slots of a single tone.
/// It looks at the allocation alone, since the tones beside it may carry other users.
/// </summary>
internal static class NoiseEstimator
{
    // Antennas are taken to be equally noisy unless one differs by more standard errors than this.
    private const double Significance = 3.5;

    /// <summary>Writes the noise power in one element of each antenna.</summary>
    public static void Estimate(ReceivedGrid grid, Span<float> noisePowers)
    {
        // Neighbours differ by one turn of phase on all antennas, from the delay or the frequency offset.
        Complex turn = default;
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            turn += Neighbours(grid, antenna).Product;
        }

        var back = Complex.FromPolarCoordinates(1, -turn.Phase);
        double mean = 0, pairs = 0;
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            (double power, var product, pairs) = Neighbours(grid, antenna);
            noisePowers[antenna] = (float)Math.Max(ChannelEstimate.NoiseFloor, (power - (product * back).Real) / pairs);
            mean += noisePowers[antenna] / grid.Antennas;
        }

        foreach (float noise in noisePowers)
        {
            if (Math.Abs(Math.Log(noise / mean)) > Significance * Math.Sqrt(1.5 / pairs))
            {
                return;
            }
        }

        noisePowers.Fill((float)mean);
    }

    private static (double Power, Complex Product, int Pairs) Neighbours(ReceivedGrid grid, int antenna)
    {
        ref readonly var layout = ref grid.Layout;
        var received = grid.Antenna(antenna);
        Iq previous = default, product = default;
        float power = 0;
        int pairs = 0;
        for (int slot = 0; slot < layout.Slots; slot++)
        {
            var pilots = grid.Pilots(slot);
            int place = grid.Place(slot, layout.FirstPilot);
            for (int tone = 0; tone < pilots.Length; tone++)
            {
                var gain = received[place + tone] * pilots[tone].Conjugate();
                if (tone > 0 || (layout.Tones == 1 && !layout.FollowsPause(slot)))
                {
                    power += (gain.Power + previous.Power) / 2;
                    product += gain * previous.Conjugate();
                    pairs++;
                }

                previous = gain;
            }
        }

        // A cell may leave a single tone no two slots in a row.
        return (power, product, Math.Max(1, pairs));
    }
}
