using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Phy.Propagation;

/// <summary>
/// Passes recorded samples through a channel, as <see cref="Synthesizer"/> passes a formula. Each echo is interpolated to its true delay.
/// </summary>
public static class SampledChannel
{
    private const int LongestBlock = 512;

    // Flat over a 180 kHz carrier at 240 kHz, and over more at any higher rate.
    private static readonly SincKernel Kernel = new(cutoff: 0.5, transition: 0.25);

    /// <summary>Adds the samples as they arrive. What falls outside the output is dropped.</summary>
    /// <param name="sources">One recording for all antennas, or one for each.</param>
    /// <param name="lead">The number of their sample at the burst's nominal start.</param>
    /// <param name="arrival">The channel.</param>
    /// <param name="sampleRateHz">The rate of the sources and of the output.</param>
    /// <param name="output">One antenna after another.</param>
    public static void Add(Iq[][] sources, int lead, in Arrival arrival, int sampleRateHz, Span<Iq> output)
    {
        var channel = arrival.Channel;
        var delaysUs = channel.Profile.DelaysUs;
        int length = output.Length / channel.Antennas, block = (int)Math.Clamp(channel.HoldS * sampleRateHz, 1, LongestBlock);
        double samplesPerUs = sampleRateHz * 1e-6, offsetTurns = arrival.FrequencyOffsetHz / sampleRateHz;
        Span<Iq> gains = stackalloc Iq[channel.Antennas * delaysUs.Length];
        Span<Iq> filter = stackalloc Iq[Kernel.Taps + (int)(delaysUs[^1] * samplesPerUs) + 2];
        Span<Iq> tone = stackalloc Iq[block];
        Span<Iq> sum = stackalloc Iq[block];
        IqMath.FillTone(tone, offsetTurns);
        for (int first = 0; first < length; first += block)
        {
            int count = Math.Min(block, length - first);
            double middle = first + (count / 2.0);
            channel.TapsAt(arrival.StartS + (middle / sampleRateHz), gains);

            // Where in the source the first echo of this block's first sample comes from.
            double position = lead + first - (arrival.DelayUs * samplesPerUs) - (middle * arrival.ClockErrorPpm * 1e-6);
            int earliest = (int)Math.Floor(position - (delaysUs[^1] * samplesPerUs));
            var carrier = Iq.FromTurns((offsetTurns * first) + (arrival.FrequencyOffsetHz * arrival.StartS)) * (float)arrival.Amplitude;
            for (int antenna = 0; antenna < channel.Antennas; antenna++)
            {
                filter.Clear();
                for (int tap = 0; tap < delaysUs.Length; tap++)
                {
                    AddEcho(filter, Math.Max(0, position - (delaysUs[tap] * samplesPerUs) - earliest),
                        gains[(antenna * delaysUs.Length) + tap] * carrier);
                }

                Convolve(sources[antenna % sources.Length], earliest - Kernel.Lead, filter, sum[..count]);
                IqMath.Multiply(sum[..count], tone, sum);
                IqMath.MultiplyAdd(sum[..count], new Iq(1, 0), output[((antenna * length) + first)..]);
            }
        }
    }

    private static void AddEcho(Span<Iq> filter, double position, Iq gain)
    {
        var row = Kernel.Row(position % 1);
        for (int tap = 0; tap < Kernel.Taps; tap++)
        {
            filter[(int)position + tap] += gain * row[2 * tap];
        }
    }

    // sum[n] = the sum over taps of filter[tap] x source[first + tap + n], with silence outside the source.
    private static void Convolve(ReadOnlySpan<Iq> source, int first, ReadOnlySpan<Iq> filter, Span<Iq> sum)
    {
        sum.Clear();
        for (int tap = 0; tap < filter.Length; tap++)
        {
            int from = Math.Max(0, -(first + tap)), to = Math.Min(sum.Length, source.Length - (first + tap));
            if (from < to && filter[tap] != default)
            {
                IqMath.MultiplyAdd(source.Slice(first + tap + from, to - from), filter[tap], sum[from..]);
            }
        }
    }
}
