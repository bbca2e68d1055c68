namespace NbIotConformance.Phy.Npusch;

/// <summary>Lays code words on the grid, around the pilots (TS 36.211 V19.3.0 10.1.3.6).</summary>
public static class ResourceMapper
{
    /// <summary>Writes every copy of a run's precoded code word into a grid that holds each symbol's tones in turn.</summary>
    public static void Map(in NpuschLayout layout, int run, ReadOnlySpan<Iq> codeWord, Span<Iq> grid)
    {
        int perSlot = layout.DataPerSlot * layout.Tones;
        int beforePilots = layout.FirstPilot * layout.Tones;
        int slotLength = NpuschLayout.SymbolsPerSlot * layout.Tones;
        for (int slot = 0; slot < layout.RunSlots; slot++)
        {
            var data = codeWord.Slice(layout.CodeWordSlot(slot) * perSlot, perSlot);
            var target = grid.Slice(((run * layout.RunSlots) + slot) * slotLength, slotLength);
            data[..beforePilots].CopyTo(target);
            data[beforePilots..].CopyTo(target[^(perSlot - beforePilots)..]);
        }
    }
}
