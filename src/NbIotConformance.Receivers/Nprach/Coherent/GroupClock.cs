using System.Numerics;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>The phase that a frequency offset has gathered at the middle of each group.</summary>
/// <remarks>Groups follow each other at only a few different intervals, so each phasor is the one before times one of a few steps.</remarks>
internal sealed class GroupClock
{
    private readonly double firstS;
    private readonly double[] intervalsS;
    private readonly int[] intervalAfter;
    private readonly Complex[] steps;

    public GroupClock(Occasion occasion)
    {
        int[] samples = [.. occasion.FirstSamples.Zip(occasion.FirstSamples.Skip(1), (first, next) => next - first)];
        int[] distinct = [.. samples.Distinct()];
        firstS = occasion.CentresS[0];
        intervalsS = [.. distinct.Select(count => (double)count / occasion.SampleRateHz)];
        intervalAfter = [.. samples.Select(count => Array.IndexOf(distinct, count))];
        steps = new Complex[distinct.Length];
    }

    /// <summary>Writes exp(-j 2 pi offset t) for each group.</summary>
    public void Undo(double offsetHz, Span<Iq> turns)
    {
        for (int i = 0; i < steps.Length; i++)
        {
            steps[i] = Complex.FromPolarCoordinates(1, -Math.Tau * offsetHz * intervalsS[i]);
        }

        var phasor = Complex.FromPolarCoordinates(1, -Math.Tau * offsetHz * firstS);
        turns[0] = (Iq)phasor;
        for (int group = 0; group < intervalAfter.Length; group++)
        {
            phasor *= steps[intervalAfter[group]];
            turns[group + 1] = (Iq)phasor;
        }
    }
}
