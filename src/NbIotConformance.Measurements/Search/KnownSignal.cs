using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.ReplyForms;

namespace NbIotConformance.Measurements.Search;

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
        var channel = ChannelModule.Of(config);
        var pattern = channel.Search(config) ?? throw new InputException($"{channel.Title} cannot be searched for or read in a capture.");
        (Config, Shape, Hops) = (config, channel.Reply.Shape, pattern.HopBand is not null);
        variants = new Burst[channel.Reply is DetectionReply resource ? resource.Preambles(config) : Shape == ReplyShape.HarqAck ? 2 : 1];
        Outline = Whole(0);
        variants[0] = pattern.Known is { } known ? StartOf(known) : null;
        var (startHz, widthHz) = channel.Band(config);
        (LowestTone, Tones) = ((startHz - (NbIotCarrier.WidthHz / 2)) / SpacingHz, widthHz / SpacingHz);
        BandTones = pattern.HopBand ?? Tones;
        TailS = (double)channel.TailTs(config) / BasicTime.TsPerSecond;
        PeriodS = (double)pattern.PeriodTs / BasicTime.TsPerSecond;
    }

    public SignalConfig Config { get; }

    public ReplyShape Shape { get; }

    /// <summary>Whether it changes its subcarrier from one symbol group to the next, as a preamble does.</summary>
    public bool Hops { get; }

    /// <summary>A whole burst with arbitrary content, for its timing.</summary>
    public Burst Outline { get; }

    /// <summary>The ways in which the known part can look: one for each preamble, or for NACK and ACK.</summary>
    public int Variants => variants.Length;

    public int SpacingHz => Outline.SpacingHz;

    /// <summary>k of the lowest subcarrier that the burst may use.</summary>
    public int LowestTone { get; }

    /// <summary>The subcarriers that it may use.</summary>
    public int Tones { get; }

    /// <summary>Those of them that one burst spans.</summary>
    public int BandTones { get; }

    /// <summary>The middle of those subcarriers, from the carrier's centre.</summary>
    public double CentreHz => (LowestTone + (Tones / 2.0)) * SpacingHz;

    public double DurationS => (double)Outline.DurationTs / BasicTime.TsPerSecond;

    /// <summary>How far a receiver's window runs past the end.</summary>
    public double TailS { get; }

    /// <summary>A slot or a symbol group. Known symbols recur at this period, so they show a frequency only modulo its inverse.</summary>
    public double PeriodS { get; }

    /// <summary>How far a rough start may be from the true one.</summary>
    public double ReachS => Hops ? Math.Max(1.5 / SpacingHz, PeriodS / 3) : 1.0 / SpacingHz;

    /// <summary>From the nominal start to the end of the last symbol that a search matches.</summary>
    public double KnownS => (double)(Variant(0).Symbols[^1].StartTs + Variant(0).Symbols[^1].LengthTs) / BasicTime.TsPerSecond;

    /// <summary>The known symbols of a variant: its pilots if it carries a payload, and every symbol otherwise.</summary>
    public Burst Variant(int variant) => variants[variant] ??= StartOf(Whole(variant), pilotsOnly: Shape == ReplyShape.Blocks);

    /// <summary>The first symbols of a burst, as many as a search or a fit matches.</summary>
    public Burst StartOf(Burst whole, bool pilotsOnly = false)
    {
        int most = Hops ? MostGroups : whole.Tones == 1 ? MostSingleTones : MostMultiTones;
        var part = new Burst();
        part.Reset(whole.SpacingHz, whole.Tones, whole.DurationTs);
        for (int i = 0; i < whole.Symbols.Length && part.Symbols.Length < most; i++)
        {
            if (!whole.Symbols[i].IsSilent && whole.Amplitudes(i).ContainsAnyExcept(default(Iq)) && (whole.Symbols[i].IsPilot || !pilotsOnly))
            {
                whole.Amplitudes(i).CopyTo(part.Add(whole.Symbols[i]));
            }
        }

        return part;
    }

    private Burst Whole(int variant) =>
        new Transmitter().Build(new SignalSpec(Config) { Preamble = variant, HarqAck = variant == 1 ? HarqAck.Ack : HarqAck.Nack });
}
