using System.Numerics.Tensors;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;

namespace NbIotConformance.Receivers.Npusch;

/// <summary>
/// Makes a format 1 burst from a satellite cell look like one from the ground. It finds the frequency offset and drift under which
/// the pilots of each segment add up best, takes them out, and turns each segment to the phase of those before it.
/// </summary>
internal sealed class DriftTracker
{
    // Half the rate of the pilots at 3.75 kHz, beyond which offsets look alike.
    private const double WidestOffsetHz = 250;

    // The pilots of this many adjacent tones add coherently at any delay within the prefix.
    private const int TonesPerRow = 6;

    // How much of the earlier segments' channel is kept as the phase reference for the next.
    private const float Memory = 0.75f;

    private readonly Dictionary<(int Slots, int SlotTs), DriftGrid> searches = [];
    private ScratchBuffer<Iq> pilots;
    private ScratchBuffer<Iq> straightened;
    private ScratchBuffer<Iq> turns;
    private ScratchBuffer<float> scores;

    /// <summary>Leaves a burst without segments as it is.</summary>
    public void Remove(ReceivedGrid grid)
    {
        ref readonly var layout = ref grid.Layout;
        if (layout.Config.SegmentMs is null)
        {
            return;
        }

        var search = searches.GetValueOrDefault((layout.SegmentSlots, layout.SlotTs)) ?? Prepare(layout);
        if (search.Rates == 1 && layout.SegmentSlots >= layout.CountedSlots)
        {
            return;
        }

        ClearGaps(grid);
        int rows = GatherPilots(grid);
        var (rate, offset) = Strongest(layout, search, rows);
        Straighten(grid, search, rows, rate, offset);
    }

    private static double TimeS(in NpuschLayout layout, int slot, int symbol) =>
        (((double)slot * layout.SlotTs) + layout.UsefulStartTs(symbol)) / BasicTime.TsPerSecond;

    private static void ClearGaps(ReceivedGrid grid)
    {
        ref readonly var layout = ref grid.Layout;
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            for (int symbol = 0; layout.SegmentGapSymbols > 0 && symbol < layout.Symbols; symbol++)
            {
                if (layout.IsInSegmentGap(symbol))
                {
                    grid.Antenna(antenna).Slice(symbol * layout.Tones, layout.Tones).Clear();
                }
            }
        }
    }

    private DriftGrid Prepare(NpuschLayout layout) => searches[(layout.SegmentSlots, layout.SlotTs)] = new DriftGrid(
        [.. Enumerable.Range(0, layout.SegmentSlots).Select(slot => TimeS(layout, slot, layout.FirstPilot))],
        (double)layout.SegmentSlots * layout.SlotTs / BasicTime.TsPerSecond,
        WidestOffsetHz);

    // A row has a value for each counted slot, of one antenna and one group of tones: 0 while the burst waits. Returns the number of rows.
    private int GatherPilots(ReceivedGrid grid)
    {
        ref readonly var layout = ref grid.Layout;
        int width = Math.Min(layout.Tones, TonesPerRow), groups = layout.Tones / width, rows = grid.Antennas * groups;
        var values = pilots.TakeCleared(rows * layout.CountedSlots);
        for (int row = 0; row < rows; row++)
        {
            int firstTone = row % groups * width;
            for (int slot = 0; slot < layout.Slots; slot++)
            {
                var received = grid.Antenna(row / groups).Slice(grid.Place(slot, layout.FirstPilot) + firstTone, width);
                values[(row * layout.CountedSlots) + layout.CountedSlot(slot)] = IqMath.Correlate(received, grid.Pilots(slot)[firstTone..]);
            }
        }

        return rows;
    }

    private Span<Iq> WithoutRate(in NpuschLayout layout, DriftGrid search, int rate, int row, int firstSlot)
    {
        var values = straightened.Take(Math.Min(layout.SegmentSlots, layout.CountedSlots - firstSlot));
        int start = (row * layout.CountedSlots) + firstSlot;
        search.RemoveRate(rate, pilots.Take(start + values.Length)[start..], values);
        return values;
    }

    private (int Rate, int Offset) Strongest(in NpuschLayout layout, DriftGrid search, int rows)
    {
        var powers = scores.TakeCleared(search.Rates * search.Offsets);
        for (int rate = 0; rate < search.Rates; rate++)
        {
            for (int row = 0; row < rows; row++)
            {
                for (int firstSlot = 0; firstSlot < layout.CountedSlots; firstSlot += layout.SegmentSlots)
                {
                    var values = WithoutRate(layout, search, rate, row, firstSlot);
                    for (int offset = 0; offset < search.Offsets; offset++)
                    {
                        powers[(rate * search.Offsets) + offset] += IqMath.Correlate(values, search.Tone(offset)).Power;
                    }
                }
            }
        }

        return Math.DivRem(TensorPrimitives.IndexOfMax<float>(powers), search.Offsets);
    }

    private void Straighten(ReceivedGrid grid, DriftGrid search, int rows, int rate, int offset)
    {
        ref readonly var layout = ref grid.Layout;
        var back = turns.Take(layout.SegmentSlots * NpuschLayout.SymbolsPerSlot);
        for (int symbol = 0; symbol < back.Length; symbol++)
        {
            double timeS = TimeS(layout, symbol / NpuschLayout.SymbolsPerSlot, symbol % NpuschLayout.SymbolsPerSlot);
            back[symbol] = Iq.FromTurns(-timeS * (search.OffsetHz(offset) + (search.RateHzPerS(rate) * timeS / 2)));
        }

        Span<Iq> gains = stackalloc Iq[rows], earlier = stackalloc Iq[rows];
        for (int firstSlot = 0, slot = 0; firstSlot < layout.CountedSlots; firstSlot += layout.SegmentSlots)
        {
            for (int row = 0; row < rows; row++)
            {
                gains[row] = IqMath.Correlate(WithoutRate(layout, search, rate, row, firstSlot), search.Tone(offset));
            }

            var lag = IqMath.Correlate(earlier, gains);
            var toEarlier = Iq.FromTurns(Math.Atan2(lag.Q, lag.I) / Math.Tau);
            IqMath.Scale(earlier, Memory);
            IqMath.MultiplyAdd(gains, toEarlier, earlier);
            for (; slot < layout.Slots && layout.CountedSlot(slot) < firstSlot + layout.SegmentSlots; slot++)
            {
                var ofSlot = back[((layout.CountedSlot(slot) - firstSlot) * NpuschLayout.SymbolsPerSlot)..];
                for (int antenna = 0; antenna < grid.Antennas; antenna++)
                {
                    var elements = grid.Antenna(antenna)[grid.Place(slot, 0)..grid.Place(slot + 1, 0)];
                    for (int i = 0; i < elements.Length; i++)
                    {
                        elements[i] *= ofSlot[i / layout.Tones] * toEarlier;
                    }
                }
            }
        }
    }
}
