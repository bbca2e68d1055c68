using System.Numerics;

namespace NbIotConformance.Phy.Npusch;

/// <summary>Where everything in an NPUSCH burst lies (TS 36.211 V19.3.0 10.1.2, 10.1.3.6; TS 36.213 V19.3.0 16.5.1).</summary>
/// <remarks>
/// Slots are counted as they are sent, from 0, so neither gaps nor waiting for NPRACH count. A burst is a row of runs: in each, one code word is
/// scrambled
/// once and sent <see cref="Copies"/> times.
/// </remarks>
public readonly struct NpuschLayout
{
    public const int SymbolsPerSlot = 7;

    internal const int SendingMs = 256, GapMs = 40;

    private readonly bool narrow;
    private readonly int[] places;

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
        places = config.NprachResources.Count == 0 ? [] : Postponement.PlacesOf(config, Slots);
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
    public int SlotsBetweenGaps => narrow ? SendingMs / 2 : SendingMs * 2;

    /// <summary>Whether any of it waits for an NPRACH resource.</summary>
    public bool IsPostponed => places.Length > 0;

    /// <summary>The slots that count towards satellite segments: those that are sent and those of waiting, but not the gaps (10.1.3.6).</summary>
    public int CountedSlots => CountedSlot(Slots - 1) + 1;

    /// <summary>The slots of a satellite segment. A burst that fits in one, or has none, counts as one of its own length.</summary>
    public int SegmentSlots => Config.SegmentMs is { } ms
        ? Math.Min(IsPostponed ? (int)BitOperations.RoundUpToPowerOf2((uint)CountedSlots) : Slots, ms * BasicTime.TsPerMs / SlotTs)
        : Slots;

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

    /// <summary>The same at the start on the frame clock that makes it longest.</summary>
    public long LongestDurationTs => Config.NprachResources.Count == 0 ? DurationTs : Postponement.Of(Config).LongestSlots(Slots) * SlotTs;

    private int GapSlots => narrow ? GapMs / 2 : GapMs * 2;

    /// <summary>The slots from the nominal start to one that is sent.</summary>
    public int PlaceOf(int slot) => IsPostponed ? places[slot] : WithGaps(slot);

    public long SlotStartTs(int slot) => (long)PlaceOf(slot) * SlotTs;

    /// <summary>Whether a slot is the first, or follows a gap or a wait.</summary>
    public bool FollowsPause(int slot) =>
        IsPostponed ? slot == 0 || places[slot] > places[slot - 1] + 1 : (slot & (SlotsBetweenGaps - 1)) == 0;

    /// <summary>The first slot after this one that follows a pause, or <see cref="Slots"/>.</summary>
    public int NextPause(int slot)
    {
        int next = IsPostponed ? slot + 1 : Math.Min(Slots, ((slot / SlotsBetweenGaps) + 1) * SlotsBetweenGaps);
        while (next < Slots && !FollowsPause(next))
        {
            next++;
        }

        return next;
    }

    /// <summary>Which of the <see cref="CountedSlots"/> a slot that is sent is.</summary>
    public int CountedSlot(int slot) => IsPostponed ? places[slot] - (places[slot] / (SlotsBetweenGaps + GapSlots) * GapSlots) : slot;

    public long SegmentStartTs(int segment) => (long)WithGaps(segment * SegmentSlots) * SlotTs;

    /// <summary>Whether both send each slot at the same time after their nominal start.</summary>
    public bool WaitsLike(in NpuschLayout other) => places.AsSpan().SequenceEqual(other.places);

    /// <summary>N_CP of symbol 0 to 6 of a slot (10.1.5).</summary>
    public int PrefixTs(int symbol) => narrow ? 256 : symbol == 0 ? 160 : 144;

    /// <summary>From the start of a slot to the end of the prefix of its symbol 0 to 6.</summary>
    public int UsefulStartTs(int symbol) => PrefixTs(0) + (symbol * (UsefulTs + PrefixTs(1)));

    /// <summary>Whether a symbol, counted from the burst's first, falls in the gap between two segments.</summary>
    public bool IsInSegmentGap(int symbol)
    {
        if (Config.SegmentGap == SegmentGap.None)
        {
            return false;
        }

        var (segment, slot) = Math.DivRem(CountedSlot(symbol / SymbolsPerSlot), SegmentSlots);
        return segment > 0 && (slot * SymbolsPerSlot) + (symbol % SymbolsPerSlot) < SegmentGapSymbols;
    }

    public bool IsPilot(int symbol) => (uint)(symbol - FirstPilot) < (uint)PilotsPerSlot;

    /// <summary>n_s, which runs on through every pause.</summary>
    public int SlotNumber(int slot) => (Config.Slot + PlaceOf(slot)) % SlotsPerFrame;

    public int TransportBlockOf(int run) => Interleaved ? run % 2 : run / (Runs / TransportBlocks);

    /// <summary>How many runs of the same transport block came before this one.</summary>
    public int TurnOf(int run) => Interleaved ? run / 2 : run % (Runs / TransportBlocks);

    /// <summary>The redundancy version of a format 1 run (TS 36.213 16.5.1.2).</summary>
    public int RvOf(int run) => (((Npusch1Config)Config).Rv + (2 * TurnOf(run))) % 4;

    /// <summary>The slot of the code word that a slot of a run carries.</summary>
    public int CodeWordSlot(int slotOfRun) => (2 * (slotOfRun / (2 * Copies))) + (slotOfRun % 2);

    /// <summary>The scrambler's c_init, from the frame and slot in which a run really begins (10.1.3.1).</summary>
    public int ScramblerSeed(int run)
    {
        int slot = run * RunSlots;
        int frame = Config.Frame + ((Config.Slot + PlaceOf(slot)) / SlotsPerFrame);
        return (Config.Rnti << 14) + ((frame % 2) << 13) + ((SlotNumber(slot) / 2) << 9) + Config.CellId;
    }

    private int WithGaps(int slot) => slot + (slot / SlotsBetweenGaps * GapSlots);
}
