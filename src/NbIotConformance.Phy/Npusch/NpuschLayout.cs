namespace NbIotConformance.Phy.Npusch;

/// <summary>Where everything in an NPUSCH burst lies (TS 36.211 V19.3.0 10.1.2, 10.1.3.6; TS 36.213 V19.3.0 16.5.1).</summary>
/// <remarks>
/// Slots are counted as they are sent, from 0, so gaps do not count. A burst is a row of runs: in each, one code word is scrambled
/// once and sent <see cref="Copies"/> times.
/// </remarks>
public readonly struct NpuschLayout
{
    public const int SymbolsPerSlot = 7;

    private const int SendingTs = 256 * BasicTime.TsPerMs;
    private const int GapTs = 40 * BasicTime.TsPerMs;

    private readonly bool narrow;

    /// <summary>The layout of a configuration that <see cref="NpuschRules"/> accepts.</summary>
    public NpuschLayout(NpuschConfig config)
    {
        var grant = config as Npusch1Config;
        Config = config;
        narrow = config.SpacingHz == 3750;
        Tones = grant?.Tones ?? 1;
        Modulation = grant?.Modulation ?? Modulation.Bpsk;
        TransportBlocks = grant?.TransportBlocks ?? 1;
        SlotsPerUnit = grant is null ? 4 : Tones == 1 ? 16 : 24 / Tones;
        CodeWordSlots = SlotsPerUnit * (grant?.ResourceUnits ?? 1);
        Copies = Tones == 1 ? 1 : Math.Min(4, (config.Repetitions + 1) / 2);
        Runs = TransportBlocks * config.Repetitions / Copies;
        Interleaved = TransportBlocks == 2 && config.Repetitions > (Tones == 1 ? 1 : 4);
        (FirstPilot, PilotsPerSlot) = grant is null ? (narrow ? 0 : 2, 3) : (narrow ? 4 : 3, 1);
    }

    public NpuschConfig Config { get; }

    public int Tones { get; }

    public Modulation Modulation { get; }

    public int TransportBlocks { get; }

    /// <summary>N_slots^UL, the slots of a resource unit.</summary>
    public int SlotsPerUnit { get; }

    public int CodeWordSlots { get; }

    /// <summary>M_identical: how often each subframe of a run is sent before the next.</summary>
    public int Copies { get; }

    /// <summary>The runs of all transport blocks together.</summary>
    public int Runs { get; }

    /// <summary>Whether two transport blocks take turns, run by run.</summary>
    public bool Interleaved { get; }

    /// <summary>The symbol of a slot at which its adjacent reference symbols begin (Table 10.1.4.2-1).</summary>
    public int FirstPilot { get; }

    public int PilotsPerSlot { get; }

    public int DataPerSlot => SymbolsPerSlot - PilotsPerSlot;

    public int RunSlots => Copies * CodeWordSlots;

    public int Slots => Runs * RunSlots;

    public int Symbols => Slots * SymbolsPerSlot;

    /// <summary>The modulation symbols of a code word.</summary>
    public int CodeWordSymbols => CodeWordSlots * DataPerSlot * Tones;

    /// <summary>E, the bits of a code word.</summary>
    public int CodeWordBits => CodeWordSymbols * (int)Modulation;

    /// <summary>k of the lowest tone, which lies at (k + 1/2) spacings from the carrier's centre.</summary>
    public int LowestTone => Config.FirstTone - (narrow ? 24 : 6);

    public int SlotsPerFrame => narrow ? 5 : 20;

    public int SlotTs => narrow ? 61_440 : 15_360;

    /// <summary>The length of a symbol without its prefix.</summary>
    public int UsefulTs => narrow ? 8192 : 2048;

    /// <summary>The slots between two gaps.</summary>
    public int SlotsBetweenGaps => SendingTs / SlotTs;

    /// <summary>The slots of a satellite segment. A burst that fits in one, or has none, counts as one of its own length.</summary>
    public int SegmentSlots => Config.SegmentMs is { } ms ? Math.Min(Slots, ms * BasicTime.TsPerMs / SlotTs) : Slots;

    /// <summary>The symbols that are left out at the start of every segment but the first (10.1.3.6).</summary>
    public int SegmentGapSymbols => Config.SegmentGap switch
    {
        SegmentGap.Symbol => 1,
        SegmentGap.Slot => SymbolsPerSlot,
        SegmentGap.TwoSlots => 2 * SymbolsPerSlot,
        _ => 0,
    };

    /// <summary>From the nominal start to the end of the last slot, its guard included.</summary>
    public long DurationTs => SlotStartTs(Slots - 1) + SlotTs;

    public long SlotStartTs(int slot) => ((long)slot * SlotTs) + ((long)(slot / SlotsBetweenGaps) * GapTs);

    /// <summary>N_CP of symbol 0 to 6 of a slot (10.1.5).</summary>
    public int PrefixTs(int symbol) => narrow ? 256 : symbol == 0 ? 160 : 144;

    /// <summary>From the start of a slot to the end of the prefix of its symbol 0 to 6.</summary>
    public int UsefulStartTs(int symbol) => PrefixTs(0) + (symbol * (UsefulTs + PrefixTs(1)));

    /// <summary>Whether a symbol, counted from the burst's first, falls in the gap between two segments.</summary>
    public bool IsInSegmentGap(int symbol) => Config.SegmentGap != SegmentGap.None
        && symbol >= SegmentSlots * SymbolsPerSlot && symbol % (SegmentSlots * SymbolsPerSlot) < SegmentGapSymbols;

    public bool IsPilot(int symbol) => (uint)(symbol - FirstPilot) < (uint)PilotsPerSlot;

    /// <summary>n_s. A gap is four whole frames, so it changes neither this nor the parity of the frame number.</summary>
    public int SlotNumber(int slot) => (Config.Slot + slot) % SlotsPerFrame;

    public int TransportBlockOf(int run) => Interleaved ? run % 2 : run / (Runs / TransportBlocks);

    /// <summary>How many runs of the same transport block came before this one.</summary>
    public int TurnOf(int run) => Interleaved ? run / 2 : run % (Runs / TransportBlocks);

    /// <summary>The redundancy version of a format 1 run (TS 36.213 16.5.1.2).</summary>
    public int RvOf(int run) => (((Npusch1Config)Config).Rv + (2 * TurnOf(run))) % 4;

    /// <summary>The slot of the code word that a slot of a run carries.</summary>
    public int CodeWordSlot(int slotOfRun) => (2 * (slotOfRun / (2 * Copies))) + (slotOfRun % 2);

    /// <summary>The scrambler's c_init, from the frame and slot in which a run begins (10.1.3.1).</summary>
    public int ScramblerSeed(int run)
    {
        int slot = run * RunSlots;
        int frame = Config.Frame + ((Config.Slot + slot) / SlotsPerFrame);
        return (Config.Rnti << 14) + ((frame % 2) << 13) + ((SlotNumber(slot) / 2) << 9) + Config.CellId;
    }
}
