using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Npusch.Estimation;

/// <summary>A complex value for each slot, in a row for each antenna and each tone or mode.</summary>
internal sealed class SlotSeries
{
    private ScratchBuffer<Iq> values;

    public int Antennas { get; private set; }

    public int Rows { get; private set; }

    public int Slots { get; private set; }

    public Span<Iq> this[int antenna, int row] => values.Take(Antennas * Rows * Slots).Slice(((antenna * Rows) + row) * Slots, Slots);

    /// <summary>Takes a new shape, filled with zeros.</summary>
    public void Reset(int antennas, int rows, int slots)
    {
        (Antennas, Rows, Slots) = (antennas, rows, slots);

        // Room for the most rows at once, since their number varies from burst to burst.
        const int MostRows = 12;
        values.Take(antennas * MostRows * slots)[..(antennas * rows * slots)].Clear();
    }

    /// <summary>Becomes another series with each slot multiplied by its factor.</summary>
    public void SetToProduct(SlotSeries source, ReadOnlySpan<Iq> factors)
    {
        Reset(source.Antennas, source.Rows, source.Slots);
        for (int antenna = 0; antenna < Antennas; antenna++)
        {
            for (int row = 0; row < Rows; row++)
            {
                IqMath.Multiply(factors, source[antenna, row], this[antenna, row]);
            }
        }
    }

    /// <summary>The weighted sum of a run of slots, scaled so that noise of power 1 / weight in each gives power 1.</summary>
    public static Iq CoherentSum(ReadOnlySpan<Iq> row, ReadOnlySpan<float> weights, int start, int count)
    {
        Iq sum = default;
        float total = 0;
        for (int slot = start; slot < Math.Min(start + count, row.Length); slot++)
        {
            sum += row[slot] * weights[slot];
            total += weights[slot];
        }

        return sum * (1 / MathF.Sqrt(total));
    }
}
