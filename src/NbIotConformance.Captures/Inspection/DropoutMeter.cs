using System.Runtime.InteropServices;

namespace NbIotConformance.Captures.Inspection;

/// <summary>Finds runs of exact zeros between other samples, which is how some recorders mark the samples that they lost.</summary>
internal sealed class DropoutMeter(double sampleRateHz)
{
    private const int Shortest = 32;

    // The silences of TS 36.211 V19.3.0: the guard of a 3.75 kHz slot (10.1.5) and the gap in a long burst (10.1.3.6, 10.1.6.1).
    private static readonly double[] SilencesS = [75e-6, 40e-3, 40e-3 + 75e-6];

    private long position;
    private long runStart = -1;
    private long shortRunSamples;

    public long Runs { get; private set; }

    public long Samples { get; private set; }

    /// <summary>Counted from the first sample given.</summary>
    public long FirstAt { get; private set; }

    /// <summary>A signal weaker than one step of its converter is often zero by itself.</summary>
    public bool IsTelling => Runs > 0 && shortRunSamples < position / 20;

    /// <summary>Every sample that is zero.</summary>
    public long Zeros { get; private set; }

    public void Add(ReadOnlySpan<Iq> samples)
    {
        var bits = MemoryMarshal.Cast<Iq, long>(samples);
        for (int at = 0, next; at < bits.Length; at += next)
        {
            next = runStart < 0 ? bits[at..].IndexOf(0L) : bits[at..].IndexOfAnyExcept(0L);
            Zeros += runStart < 0 ? 0 : next < 0 ? bits.Length - at : next;
            if (next < 0)
            {
                break;
            }

            runStart = runStart < 0 ? position + at + next : Close(position + at + next - runStart);
        }

        position += samples.Length;
    }

    private long Close(long length)
    {
        if (length < Shortest)
        {
            shortRunSamples += length;
        }
        else if (runStart > 0 && !Array.Exists(SilencesS, silence => Math.Abs(length - (silence * sampleRateHz)) <= 1))
        {
            (FirstAt, Runs, Samples) = (Runs == 0 ? runStart : FirstAt, Runs + 1, Samples + length);
        }

        return -1;
    }
}
