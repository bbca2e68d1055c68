using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Sequences;

namespace NbIotConformance.Phy.Downlink;

/// <summary>The narrowband reference signal of a cell (TS 36.211 V19.3.0 10.2.6). Immutable.</summary>
/// <remarks>A port has four pilots in each slot, three subcarriers apart. They are numbered by slot, and then by subcarrier.</remarks>
public sealed class Nrs
{
    public const int PerSlot = 4, PerSubframe = 2 * PerSlot, ToneStep = 3;

    private const int FirstSymbol = 5, MostPorts = 2;

    // The sequence is LTE's for 110 resource blocks, of which the carrier takes the middle: m + 109, with two bits for each m.
    private const int SkippedBits = 218;

    private static readonly Nrs?[] Cells = new Nrs[504];

    private readonly Iq[] values = new Iq[CarrierSchedule.FrameMs * MostPorts * PerSubframe];
    private readonly byte[] elements = new byte[MostPorts * PerSubframe];

    private Nrs(int cellId)
    {
        for (int i = 0; i < values.Length; i++)
        {
            int subframe = i / elements.Length, element = ElementOf(cellId, i / PerSubframe % MostPorts, i % PerSubframe);
            elements[i % elements.Length] = (byte)element;
            values[i] = ValueAt(cellId, subframe, element);
        }
    }

    public static Nrs Of(int cellId) => Cells[cellId] ??= new Nrs(cellId);

    /// <summary>Where a port's pilots lie. The other port is silent there.</summary>
    public ReadOnlySpan<byte> Elements(int port) => elements.AsSpan(port * PerSubframe, PerSubframe);

    /// <summary>Of power 1 on each port.</summary>
    public ReadOnlySpan<Iq> Values(int subframe, int port) => values.AsSpan(((subframe * MostPorts) + port) * PerSubframe, PerSubframe);

    internal static int ElementOf(int cellId, int port, int pilot)
    {
        int tone = (cellId % ToneStep) + (ToneStep * (pilot % PerSlot));
        bool isInFirstSymbol = tone % 6 == (cellId + (ToneStep * port)) % 6;
        int symbol = (pilot / PerSlot * SubframeGrid.SymbolsPerSlot) + FirstSymbol + (isInFirstSymbol ? 0 : 1);
        return (symbol * SubframeGrid.Tones) + tone;
    }

    private static Iq ValueAt(int cellId, int subframe, int element)
    {
        var (symbol, tone) = Math.DivRem(element, SubframeGrid.Tones);
        var (half, l) = Math.DivRem(symbol, SubframeGrid.SymbolsPerSlot);
        int slot = (2 * subframe) + half;
        var sequence = new GoldSequence((1024 * ((7 * (slot + 1)) + l + 1) * ((2 * cellId) + 1)) + (2 * cellId) + 1);
        sequence.Skip(SkippedBits + (2 * (tone / 6)));
        return new Iq(1 - (2 * sequence.Next()), 1 - (2 * sequence.Next())) * Constellation.PskLevel;
    }
}
