using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace NbIotConformance.Phy.Dsp;

/// <summary>A Kaiser-windowed sinc that gives a band-limited signal's value at any instant, with no delay. Thread-safe.</summary>
public sealed class SincKernel
{
    // Kaiser's formulas for 70 dB: the window's shape, and its length in samples times the transition's width in cycles a sample.
    private const double Beta = 6.76;
    private const double LengthTimesTransition = 4.32;

    // Instants are rounded to this part of the shortest period in the band, which leaves an error 70 dB down.
    private const double PhasesPerCycle = 8192;

    private readonly double cutoff;
    private readonly float[]?[] rows;

    /// <summary>Designs the filter. Frequencies are in cycles per input sample.</summary>
    /// <param name="cutoff">Where the gain is one half.</param>
    /// <param name="transition">The width, centred there, over which the gain falls from 1 to nothing.</param>
    public SincKernel(double cutoff, double transition)
    {
        this.cutoff = cutoff;
        Taps = (int)Math.Ceiling(LengthTimesTransition / transition / 8) * 8;
        rows = new float[(int)Math.Ceiling(PhasesPerCycle * cutoff) + 1][];
    }

    /// <summary>The input samples that one output needs, a multiple of 8.</summary>
    public int Taps { get; }

    /// <summary>How many of them lie before the sample at or just before the instant.</summary>
    public int Lead => (Taps / 2) - 1;

    /// <summary>The signal at <paramref name="position"/>, counted in samples from the first of <paramref name="samples"/>.</summary>
    public Iq At(ReadOnlySpan<Iq> samples, double position)
    {
        int whole = (int)position;
        var taps = MemoryMarshal.Cast<float, Vector256<float>>(Row(position - whole));
        var input = MemoryMarshal.Cast<Iq, Vector256<float>>(samples.Slice(whole - Lead, Taps))[..taps.Length];
        Vector256<float> even = default, odd = default;
        for (int i = 1; i < taps.Length; i += 2)
        {
            even = Vector256.MultiplyAddEstimate(input[i - 1], taps[i - 1], even);
            odd = Vector256.MultiplyAddEstimate(input[i], taps[i], odd);
        }

        var sum = even + odd;
        var pairs = sum.GetLower() + sum.GetUpper();
        return new Iq(pairs[0] + pairs[2], pairs[1] + pairs[3]);
    }

    /// <summary>The taps for an instant this far, from 0 to 1, past a sample. Each is held twice, for I and Q.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<float> Row(double fraction)
    {
        int phase = (int)((fraction * (rows.Length - 1)) + 0.5);
        return rows[phase] ??= MakeRow((double)phase / (rows.Length - 1));
    }

    // The series is used because MathNet's function allocates on every call.
    private static double BesselI0(double x)
    {
        double sum = 1;
        for (double k = 1, term = 1; term > 1e-9; k++)
        {
            term *= x * x / (4 * k * k);
            sum += term;
        }

        return sum;
    }

    private float[] MakeRow(double fraction)
    {
        var row = new float[2 * Taps];
        double scale = 2 * cutoff / BesselI0(Beta);
        for (int tap = 0; tap < Taps; tap++)
        {
            double time = tap - Lead - fraction;
            double edge = 2 * time / Taps;
            double sinc = time == 0 ? 1 : double.SinPi(2 * cutoff * time) / (Math.Tau * cutoff * time);
            row[2 * tap] = row[(2 * tap) + 1] = (float)(scale * sinc * BesselI0(Beta * Math.Sqrt(Math.Max(0, 1 - (edge * edge)))));
        }

        return row;
    }
}
