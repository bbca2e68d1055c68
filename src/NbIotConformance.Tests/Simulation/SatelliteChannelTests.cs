using System.Globalization;
using System.Numerics;
using MathNet.Numerics;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Receivers.Npusch;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Tests.Simulation;

/// <summary>The satellite profiles, drift and segments, measured back from what is drawn.</summary>
internal sealed class SatelliteChannelTests
{
    private const int Draws = 20_000;
    private const int RateHz = SampleRates.StandardHz;

    [Test]
    public void Taps_have_the_tabled_delays_and_powers()
    {
        foreach (var model in Needs.SharedTable("spec/satellite/36108_delay_profiles.csv").GroupBy(row => row["model"].ToLowerInvariant()))
        {
            var profile = DelayProfile.All.Single(known => known.Name == model.Key);
            var taps = model.GroupBy(row => Number(row["delay_ns"]), row => Number(row["derived_share_of_power"])).ToList();
            profile.DelaysUs.Should().Equal(taps.Select(tap => tap.Key / 1000));
            var draws = Sample(profile, 0.3);
            for (int path = 0; path < 2 * taps.Count; path++)
            {
                Decibels.FromPower(draws.Average(gains => gains[path].Power) / taps[path % taps.Count].Sum()).Should().BeApproximately(0, 0.12);
            }
        }
    }

    [Test]
    public void The_direct_ray_has_its_K_factor_its_Doppler_shift_and_a_phase_for_each_antenna()
    {
        const double LagS = 0.3827;
        List<Iq[]> now = Sample(DelayProfile.NtnTdlC5, 0), later = Sample(DelayProfile.NtnTdlC5, LagS);

        // For a Rician gain, the direct power is sqrt(2 E[p]^2 - E[p^2]).
        double mean = now.Average(taps => taps[0].Power), direct = Math.Sqrt((2 * mean * mean) - now.Average(taps => Math.Pow(taps[0].Power, 2)));
        double factorDb = Decibels.FromPower(direct / (mean - direct));
        TestContext.Out.WriteLine($"K = {factorDb:F2} dB");
        factorDb.Should().BeApproximately(8.3, 0.3);

        // J0 is zero at this lag, so the direct ray alone is left.
        var turned = Mean(later.Zip(now, (second, first) => second[0] * first[0].Conjugate()));
        (turned.Phase / Math.Tau / LagS).Should().BeApproximately(0.7, 0.01);
        turned.Magnitude.Should().BeApproximately(0.865, 0.02);
        Mean(now.Select(taps => taps[0] * taps[2].Conjugate())).Magnitude.Should().BeLessThan(0.03);
    }

    [TestCase("npusch1/3.75khz-1rx-tdla100", "ramp", 0, 500, 0.32)]
    [TestCase("npusch1/12-tones-1rx-tdla100", "ramp", 0, 500, 0.01)]
    [TestCase("npusch2/3.75khz-1rx-tdla100", "ramp", 0, 500, 0.08)]
    [TestCase("npusch2/15khz-1rx-tdla100", "ramp", 0, 500, 0.02)]
    [TestCase("npusch2/3.75khz-1rx-tdla100", "constant", 64, 0, 0.08)]
    public void The_drift_of_a_row_is_measured_back(string row, string variant, double startHz, double rampHzPerS, double stepUs)
    {
        var fit = FitEachSegment(Noiseless($"36.181/{row}", $"propagation.drift.frequency={variant}")).Single();
        TestContext.Out.WriteLine(fit);
        fit.StartHz.Should().BeApproximately(startHz, 0.1);
        fit.RampHzPerS.Should().BeApproximately(rampHzPerS, 5);
        fit.StepUs.Should().BeApproximately(stepUs, stepUs / 50);
    }

    [Test]
    public void Each_segment_of_a_long_burst_drifts_afresh_from_a_new_phase_across_the_pause()
    {
        var fits = FitEachSegment(Noiseless("36.181/npusch1/3.75khz-1rx-tdla100", "signal.repetitions=8", "signal.segmentMs=128"));
        fits.Should().HaveCount(4).And.OnlyContain(
            fit => Math.Abs(fit.StartHz) < 0.1 && Math.Abs(fit.RampHzPerS - 500) < 5 && Math.Abs(fit.StepUs - 0.32) < 0.01);
        fits.Select(fit => Math.Round(fit.Phase, 1)).Should().OnlyHaveUniqueItems();
    }

    [TestCase(SegmentGap.Symbol, 1)]
    [TestCase(SegmentGap.Slot, 7)]
    [TestCase(SegmentGap.TwoSlots, 14)]
    public void A_gap_loses_its_symbols_and_postpones_nothing(SegmentGap gap, int lost)
    {
        var whole = new Npusch2Config { Repetitions = 16, FirstTone = 3, Rnti = 9 };
        var truth = new Truth { HarqAck = HarqAck.Ack };
        var (plain, gapped) = (new Transmitter().Build(whole, truth), new Transmitter().Build(whole with { SegmentMs = 8, SegmentGap = gap }, truth));
        gapped.Symbols.Length.Should().Be(plain.Symbols.Length);
        const int PerSegment = 8 * 14;
        for (int i = 0; i < plain.Symbols.Length; i++)
        {
            bool isLost = i >= PerSegment && i % PerSegment < lost;
            gapped.Symbols[i].Should().Be(plain.Symbols[i] with { IsSilent = isLost });
            gapped.Amplitudes(i)[0].Should().Be(isLost ? default : plain.Amplitudes(i)[0]);
        }
    }

    [Test]
    public void A_preamble_keeps_its_phase_within_a_segment_and_takes_a_new_one_after_it()
    {
        var trial =
            Noiseless("36.181/nprach/f1-r8-1rx-tdla100", "signal.segmentRepetitions=2", "propagation.frequencyOffsetHz=0", "propagation.delayUs=0");
        Iq[] samples = trial.MakeRequest(RateHz).AllSamples.ToArray(),
            sent = Synthesizer.Render(new Transmitter().Build(trial.Config, trial.Truth), RateHz);
        double[] phases = [.. sent.Zip(samples, (first, second) => ((Complex)(second * first.Conjugate())).Phase)];

        // Two repetitions of format 1 last 12.8 ms.
        Enumerable.Range(1, phases.Length - 1).Where(n => Math.Abs(phases[n] - phases[n - 1]) > 0.01).Should().Equal(24_576, 49_152, 73_728);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static Complex Mean(IEnumerable<Iq> values) => values.Aggregate(Complex.Zero, (sum, value) => sum + value) / Draws;

    private static List<Iq[]> Sample(DelayProfile profile, double timeS)
    {
        var (channel, random) = (new FadingChannel(), new RandomStream(5));
        return [.. Enumerable.Range(0, Draws).Select(_ =>
        {
            var taps = new Iq[2 * profile.Taps];
            channel.Draw(profile, dopplerHz: 1, antennas: 2, random);
            channel.TapsAt(timeS, taps);
            return taps;
        })];
    }

    private static Trial Noiseless(string id, params string[] keys)
    {
        var testCase = new CaseSelection(Product.Catalog, [id])
            .With(["propagation.profile=awgn", "propagation.dopplerHz=0", "impairments.noise=false", .. keys]).Cases.Single();
        return new Trial().Draw(testCase.Plan.Series[0].Source!, seed: 1, number: 0, atSnrDb: 0);
    }

    // Least squares on the phase of every element: phase + 2 pi start t + pi ramp t^2 - 2 pi (its tone's frequency) step floor(t / unit).
    private static List<(double Phase, double StartHz, double RampHzPerS, double StepUs)> FitEachSegment(Trial trial)
    {
        var (grid, transmitter) = (new ReceivedGrid(), new Transmitter());
        new SymbolDemodulator().Demodulate(trial.MakeRequest(RateHz), grid);
        transmitter.Build(trial.Config, trial.Truth);
        var layout = grid.Layout;
        int perSegment = layout.Config.SegmentMs!.Value * BasicTime.TsPerMs / layout.SlotTs * NpuschLayout.SymbolsPerSlot * layout.Tones;

        // Transform precoding leaves some elements too weak to have a phase.
        Iq[] got = grid.Antenna(0).ToArray(), sent = transmitter.Workspace<NpuschTransmitter>().Grid.ToArray();
        var segments = Enumerable.Range(0, sent.Length).Where(element => sent[element].Power > 0.5).GroupBy(element => element / perSegment);
        double[] Terms(int element)
        {
            var (slot, l) = Math.DivRem(element / layout.Tones, NpuschLayout.SymbolsPerSlot);
            double timeS =
                ((slot * layout.SlotTs) + layout.UsefulStartTs(l) + ((layout.UsefulTs - layout.PrefixTs(l)) / 2.0)) / BasicTime.TsPerSecond;
            double toneHz = (layout.LowestTone + (element % layout.Tones) + 0.5) * layout.Config.SpacingHz;
            return [1, Math.Tau * timeS, Math.PI * timeS * timeS, -Math.Tau * toneHz * 1e-6 * (slot / layout.SlotsPerUnit)];
        }

        return [.. segments.Select(elements =>
        {
            Complex[] segment = [.. elements.Select(element => (Complex)(got[element] * sent[element].Conjugate()))];
            double[] phases = new double[segment.Length];
            for (int i = 0; i < phases.Length; i++)
            {
                phases[i] = i == 0 ? segment[0].Phase : phases[i - 1] + (segment[i] / segment[i - 1]).Phase;
            }

            double[] fit = Fit.MultiDim([.. elements.Select(element => Terms(element % perSegment))], phases);
            return (fit[0], fit[1], fit[2], fit[3]);
        })];
    }
}
