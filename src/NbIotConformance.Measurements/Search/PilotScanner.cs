using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Measurements.Search;

/// <summary>Scores the starts of a signal on fixed tones by how steadily the phase steps from one known symbol to the next three.</summary>
/// <remarks>
/// Steps survive any frequency offset and slow fading. Each symbol is first brought to unit energy on the allocated tones,
/// so neither the level nor a strong burst that overlaps a few symbols can raise the score.
/// </remarks>
internal sealed class PilotScanner : BurstScanner
{
    private const int Lanes = 8;
    private const int Lags = 3;

    // A run of starts whose known symbols stay in the first-level cache.
    private const int Run = 1024;

    private readonly int symbolLength;
    private readonly int periodLength;
    private readonly int? burstLength;
    private readonly Iq[][] toneFilters;
    private readonly List<Iq[]> shapes = [];
    private readonly Known[][] known;
    private ScratchBuffer<Iq> tones;
    private ScratchBuffer<Iq> matched;
    private ScratchBuffer<float> energy;
    private ScratchBuffer<float> planes;
    private ScratchBuffer<float> sums;
    private int length;
    private int antennaCount;

    public PilotScanner(KnownSignal signal)
        : base(signal)
    {
        symbolLength = signal.Tones switch { 1 => 4, 3 => 8, _ => 16 };
        RateHz = symbolLength * signal.SpacingHz;
        periodLength = (int)Math.Round(signal.PeriodS * RateHz);
        toneFilters = [.. Enumerable.Range(0, signal.Tones).Select(ToneFilter)];
        known = [.. Enumerable.Range(0, signal.Variants).Select(Describe)];
        int whole = (int)Math.Round(signal.DurationS * RateHz), last = known[0][^1].At;
        burstLength = whole <= last + periodLength ? whole : null;
        After = last + (2 * periodLength) + symbolLength + Lanes;
    }

    protected override double RateHz { get; }

    protected override double CentreHz => Signal.CentreHz;

    protected override int Step => 1;

    protected override int Before => periodLength;

    protected override int After { get; }

    protected override int PeakWidth => symbolLength;

    protected override void Score(ReadOnlySpan<Iq> window, int antennas, Span<float> best, Span<int> bestVariant)
    {
        (antennaCount, length) = (antennas, (window.Length / antennas) - symbolLength);
        var total = energy.TakeCleared(length);
        var all = planes.Take(antennas * shapes.Count * 2 * length);
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            for (int done = 0; done < length; done += Run)
            {
                int count = Math.Min(Run, length - done);
                var input = window.Slice((antenna * (length + symbolLength)) + done, count + symbolLength);
                Match(input, total.Slice(done, count), all[((antenna * shapes.Count * 2 * length) + done)..]);
            }
        }

        var score = sums.Take(best.Length + Lanes);
        for (int variant = 0; variant < known.Length; variant++)
        {
            float pairs = antennas * Enumerable.Range(1, Lags).Sum(lag => Math.Max(0, known[variant].Length - lag));
            for (int start = 0; start < best.Length; start += Lanes)
            {
                (Steadiness(all, known[variant], Before + start) / pairs).CopyTo(score[start..]);
            }

            KeepBetter(score, variant, best, bestVariant);
        }
    }

    // The pilots of a longer burst match at every slot. A true start has less energy just before it, and a true end just after.
    protected override float Weight(int start)
    {
        var total = energy.Take(length);
        int edge = periodLength - (2 * symbolLength);
        float inside = TensorPrimitives.Sum(total.Slice(Before + start, edge));
        float before = TensorPrimitives.Sum(total.Slice(start, edge));
        float after = burstLength is { } end ? TensorPrimitives.Sum(total.Slice(Before + start + end + symbolLength - 1, edge)) : 0;
        return inside > 0 ? 1 - (0.2f * (Math.Min(1, before / inside) + Math.Min(1, after / inside))) : 0.6f;
    }

    private Iq[] ToneFilter(int tone)
    {
        var filter = new Iq[symbolLength];
        IqMath.FillTone(filter, -(tone - ((Signal.Tones - 1) / 2.0)) / symbolLength);
        return filter;
    }

    // Symbols that differ only by a phase share a shape, which is matched once.
    private Known[] Describe(int variant)
    {
        var burst = Signal.Variant(variant);
        var described = new Known[burst.Symbols.Length];
        for (int i = 0; i < described.Length; i++)
        {
            var first = burst.Amplitudes(i)[burst.Amplitudes(i).IndexOfAnyExcept(default(Iq))];
            var phase = first.Conjugate() * (1 / MathF.Sqrt(first.Power));
            Iq[] shape = [.. burst.Amplitudes(i).ToArray().Select(amplitude => (amplitude * phase).Conjugate())];
            int index = shapes.FindIndex(other => other.Zip(shape).All(pair => (pair.First - pair.Second).Power < 1e-6));
            if (index < 0)
            {
                index = shapes.Count;
                shapes.Add(shape);
            }

            long usefulTs = burst.Symbols[i].StartTs + burst.Symbols[i].PrefixTs;
            described[i] = new Known((int)ToSamples(usefulTs), index, phase * Iq.FromTurns(CentreHz * usefulTs / BasicTime.TsPerSecond));
        }

        return described;
    }

    // Writes each shape's match as a plane of real parts and one of imaginary parts, and adds to the energy.
    private void Match(ReadOnlySpan<Iq> input, Span<float> total, Span<float> output)
    {
        int count = total.Length;
        var perTone = tones.TakeCleared(Signal.Tones * count);
        Span<float> power = stackalloc float[2 * count];
        for (int tone = 0; tone < Signal.Tones; tone++)
        {
            var one = perTone.Slice(tone * count, count);
            for (int tap = 0; tap < symbolLength; tap++)
            {
                IqMath.MultiplyAdd(input.Slice(tap, count), toneFilters[tone][tap], one);
            }

            TensorPrimitives.MultiplyAdd(IqMath.Floats(one), IqMath.Floats(one), power, power);
        }

        Span<float> scale = stackalloc float[count];
        for (int n = 0; n < count; n++)
        {
            float here = power[2 * n] + power[(2 * n) + 1];
            total[n] += here;
            scale[n] = here > 0 ? 1 / MathF.Sqrt(here) : 0;
        }

        for (int shape = 0; shape < shapes.Count; shape++)
        {
            var match = matched.TakeCleared(count);
            for (int tone = 0; tone < Signal.Tones; tone++)
            {
                IqMath.MultiplyAdd(perTone.Slice(tone * count, count), shapes[shape][tone], match);
            }

            var real = output.Slice(2 * shape * length, count);
            var imaginary = output.Slice(((2 * shape) + 1) * length, count);
            for (int n = 0; n < count; n++)
            {
                (real[n], imaginary[n]) = (match[n].I * scale[n], match[n].Q * scale[n]);
            }
        }
    }

    // The summed magnitudes of the three lag products, for eight starts at once.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector256<float> Steadiness(ReadOnlySpan<float> all, Known[] symbols, int start)
    {
        Eight step1 = default, step2 = default, step3 = default;
        for (int antenna = 0; antenna < antennaCount; antenna++)
        {
            Eight back1 = default, back2 = default, back3 = default;
            foreach (var symbol in symbols)
            {
                int at = (((antenna * shapes.Count) + symbol.Shape) * 2 * length) + start + symbol.At;
                var (i, q) = (Vector256.Create(all.Slice(at, Lanes)), Vector256.Create(all.Slice(at + length, Lanes)));
                var now = new Eight((i * symbol.Undo.I) - (q * symbol.Undo.Q), (i * symbol.Undo.Q) + (q * symbol.Undo.I));
                step1 = step1.PlusStep(now, back1);
                step2 = step2.PlusStep(now, back2);
                step3 = step3.PlusStep(now, back3);
                (back3, back2, back1) = (back2, back1, now);
            }
        }

        return step1.Magnitude + step2.Magnitude + step3.Magnitude;
    }

    /// <param name="At">The first sample after its prefix.</param>
    /// <param name="Shape">Its index among the shapes.</param>
    /// <param name="Undo">Takes its own phase off.</param>
    private readonly record struct Known(int At, int Shape, Iq Undo);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Eight(Vector256<float> I, Vector256<float> Q)
    {
        public Vector256<float> Magnitude => Vector256.Sqrt((I * I) + (Q * Q));

        /// <summary>this + now x conj(before).</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Eight PlusStep(Eight now, Eight before) => new(
            Vector256.MultiplyAddEstimate(now.I, before.I, Vector256.MultiplyAddEstimate(now.Q, before.Q, I)),
            Vector256.MultiplyAddEstimate(now.Q, before.I, Q - (now.I * before.Q)));
    }
}
