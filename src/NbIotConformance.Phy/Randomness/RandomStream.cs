using System.Numerics;

namespace NbIotConformance.Phy.Randomness;

/// <summary>
/// A reseedable xoshiro256** generator (Blackman and Vigna). Each trial restarts it from its own coordinates,
/// which makes trials independent of their order and of the thread that runs them.
/// </summary>
public sealed class RandomStream
{
    private ulong s0, s1, s2, s3;

    public RandomStream(long seed = 0, ulong stream = 0, long trial = 0) => Restart(seed, stream, trial);

    /// <summary>A stream number for a name, the same in every process (FNV-1a).</summary>
    public static ulong StreamOf(string name)
    {
        ulong hash = 0xCBF29CE484222325;
        foreach (char letter in name)
        {
            hash = (hash ^ letter) * 0x100000001B3;
        }

        return hash;
    }

    public void Restart(long seed, ulong stream, long trial)
    {
        ulong state = Mix(Mix(Mix((ulong)seed) ^ stream) ^ (ulong)trial);
        s0 = Mix(state);
        s1 = Mix(s0);
        s2 = Mix(s1 ^ stream);
        s3 = Mix(s2 ^ (ulong)seed);
    }

    public ulong NextBits()
    {
        ulong result = BitOperations.RotateLeft(s1 * 5, 7) * 9;
        ulong shifted = s1 << 17;
        s2 ^= s0;
        s3 ^= s1;
        s1 ^= s2;
        s0 ^= s3;
        s2 ^= shifted;
        s3 = BitOperations.RotateLeft(s3, 45);
        return result;
    }

    /// <summary>Uniform from 0 up to, but not including, 1.</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    public double NextDouble(double lowest, double highest) => lowest + ((highest - lowest) * NextDouble());

    /// <summary>Uniform from 0 to <paramref name="count"/> - 1.</summary>
    public int Next(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    /// <summary>Normal with mean 0 and variance 1. For many values use <see cref="GaussianNoise"/>.</summary>
    public double NextNormal() => Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * Math.Cos(Math.Tau * NextDouble());

    public void Fill(Span<byte> bytes)
    {
        foreach (ref byte value in bytes)
        {
            value = (byte)(NextBits() >> 56);
        }
    }

    // One step of SplitMix64.
    private static ulong Mix(ulong value)
    {
        value += 0x9E3779B97F4A7C15;
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }
}
