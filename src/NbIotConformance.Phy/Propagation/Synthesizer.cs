using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Phy.Propagation;

/// <summary>
/// Samples a burst as it arrives: y(t) = exp(j 2 pi offset t) x the sum over ports and taps of h(t) s(t - delay - tap delay), at t = n / rate.
/// The burst's formula is evaluated at each echo's true delay, so nothing is filtered, interpolated or rounded to a sample.
/// </summary>
public sealed class Synthesizer
{
    private const int LongestBlock = 256;
    private const int MostTones = ToneResponse.MostTones;

    private readonly List<ToneResponse> responses = [];
    private readonly Iq[] toneTables = new Iq[(MostTones * LongestBlock) + ToneSum.Overrun];
    private readonly (double TurnsPerSample, bool Filled)[] tabled = new (double, bool)[MostTones];
    private ScratchBuffer<Iq> phasors;
    private ScratchBuffer<Iq> runGains;

    /// <summary>The burst as one port sends it, from its first sample to its last, or for another time.</summary>
    public static Iq[] Render(Burst burst, int sampleRateHz, int port = 0, long? lengthTs = null)
    {
        var samples = new Iq[BasicTime.SamplesBefore(lengthTs ?? burst.DurationTs, sampleRateHz)];
        new Synthesizer().AddPorts(burst, port, ports: 1, new Arrival(FadingChannel.Ideal()), sampleRateHz, samples, silent: 0);
        return samples;
    }

    /// <summary>Adds the burst to <paramref name="output"/>, which holds one antenna after another. What falls outside is dropped.</summary>
    /// <remarks>The first <paramref name="silent"/> samples of each antenna lie outside, before time 0.</remarks>
    public void Add(Burst burst, in Arrival arrival, int sampleRateHz, Span<Iq> output, int silent = 0) =>
        AddPorts(burst, firstPort: 0, burst.Ports, arrival, sampleRateHz, output, silent);

    // The ports share their tones and echoes, so they are added tone by tone, and the samples are made once.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPorts(Burst burst, int firstPort, int ports, in Arrival arrival, int sampleRateHz, Span<Iq> output, int silent)
    {
        var channel = arrival.Channel;
        int length = (output.Length / channel.Antennas) - silent;
        double samplesPerUs = sampleRateHz * 1e-6;
        double samplesPerTs = (1 + (arrival.ClockErrorPpm * 1e-6)) * sampleRateHz / BasicTime.TsPerSecond;
        double turnsPerTone = (double)burst.SpacingHz / sampleRateHz;
        double offsetTurns = arrival.FrequencyOffsetHz / sampleRateHz;
        int block = (int)Math.Clamp(channel.HoldS * sampleRateHz, 1, LongestBlock);

        Span<double> echoes = stackalloc double[channel.Profile.Taps];
        for (int tap = 0; tap < echoes.Length; tap++)
        {
            echoes[tap] = channel.Profile.DelaysUs[tap] * samplesPerUs;
        }

        var paths = StartResponses(burst, ports, channel);
        int tones = burst.Tones, tabledTone = int.MinValue;
        var atBlockStart = phasors.Take(ports * tones);
        ReadOnlySpan<Iq> tables = [];
        var symbols = burst.Symbols;
        for (int i = 0; i < symbols.Length; i++)
        {
            var symbol = symbols[i];
            double delay = (arrival.DelayUs + (arrival.Segments?.DelayUsAt(symbol.StartTs) ?? 0)) * samplesPerUs;
            var edges = new Edges((symbol.StartTs * samplesPerTs) + delay, ((symbol.StartTs + symbol.LengthTs) * samplesPerTs) + delay);
            double phaseOrigin = edges.Start + (symbol.PrefixTs * samplesPerTs);
            tables = symbol.LowestTone == tabledTone ? tables : TablesFrom(symbol.LowestTone, tones, turnsPerTone, offsetTurns);
            tabledTone = symbol.LowestTone;
            var amplitudes = burst.Amplitudes(i, firstPort, ports);
            int last = Math.Min(length, Ceiling(edges.End + echoes[^1]));
            for (int first = Math.Max(0, Ceiling(edges.Start)); first < last; first += block)
            {
                int end = Math.Min(last, first + block);
                foreach (var response in paths)
                {
                    response.MoveTo(arrival.StartS + ((first + end) * 0.5 / sampleRateHz), symbol.LowestTone);
                }

                double toneTurns = turnsPerTone * (first - phaseOrigin);
                double carrierTurns = (offsetTurns * first) + (arrival.FrequencyOffsetHz * arrival.StartS);
                var phasor = Iq.FromTurns((toneTurns * (symbol.LowestTone + 0.5)) + carrierTurns) * (float)arrival.Amplitude;
                var step = tones > 1 ? Iq.FromTurns(toneTurns) : default;
                for (int m = 0; m < tones; m++, phasor *= step)
                {
                    for (int at = m; at < atBlockStart.Length; at += tones)
                    {
                        atBlockStart[at] = amplitudes[at] * phasor;
                    }
                }

                AddBlock(first, end, edges, echoes, atBlockStart, tables, paths, output, channel.Antennas, silent);
            }
        }
    }

    private static int Ceiling(double samples) => (int)Math.Ceiling(samples);

    private ReadOnlySpan<ToneResponse> StartResponses(Burst burst, int ports, FadingChannel channel)
    {
        for (int port = 0; port < ports; port++)
        {
            if (responses.Count == port)
            {
                responses.Add(new ToneResponse());
            }

            responses[port].Start(channel.FromPort(port), burst.SpacingHz, burst.Tones);
        }

        return CollectionsMarshal.AsSpan(responses)[..ports];
    }

    // Splits a block into runs in which the same echoes are present.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddBlock(
        int first, int end, Edges edges, ReadOnlySpan<double> echoes, ReadOnlySpan<Iq> atStart, ReadOnlySpan<Iq> tables,
        ReadOnlySpan<ToneResponse> paths, Span<Iq> output, int antennas, int silent)
    {
        int length = output.Length / antennas;
        int arrived = 0, gone = 0;
        int tones = atStart.Length / paths.Length;
        var both = runGains.Take(2 * tones);
        Span<Iq> gains = both[..tones], ofFurtherPort = both[tones..];
        for (int n = first, next; n < end; n = next)
        {
            while (arrived < echoes.Length && edges.Start + echoes[arrived] <= n)
            {
                arrived++;
            }

            while (edges.End + echoes[gone] <= n)
            {
                gone++;
            }

            next = Math.Min(end, Ceiling(arrived < echoes.Length ? edges.Start + echoes[arrived] : edges.End + echoes[gone]));
            for (int antenna = 0; antenna < antennas; antenna++)
            {
                ToneSum.Weigh(atStart, paths[0].Through(antenna, arrived), paths[0].Through(antenna, gone), gains);
                for (int port = 1; port < paths.Length; port++)
                {
                    var path = paths[port];
                    ToneSum.Weigh(atStart[(port * tones)..], path.Through(antenna, arrived), path.Through(antenna, gone), ofFurtherPort);
                    IqMath.MultiplyAdd(ofFurtherPort, new Iq(1, 0), gains);
                }

                ToneSum.Add(tables[(n - first)..], LongestBlock, gains, output.Slice((antenna * length) + silent + n, next - n));
            }
        }
    }

    private ReadOnlySpan<Iq> TablesFrom(int lowestTone, int tones, double turnsPerTone, double offsetTurns)
    {
        int row = lowestTone + (MostTones / 2);
        for (int m = 0; m < tones; m++)
        {
            double turnsPerSample = ((lowestTone + m + 0.5) * turnsPerTone) + offsetTurns;
            if (tabled[row + m] != (turnsPerSample, true))
            {
                tabled[row + m] = (turnsPerSample, true);
                IqMath.FillTone(toneTables.AsSpan((row + m) * LongestBlock, LongestBlock), turnsPerSample);
            }
        }

        return toneTables.AsSpan(row * LongestBlock);
    }

    // Where the first echo of a symbol starts and ends, in samples.
    private readonly record struct Edges(double Start, double End);
}
