using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Phy.Propagation;

/// <summary>One draw of Rayleigh fading with the classical Doppler spectrum (TS 36.104 V19.2.0 B.2), for any time and antenna.</summary>
/// <remarks>
/// A tap is a sum of rays with complex Gaussian weights, one arriving from a random angle in each sector of a half circle.
/// So it is exactly Gaussian at every instant, and its autocorrelation over draws is exactly J0(2 pi Doppler lag).
/// Mean power is 1 over many draws; no single draw is normalised. AWGN has one tap of magnitude 1 and random phase.
/// A profile's direct ray is added to its first tap, with a random starting phase on each antenna.
/// Each transmit antenna port has its own independent draw to every antenna.
/// </remarks>
public sealed class FadingChannel
{
    private const int Rays = 16;
    private const int VectorsPerTap = Rays / 8;

    // Holding the taps for this part of a Doppler period leaves an error about 45 dB below the signal.
    private const double HeldPeriods = 0.004;

    // TS 36.108 gives the direct ray no Doppler shift. This part of the maximum is the project's reading.
    private const double DirectDopplerShare = 0.7;

    private readonly List<FadingChannel> furtherPorts = [];
    private ScratchBuffer<Iq> directRays;
    private double directHz;
    private ScratchBuffer<Iq> weights;
    private ScratchBuffer<float> frequenciesHz;
    private float correlation;

    public DelayProfile Profile { get; private set; } = DelayProfile.Awgn;

    public int Antennas { get; private set; }

    /// <summary>How long the taps may be treated as constant.</summary>
    public double HoldS { get; private set; }

    private int Paths => Antennas * Profile.Taps;

    private Span<Iq> DirectRays => Profile.DirectPower > 0 ? directRays.Take(Antennas) : [];

    /// <summary>A channel that changes nothing.</summary>
    public static FadingChannel Ideal()
    {
        var channel = new FadingChannel { Antennas = 1, HoldS = double.PositiveInfinity };
        channel.weights.Take(1)[0] = new Iq(1, 0);
        return channel;
    }

    /// <summary>The paths from one antenna port. Those of port 0 are this instance's own.</summary>
    public FadingChannel FromPort(int port) => port == 0 ? this : furtherPorts[port - 1];

    /// <summary>After <see cref="Draw"/>, draws the paths from the ports after the first.</summary>
    public void DrawFurtherPorts(int ports, double dopplerHz, RandomStream random)
    {
        for (int port = 1; port < ports; port++)
        {
            if (furtherPorts.Count < port)
            {
                furtherPorts.Add(new FadingChannel());
            }

            FromPort(port).Draw(Profile, dopplerHz, Antennas, random, correlation);
        }
    }

    /// <summary>Draws afresh. Antennas i and j have the correlation <paramref name="antennaCorrelation"/> to the power |i - j|.</summary>
    public void Draw(DelayProfile profile, double dopplerHz, int antennas, RandomStream random, double antennaCorrelation = 0)
    {
        (Profile, Antennas, correlation) = (profile, antennas, (float)antennaCorrelation);
        HoldS = profile.Fades ? HeldPeriods / dopplerHz : double.PositiveInfinity;
        if (!profile.Fades)
        {
            foreach (ref var weight in weights.Take(antennas))
            {
                weight = Iq.FromTurns(random.NextDouble());
            }

            return;
        }

        GaussianNoise.Fill(weights.Take(Paths * Rays), 1.0 / Rays, random);
        var rays = frequenciesHz.Take(Paths * Rays);
        for (int i = 0; i < rays.Length; i++)
        {
            rays[i] = (float)(((i % Rays) + random.NextDouble()) / (2 * Rays));
        }

        foreach (ref var angleTurns in MemoryMarshal.Cast<float, Vector256<float>>(rays))
        {
            angleTurns = VectorMath.SinCosOfTurns(angleTurns).Cos * (float)dopplerHz;
        }

        directHz = DirectDopplerShare * dopplerHz;
        foreach (ref var ray in DirectRays)
        {
            ray = Iq.FromTurns(random.NextDouble()) * (float)Math.Sqrt(profile.DirectPower);
        }
    }

    /// <summary>Writes the taps of each antenna in turn.</summary>
    public void TapsAt(double timeS, Span<Iq> taps)
    {
        if (!Profile.Fades)
        {
            weights.Take(Antennas).CopyTo(taps);
            return;
        }

        // The weights are independent, so alternate vectors of them serve as real and imaginary parts.
        var parts = MemoryMarshal.Cast<Iq, Vector256<float>>(weights.Take(Paths * Rays));
        var rays = MemoryMarshal.Cast<float, Vector256<float>>(frequenciesHz.Take(Paths * Rays));
        int count = Profile.Taps;
        float ownShare = MathF.Sqrt(1 - (correlation * correlation));
        for (int path = 0; path < Paths; path++)
        {
            Vector256<float> real = default, imaginary = default;
            for (int i = path * VectorsPerTap; i < (path + 1) * VectorsPerTap; i++)
            {
                var (sin, cos) = VectorMath.SinCosOfTurns(rays[i] * (float)timeS);
                real += (parts[2 * i] * cos) - (parts[(2 * i) + 1] * sin);
                imaginary += (parts[2 * i] * sin) + (parts[(2 * i) + 1] * cos);
            }

            double scattered = Profile.Powers[path % count] - (path % count == 0 ? Profile.DirectPower : 0);
            var tap = new Iq(Vector256.Sum(real), Vector256.Sum(imaginary)) * MathF.Sqrt((float)scattered);
            taps[path] = path < count ? tap : (tap * ownShare) + (taps[path - count] * correlation);
        }

        var direct = DirectRays;
        for (int antenna = 0; antenna < direct.Length; antenna++)
        {
            taps[antenna * count] += direct[antenna] * Iq.FromTurns(directHz * timeS);
        }
    }
}
