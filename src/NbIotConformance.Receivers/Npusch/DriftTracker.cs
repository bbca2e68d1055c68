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
        if (search.Rates == 1 && layout.SegmentSlots == layout.Slots)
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
            for (int slot = layout.SegmentSlots; slot < layout.Slots; slot += layout.SegmentSlots)
            {
                grid.Antenna(antenna).Slice(grid.Place(slot, 0), layout.SegmentGapSymbols * layout.Tones).Clear();
            }
        }
    }

    private DriftGrid Prepare(NpuschLayout layout) => searches[(layout.SegmentSlots, layout.SlotTs)] = new DriftGrid(
        [.. Enumerable.Range(0, layout.SegmentSlots).Select(slot => TimeS(layout, slot, layout.FirstPilot))],
        (double)layout.SegmentSlots * layout.SlotTs / BasicTime.TsPerSecond,
        WidestOffsetHz);

    // A row has a value for each slot, of one antenna and one group of tones. Returns the number of rows.
    private int GatherPilots(ReceivedGrid grid)
    {
        ref readonly var layout = ref grid.Layout;
        int width = Math.Min(layout.Tones, TonesPerRow), groups = layout.Tones / width, rows = grid.Antennas * groups;
        var values = pilots.Take(rows * layout.Slots);
        for (int row = 0; row < rows; row++)
        {
            int firstTone = row % groups * width;
            for (int slot = 0; slot < layout.Slots; slot++)
            {
                var received = grid.Antenna(row / groups).Slice(grid.Place(slot, layout.FirstPilot) + firstTone, width);
                values[(row * layout.Slots) + slot] = IqMath.Correlate(received, grid.Pilots(slot)[firstTone..]);
            }
        }

        return rows;
    }

    private Span<Iq> WithoutRate(in NpuschLayout layout, DriftGrid search, int rate, int row, int firstSlot)
    {
        var values = straightened.Take(Math.Min(layout.SegmentSlots, layout.Slots - firstSlot));
        search.RemoveRate(rate, pilots.Take((row + 1) * layout.Slots).Slice((row * layout.Slots) + firstSlot, values.Length), values);
        return values;
    }

    private (int Rate, int Offset) Strongest(in NpuschLayout layout, DriftGrid search, int rows)
    {
        var powers = scores.TakeCleared(search.Rates * search.Offsets);
        for (int rate = 0; rate < search.Rates; rate++)
        {
            for (int row = 0; row < rows; row++)
            {
                for (int firstSlot = 0; firstSlot < layout.Slots; firstSlot += layout.SegmentSlots)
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
        for (int firstSlot = 0; firstSlot < layout.Slots; firstSlot += layout.SegmentSlots)
        {
            for (int row = 0; row < rows; row++)
            {
                gains[row] = IqMath.Correlate(WithoutRate(layout, search, rate, row, firstSlot), search.Tone(offset));
            }

            var lag = IqMath.Correlate(earlier, gains);
            var toEarlier = Iq.FromTurns(Math.Atan2(lag.Q, lag.I) / Math.Tau);
            IqMath.Scale(earlier, Memory);
            IqMath.MultiplyAdd(gains, toEarlier, earlier);
            int end = grid.Place(Math.Min(layout.Slots, firstSlot + layout.SegmentSlots), 0);
            for (int antenna = 0; antenna < grid.Antennas; antenna++)
            {
                var elements = grid.Antenna(antenna)[grid.Place(firstSlot, 0)..end];
                for (int i = 0; i < elements.Length; i++)
                {
                    elements[i] *= back[i / layout.Tones] * toEarlier;
                }
            }
        }
    }
}
