using NbIotConformance.Phy.Sequences;

namespace NbIotConformance.Papers.Downlink.Grids;

/// <summary>A resource element of a subframe.</summary>
internal readonly record struct Element(int Symbol, int Subcarrier);

/// <summary>A downlink subframe with the normal prefix and no control region: its timing, its reference signals, and where data goes.</summary>
internal sealed class Carrier
{
    public const int Symbols = 14;
    public const int SubcarriersPerBlock = 12;
    public const int NbIotPilots = 8;
    public const double SpacingHz = 15_000;
    public const double SubframeS = 1e-3;

    private const int SymbolsPerSlot = 7, SubframesPerFrame = 10, PilotSpacing = 6;

    // N_RB^max,DL, about which the reference sequence is centred.
    private const int MostBlocks = 110;

    private readonly bool skipsDc;
    private readonly Iq[][] pilotValues;

    private Carrier(int blocks, int fftSize, int ports, int cellId, int[] pilotSymbols, float pilotAmplitude, int mostPilots = int.MaxValue)
    {
        (Subcarriers, FftSize, skipsDc, PilotPower) = (blocks * SubcarriersPerBlock, fftSize, blocks > 1, pilotAmplitude * pilotAmplitude);
        PilotSymbols = [.. pilotSymbols, .. pilotSymbols.Select(symbol => symbol + SymbolsPerSlot)];
        Pilots =
        [
            .. Enumerable.Range(0, ports).Select(port => PilotSymbols.SelectMany((symbol, turn) => Enumerable.Range(0, 2 * blocks)
                .Select(m => new Element(symbol, (PilotSpacing * m) + (((3 * (turn + port)) + cellId) % PilotSpacing))))
                .Take(mostPilots).ToArray()),
        ];
        var all = Enumerable.Range(0, Symbols * Subcarriers).Select(place => new Element(place / Subcarriers, place % Subcarriers));
        Data = [.. all.Except(Pilots.SelectMany(pilots => pilots))];
        pilotValues =
        [
            .. Enumerable.Range(0, SubframesPerFrame).Select(subframe =>
                PilotSymbols.SelectMany(symbol => Sequence(blocks, cellId, subframe, symbol)).Select(value => value * pilotAmplitude).ToArray()),
        ];
    }

    public int Subcarriers { get; }

    public int FftSize { get; }

    public int Ports => Pilots.Length;

    public float PilotPower { get; }

    public int[] PilotSymbols { get; }

    /// <summary>For each port, with frequency running fastest. A port is silent on the other's pilots.</summary>
    public Element[][] Pilots { get; }

    /// <summary>Every element that is free of reference signals, with frequency running fastest.</summary>
    public Element[] Data { get; }

    public double SampleRateHz => FftSize * SpacingHz;

    public int Samples => StartOf(Symbols - 1) + FftSize;

    /// <summary>One port of the narrowband reference signal (TS 36.211 V19.3.0 10.2.6), or its first few pilots.</summary>
    public static Carrier NbIot(int cellId = 0, int pilots = NbIotPilots) => new(1, 128, 1, cellId, [5, 6], 1, pilots);

    /// <summary>1.4 MHz (6 blocks) or 3 MHz (15), with two ports of the cell-specific reference signal (6.10.1).</summary>
    public static Carrier Lte(int blocks, float pilotAmplitude = 1, int cellId = 0) =>
        new(blocks, blocks <= 6 ? 128 : 256, 2, cellId, [0, 4], pilotAmplitude);

    /// <summary>A subcarrier's distance from the centre, in subcarriers. LTE leaves DC empty (6.12).</summary>
    public int Tone(int subcarrier) => subcarrier - (Subcarriers / 2) + (skipsDc && subcarrier >= Subcarriers / 2 ? 1 : 0);

    /// <summary>The first sample of a symbol after its prefix, which is 160 Ts in a slot's first symbol and 144 Ts in the others.</summary>
    public int StartOf(int symbol) => (((2048 + 144) * symbol) + 160 + (16 * (symbol / SymbolsPerSlot))) * FftSize / 2048;

    public double TimeOf(int symbol) => StartOf(symbol) / SampleRateHz;

    /// <summary>Clears a grid that has a plane for each port, and writes the reference signals.</summary>
    public void WritePilots(Grid sent, int subframe = 0)
    {
        sent.All.Clear();
        var values = pilotValues[subframe % SubframesPerFrame];
        for (int port = 0; port < Ports; port++)
        {
            for (int i = 0; i < Pilots[port].Length; i++)
            {
                sent[port, Pilots[port][i]] = values[i];
            }
        }
    }

    // 6.10.1.1. An NB-IoT carrier takes the middle of the sequence wherever it lies.
    private static Iq[] Sequence(int blocks, int cellId, int subframe, int symbol)
    {
        int slot = (2 * subframe) + (symbol / SymbolsPerSlot), l = symbol % SymbolsPerSlot;
        var c = new GoldSequence((((7 * (slot + 1)) + l + 1) * ((2 * cellId) + 1) << 10) + (2 * cellId) + 1);
        c.Skip(2 * (MostBlocks - blocks));
        var values = new Iq[2 * blocks];
        foreach (ref var value in values.AsSpan())
        {
            value = new Iq(1 - (2 * c.Next()), 1 - (2 * c.Next())) * MathF.Sqrt(0.5f);
        }

        return values;
    }
}
