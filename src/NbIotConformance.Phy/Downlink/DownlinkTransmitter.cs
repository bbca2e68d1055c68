using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;

namespace NbIotConformance.Phy.Downlink;

/// <summary>
/// Makes the whole carrier around one downlink channel (TS 36.211 V19.3.0 10.2), for configurations that <see cref="DownlinkRules"/> accepts.
/// It keeps its storage, so it is for one thread.
/// </summary>
/// <remarks>
/// A data element has a mean power of 1 over both ports, and a pilot has 1 on its own. A subframe with all its elements filled is then a burst
/// of power 1. Valid subframes that the channel leaves, and those of SIB1-NB, hold the OCNG of TS 36.101 V19.6.0 A.5.3.1.
/// </remarks>
public sealed class DownlinkTransmitter
{
    private const int MostPorts = 2, SymbolsPerDraw = 32;

    private static readonly float Scale = 1 / MathF.Sqrt(SubframeGrid.Tones);
    private static readonly Iq[] Qpsk =
        [.. new Iq[] { new(1, 1), new(-1, 1), new(1, -1), new(-1, -1) }.Select(sign => sign * Constellation.PskLevel)];

    private readonly DownlinkLayout layout = new();
    private readonly ChannelMapper[] mappers = [new(), new()];
    private readonly ChannelMapper broadcast = new();
    private readonly RandomStream random = new();
    private readonly Iq[] subframeGrid = new Iq[MostPorts * SubframeGrid.Elements];
    private readonly Iq[] ocng = new Iq[SubframeGrid.Elements + SymbolsPerDraw];
    private ElementMap map = null!;
    private int? broadcastTti;

    /// <summary>The reference and synchronisation signals of port 0 alone, which are all that is known of a carrier before it is read.</summary>
    public static Burst KnownSignals(DownlinkConfig config, int durationMs)
    {
        var transmitter = new DownlinkTransmitter { map = ElementMap.Of(config) };
        var schedule = transmitter.layout.Reset(config).Schedule;
        var burst = new Burst();
        burst.Reset(SubframeGrid.SpacingHz, SubframeGrid.Tones, (long)durationMs * BasicTime.TsPerMs);
        for (int offsetMs = 0; offsetMs < durationMs; offsetMs++)
        {
            var grid = new Iq[SubframeGrid.Elements];
            transmitter.MapKnownSignals(schedule.StartMs + offsetMs, grid);
            Append(offsetMs, grid, burst);
        }

        return burst;
    }

    /// <summary>Refills a burst.</summary>
    /// <param name="config">The channel and its carrier.</param>
    /// <param name="payload">The blocks end to end, each padded to whole bytes.</param>
    /// <param name="ocngSeed">Names the OCNG, which also depends on each subframe's time.</param>
    /// <param name="extent">The carrier is on for at least this time, as well as for the channel's own duration.</param>
    /// <param name="burst">Its duration is the channel's.</param>
    public void Transmit(DownlinkConfig config, ReadOnlySpan<byte> payload, long ocngSeed, (long FromTs, long ToTs) extent, Burst burst)
    {
        var pending = layout.Reset(config).Subframes;
        int bytes = layout.Format.PayloadBytes;
        ArgumentOutOfRangeException.ThrowIfNotEqual(payload.Length, bytes * layout.Blocks);
        (map, broadcastTti) = (ElementMap.Of(config), null);
        burst.Reset(SubframeGrid.SpacingHz, SubframeGrid.Tones, (long)layout.DurationMs * BasicTime.TsPerMs, config.Ports);

        int fromMs = (int)Math.Floor((double)extent.FromTs / BasicTime.TsPerMs);
        int toMs = Math.Max(layout.DurationMs, (int)Math.Ceiling((double)extent.ToTs / BasicTime.TsPerMs));
        burst.Reserve((toMs - fromMs) * SubframeGrid.Symbols);
        var grid = subframeGrid.AsSpan(0, config.Ports * SubframeGrid.Elements);
        for (int offsetMs = fromMs, encoded = 0; offsetMs < toMs; offsetMs++)
        {
            int timeMs = layout.Schedule.StartMs + offsetMs;
            bool isOwn = !pending.IsEmpty && pending[0].OffsetMs == offsetMs;
            grid.Clear();
            MapKnownSignals(timeMs, grid);
            MapOtherTraffic(timeMs, isOwn, ocngSeed, grid);
            if (isOwn)
            {
                // At most two blocks are under way at once.
                var mapper = mappers[pending[0].Block % mappers.Length];
                if (pending[0].Block == encoded)
                {
                    mapper.Encode(layout.Format, payload.Slice(encoded++ * bytes, bytes));
                }

                mapper.Map(pending[0], grid);
                pending = pending[1..];
            }

            Append(offsetMs, grid, burst);
        }
    }

    private static void Append(int offsetMs, ReadOnlySpan<Iq> grid, Burst burst)
    {
        const int VectorsPerSymbol = 3;
        var input = MemoryMarshal.Cast<Iq, Vector256<float>>(grid);
        for (int l = 0; l < SubframeGrid.Symbols; l++)
        {
            int prefixTs = SubframeGrid.PrefixTs(l);
            long startTs = ((long)offsetMs * BasicTime.TsPerMs) + SubframeGrid.UsefulStartTs(l) - prefixTs;
            var amplitudes = burst.Add(new BurstSymbol(startTs, prefixTs, prefixTs + SubframeGrid.UsefulTs, SubframeGrid.LowestTone));
            var output = MemoryMarshal.Cast<Iq, Vector256<float>>(amplitudes);
            for (int to = 0, from = l * VectorsPerSymbol; to < output.Length; to += VectorsPerSymbol, from += SubframeGrid.Symbols * VectorsPerSymbol)
            {
                (output[to], output[to + 1], output[to + 2]) = (input[from] * Scale, input[from + 1] * Scale, input[from + 2] * Scale);
            }
        }
    }

    private void MapKnownSignals(int timeMs, Span<Iq> grid)
    {
        int cellId = layout.Config.CellId;
        if (layout.Schedule.UseOf(timeMs) is var use and (SubframeUse.Npss or SubframeUse.Nsss))
        {
            (use == SubframeUse.Npss ? SynchronisationSignals.Npss : SynchronisationSignals.Nsss(cellId, CarrierSchedule.FrameOf(timeMs)))
                .CopyTo(grid);

            // LTE punctures them: those values are lost, and the others keep their places.
            foreach (byte element in map.Lte)
            {
                grid[element] = default;
            }

            return;
        }

        var nrs = Nrs.Of(cellId);
        for (int port = 0; port < grid.Length / SubframeGrid.Elements; port++)
        {
            var elements = nrs.Elements(port);
            var values = nrs.Values(CarrierSchedule.SubframeOf(timeMs), port);
            for (int pilot = 0; pilot < elements.Length; pilot++)
            {
                grid[(port * SubframeGrid.Elements) + elements[pilot]] = values[pilot];
            }
        }
    }

    private void MapOtherTraffic(int timeMs, bool isOwn, long ocngSeed, Span<Iq> grid)
    {
        var use = layout.Schedule.UseOf(timeMs);
        if (use == SubframeUse.Npbch && !isOwn)
        {
            MapCellsOwnMib(timeMs, grid);
        }

        // NPDCCH format 0 leaves half of its subframe, and then overwrites its own half.
        bool hasRoom = use is SubframeUse.Valid or SubframeUse.Sib1 && (!isOwn || layout.Format.Elements != map.Data);
        if (layout.Config.Ocng && (hasRoom || map.Lte.Length > 0))
        {
            random.Restart(ocngSeed, stream: 0, timeMs);
            MapOcng(map.Lte, grid);
            MapOcng(hasRoom ? map.Data : [], grid);
        }
    }

    private void MapCellsOwnMib(int timeMs, Span<Iq> grid)
    {
        int frame = CarrierSchedule.FrameOf(timeMs);
        if (broadcastTti != frame / Mib.Frames)
        {
            broadcastTti = frame / Mib.Frames;
            Span<byte> mib = stackalloc byte[Mib.Bytes];
            Mib.Describe(layout.Config, timeMs, mib);
            broadcast.Encode(CodeWordFormat.OfBroadcast(layout.Config), mib);
        }

        broadcast.Map(DownlinkLayout.BroadcastIn(layout.Config, frame), grid);
    }

    private void MapOcng(ReadOnlySpan<byte> elements, Span<Iq> grid)
    {
        for (int first = 0; first < elements.Length; first += SymbolsPerDraw)
        {
            ulong bits = random.NextBits();
            foreach (ref var symbol in ocng.AsSpan(first, SymbolsPerDraw))
            {
                symbol = Qpsk[bits & 3];
                bits >>= 2;
            }
        }

        ChannelMapper.Precode(ocng, elements, grid);
    }
}
