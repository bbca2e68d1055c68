using System.Numerics;
using System.Numerics.Tensors;
using FftFlat;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Measurements.Search;

/// <summary>Scores the starts of a hopping signal by the share of each symbol group's energy that lies on a preamble's own subcarrier.</summary>
internal sealed class HopScanner : BurstScanner
{
    private const int StepsPerSymbol = 2;

    private readonly int size, symbolsInGroup;
    private readonly int[] groupSteps;
    private readonly FastFourierTransform transform;
    private readonly Complex[] spectrum;
    private ScratchBuffer<Iq> symbols;
    private ScratchBuffer<Iq> groups;
    private ScratchBuffer<float> shares;
    private ScratchBuffer<float> sums;

    public HopScanner(KnownSignal signal)
        : base(signal)
    {
        var first = signal.Outline.Symbols[0];
        symbolsInGroup = (first.LengthTs - first.PrefixTs) / (BasicTime.TsPerSecond / signal.SpacingHz);
        size = (int)BitOperations.RoundUpToPowerOf2((uint)(signal.Tones * 5 / 4));
        (transform, spectrum) = (new FastFourierTransform(size), new Complex[size]);
        RateHz = size * signal.SpacingHz;

        // The window sits in the middle of the group, whose prefix is the same tone.
        groupSteps =
            [.. signal.Variant(0).Symbols.ToArray().Select(group => (int)Math.Round(ToSamples(group.StartTs + (group.PrefixTs / 2)) / Step))];
    }

    protected override double RateHz { get; }

    // On a subcarrier, so that every subcarrier falls on a bin.
    protected override double CentreHz => Signal.CentreHz + (Signal.SpacingHz / 2.0);

    protected override int Step => size / StepsPerSymbol;

    protected override int Before => 0;

    protected override int After => (groupSteps[^1] * Step) + ((symbolsInGroup + 1) * size);

    protected override int PeakWidth => StepsPerSymbol * (symbolsInGroup + 1);

    protected override void Score(ReadOnlySpan<Iq> window, int antennas, Span<float> best, Span<int> bestVariant)
    {
        int steps = best.Length + groupSteps[^1];
        var share = shares.TakeCleared(Signal.Tones * steps);
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            AddGroupPowers(window[(antenna * (window.Length / antennas))..], steps, share);
        }

        Normalise(share, steps);
        for (int preamble = 0; preamble < Signal.Variants; preamble++)
        {
            var score = sums.TakeCleared(best.Length);
            for (int group = 0; group < groupSteps.Length; group++)
            {
                int subcarrier = Signal.Variant(preamble).Symbols[group].LowestTone - Signal.LowestTone;
                TensorPrimitives.Add(score, share.Slice((subcarrier * steps) + groupSteps[group], best.Length), score);
            }

            KeepBetter(score, preamble, best, bestVariant);
        }
    }

    private void AddGroupPowers(ReadOnlySpan<Iq> samples, int steps, Span<float> powers)
    {
        int frames = steps + ((symbolsInGroup - 1) * StepsPerSymbol);
        var bins = symbols.Take(Signal.Tones * frames);
        for (int frame = 0; frame < frames; frame++)
        {
            for (int n = 0; n < size; n++)
            {
                spectrum[n] = samples[(frame * Step) + n];
            }

            transform.Forward(spectrum);
            for (int tone = 0; tone < Signal.Tones; tone++)
            {
                bins[(tone * frames) + frame] = (Iq)spectrum[(tone - (Signal.Tones / 2)) & (size - 1)];
            }
        }

        for (int tone = 0; tone < Signal.Tones; tone++)
        {
            var sum = groups.TakeCleared(steps);
            for (int symbol = 0; symbol < symbolsInGroup; symbol++)
            {
                IqMath.MultiplyAdd(bins.Slice((tone * frames) + (symbol * StepsPerSymbol), steps), new Iq(1, 0), sum);
            }

            for (int step = 0; step < steps; step++)
            {
                powers[(tone * steps) + step] += sum[step].Power;
            }
        }
    }

    // Within each hop band, so that traffic elsewhere in the resource does not hide a preamble.
    private void Normalise(Span<float> powers, int steps)
    {
        int band = Signal.BandTones;
        for (int first = 0; first < Signal.Tones; first += band)
        {
            var total = sums.Take(steps);
            total.Fill(1e-30f);
            for (int tone = first; tone < first + band; tone++)
            {
                TensorPrimitives.Add(total, powers.Slice(tone * steps, steps), total);
            }

            TensorPrimitives.Multiply(total, groupSteps.Length, total);
            for (int tone = first; tone < first + band; tone++)
            {
                TensorPrimitives.Divide(powers.Slice(tone * steps, steps), total, powers.Slice(tone * steps, steps));
            }
        }
    }
}
