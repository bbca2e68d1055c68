using System.Numerics;
using System.Runtime.Intrinsics;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Receivers.Nprach.Coherent;
using NbIotConformance.Receivers.Nprach.FrontEnd;
using NbIotConformance.Receivers.Simd;

namespace NbIotConformance.Tests.Receivers.Nprach;

/// <summary>Holds the fast transforms of the NPRACH receivers to their formulas in double precision.</summary>
[Category(Categories.Simd)]
internal sealed class SearchKernelTests
{
    [TestCase("fdd-0", 48, 0, 240_000)]
    [TestCase("fdd-1", 12, 34, 1_920_000)]
    [TestCase("fdd-2", 36, 54, 240_000)]
    public void The_cells_are_the_DFT_of_each_symbol(string format, int subcarriers, int offset, int sampleRateHz)
    {
        var occasion = new Occasion(NprachBench.Resource(format, 1) with { Subcarriers = subcarriers, SubcarrierOffset = offset }, sampleRateHz);
        int length = occasion.SymbolSamples;
        Iq[] samples = new Iq[2 * length], cells = new Iq[2 * subcarriers];
        GaussianNoise.Fill(samples, 1.0 / length, new RandomStream(1));
        new SymbolTransform(occasion).Apply(samples, cells);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            double turnsPerSample = occasion.ToneHz(cell % subcarriers) / sampleRateHz;
            var expected = Sum(Enumerable.Range(cell / subcarriers * length, length).Select(n => samples[n] * Turn(-turnsPerSample * n)));
            (cells[cell] - expected).Magnitude.Should().BeLessThan(1e-5);
        }
    }

    [Test]
    public void Each_delay_gets_the_energy_of_its_steered_sum([Values("fdd-0", "fdd-1", "fdd-2", "tdd-0")] string format)
    {
        var occasion = new Occasion(NprachBench.Resource(format, 1), SampleRates.LowestHz);
        var transform = DelayTransform.For(occasion, occasion.LatestS - Occasion.EarliestS);
        var values = new Iq[occasion.Format.HopBand];
        GaussianNoise.Fill(values, 1.0 / values.Length, new RandomStream(2));
        Vector256<float>[] energies = [.. Enumerable.Repeat(Vector256<float>.One, transform.Delays)];
        transform.AddEnergies([.. values.Select(value => new IqVector(Vector256.Create(value.I), Vector256.Create(value.Q)))], energies);
        for (int delay = 0; delay < energies.Length; delay++)
        {
            double turnsPerPlace = occasion.Format.SpacingHz * (transform.DelayS(delay) - transform.OriginS);
            double magnitude = Sum(values.Select((value, place) => value * Turn(turnsPerPlace * place))).Magnitude;
            ((double)energies[delay][5]).Should().BeApproximately(1 + (magnitude * magnitude), 1e-4);
        }
    }

    // The gate and the choice between peaks rest on this bound.
    [TestCase("fdd-0", 32)]
    [TestCase("fdd-2", 8)]
    [TestCase("tdd-0", 16)]
    [TestCase("tdd-1a", 8)]
    public void The_grid_gives_a_clean_preamble_nearly_all_its_energy(string format, int repetitions)
    {
        var bench = new NprachBench("reference", NprachBench.Resource(format, repetitions), antennas: 1);
        var occasion = new Occasion(bench.Layout.Config, SampleRates.LowestHz);
        var grid = new ToneGrid(occasion, sumSymbols: false);
        var noise = new NoiseLevels(occasion, grid);
        var space = new SearchSpace(occasion, SearchSpace.DefaultOffsetHz);
        var search = new CoarseSearch(occasion, space, grid, occasion.LatestS - Occasion.EarliestS, space.MaxOffsetHz);
        var peaks = new Peak[1];
        for (int preamble = 0; preamble < 12; preamble++)
        {
            bench.Silence();
            bench.Add(preamble, snrDb: 0, bench.Random.NextDouble(-250, 250));
            grid.Analyse(new CleanSamples(bench.Samples, antennas: 1));
            noise.Measure(new bool[occasion.Preambles]);
            search.Search(preamble, noise, gate: 0, peaks);
            (peaks[0].Energy / noise.Energy(preamble)).Should().BeInRange(EnergyMap.GridLoss, 1.2);
        }
    }

    private static Complex Turn(double turns) => Complex.FromPolarCoordinates(1, Math.Tau * turns);

    private static Complex Sum(IEnumerable<Complex> terms) => terms.Aggregate(Complex.Add);
}
