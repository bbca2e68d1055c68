using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach.Differential;

/// <summary>
/// The detector of Chougrani, Kisseleff and Chatzinotas (IEEE Internet of Things Journal 8(9), 2021), section III. The product of
/// two groups keeps the phase of their hop times the delay, and a frequency offset turns all products alike, so it needs no search.
/// </summary>
internal sealed class DifferentialSearch
{
    private const double WidestOffsetHz = 250;

    // After the noise level has fallen, a preamble is measured again if it would come this close to the threshold.
    private const double NearThreshold = 0.8;

    private readonly ToneGrid grid;
    private readonly NoiseLevels noise;
    private readonly SymbolDifferenceNoise? noiseAlone;
    private readonly PairSet pairs;
    private readonly DelaySpectrum spectrum;
    private readonly DifferentialThreshold threshold;
    private readonly double leakage;
    private readonly Iq[] byHop;
    private readonly Reading[] readings;
    private readonly bool[] found;
    private ScratchBuffer<Iq> cleaned;
    private ScratchBuffer<Iq> ownCells;

    public DifferentialSearch(Occasion occasion, DifferentialSettings settings)
    {
        Occasion = occasion;
        grid = new ToneGrid(occasion, sumSymbols: true);
        noise = new NoiseLevels(occasion, grid);
        noiseAlone = settings.FixedThreshold ? new SymbolDifferenceNoise(occasion, grid) : null;
        pairs = new PairSet(occasion, settings.Extended);
        spectrum = new DelaySpectrum(occasion, pairs.LongestHop);
        threshold = new DifferentialThreshold(occasion, pairs, settings);

        // The share of its power that a preamble at the widest offset spills onto the next subcarrier.
        leakage = Math.Pow(WidestOffsetHz / (occasion.Format.SpacingHz - WidestOffsetHz), 2);
        byHop = new Iq[(2 * pairs.LongestHop) + 1];
        readings = new Reading[occasion.Preambles];
        found = new bool[occasion.Preambles];
    }

    public Occasion Occasion { get; }

    public void Detect(ReceiverRequest request, ReceiverReply reply)
    {
        var samples = new CleanSamples(request, Occasion.SamplesNeeded, ref cleaned);
        grid.Analyse(samples);
        Array.Clear(found);
        if (noiseAlone is null)
        {
            DecideInRounds();
        }
        else
        {
            noiseAlone.Measure(samples);
            DecideAtFixedLevel(noiseAlone.PoolCells, noiseAlone.LiveAntennas);
        }

        for (int preamble = 0; preamble < found.Length; preamble++)
        {
            if (found[preamble])
            {
                reply.AddDetection(preamble, DelayS(preamble) * 1e6);
            }
        }
    }

    // The paper's rule: X_max over the noise power, against one threshold.
    private void DecideAtFixedLevel(int poolCells, int liveAntennas)
    {
        if (liveAntennas == 0)
        {
            return;
        }

        double level = threshold.Amplitude(poolCells, liveAntennas);
        for (int preamble = 0; preamble < found.Length; preamble++)
        {
            Transform(preamble, bridges: []);
            var (power, delayS) = spectrum.Peak();
            readings[preamble] = new Reading { DelayS = delayS };
            found[preamble] = Math.Sqrt(power) > level;
        }
    }

    // Each preamble that is found leaves the noise estimate, which may bring weaker ones to light.
    private void DecideInRounds()
    {
        for (bool first = true, more = true; more && found.Contains(false); first = false)
        {
            noise.Measure(found);
            more = noise.LiveAntennas > 0 && TakeRound(first);
        }
    }

    private bool TakeRound(bool first)
    {
        double level = threshold.Amplitude(noise.PoolCells, noise.LiveAntennas), ghosts = 0;
        for (int preamble = 0; preamble < found.Length; preamble++)
        {
            if (first || (!found[preamble] && Amplitude(preamble) > NearThreshold * level))
            {
                readings[preamble] = Read(preamble);
            }

            ghosts = Math.Max(ghosts, leakage * noise.Energy(preamble) * pairs.Count / Occasion.Groups);
        }

        bool any = false;
        for (int preamble = 0; preamble < found.Length; preamble++)
        {
            double amplitude = Amplitude(preamble) - ghosts;
            bool coherent = amplitude > ghosts && readings[preamble].Coherence > threshold.Coherence;
            if (!found[preamble] && (amplitude > level || coherent))
            {
                any = found[preamble] = true;
            }
        }

        return any;
    }

    // The root of X_max at the present noise level.
    private double Amplitude(int preamble) => readings[preamble].AmplitudePerEnergy * noise.Energy(preamble);

    private Reading Read(int preamble)
    {
        double productEnergy = Transform(preamble, bridges: []);
        var (power, delayS) = spectrum.Peak();
        return new Reading(Math.Sqrt(power) / noise.Energy(preamble), power / (pairs.Count * productEnergy), delayS);
    }

    // The paper covers FDD. In TDD every pseudo-random hop lies across a pause, and the fixed hops alone
    // have a false peak 0.6 dB below the true one. So each length of pause adds its own spectrum, as an antenna does.
    private double DelayS(int preamble)
    {
        if (Occasion.Format.Duplex == Duplex.Fdd)
        {
            return readings[preamble].DelayS;
        }

        Transform(preamble, pairs.Bridges);
        return spectrum.Peak().DelayS;
    }

    // Returns the energy of the products within runs.
    private double Transform(int preamble, int[][] bridges)
    {
        var own = ownCells.Take(grid.Antennas * Occasion.Groups);
        if (noiseAlone is null)
        {
            noise.Gather(preamble, own);
        }
        else
        {
            noiseAlone.Gather(preamble, own);
        }

        spectrum.Clear();
        double productEnergy = 0;
        for (int antenna = 0; antenna < grid.Antennas; antenna++)
        {
            var sums = own.Slice(antenna * Occasion.Groups, Occasion.Groups);
            productEnergy += pairs.Multiply(sums, Occasion.Places(preamble), byHop);
            spectrum.Add(byHop);
            foreach (int[] groups in bridges)
            {
                pairs.Bridge(groups, sums, Occasion.Places(preamble), byHop);
                spectrum.Add(byHop);
            }
        }

        return productEnergy;
    }

    private readonly record struct Reading(double AmplitudePerEnergy, double Coherence, double DelayS);
}
