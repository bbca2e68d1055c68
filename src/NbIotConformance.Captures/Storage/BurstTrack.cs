using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Captures.Storage;

/// <summary>One port of a noiseless burst from its first sample to its last, synthesised as it is read, so that its length costs no memory.</summary>
public sealed class BurstTrack(Burst burst, int sampleRateHz, int port = 0)
    : SampleTrack(((burst.DurationTs * sampleRateHz) + BasicTime.TsPerSecond - 1) / BasicTime.TsPerSecond)
{
    private readonly Synthesizer synthesizer = new();
    private readonly FadingChannel ideal = FadingChannel.Ideal();
    private readonly Burst part = new();

    public override void Read(long start, Span<Iq> samples)
    {
        // The origin moves by whole Ts, which is exact. Only a rate that does not divide 30.72 MHz leaves a remainder.
        var (originTs, remainder) = Math.DivRem(start * BasicTime.TsPerSecond, sampleRateHz);
        long endTs = ((start + samples.Length) * BasicTime.TsPerSecond / sampleRateHz) + 1;
        part.Reset(burst.SpacingHz, burst.Tones, burst.DurationTs);
        for (int i = 0; i < burst.Symbols.Length && burst.Symbols[i].StartTs < endTs; i++)
        {
            var symbol = burst.Symbols[i];
            if (symbol.StartTs + symbol.LengthTs > originTs)
            {
                burst.Amplitudes(i, port).CopyTo(part.Add(symbol with { StartTs = symbol.StartTs - originTs }));
            }
        }

        samples.Clear();
        synthesizer.Add(part, new Arrival(ideal) { DelayUs = -remainder / BasicTime.TsPerUs / sampleRateHz }, sampleRateHz, samples);
    }
}
