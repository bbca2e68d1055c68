using System.Numerics;
using FftFlat;

namespace NbIotConformance.Papers.Downlink.Grids;

/// <summary>Between the subcarriers of one symbol and its samples after the prefix. The two directions undo each other.</summary>
internal sealed class Ofdm(Carrier carrier)
{
    private readonly FastFourierTransform fft = new(carrier.FftSize);
    private readonly int[] bins = [.. Enumerable.Range(0, carrier.Subcarriers).Select(k => carrier.Tone(k) & (carrier.FftSize - 1))];

    /// <summary>Sample n is the sum of tone t times exp(j 2 pi t n / N), over N.</summary>
    public void Modulate(ReadOnlySpan<Iq> tones, Span<Complex> samples)
    {
        samples.Clear();
        for (int k = 0; k < bins.Length; k++)
        {
            samples[bins[k]] = tones[k];
        }

        fft.Inverse(samples);
    }

    /// <summary>The same for the tones conj(left) x right, which are multiplied in double precision.</summary>
    public void ModulateProduct(ReadOnlySpan<Iq> left, ReadOnlySpan<Iq> right, Span<Complex> samples)
    {
        samples.Clear();
        for (int k = 0; k < bins.Length; k++)
        {
            samples[bins[k]] = (Complex)left[k].Conjugate() * (Complex)right[k];
        }

        fft.Inverse(samples);
    }

    /// <summary>Overwrites the samples with their spectrum.</summary>
    public void Demodulate(Span<Complex> samples, Span<Iq> tones)
    {
        fft.Forward(samples);
        for (int k = 0; k < bins.Length; k++)
        {
            tones[k] = (Iq)samples[bins[k]];
        }
    }
}
