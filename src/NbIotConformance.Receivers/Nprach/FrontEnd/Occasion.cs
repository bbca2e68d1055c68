using NbIotConformance.Phy.Nprach;

namespace NbIotConformance.Receivers.Nprach.FrontEnd;

/// <summary>An NPRACH resource at one sample rate: where each group's symbols lie, and which delays are looked for.</summary>
/// <remarks>Only the hopping depends on the cell, so tables built on an occasion outlive a change of cell.</remarks>
internal sealed class Occasion
{
    /// <summary>The timing error that TS 36.104 V19.2.0 8.5.3.2 allows. Delays are searched this far past both ends of their range.</summary>
    public const double ToleranceS = 3.646e-6;

    private readonly NprachConfig config;
    private readonly int[] places;

    public Occasion(NprachConfig config, int sampleRateHz)
    {
        var layout = new NprachLayout(config);
        this.config = config;
        (Format, Groups, LowestTone, SampleRateHz) = (layout.Format, layout.Groups, layout.LowestTone, sampleRateHz);
        SymbolSamples = sampleRateHz / Format.SpacingHz;
        long[] originsTs = [.. layout.GroupStartsTs.ToArray().Select(start => start + Format.PrefixTs)];
        OriginsS = [.. originsTs.Select(origin => (double)origin / BasicTime.TsPerSecond)];
        FirstSamples = [.. originsTs.Select(origin => BasicTime.SamplesBefore(origin, sampleRateHz))];
        CentresS = [.. FirstSamples.Select(first => (first + (((Format.Symbols * SymbolSamples) - 1) / 2.0)) / sampleRateHz)];
        places = new int[Format.HopBand * Groups];
        Hop(config.CellId);
    }

    public PreambleFormat Format { get; }

    public int SampleRateHz { get; }

    public int CellId { get; private set; }

    public int Groups { get; }

    /// <summary>The number of preambles, which is also the number of subcarriers.</summary>
    public int Preambles => config.Subcarriers;

    public int LowestTone { get; }

    public int SymbolSamples { get; }

    /// <summary>The end of each group's prefix, where its phase is defined.</summary>
    public double[] OriginsS { get; }

    /// <summary>The first sample after each group's prefix. The symbols from there on are whole at every delay up to the prefix.</summary>
    public int[] FirstSamples { get; }

    /// <summary>The middle of each group's symbols.</summary>
    public double[] CentresS { get; }

    public double SymbolS => 1.0 / Format.SpacingHz;

    public double PrefixS => (double)Format.PrefixTs / BasicTime.TsPerSecond;

    public static double EarliestS => -ToleranceS;

    /// <summary>At most one symbol after <see cref="EarliestS"/>, since delays a symbol apart look the same.</summary>
    public double LatestS => Math.Min(PrefixS + ToleranceS, SymbolS - ToleranceS);

    /// <summary>Whether the delays fill a symbol, so that the two ends of their range meet.</summary>
    public bool DelaysWrap => Format.PrefixTs >= Format.SymbolTs;

    /// <summary>Up to the end of the last group's symbols.</summary>
    public int SamplesNeeded => FirstSamples[^1] + (Format.Symbols * SymbolSamples);

    /// <summary>Why a receiver declines this resource, or null.</summary>
    public static string? Objection(NprachConfig config) =>
        NprachRules.Check(config) is { } problem ? $"TS 36.211 has no NPRACH resource with this {problem.Key}" : null;

    /// <summary>Moves to the cell of <paramref name="other"/> if nothing else differs.</summary>
    public bool TryReuse(NprachConfig other, int sampleRateHz)
    {
        bool same = sampleRateHz == SampleRateHz && Shape(other) == Shape(config);
        if (same && other.CellId != CellId)
        {
            Hop(other.CellId);
        }

        return same;

        static (Duplex, NprachFormat, int, int, int, int) Shape(NprachConfig c) =>
            (c.Duplex, c.Format, c.Repetitions, c.SubcarrierOffset, c.Subcarriers, c.UlDlConfiguration);
    }

    /// <summary>Each group's subcarrier, counted from <see cref="BandStart"/>.</summary>
    public ReadOnlySpan<int> Places(int preamble) => places.AsSpan(preamble % Format.HopBand * Groups, Groups);

    /// <summary>The first subcarrier of the band in which a preamble hops, counted from the resource's first.</summary>
    public int BandStart(int preamble) => preamble - (preamble % Format.HopBand);

    /// <summary>The frequency of a subcarrier, counted from the resource's first.</summary>
    public double ToneHz(int subcarrier) => (LowestTone + subcarrier + 0.5) * Format.SpacingHz;

    /// <summary>Of the delays that look like this one, the one nearest to the middle of the range.</summary>
    public double Unwrap(double delayS) => delayS - (SymbolS * Math.Round((delayS - ((EarliestS + LatestS) / 2)) / SymbolS));

    private void Hop(int cell)
    {
        CellId = cell;
        for (int first = 0; first < Format.HopBand; first++)
        {
            NprachHopping.Fill(Format, cell, first, places.AsSpan(first * Groups, Groups));
        }
    }
}
