namespace NbIotConformance.Phy.Npusch;

/// <summary>
/// The channel interleaver (TS 36.212 V19.3.0 6.3.2). Each resource unit is a table with a row for each tone and a column for each
/// data symbol, whose cells are the bits of one modulation symbol. It is written along its rows and read down its columns.
/// </summary>
public static class ChannelInterleaver
{
    public static void Interleave<T>(in NpuschLayout layout, ReadOnlySpan<T> matched, Span<T> interleaved) =>
        Transpose(matched, layout.Tones, Columns(layout), (int)layout.Modulation, interleaved);

    public static void Deinterleave<T>(in NpuschLayout layout, ReadOnlySpan<T> interleaved, Span<T> matched) =>
        Transpose(interleaved, Columns(layout), layout.Tones, (int)layout.Modulation, matched);

    private static int Columns(in NpuschLayout layout) => layout.DataPerSlot * layout.SlotsPerUnit;

    private static void Transpose<T>(ReadOnlySpan<T> input, int rows, int columns, int cell, Span<T> output)
    {
        for (int unit = 0, from = 0; unit < input.Length; unit += rows * columns * cell)
        {
            for (int row = 0; row < rows; row++)
            {
                for (int column = 0; column < columns; column++)
                {
                    for (int bit = 0; bit < cell; bit++)
                    {
                        output[unit + (((column * rows) + row) * cell) + bit] = input[from++];
                    }
                }
            }
        }
    }
}
