using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Phy.Blocking;

/// <summary>
/// The interferer of TS 36.104 V19.2.0 7.5 and Annex C: one resource block of SC-FDMA with random QPSK, sent without a pause.
/// That is both NPUSCH on 12 tones and an E-UTRA PUSCH on one block. It keeps its storage, so it is for one thread.
/// </summary>
/// <remarks>
/// Unfiltered, it would spill onto the wanted carrier only 27 dB down, where no receiver could remove it.
/// Aligned in time, it would be orthogonal to the wanted tones and test nothing. So it is filtered, and its timing is drawn over a slot.
/// </remarks>
public sealed class BlockerGenerator
{
    /// <summary>What reaches the wanted carrier is at least this far under the interferer's power.</summary>
    public const double LeakageRatioDb = 140;

    /// <summary>The least distance between the two centres, which leaves the filter 20 kHz.</summary>
    public const int NearestOffsetHz = 200_000;

    /// <summary>The lowest rate at which it is made.</summary>
    public const int LowestRateHz = 960_000;

    private const int Tones = 12;
    private const int HalfWidthHz = NbIotCarrier.WidthHz / 2;

    // The filter stops 60 kHz past the interferer's edge, or at the wanted carrier's edge if that is nearer.
    private const int UsualStopHz = 150_000;

    // The interferer must lie within this part of the sample rate, either side of 0 Hz.
    private const double UsableShare = 0.45;

    private const int MixerBlock = 1024;

    private static readonly NpuschLayout Slots = new(new Npusch1Config { Tones = Tones });

    private readonly Burst burst = new();
    private readonly Synthesizer synthesizer = new();
    private readonly FadingChannel unfaded = FadingChannel.Ideal();
    private readonly Dictionary<(int RateHz, double StopHz), BlockerFilter> filters = [];
    private readonly Iq[] mixer = new Iq[MixerBlock];
    private ScratchBuffer<Iq> bare;
    private ScratchBuffer<Iq> filtered;

    /// <summary>The furthest from the wanted carrier's centre that a sample rate holds the interferer's.</summary>
    public static double FurthestOffsetHz(int sampleRateHz) => (UsableShare * sampleRateHz) - HalfWidthHz;

    /// <summary>Adds a fresh stretch of the interferer to each antenna of <paramref name="output"/>, at a phase of its own.</summary>
    /// <param name="offsetHz">Of its centre: from <see cref="NearestOffsetHz"/> to <see cref="FurthestOffsetHz"/>, on either side.</param>
    /// <param name="power">Per sample, after the filter.</param>
    /// <param name="sampleRateHz">Any from <see cref="LowestRateHz"/>.</param>
    /// <param name="antennas">How many lie end to end in the output.</param>
    /// <param name="random">Draws its data, timing and phases.</param>
    /// <param name="output">The samples to add to.</param>
    public void Add(double offsetHz, double power, int sampleRateHz, int antennas, RandomStream random, Span<Iq> output)
    {
        int length = output.Length / antennas;
        var samples = Filtered(FilterFor(offsetHz, sampleRateHz), length, sampleRateHz, random);
        float gain = (float)Math.Sqrt(power * length / IqMath.Energy(samples));
        double turnsPerSample = offsetHz / sampleRateHz;
        IqMath.FillTone(mixer, turnsPerSample);
        Span<double> phasesTurns = stackalloc double[antennas];
        foreach (ref double turns in phasesTurns)
        {
            turns = random.NextDouble();
        }

        for (int first = 0; first < length; first += MixerBlock)
        {
            var block = samples.Slice(first, Math.Min(MixerBlock, length - first));
            IqMath.Multiply(block, mixer, block);
            for (int antenna = 0; antenna < antennas; antenna++)
            {
                IqMath.MultiplyAdd(
                    block, Iq.FromTurns(phasesTurns[antenna] + (turnsPerSample * first)) * gain, output[((antenna * length) + first)..]);
            }
        }
    }

    private BlockerFilter FilterFor(double offsetHz, int sampleRateHz)
    {
        double stopHz = Math.Min(UsualStopHz, Math.Abs(offsetHz) - HalfWidthHz);
        return filters.GetValueOrDefault((sampleRateHz, stopHz)) ?? (filters[(sampleRateHz, stopHz)] = new(sampleRateHz, stopHz));
    }

    private Span<Iq> Filtered(BlockerFilter filter, int length, int sampleRateHz, RandomStream random)
    {
        int steps = (int)((((long)length * SampleRates.LowestHz) + sampleRateHz - 1) / sampleRateHz);
        var input = bare.TakeCleared(steps + filter.Length);
        FillBurst(slots: (int)((long)input.Length * BasicTime.TsPerSample(SampleRates.LowestHz) / Slots.SlotTs) + 2, random);
        var arrival = new Arrival(unfaded) { DelayUs = -random.NextDouble() * Slots.SlotTs / BasicTime.TsPerUs };
        synthesizer.Add(burst, arrival, SampleRates.LowestHz, input);
        var output = filtered.Take((int)((long)steps * sampleRateHz / SampleRates.LowestHz));
        filter.Apply(input, output);
        return output[..length];
    }

    // The pilot is that of group 0 with no cyclic shift (TS 36.211 V19.3.0 5.5.1.2).
    private void FillBurst(int slots, RandomStream random)
    {
        Span<byte> bits = stackalloc byte[2 * Tones];
        Span<Iq> data = stackalloc Iq[Tones], pilot = stackalloc Iq[Tones];
        for (int tone = 0; tone < Tones; tone++)
        {
            pilot[tone] = Iq.FromTurns(BaseSequences.Phases(Tones, 0)[tone] / 8.0);
        }

        burst.Reset(Slots.Config.SpacingHz, Tones, (long)slots * Slots.SlotTs);
        for (int symbol = 0; symbol < slots * NpuschLayout.SymbolsPerSlot; symbol++)
        {
            var (slot, l) = Math.DivRem(symbol, NpuschLayout.SymbolsPerSlot);
            int prefixTs = Slots.PrefixTs(l);
            long startTs = ((long)slot * Slots.SlotTs) + Slots.UsefulStartTs(l) - prefixTs;
            var amplitudes = burst.Add(new BurstSymbol(startTs, prefixTs, prefixTs + Slots.UsefulTs, Slots.LowestTone, Slots.IsPilot(l)));
            if (Slots.IsPilot(l))
            {
                pilot.CopyTo(amplitudes);
                continue;
            }

            ulong drawn = random.NextBits();
            for (int i = 0; i < bits.Length; i++)
            {
                bits[i] = (byte)((drawn >> i) & 1);
            }

            Constellation.Map(Modulation.Qpsk, bits, data);
            TransformPrecoder.Spread(Tones, data, amplitudes);
        }
    }
}
