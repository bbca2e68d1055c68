using MathNet.Numerics.Distributions;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Receivers.Nprach.Coherent;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Tests.Receivers.Nprach;

internal sealed class NoisePeaksTests
{
    [TestCase(48, 1)]
    [TestCase(3840, 2)]
    [TestCase(500, 16)]
    public void Without_a_search_the_level_is_a_quantile_of_the_beta_distribution(int cells, int gains) =>
        new NoisePeaks(12, 0, 0).Share(cells, gains, 1e-4).Should().BeApproximately(Beta.InvCDF(gains, cells - gains, 1 - (1e-4 / 12)), 1e-6);

    // The same formula sets the threshold, where a simulation would need a million trials.
    [TestCase("fdd-0", 2, 2)]
    [TestCase("fdd-1", 4, 1)]
    public void Noise_peaks_in_the_search_as_often_as_theory_says(string format, int repetitions, int antennas)
    {
        const int Searches = 6000;
        const double PeaksPerSearch = 0.03;
        var occasion = new Occasion(NprachBench.Resource(format, repetitions), SampleRates.LowestHz);
        var space = new SearchSpace(occasion, SearchSpace.DefaultOffsetHz);
        var grid = new ToneGrid(occasion, sumSymbols: false);
        var noise = new NoiseLevels(occasion, grid);
        var coarse = new CoarseSearch(occasion, space, grid, occasion.LatestS - Occasion.EarliestS, space.MaxOffsetHz);
        var (refiner, random) = (new PeakRefiner(occasion, space), new RandomStream(3));
        Iq[] samples = new Iq[antennas * occasion.SamplesNeeded], own = new Iq[antennas * grid.CellsPerPreamble];
        var peaks = new Peak[8];
        double share = space.Share(own.Length, antennas, PeaksPerSearch * occasion.Preambles);
        int above = Enumerable.Range(0, Searches).Sum(search =>
        {
            if (search % 12 == 0)
            {
                GaussianNoise.Fill(samples, 1, random);
                grid.Analyse(new CleanSamples(samples, antennas));
                noise.Measure(new bool[12]);
            }

            noise.Gather(search % 12, own);
            coarse.Search(search % 12, noise, gate: 0, peaks);
            double level = share * IqMath.Energy(own);
            return peaks.Count(peak =>
            {
                refiner.Load(search % 12, own, peak.OffsetHz);
                return peak.Energy > level / 2 && refiner.Climb(peak, bounded: true).Energy > level;
            });
        });
        (above / (Searches * PeaksPerSearch)).Should().BeInRange(0.7, 1.25);
    }
}
