using MathNet.Numerics;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Captures.Tuning;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Search;

/// <summary>Where a waveform fits a capture best.</summary>
/// <param name="StartSample">The arrival of its nominal start, in the capture's own samples.</param>
/// <param name="FrequencyOffsetHz">How far it lies above where the tuning puts it.</param>
/// <param name="Energy">What the waveform explains, for comparing fits to one stretch of a capture.</param>
/// <param name="PValue">How likely noise or an unrelated burst is to fit as well, in one try.</param>
public readonly record struct BurstFit(double StartSample, double FrequencyOffsetHz, double Energy, double PValue);

/// <summary>The second stage of a search: a matched filter over time and frequency, near a rough start. Not thread-safe.</summary>
internal sealed class BurstFitter
{
    private const int RateHz = 480_000;

    // A modem's phase and a slow channel hold still for about this long.
    public const double CoherentS = 32e-3;

    private readonly KnownSignal signal;
    private readonly List<Known> known = [];
    private readonly List<Range> segments = [];
    private readonly double[] frequenciesHz;
    private readonly Iq[][] turns;
    private ScratchBuffer<Iq> window;
    private ScratchBuffer<Iq> matches;

    /// <param name="signal">The configuration.</param>
    /// <param name="burst">The symbols to match.</param>
    public BurstFitter(KnownSignal signal, Burst burst)
    {
        this.signal = signal;
        for (int i = 0, first = 0; i < burst.Symbols.Length; i++)
        {
            known.Add(Render(burst, i));
            if (i + 1 == burst.Symbols.Length || burst.Symbols[i + 1].StartTs - burst.Symbols[first].StartTs >= CoherentS * BasicTime.TsPerSecond)
            {
                segments.Add(first..(first = i + 1));
            }
        }

        double stepHz = 1 / (4 * Math.Min(CoherentS, signal.DurationS));
        int half = (int)Math.Ceiling(0.5 / signal.PeriodS / stepHz);
        frequenciesHz = [.. Enumerable.Range(-half, (2 * half) + 1).Select(step => step * stepHz)];
        turns = [.. frequenciesHz.Select(hz => known.Select(symbol => Iq.FromTurns(hz * symbol.At / RateHz)).ToArray())];
    }

    public BurstFit Fit(Capture capture, CarrierTuning tuning, double roughStart)
    {
        var extractor = new CarrierExtractor(capture, tuning, RateHz);
        int reach = (int)Math.Ceiling(signal.ReachS * RateHz);
        int length = (2 * reach) + known[^1].At + known[^1].Wave.Length;
        var samples = window.Take(length * capture.Antennas);
        extractor.Extract(roughStart - (reach * extractor.Step), samples);

        var energies = new double[(2 * reach) + 1, frequenciesHz.Length];
        var (delay, frequency) = (reach, frequenciesHz.Length / 2);
        for (int d = 0; d <= 2 * reach; d++)
        {
            var match = Match(samples, capture.Antennas, d);
            for (int f = 0; f < frequenciesHz.Length; f++)
            {
                energies[d, f] = Coherent(match, f);
                (delay, frequency) = energies[d, f] > energies[delay, frequency] ? (d, f) : (delay, frequency);
            }
        }

        double fineDelay = ParabolicPeak(d => energies[d, frequency], delay, 2 * reach);
        double fineFrequency = ParabolicPeak(f => energies[delay, f], frequency, frequenciesHz.Length - 1);
        return new BurstFit(
            roughStart + ((fineDelay - reach) * extractor.Step),
            frequenciesHz[0] + (fineFrequency * (frequenciesHz[1] - frequenciesHz[0])),
            energies[delay, frequency],
            PValue(samples, capture.Antennas, delay, frequency));
    }

    private static Known Render(Burst burst, int index)
    {
        var symbol = burst.Symbols[index];
        int at = BasicTime.SamplesBefore(symbol.StartTs, RateHz);
        var wave = new Iq[BasicTime.SamplesBefore(symbol.StartTs + symbol.LengthTs, RateHz) - at];
        var tone = new Iq[wave.Length];
        double origin = (double)(symbol.StartTs + symbol.PrefixTs) / BasicTime.TsPerSample(RateHz);
        for (int m = 0; m < burst.Tones; m++)
        {
            double turnsPerSample = (symbol.LowestTone + m + 0.5) * burst.SpacingHz / RateHz;
            IqMath.FillTone(tone, turnsPerSample, turnsPerSample * (at - origin));
            IqMath.MultiplyAdd(tone, burst.Amplitudes(index)[m], wave);
        }

        IqMath.Scale(wave, (float)(1 / Math.Sqrt(IqMath.Energy(wave))));
        return new Known(at, wave, symbol.LowestTone, symbol.IsPilot);
    }

    // The top of the parabola through a maximum and its neighbours.
    private static double ParabolicPeak(Func<int, double> value, int index, int last)
    {
        double curvature = index > 0 && index < last ? value(index - 1) - (2 * value(index)) + value(index + 1) : 0;
        return curvature < 0 ? index + ((value(index - 1) - value(index + 1)) / (2 * curvature)) : index;
    }

    private Span<Iq> Match(ReadOnlySpan<Iq> samples, int antennas, int delay)
    {
        var match = matches.Take(antennas * known.Count);
        for (int i = 0; i < match.Length; i++)
        {
            var symbol = known[i % known.Count];
            match[i] = IqMath.Correlate(symbol.Wave, samples[((i / known.Count * (samples.Length / antennas)) + delay + symbol.At)..]).Conjugate();
        }

        return match;
    }

    private double Coherent(ReadOnlySpan<Iq> match, int frequency)
    {
        double energy = 0;
        for (; !match.IsEmpty; match = match[known.Count..])
        {
            foreach (var segment in segments)
            {
                energy += Coherent(match, segment, frequency);
            }
        }

        return energy;
    }

    private double Coherent(ReadOnlySpan<Iq> match, Range segment, int frequency) =>
        IqMath.Correlate(match[segment], turns[frequency].AsSpan(segment)).Power / match[segment].Length;

    // With each symbol brought to unit energy over the subcarriers that it might have used, the sum is at most Gamma distributed.
    private double PValue(ReadOnlySpan<Iq> samples, int antennas, int delay, int frequency)
    {
        int choices = signal.BandTones;
        var match = Match(samples, antennas, delay);
        var energies = new SymbolEnergy[match.Length];
        for (int i = 0; i < match.Length; i++)
        {
            var symbol = known[i % known.Count];
            var received = samples.Slice((i / known.Count * (samples.Length / antennas)) + delay + symbol.At, symbol.Wave.Length);
            var (energy, strongest) =
                BandEnergy(received, signal.LowestTone + ((symbol.LowestTone - signal.LowestTone) / choices * choices), choices);
            energies[i] = new SymbolEnergy(match[i].Power, strongest, energy);
            match[i] *= energy > 0 ? (float)Math.Sqrt(choices / Math.Max(energy, match[i].Power)) : 0;
        }

        double whole = Coherent(match, frequency);
        bool isAnother = signal.Shape switch
        {
            ReplyShape.Detections => energies.Chunk(known.Count).All(HopsElsewhere) || IsBrief(match, frequency, whole),
            ReplyShape.HarqAck => !DataAgreesWithPilots(match, frequency, whole),
            ReplyShape.Blocks => false,
        };
        return isAnother ? 1 : SpecialFunctions.GammaUpperRegularized(antennas * segments.Count, whole);
    }

    // A strong preamble that is mirrored, shifted or of another cell shares some groups with this one.
    // It sends the rest on another subcarrier of the band, or outside it, which leaves a hole between strong groups.
    private static bool HopsElsewhere(SymbolEnergy[] groups)
    {
        const double Dominant = 0.6, Strong = 0.8, HoleDepth = 0.05, MostHoles = 0.12;
        int own = groups.Count(group => group.Own > Dominant * group.Band);
        int others = groups.Count(group => group.Own <= Dominant * group.Band && group.Strongest > Dominant * group.Band);
        int holes = groups.Where((group, i) => groups[Math.Max(0, i - 2)..Math.Min(groups.Length, i + 3)]
            .Any(near => near.Own > Strong * near.Band && group.Own < HoleDepth * near.Own)).Count();
        return others > 1 + (own / 2) || holes > MostHoles * groups.Length;
    }

    // A few repetitions of a short preamble can match the start or the end of a long one by chance.
    private bool IsBrief(ReadOnlySpan<Iq> match, int frequency, double whole)
    {
        const int FewestSegments = 4;
        const double MostInOne = 0.6;
        double strongest = 0;
        foreach (var segment in segments)
        {
            double energy = 0;
            for (var antenna = match; !antenna.IsEmpty; antenna = antenna[known.Count..])
            {
                energy += Coherent(antenna, segment, frequency);
            }

            strongest = Math.Max(strongest, energy);
        }

        return segments.Count >= FewestSegments && strongest > MostInOne * whole;
    }

    private (double Total, double Strongest) BandEnergy(ReadOnlySpan<Iq> received, int lowestTone, int tones)
    {
        Span<Iq> tone = stackalloc Iq[received.Length];
        double total = 0, strongest = 0;
        for (int k = lowestTone; k < lowestTone + tones; k++)
        {
            IqMath.FillTone(tone, (k + 0.5) * signal.SpacingHz / RateHz);
            double energy = IqMath.Correlate(received, tone).Power / received.Length;
            (total, strongest) = (total + energy, Math.Max(strongest, energy));
        }

        return (total, strongest);
    }

    // Another user's acknowledgement has the same pilots, which are 3 symbols in 7. With its own data a burst fits (7/3)^2 times better.
    private bool DataAgreesWithPilots(Span<Iq> match, int frequency, double whole)
    {
        const double LeastGain = 3.3;
        for (int i = 0; i < match.Length; i++)
        {
            match[i] *= known[i % known.Count].IsPilot ? 1 : 0;
        }

        return whole > LeastGain * Coherent(match, frequency);
    }

    // The energy of one symbol: on the expected waveform, on the strongest subcarrier that it might have used, and on all of those.
    private readonly record struct SymbolEnergy(double Own, double Strongest, double Band);

    private sealed record Known(int At, Iq[] Wave, int LowestTone, bool IsPilot);
}
