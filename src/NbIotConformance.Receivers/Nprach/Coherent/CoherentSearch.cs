using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Coherent;

/// <summary>Finds the preambles of one occasion in rounds, strongest first, and cancels their leakage before it looks for weaker ones.</summary>
internal sealed class CoherentSearch
{
    // The gaps of TDD make many copies of a peak, and the grid cannot tell which of the copies is highest.
    private const int PeaksPerPreamble = 12;

    // Leakage stays below this share of its source, so preambles that are this close in energy are taken in one round.
    private const double RoundShare = 0.25;

    // Transmit filters, phase noise and Doppler spread leave ghosts that cannot be cancelled, at least 40 dB down.
    private const double GhostShare = 1e-4;

    // The last tap of ETU, the longest profile of TS 36.104 V19.2.0 B.2.
    private const double EchoS = 5e-6;

    // A fall in the noise level by this much changes the weights of the antennas enough to search again.
    private const double StaleLevel = 1.5;

    private readonly ToneGrid grid;
    private readonly NoiseLevels noise;
    private readonly CoarseSearch coarse;
    private readonly PeakRefiner refiner;
    private readonly PrefixCorrelator prefixCorrelator;
    private readonly LeakageCanceller canceller;
    private readonly DecisionRule rule;
    private readonly Peak[] candidates;
    private readonly Peak[] estimates;
    private readonly bool[] found;
    private readonly bool[] tried;
    private readonly double[] searchedEnergies;
    private ScratchBuffer<Iq> cleaned;
    private ScratchBuffer<Iq> ownCells;
    private ScratchBuffer<Iq> prefixSums;

    public CoherentSearch(Occasion occasion)
    {
        Occasion = occasion;
        var space = new SearchSpace(occasion);
        grid = new ToneGrid(occasion, sumSymbols: false);
        noise = new NoiseLevels(occasion, grid);
        coarse = new CoarseSearch(occasion, space);
        refiner = new PeakRefiner(occasion, space);
        prefixCorrelator = new PrefixCorrelator(occasion);
        canceller = new LeakageCanceller(occasion, grid);
        rule = new DecisionRule(occasion, space, noise, new InterferenceGauge(occasion, grid, noise));
        candidates = new Peak[occasion.Preambles * PeaksPerPreamble];
        estimates = new Peak[occasion.Preambles];
        found = new bool[occasion.Preambles];
        tried = new bool[occasion.Preambles];
        searchedEnergies = new double[occasion.Preambles];
    }

    public Occasion Occasion { get; }

    public void Detect(ReceiverRequest request, ReceiverReply reply)
    {
        var samples = new CleanSamples(request, Occasion.SamplesNeeded, ref cleaned);
        grid.Analyse(samples);
        Array.Clear(found);
        noise.Measure(found);
        for (bool first = true; noise.LiveAntennas > 0 && found.Contains(false); first = false)
        {
            UpdateCandidates(first);
            if (!TakeRound(samples))
            {
                break;
            }

            CancelLeakage(first);
        }

        Report(reply);
    }

    private Span<Peak> Candidates(int preamble) => candidates.AsSpan(preamble * PeaksPerPreamble, PeaksPerPreamble);

    private bool IsStale(int preamble) => noise.Energy(preamble) > StaleLevel * searchedEnergies[preamble];

    // After a round, only peaks that may have been leakage, or that were weighed against quite another noise level, are sought again.
    private void UpdateCandidates(bool first)
    {
        for (int preamble = 0; preamble < found.Length; preamble++)
        {
            var peaks = Candidates(preamble);
            if (!found[preamble] && (first || IsStale(preamble) || peaks[0].Energy > rule.Threshold))
            {
                coarse.Search(preamble, Gather(preamble), rule.Gate(preamble), peaks);
                searchedEnergies[preamble] = noise.Energy(preamble);
            }
        }
    }

    private bool TakeRound(CleanSamples samples)
    {
        found.CopyTo(tried, 0);
        double ghosts = GhostEnergy(), strongest = 0;
        for (int preamble = NextCandidate(); preamble >= 0; preamble = NextCandidate())
        {
            tried[preamble] = true;
            double energy = Candidates(preamble)[0].Energy;
            if (energy < RoundShare * strongest || energy < CoarseSearch.GridLoss * ghosts || !(energy > rule.Gate(preamble)))
            {
                continue;
            }

            var fit = FitPreamble(samples, preamble);
            if (fit.Peak.Energy > ghosts && rule.Accepts(preamble, fit, found))
            {
                estimates[preamble] = Polish(fit.Peak);
                found[preamble] = true;
                strongest = Math.Max(strongest, energy);
            }
        }

        return strongest > 0;
    }

    private int NextCandidate()
    {
        int best = -1;
        for (int preamble = 0; preamble < tried.Length; preamble++)
        {
            best = !tried[preamble] && (best < 0 || Candidates(preamble)[0].Energy > Candidates(best)[0].Energy) ? preamble : best;
        }

        return best;
    }

    // A preamble that is early, or whose echoes outlast the prefix, also puts a piece of one group into the window of another.
    private double GhostEnergy()
    {
        double ghosts = 0;
        for (int preamble = 0; preamble < found.Length; preamble++)
        {
            if (found[preamble])
            {
                double delayS = Occasion.Unwrap(estimates[preamble].DelayS);
                double overrunS = Math.Max(0, Math.Max(-delayS, delayS + EchoS - Occasion.PrefixS));
                double overrun = Math.Ceiling(overrunS * Occasion.SampleRateHz) / (Occasion.Format.Symbols * Occasion.SymbolSamples);
                ghosts = Math.Max(ghosts, noise.Energy(preamble) * (GhostShare + (4 * overrun * overrun)));
            }
        }

        return ghosts;
    }

    private Fit FitPreamble(CleanSamples samples, int preamble)
    {
        var own = Gather(preamble);
        var peaks = Candidates(preamble);
        var best = peaks[0] with { Energy = 0 };
        foreach (var start in peaks)
        {
            if (start.Energy > 0)
            {
                refiner.Load(preamble, own, start.OffsetHz);
                var peak = refiner.Climb(start);
                best = peak.Energy > best.Energy ? peak : best;
            }
        }

        var prefixes = IsAlone(preamble) ? Prefixes(samples, preamble, best) : default;
        double? prefixEnergy = prefixes.IsEmpty ? null : IqMath.Energy(prefixes) * Occasion.SymbolS / Occasion.PrefixS;
        bool usable = prefixEnergy <= rule.MostPrefixEnergy(preamble, best);
        refiner.Load(preamble, own, best.OffsetHz, usable ? prefixes : default);
        return new Fit(refiner.Climb(best), refiner.GroupEnergy, noise.Energy(preamble), usable ? prefixEnergy : null);
    }

    // Parts of a symbol are not orthogonal between subcarriers, so the prefixes help only where no other preamble is strong.
    private bool IsAlone(int preamble)
    {
        double threshold = rule.Threshold;
        for (int other = 0; other < found.Length; other++)
        {
            if (other != preamble && (found[other] || Candidates(other)[0].Energy > threshold))
            {
                return false;
            }
        }

        return true;
    }

    private Span<Iq> Prefixes(CleanSamples samples, int preamble, Peak peak)
    {
        var sums = prefixSums.Take(grid.Antennas * Occasion.Groups);
        prefixCorrelator.Correlate(samples, preamble, peak, sums);
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            IqMath.Scale(sums.Slice(antenna * Occasion.Groups, Occasion.Groups), noise.Gain(antenna));
        }

        return sums;
    }

    private Span<Iq> Gather(int preamble)
    {
        var own = ownCells.Take(grid.Antennas * grid.CellsPerPreamble);
        noise.Gather(preamble, own);
        return own;
    }

    // Strong preambles raise the resource's level above the noise, and then what the fit leaves over is the closer bound.
    private Peak Polish(Peak peak)
    {
        double residue = (refiner.GroupEnergy - peak.Energy) / (noise.LiveAntennas * Occasion.Groups);
        return refiner.Polish(peak, noise.LiveAntennas, Math.Clamp(residue, GhostShare, 1));
    }

    private void CancelLeakage(bool first)
    {
        if (first)
        {
            canceller.Reset();
        }

        for (int sweep = Math.Min(found.AsSpan().Count(true), 3); sweep > 0; sweep--)
        {
            for (int preamble = 0; preamble < found.Length; preamble++)
            {
                if (found[preamble])
                {
                    canceller.Cancel(preamble, estimates[preamble].OffsetHz);
                }
            }
        }

        if (found.Contains(false))
        {
            noise.Measure(found);
        }
    }

    // A preamble is timed again once the leakage of the others is gone, or if it was itself most of the noise that weighed the antennas.
    private void Report(ReceiverReply reply)
    {
        bool several = found.AsSpan().Count(true) > 1;
        for (int preamble = 0; preamble < found.Length; preamble++)
        {
            if (found[preamble])
            {
                var peak = estimates[preamble];
                if (several || IsStale(preamble))
                {
                    refiner.Load(preamble, Gather(preamble), peak.OffsetHz);
                    peak = Polish(refiner.Climb(peak));
                }

                reply.AddDetection(preamble, Occasion.Unwrap(peak.DelayS) * 1e6);
            }
        }
    }
}
