using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>A preamble's best fit, beside the energy that there was to explain. Energies are in units of the noise in one cell.</summary>
/// <param name="Peak">The fit.</param>
/// <param name="GroupEnergy">In the preamble's group sums.</param>
/// <param name="SymbolEnergy">In its symbols.</param>
/// <param name="PrefixEnergy">In its prefixes, or null if they were left out.</param>
internal readonly record struct Fit(Peak Peak, double GroupEnergy, double SymbolEnergy, double? PrefixEnergy);

/// <summary>Takes one preamble through the stages of the search: the grid, the climb, its prefixes, and the final delay.</summary>
internal sealed class PreambleFitter(Occasion occasion, SearchSpace space, ToneGrid grid, NoiseLevels noise)
{
    // How much more a delay or an offset outside the range must explain than the best one inside.
    private const double OutsideGain = 1.3;

    // No fit of a real signal leaves less than this, in units of the resource's level.
    private const double LeastResidue = 1e-4;

    // Standard deviations of noise by which the prefixes' energy may exceed what the symbols predict.
    private const double PrefixDeviations = 2.5;

    // Standard deviations of noise by which a preamble's energy must stand out for a wide search. Noise does so once in 200 times.
    private const double WideDeviations = 2.5;

    // A sidelobe in FDD explains up to half of that energy, so a peak that explains this much is the preamble's own.
    private const double ExplainedShare = 0.7;

    // How many times less a strong preamble's offset beyond the range must leave unexplained than the best one within.
    private const double AliasRatio = 2;
    private const int MostAliases = 12;

    private readonly CoarseSearch inside = new(occasion, space, grid, occasion.LatestS - Occasion.EarliestS, space.MaxOffsetHz);
    private readonly CoarseSearch? anywhere = occasion.DelaysWrap ? null : new(occasion, space, grid, occasion.SymbolS, space.MaxOffsetHz);
    private readonly Lazy<CoarseSearch> wide = new(() => new(occasion, space, grid, occasion.LatestS - Occasion.EarliestS, space.WidestOffsetHz));
    private readonly PeakRefiner refiner = new(occasion, space);
    private readonly PrefixCorrelator prefixCorrelator = new(occasion);
    private ScratchBuffer<Iq> ownCells;
    private ScratchBuffer<Iq> prefixSums;

    private int Groups => noise.LiveAntennas * occasion.Groups;

    private int Cells => noise.LiveAntennas * grid.CellsPerPreamble;

    /// <summary>Writes the peaks of <see cref="CoarseSearch"/>, from beyond the usual offsets if the energy seems to lie there.</summary>
    public void Search(int preamble, double gate, Span<Peak> peaks)
    {
        inside.Search(preamble, noise, gate, peaks);
        double excess = noise.Energy(preamble) - Cells;
        if (excess > WideDeviations * Math.Sqrt(Cells) && peaks[0].Energy < ExplainedShare * excess && space.IsWide(space.WidestOffsetHz))
        {
            Span<Peak> others = stackalloc Peak[peaks.Length];
            wide.Value.Search(preamble, noise, gate, others);
            if (space.IsWide(others[0].OffsetHz) && others[0].Energy > OutsideGain * peaks[0].Energy)
            {
                others.CopyTo(peaks);
            }
        }
    }

    /// <summary>The best fit from these points of the grid.</summary>
    public Fit Fit(CleanSamples samples, int preamble, ReadOnlySpan<Peak> starts, bool withPrefixes)
    {
        var own = Gather(preamble);
        var best = starts[0] with { Energy = 0 };
        foreach (var start in starts)
        {
            if (start.Energy > 0)
            {
                refiner.Load(preamble, own, start.OffsetHz);
                var peak = refiner.Climb(start, bounded: true);
                best = peak.Energy > best.Energy ? peak : best;
            }
        }

        var prefixes = withPrefixes ? Prefixes(samples, preamble, best) : default;
        double prefixEnergy = IqMath.Energy(prefixes) * occasion.SymbolS / occasion.PrefixS;
        withPrefixes &= prefixEnergy <= MostPrefixEnergy(preamble, best);
        refiner.Load(preamble, own, best.OffsetHz, withPrefixes ? prefixes : default);
        return new Fit(refiner.Climb(best, bounded: true), refiner.GroupEnergy, noise.Energy(preamble), withPrefixes ? prefixEnergy : null);
    }

    /// <summary>The final estimate from the last <see cref="Fit"/>, now that its preamble is known to be there.</summary>
    public Peak Finish(int preamble, Fit fit)
    {
        var estimate = WithBestDelay(preamble, fit);

        // The other preambles' cells show how much a right fit would leave unexplained.
        double unexplained = fit.SymbolEnergy + (fit.PrefixEnergy ?? 0) - fit.Peak.Energy;
        int others = (noise.PoolCells / Cells) - 1;
        return others * unexplained > AliasRatio * (noise.PoolCells - fit.SymbolEnergy) ? WithBestOffset(preamble, estimate) : estimate;
    }

    /// <summary>Estimates a preamble again, from the cells and noise levels as they now are.</summary>
    public Peak Retime(int preamble, Peak estimate) => Polish(Reload(preamble, estimate));

    private Peak WithBestDelay(int preamble, Fit fit)
    {
        // A strong preamble with a delay outside the range is found by a sidelobe, which leaves much of its energy unexplained.
        double signal = fit.GroupEnergy - Groups;
        if (anywhere is null || OutsideGain * fit.Peak.Energy > signal)
        {
            return Polish(fit.Peak);
        }

        Span<Peak> highest = stackalloc Peak[1];
        anywhere.Search(preamble, noise, double.PositiveInfinity, highest);
        var found = Polish(fit.Peak);
        var other = Reload(preamble, highest[0]);
        return other.Energy > Math.Max(OutsideGain * fit.Peak.Energy, signal / 2) ? Polish(other) : found;
    }

    // In TDD an offset beyond the range has an alias within it, which fits nearly as well. Cancelling by the alias would leave ghosts.
    private Peak WithBestOffset(int preamble, Peak estimate)
    {
        Span<Peak> aliases = stackalloc Peak[MostAliases];
        wide.Value.Search(preamble, noise, gate: 0, aliases);
        Peak best = default;
        foreach (var alias in aliases)
        {
            best = alias.Energy > 0 && Reload(preamble, alias) is var peak && peak.Energy > best.Energy ? peak : best;
        }

        double energy = noise.Energy(preamble);
        return space.IsWide(best.OffsetHz) && AliasRatio * (energy - best.Energy) < energy - Reload(preamble, estimate).Energy
            ? Retime(preamble, best)
            : estimate;
    }

    private Peak Reload(int preamble, Peak start)
    {
        refiner.Load(preamble, Gather(preamble), start.OffsetHz);
        return refiner.Climb(start, bounded: false);
    }

    // Strong preambles raise the resource's level above the noise, and then what the fit leaves over is the closer bound.
    private Peak Polish(Peak peak) =>
        refiner.Polish(peak, noise.LiveAntennas, Math.Clamp((refiner.GroupEnergy - peak.Energy) / Groups, LeastResidue, 1));

    // Prefixes with more energy than this hold interference, which leaks into a part of a symbol far more than into a whole one.
    private double MostPrefixEnergy(int preamble, Peak peak)
    {
        int symbols = occasion.Format.Symbols;
        double signal = Math.Max(peak.Energy, noise.Energy(preamble) - (Groups * symbols)) * occasion.PrefixS / (symbols * occasion.SymbolS);
        return (Groups + signal) * (1 + (PrefixDeviations / Math.Sqrt(Groups)));
    }

    private Span<Iq> Prefixes(CleanSamples samples, int preamble, Peak peak)
    {
        var sums = prefixSums.Take(grid.Antennas * occasion.Groups);
        prefixCorrelator.Correlate(samples, preamble, peak, sums);
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            IqMath.Scale(sums.Slice(antenna * occasion.Groups, occasion.Groups), noise.Gain(antenna));
        }

        return sums;
    }

    private Span<Iq> Gather(int preamble)
    {
        var own = ownCells.Take(grid.Antennas * grid.CellsPerPreamble);
        noise.Gather(preamble, own);
        return own;
    }
}
