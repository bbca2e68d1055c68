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

    private readonly ToneCanceller? toneCanceller;
    private readonly ToneGrid grid;
    private readonly NoiseLevels noise;
    private readonly PreambleFitter fitter;
    private readonly LeakageCanceller canceller;
    private readonly DecisionRule rule;
    private readonly Peak[] candidates;
    private readonly Peak[] estimates;
    private readonly bool[] found;
    private readonly bool[] tried;
    private readonly double[] searchedEnergies;
    private ScratchBuffer<Iq> cleaned;

    public CoherentSearch(Occasion occasion, double maxOffsetHz, double limitHz)
    {
        Occasion = occasion;
        var space = new SearchSpace(occasion, maxOffsetHz, limitHz);

        // In TDD the pair of groups that hops by one subcarrier can outweigh the rest of a short preamble, and pass for a tone.
        bool brief = occasion.Format.Duplex == Duplex.Tdd && occasion.Groups < 4 * occasion.Format.GroupsPerRepetition;
        toneCanceller = brief ? null : new ToneCanceller(occasion.SampleRateHz);
        grid = new ToneGrid(occasion, sumSymbols: false);
        noise = new NoiseLevels(occasion, grid);
        fitter = new PreambleFitter(occasion, space, grid, noise);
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
        samples = toneCanceller is null ? samples : toneCanceller.Apply(samples);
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
                fitter.Search(preamble, rule.Gate(preamble), peaks);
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
            if (energy < RoundShare * strongest || energy < EnergyMap.GridLoss * ghosts || !(energy > rule.Gate(preamble)))
            {
                continue;
            }

            var fit = fitter.Fit(samples, preamble, Candidates(preamble), withPrefixes: IsAlone(preamble));
            if (fit.Peak.Energy > ghosts && rule.Accepts(preamble, fit, found))
            {
                estimates[preamble] = fitter.Finish(preamble, fit);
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
                var peak = several || IsStale(preamble) ? fitter.Retime(preamble, estimates[preamble]) : estimates[preamble];
                reply.AddDetection(preamble, Occasion.Unwrap(peak.DelayS) * 1e6);
            }
        }
    }
}
