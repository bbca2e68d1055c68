using System.Collections.Concurrent;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Shaping;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Measurements.Quality;

/// <summary>What TS 36.101 would measure on a generated waveform, sent by an ideal amplifier at the highest power.</summary>
/// <param name="EvmPercent">Of the data, by Annex F.</param>
/// <param name="DmrsEvmPercent">The same of the pilots.</param>
/// <param name="InBandMarginDb">Null if no tone is free.</param>
/// <param name="OccupiedKhz">In a span of 400 kHz.</param>
/// <param name="GsmAclrDb">On the worse side.</param>
/// <param name="UtraAclrDb">The same.</param>
/// <param name="MaskMarginDb">At its worst.</param>
public sealed record ShapingScore(
    double EvmPercent, double DmrsEvmPercent, double? InBandMarginDb, double OccupiedKhz, double GsmAclrDb, double UtraAclrDb, double MaskMarginDb)
{
    // The spectrum is taken at 30.72 MHz, so that the unfiltered waveform's aliases add under 0.1 dB. This long gives it to about 0.3 dB.
    private const long SpectrumTs = 48 * BasicTime.TsPerMs;

    private const int SymbolsPerSlot = ModulationMeter.SymbolsPerSlot;

    // Many cases share a waveform, and each takes a few tenths of a second.
    private static readonly ConcurrentDictionary<(string Signal, PulseShape? Shape), Lazy<ShapingScore>> Known = new();

    /// <summary>It depends on no run's seed. A random first tone is taken as the lowest, where the emissions are worst.</summary>
    /// <param name="signal">One with pilots.</param>
    /// <param name="shape">Null for the standard's waveform.</param>
    public static ShapingScore Of(SignalSpec signal, PulseShape? shape)
    {
        signal = signal with { RandomKeys = [.. signal.RandomKeys.Where(key => key.Name != "firstTone")] };
        string name = $"{signal.ViewOfReceiver} {SignalJson.ToJson(signal).ToJsonString()}";
        return Known.GetOrAdd((name, shape), _ => new(() => Measure(signal, shape))).Value;
    }

    private static ShapingScore Measure(SignalSpec signal, PulseShape? shape)
    {
        var limits = DeviceLimits.Standard;
        DeviceBursts Sent(Burst burst, int rateHz, int mostSlots)
        {
            using var capture = Capture.Of("shaped", Waveform.Of(ShapedWaveform.Sample(burst, shape, rateHz), 1, rateHz));
            var quality = new BurstQuality(new SentBurst(capture, capture.Tuning, 0, burst), mostSlots);
            return new([quality], limits.EvmPercent(signal.Config), limits.HighestPowerDbm);
        }

        var ideal = Slots(signal, (burst, slots) => slots * burst.Tones >= limits.EvmToneSlots);
        var near = Sent(ideal, SampleRates.StandardHz, int.MaxValue);
        var wide = Sent(Slots(signal, (burst, slots) => slots * SlotTs(burst) >= SpectrumTs), SampleRates.HighestHz, mostSlots: 0);
        return new(
            near.All[0].EvmPercent!.Value,
            near.All[0].DmrsEvmPercent!.Value,
            ideal.OccupiedHz < NbIotCarrier.WidthHz ? ModulationFigures.InBandMarginDb(near).Value : null,
            SpectrumFigures.OccupiedKhz(wide).Value!.Value,
            SpectrumFigures.AclrDb(wide, limits.Gsm).Value!.Value,
            SpectrumFigures.AclrDb(wide, limits.Utra).Value!.Value,
            SpectrumFigures.MaskMarginDb(wide).Value!.Value);
    }

    // TS 36.211 V19.3.0 Table 10.1.2.1-1: 0.5 ms at 15 kHz, and 2 ms at 3.75 kHz.
    private static long SlotTs(Burst burst) => 15_360L * 15_000 / burst.SpacingHz;

    // The slots of fresh bursts back to back, since one burst is mostly shorter than the standard's average.
    private static Burst Slots(SignalSpec signal, Func<Burst, int, bool> isEnough)
    {
        var (random, transmitter, truth) = (new RandomStream(1, RandomStream.StreamOf("shaping")), new Transmitter(), new Truth());
        var (first, joined) = (transmitter.Build(Draw(), truth), new Burst());
        int slots = Enumerable.Range(1, int.MaxValue).First(count => isEnough(first, count));
        joined.Reset(first.SpacingHz, first.Tones, slots * SlotTs(first));
        for (var burst = first; joined.Symbols.Length < slots * SymbolsPerSlot; burst = transmitter.Build(Draw(), truth))
        {
            for (int i = 0; i < burst.Symbols.Length && joined.Symbols.Length < slots * SymbolsPerSlot; i++)
            {
                var (symbol, slotStart) = (burst.Symbols[i], burst.Symbols[i - (i % SymbolsPerSlot)]);
                long startTs = (joined.Symbols.Length / SymbolsPerSlot * SlotTs(burst)) + symbol.StartTs - slotStart.StartTs;
                if (!slotStart.IsSilent)
                {
                    burst.Amplitudes(i).CopyTo(joined.Add(symbol with { StartTs = startTs }));
                }
            }
        }

        return joined;

        SignalConfig Draw()
        {
            truth.Draw(signal, random);
            return signal.DrawConfig(random);
        }
    }
}
