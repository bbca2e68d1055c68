using NbIotConformance.Captures.Storage;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Vectors.Playback;

/// <summary>Takes the encoded samples of one antenna, or of all in turn at each time step. The bytes last until it returns.</summary>
public delegate void SampleSink(int antenna, long startSample, ReadOnlySpan<byte> bytes);

/// <summary>Makes the samples of a timeline, occasion by occasion and in any order, in constant memory. For one thread.</summary>
public sealed class PlaybackSamples
{
    private const int BlockSamples = 1 << 14;

    private static readonly ulong NoiseStream = RandomStream.StreamOf("playback noise");

    private readonly Timeline timeline;
    private readonly SampleType type;
    private readonly float gain;
    private readonly Trial trial = new();
    private readonly IdleNoise noise = new();
    private readonly Iq[] block = new Iq[BlockSamples];
    private readonly Iq[] steps;
    private readonly byte[] bytes;

    public PlaybackSamples(Timeline timeline, SampleType type)
    {
        (this.timeline, this.type) = (timeline, type);
        gain = (float)(Decibels.ToAmplitude(timeline.Levels.NoiseDbfs) * type.Number.FullScale);
        steps = new Iq[BlockSamples * timeline.Antennas];
        bytes = new byte[steps.Length * type.Bytes];
    }

    /// <summary>Whether the sink gets all antennas at each time step, as SigMF has them.</summary>
    public bool Interleaves { get; init; }

    /// <summary>Null for all antennas.</summary>
    public int? OnlyAntenna { get; init; }

    /// <summary>Makes an occasion and the noise up to the next one. The first of a part also has the noise before it.</summary>
    public void Make(int index, SampleSink sink)
    {
        int rateHz = timeline.SampleRateHz;
        long StartOf(Occasion some) => timeline.SampleAt(some.TimeMs) - some.AdvanceSamples(rateHz);
        var occasion = timeline.Occasions[index];
        var part = timeline.PartAt(occasion.TimeMs);
        long start = StartOf(occasion);
        if (ReferenceEquals(occasion, part.Sections[0].Occasions[0]))
        {
            MakeStretch(timeline.SampleAt(part.StartMs), start, made: [], sink);
        }

        var request = occasion.Draw(trial, timeline.Blind.Settings.Seed, rateHz).MakeRequest(rateHz);
        long end = start + request.Antenna(0).Length;
        bool isLast = ReferenceEquals(occasion, part.Sections[^1].Occasions[^1]);
        MakeStretch(start, end, request.AllSamples, sink);
        MakeStretch(end, isLast ? timeline.SampleAt(part.StartMs + part.DurationMs) : StartOf(timeline.Occasions[index + 1]), made: [], sink);
    }

    // Where no samples are made yet it is noise, white and of the same power as a request's, so that no seam shows.
    private void MakeStretch(long start, long end, ReadOnlySpan<Iq> made, SampleSink sink)
    {
        for (long at = start; at < end; at += BlockSamples)
        {
            var samples = block.AsSpan(0, (int)Math.Min(BlockSamples, end - at));
            for (int antenna = OnlyAntenna ?? 0; antenna <= (OnlyAntenna ?? timeline.Antennas - 1); antenna++)
            {
                if (!made.IsEmpty)
                {
                    made.Slice((int)((antenna * (end - start)) + at - start), samples.Length).CopyTo(samples);
                }
                else
                {
                    noise.Begin(timeline.Blind.Settings.Seed, NoiseStream + (ulong)antenna, at, SnrScale.NoisePower);
                    noise.Fill(samples);
                }

                if (Interleaves)
                {
                    Interleave(samples, antenna);
                }
                else
                {
                    sink(antenna, at, Encode(samples));
                }
            }

            if (Interleaves)
            {
                sink(0, at, Encode(steps.AsSpan(0, samples.Length * timeline.Antennas)));
            }
        }
    }

    private void Interleave(ReadOnlySpan<Iq> samples, int antenna)
    {
        int antennas = timeline.Antennas;
        for (int n = 0; n < samples.Length; n++)
        {
            steps[(n * antennas) + antenna] = samples[n];
        }
    }

    private ReadOnlySpan<byte> Encode(Span<Iq> samples)
    {
        var encoded = bytes.AsSpan(0, samples.Length * type.Bytes);
        IqMath.Scale(samples, gain);
        type.Number.Encode(IqMath.Floats(samples), encoded);
        return encoded;
    }
}
