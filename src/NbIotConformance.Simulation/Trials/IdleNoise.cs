using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Simulation.Trials;

/// <summary>The noise outside the trials' own samples: in a lead-in, and between the occasions of a stream or a playback. For one thread.</summary>
public sealed class IdleNoise
{
    private readonly RandomStream random = new();
    private (long Seed, ulong Stream, long Number) address;
    private ulong restarts;
    private double power = SnrScale.NoisePower;

    /// <summary>Starts the noise that these three numbers name. <see cref="SnrScale.NoisePower"/> is the level of a trial's own.</summary>
    public void Begin(long seed, ulong stream, long number, double noisePower)
    {
        (address, power) = ((seed, stream, number), noisePower);
        Rewind();
    }

    /// <summary>Gives the same noise again, from its start.</summary>
    public void Rewind()
    {
        restarts = 0;
        Restart();
    }

    /// <summary>Makes what follows independent of how much was drawn before, which depends on a trial's place in a stream.</summary>
    public void Restart() => random.Restart(address.Seed, address.Stream + restarts++, address.Number);

    public void Fill(Span<Iq> samples) => GaussianNoise.Fill(samples, power, random);
}
