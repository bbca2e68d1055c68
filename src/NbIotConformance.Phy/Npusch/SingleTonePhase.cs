namespace NbIotConformance.Phy.Npusch;

/// <summary>The pi/2 or pi/4 rotation and the phase continuity of a single tone (TS 36.211 V19.3.0 10.1.5).</summary>
public static class SingleTonePhase
{
    // At both spacings every step is a whole number of these parts of a turn, so no error builds up.
    private const int Parts = 256;

    private static readonly Iq[] Phasors = [.. Enumerable.Range(0, Parts).Select(part => Iq.FromTurns((double)part / Parts))];

    /// <summary>Turns each symbol of a one-tone burst by its phase.</summary>
    public static void Apply(in NpuschLayout layout, Span<Iq> symbols) => Turn(layout, symbols, 1);

    public static void Remove(in NpuschLayout layout, Span<Iq> symbols) => Turn(layout, symbols, -1);

    private static void Turn(in NpuschLayout layout, Span<Iq> symbols, int sign)
    {
        int rho = sign * Parts / (layout.Modulation == Modulation.Bpsk ? 4 : 8);
        Span<int> steps = stackalloc int[NpuschLayout.SymbolsPerSlot];
        for (int l = 0; l < steps.Length; l++)
        {
            steps[l] = sign * ((2 * layout.LowestTone) + 1) * ((layout.UsefulTs + layout.PrefixTs(l)) * Parts / (2 * layout.UsefulTs));
        }

        // The count restarts for a second transport block, unless the two are interleaved.
        int count = layout.Interleaved ? layout.Symbols : layout.Symbols / layout.TransportBlocks;
        for (int start = 0; start < layout.Symbols; start += count)
        {
            var block = symbols.Slice(start, count);
            for (int q = 0, l = 0, psi = -steps[0]; q < block.Length; q++, l = l + 1 == steps.Length ? 0 : l + 1)
            {
                psi = (psi + steps[l]) & (Parts - 1);
                block[q] *= Phasors[(psi + (rho * (q & 1))) & (Parts - 1)];
            }
        }
    }
}
