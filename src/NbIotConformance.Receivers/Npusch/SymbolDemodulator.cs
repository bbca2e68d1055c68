using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Receivers.Npusch;

/// <summary>The front end: a DFT of each SC-FDMA symbol on the allocated tones alone, at any of <see cref="SampleRates.All"/>.</summary>
/// <remarks>
/// A window opens on the first sample after the middle of the prefix, which leaves room for half a prefix of timing error either way.
/// Phases refer to the prefix's true end, though below 1.92 MHz that lies between samples.
/// </remarks>
[Experimental("NBIOT001")]
public sealed class SymbolDemodulator
{
    private const int TonesPerVector = 4;
    private const int MostTones = 12;

    private readonly int[] windowStarts = new int[NpuschLayout.SymbolsPerSlot];
    private readonly Iq[] corrections = new Iq[NpuschLayout.SymbolsPerSlot * MostTones];
    private ScratchBuffer<Iq> kernel;
    private ScratchBuffer<Iq> padded;
    private (int Length, int LowestTone, int Tones) kernelFor;

    /// <summary>Fills the grid. Samples that a request lacks count as zeros.</summary>
    /// <param name="request">A request for a valid <see cref="NpuschConfig"/>.</param>
    /// <param name="grid">Receives the burst.</param>
    /// <param name="windowDelayUs">Moves the windows later. It leaves the phase reference, and so the channel's gains, as they are.</param>
    public void Demodulate(ReceiverRequest request, ReceivedGrid grid, double windowDelayUs = 0)
    {
        grid.Reset((NpuschConfig)request.Signal, request.Antennas);
        ref readonly var layout = ref grid.Layout;
        int tsPerSample = BasicTime.TsPerSample(request.SampleRateHz);
        int length = layout.UsefulTs / tsPerSample;
        PrepareKernel(layout, length);
        PlaceWindows(layout, tsPerSample, windowDelayUs);
        for (int antenna = 0; antenna < request.Antennas; antenna++)
        {
            var samples = request.Antenna(antenna);
            var elements = grid.Antenna(antenna);
            for (int slot = 0; slot < layout.Slots; slot++)
            {
                DemodulateSlot(samples, layout.SlotStartTs(slot) / tsPerSample, elements[grid.Place(slot, 0)..]);
            }

            if (layout.Tones == 1)
            {
                SingleTonePhase.Remove(layout, elements);
            }
        }

        grid.Normalise();
    }

    // Four tones at once, from a kernel that holds them side by side for each sample.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> CorrelateFour(ReadOnlySpan<Iq> window, ReadOnlySpan<Vector256<float>> rows)
    {
        Vector256<float> byReal = default, byImaginary = default;
        rows = rows[..window.Length];
        for (int n = 0; n < window.Length; n++)
        {
            byReal = Vector256.MultiplyAddEstimate(rows[n], Vector256.Create(window[n].I), byReal);
            byImaginary = Vector256.MultiplyAddEstimate(rows[n], Vector256.Create(window[n].Q), byImaginary);
        }

        var timesJ = Vector256.Shuffle(byImaginary, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6)) * Vector256.Create(-1f, 1, -1, 1, -1, 1, -1, 1);
        return byReal + timesJ;
    }

    private static int Groups(int tones) => (tones + TonesPerVector - 1) / TonesPerVector;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DemodulateSlot(ReadOnlySpan<Iq> samples, long slotStart, Span<Iq> elements)
    {
        var (length, _, tones) = kernelFor;
        var table = kernel.Take(Groups(tones) * TonesPerVector * length);
        Span<Vector256<float>> sums = [default, default, default];
        for (int l = 0; l < windowStarts.Length; l++)
        {
            long start = slotStart + windowStarts[l];
            var window = start >= 0 && start + length <= samples.Length ? samples.Slice((int)start, length) : Pad(samples, start, length);
            if (tones == 1)
            {
                elements[l] = IqMath.Correlate(window, table) * corrections[l];
                continue;
            }

            for (int group = 0; group < Groups(tones); group++)
            {
                sums[group] = CorrelateFour(window, MemoryMarshal.Cast<Iq, Vector256<float>>(table)[(group * length)..]);
            }

            IqMath.Multiply(corrections.AsSpan(l * tones, tones), MemoryMarshal.Cast<Vector256<float>, Iq>(sums), elements[(l * tones)..]);
        }
    }

    private ReadOnlySpan<Iq> Pad(ReadOnlySpan<Iq> samples, long start, int length)
    {
        var window = padded.Take(length);
        for (int n = 0; n < length; n++)
        {
            window[n] = start + n >= 0 && start + n < samples.Length ? samples[(int)(start + n)] : default;
        }

        return window;
    }

    // One tone keeps the tone itself, for IqMath.Correlate; several keep their conjugates, for CorrelateFour.
    private void PrepareKernel(in NpuschLayout layout, int length)
    {
        if (kernelFor == (length, layout.LowestTone, layout.Tones))
        {
            return;
        }

        kernelFor = (length, layout.LowestTone, layout.Tones);
        var table = kernel.TakeCleared(Groups(layout.Tones) * TonesPerVector * length);
        for (int tone = 0; tone < layout.Tones; tone++)
        {
            for (int n = 0; n < length; n++)
            {
                var value = Iq.FromTurns((layout.LowestTone + tone + 0.5) * n / length) * (1f / length);
                int place = (((tone / TonesPerVector * length) + n) * TonesPerVector) + (tone % TonesPerVector);
                table[layout.Tones == 1 ? n : place] = layout.Tones == 1 ? value : value.Conjugate();
            }
        }
    }

    // A slot is a whole number of samples at every rate, so one slot's windows serve all.
    private void PlaceWindows(in NpuschLayout layout, int tsPerSample, double delayUs)
    {
        for (int l = 0; l < windowStarts.Length; l++)
        {
            int usefulStartTs = layout.UsefulStartTs(l);
            windowStarts[l] = (int)Math.Ceiling((usefulStartTs - (layout.PrefixTs(l) / 2) + (delayUs * BasicTime.TsPerUs)) / tsPerSample);
            double earlyBySymbols = (usefulStartTs - (windowStarts[l] * tsPerSample)) / (double)layout.UsefulTs;
            for (int tone = 0; tone < layout.Tones; tone++)
            {
                corrections[(l * layout.Tones) + tone] = Iq.FromTurns((layout.LowestTone + tone + 0.5) * earlyBySymbols);
            }
        }
    }
}
