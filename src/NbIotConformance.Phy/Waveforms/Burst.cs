using System.Runtime.InteropServices;

namespace NbIotConformance.Phy.Waveforms;

/// <summary>
/// A burst in continuous time, from which samples at any rate, delay and multipath follow exactly.
/// While a symbol is on, s(t) = sum over m of a(m) exp(j 2 pi (LowestTone + m + 1/2) spacing (t - start - prefix)).
/// That one form is NPRACH (TS 36.211 V19.3.0 10.1.6.2), NPUSCH on one or several tones (10.1.5) and the downlink (10.2.8).
/// </summary>
/// <remarks>Transmitters refill one instance in every trial, so it keeps its storage. Nominal power is 1, over all antenna ports together.</remarks>
public sealed class Burst
{
    private readonly List<BurstSymbol> symbols = [];
    private readonly List<Iq> amplitudes = [];

    public int SpacingHz { get; private set; }

    /// <summary>The number of adjacent tones in every symbol.</summary>
    public int Tones { get; private set; }

    /// <summary>The transmit antenna ports. They share their symbols' times and tones, and each has its own amplitudes.</summary>
    public int Ports { get; private set; } = 1;

    /// <summary>From the nominal start to the end, gaps and a final guard included.</summary>
    public long DurationTs { get; private set; }

    /// <summary>The bandwidth in which the SNR is defined.</summary>
    public int OccupiedHz => Tones * SpacingHz;

    /// <summary>In time order, without overlap. Those of a downlink carrier may start before the nominal start and run on past the end.</summary>
    public ReadOnlySpan<BurstSymbol> Symbols => CollectionsMarshal.AsSpan(symbols);

    /// <summary>Of one port, or of several, one after another.</summary>
    public ReadOnlySpan<Iq> Amplitudes(int symbol, int port = 0, int ports = 1) =>
        CollectionsMarshal.AsSpan(amplitudes).Slice(((symbol * Ports) + port) * Tones, ports * Tones);

    /// <summary>The stretches in which it is sent. The guard of a 3.75 kHz slot does not end one, and any longer silence does.</summary>
    public List<(long StartTs, long EndTs)> OnTimes()
    {
        const int LongestGuardTs = 2304;
        List<(long StartTs, long EndTs)> times = [];
        foreach (var symbol in symbols.Where(symbol => !symbol.IsSilent))
        {
            if (times.Count == 0 || symbol.StartTs - times[^1].EndTs > (SpacingHz < 15_000 ? LongestGuardTs : 0))
            {
                times.Add((symbol.StartTs, 0));
            }

            times[^1] = (times[^1].StartTs, symbol.StartTs + symbol.LengthTs);
        }

        return times;
    }

    /// <summary>Starts a new burst.</summary>
    public void Reset(int spacingHz, int tones, long durationTs, int ports = 1)
    {
        (SpacingHz, Tones, DurationTs, Ports) = (spacingHz, tones, durationTs, ports);
        symbols.Clear();
        amplitudes.Clear();
    }

    /// <summary>Makes room for this many symbols at once, so that a long burst does not grow by doubling.</summary>
    public void Reserve(int count)
    {
        symbols.EnsureCapacity(count);
        amplitudes.EnsureCapacity(count * Ports * Tones);
    }

    /// <summary>Appends a symbol and returns its amplitudes, port by port and lowest tone first, for the caller to fill.</summary>
    public Span<Iq> Add(BurstSymbol symbol)
    {
        symbols.Add(symbol);
        CollectionsMarshal.SetCount(amplitudes, symbols.Count * Ports * Tones);
        return CollectionsMarshal.AsSpan(amplitudes)[^(Ports * Tones)..];
    }
}

/// <summary>An SC-FDMA symbol or an NPRACH symbol group.</summary>
/// <param name="StartTs">The start of its prefix, from the burst's nominal start.</param>
/// <param name="PrefixTs">The length of its prefix, at whose end the amplitudes give the phase.</param>
/// <param name="LengthTs">Its whole length, prefix included.</param>
/// <param name="LowestTone">k of its lowest tone, which lies at (k + 1/2) spacings from the carrier's centre.</param>
/// <param name="IsPilot">Whether it is a demodulation reference symbol.</param>
public readonly record struct BurstSymbol(long StartTs, int PrefixTs, int LengthTs, int LowestTone, bool IsPilot = false)
{
    /// <summary>Whether it falls in the gap between two satellite segments. It keeps its place, but is no part of the burst's power.</summary>
    public bool IsSilent { get; init; }
}
