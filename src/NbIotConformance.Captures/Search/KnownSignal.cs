using NbIotConformance.Phy;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Timing;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Captures.Search;

/// <summary>What a base station knows of a burst's waveform before it arrives. It is made from the configuration alone, never the truth.</summary>
public sealed class KnownSignal
{
    // A search costs in proportion to the symbols that it matches, so a long burst is known by its start.
    private const int MostSingleTones = 512;
    private const int MostMultiTones = 64;
    private const int MostGroups = 128;

    private readonly Burst?[] variants;

    public KnownSignal(SignalConfig config)
    {
        Config = config;
        Nprach = config is NprachConfig resource ? new NprachLayout(resource) : null;
        variants = new Burst[config switch { NprachConfig preambles => preambles.Subcarriers, Npusch2Config => 2, _ => 1 }];
        Outline = Whole(0);
        var first = Outline.Symbols[0];
        (LowestTone, Tones) = Nprach is null ? (first.LowestTone, Outline.Tones) : (Nprach.LowestTone, Variants);
        TailS = (double)(Nprach is null ? ReceiveWindow.TailTs((NpuschConfig)config) : ReceiveWindow.TailTs(Nprach.Format)) / BasicTime.TsPerSecond;
        PeriodS = (double)(Nprach is null ? new NpuschLayout((NpuschConfig)config).SlotTs : first.LengthTs) / BasicTime.TsPerSecond;
    }

    public SignalConfig Config { get; }

    /// <summary>Null for NPUSCH.</summary>
    public NprachLayout? Nprach { get; }

    /// <summary>A whole burst with arbitrary content, for its timing.</summary>
    public Burst Outline { get; }

    /// <summary>The ways in which the known part can look: one for each preamble, or for NACK and ACK.</summary>
    public int Variants => variants.Length;

    public int SpacingHz => Outline.SpacingHz;

    /// <summary>k of the lowest subcarrier that the burst may use.</summary>
    public int LowestTone { get; }

    /// <summary>The subcarriers that it may use.</summary>
    public int Tones { get; }

    /// <summary>The middle of those subcarriers, from the carrier's centre.</summary>
    public double CentreHz => (LowestTone + (Tones / 2.0)) * SpacingHz;

    public double DurationS => (double)Outline.DurationTs / BasicTime.TsPerSecond;

    /// <summary>How far a receiver's window runs past the end.</summary>
    public double TailS { get; }

    /// <summary>A slot or a symbol group. Known symbols recur at this period, so they show a frequency only modulo its inverse.</summary>
    public double PeriodS { get; }

    /// <summary>How far a rough start may be from the true one.</summary>
    public double ReachS => Nprach is null ? 1.0 / SpacingHz : Math.Max(1.5 / SpacingHz, PeriodS / 3);

    /// <summary>From the nominal start to the end of the last symbol that a search matches.</summary>
    public double KnownS => (double)(Variant(0).Symbols[^1].StartTs + Variant(0).Symbols[^1].LengthTs) / BasicTime.TsPerSecond;

    /// <summary>The known symbols of a variant: its pilots in format 1, and every symbol otherwise.</summary>
    public Burst Variant(int variant) => variants[variant] ??= KnownPart(Whole(variant));

    /// <summary>The first symbols of a burst, as many as a search or a fit matches.</summary>
    public Burst StartOf(Burst whole, bool pilotsOnly = false)
    {
        int most = Nprach is not null ? MostGroups : whole.Tones == 1 ? MostSingleTones : MostMultiTones;
        var part = new Burst();
        part.Reset(whole.SpacingHz, whole.Tones, whole.DurationTs);
        for (int i = 0; i < whole.Symbols.Length && part.Symbols.Length < most; i++)
        {
            if (!whole.Symbols[i].IsSilent && (whole.Symbols[i].IsPilot || !pilotsOnly))
            {
                whole.Amplitudes(i).CopyTo(part.Add(whole.Symbols[i]));
            }
        }

        return part;
    }

    private Burst KnownPart(Burst whole) => StartOf(whole, pilotsOnly: Config is Npusch1Config);

    private Burst Whole(int variant)
    {
        var burst = new Burst();
        switch (Config)
        {
            case Npusch1Config grant:
                new NpuschTransmitter().Transmit(grant, new byte[grant.TbsBits / 8 * grant.TransportBlocks], burst);
                break;
            case Npusch2Config resource:
                new NpuschTransmitter().Transmit(resource, ack: variant == 1, burst);
                break;
            default:
                Nprach!.Transmit(variant, burst);
                break;
        }

        return burst;
    }
}
