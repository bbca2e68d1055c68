using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Npusch.Decoding;

namespace NbIotConformance.Receivers.Npusch.Estimation;

/// <summary>
/// The reference receiver's channel estimator: Wiener smoothing over the whole burst, in time and across tones. It is told nothing
/// of the channel, and picks the frequency offset, Doppler spread, delay and delay spread that make the observations most likely.
/// </summary>
internal sealed class AdaptiveEstimator : IChannelEstimator
{
    // Until the delay is known, a wide model's first modes catch the signal wherever it lies.
    private const double SearchSpreadUs = 2.5;
    private const double SearchModeShare = 0.05;

    // In Doppler periods: over a burst this short the channel counts as still, and over this long a run it adds coherently.
    private const double StillPeriods = 0.03;
    private const double CoherentPeriods = 0.2;

    // Other offsets are tried while their log-likelihood is within this of the best.
    private const double WorthTrying = 5;
    private const int MostGuesses = 4;

    // Data can move the offset this far. It is less than half the way to an alias of the pilots, which the data were used to rule out.
    private const double RefinementRangeHz = 120;

    private static readonly double[] DopplersHz = [0.4, 1, 2.5, 6, 15, 40, OffsetSpectrum.WidestDopplerHz];

    private readonly Observations observations = new();
    private readonly OffsetSpectrum spectrum = new();
    private readonly FadingSmoother smoother = new();
    private readonly DelaySearch delays = new();
    private readonly SlotSeries searched = new();
    private readonly SlotSeries tones = new();
    private readonly SlotSeries modes = new();
    private readonly double[] guessesHz = new double[MostGuesses];
    private ScratchBuffer<Iq> rotation;
    private ScratchBuffer<float> noisePowers;
    private int guesses;
    private double bestScore;
    private double dopplerHz;

    private DelayModel SearchModel => DelayModel.Of(observations.Layout.Tones, SearchSpreadUs);

    private int CoherentSlots => (int)Math.Clamp(CoherentPeriods / (dopplerHz * observations.SlotS), 1, observations.Layout.Slots);

    public void Estimate(ReceivedGrid grid, ChannelEstimate estimate)
    {
        var noise = noisePowers.Take(grid.Antennas);
        NoiseEstimator.Estimate(grid, noise);
        observations.FromPilots(grid, noise);
        (guessesHz[0], bestScore) = Search(0, OffsetSpectrum.WidestOffsetHz);
        guesses = 1;
        Fit(guessesHz[0], bestScore, estimate);
    }

    public bool GuessAgain(ReceivedGrid grid, ChannelEstimate estimate)
    {
        if (guesses == MostGuesses)
        {
            return false;
        }

        var (offsetHz, score) = spectrum.Peak(dopplerHz, 0, OffsetSpectrum.WidestOffsetHz, guessesHz.AsSpan(0, guesses));
        if (score < bestScore - WorthTrying)
        {
            return false;
        }

        guessesHz[guesses++] = offsetHz;
        Fit(offsetHz, score, estimate);
        return true;
    }

    public bool Refine(ReceivedGrid grid, ChannelEstimate previous, SoftSymbols data, double nearOffsetHz, ChannelEstimate estimate)
    {
        previous.NoisePowers.CopyTo(noisePowers.Take(grid.Antennas));
        observations.FromPilotsAndData(grid, previous, data, nearOffsetHz);
        var (offsetHz, score) = Search(nearOffsetHz, RefinementRangeHz);
        Fit(offsetHz, score, estimate);
        return true;
    }

    // Each Doppler spread gets its own best offset, and the smoother's exact likelihood decides between them. Sets dopplerHz.
    private (double OffsetHz, double Score) Search(double centreHz, double rangeHz)
    {
        var model = SearchModel;
        model.ToModes(observations.Tones, 0, model.ModesAbove(SearchModeShare * observations.Layout.Tones), searched);
        spectrum.Compute(observations, searched, model);

        double stillHz = StillPeriods / observations.DurationS, highest = double.NegativeInfinity, bestHz = stillHz;
        (double, double) best = default;
        for (int rung = -1; rung < DopplersHz.Length; rung++)
        {
            dopplerHz = rung < 0 ? stillHz : DopplersHz[rung];
            if (rung >= 0 && dopplerHz < 4 * stillHz)
            {
                continue;
            }

            var peak = spectrum.Peak(dopplerHz, centreHz, rangeHz);
            double likelihood = LogLikelihood(peak.OffsetHz) + LogPrior(rung);
            if (likelihood > highest)
            {
                (highest, bestHz, best) = (likelihood, dopplerHz, peak);
            }
        }

        dopplerHz = bestHz;
        return best;
    }

    // Most NB-IoT devices stand still. Against that, a wide band had fewer offsets to choose from.
    private double LogPrior(int rung) => rung < 0 ? 0 : Math.Log((1 + (dopplerHz * observations.DurationS)) / (2 + (dopplerHz / 4)));

    private double LogLikelihood(double offsetHz)
    {
        var model = SearchModel;
        modes.SetToProduct(searched, RotationAgainst(offsetHz));
        double power = MeasureSnr(model), loss = 0;
        for (int mode = 0; mode < modes.Rows; mode++)
        {
            loss += modes.Antennas * smoother.Prepare(observations, dopplerHz, power * model.Powers[mode]);
            for (int antenna = 0; antenna < modes.Antennas; antenna++)
            {
                loss += smoother.Filter(modes[antenna, mode]);
            }
        }

        return -loss;
    }

    private void Fit(double offsetHz, double score, ChannelEstimate estimate)
    {
        // A mode with less energy than this over the whole burst would be smoothed to nothing.
        const double LeastEnergy = 0.1;
        var turns = RotationAgainst(offsetHz);
        modes.SetToProduct(searched, turns);
        double snr = MeasureSnr(SearchModel);
        tones.SetToProduct(observations.Tones, turns);
        var (model, delayUs) = delays.Find(tones, observations.Weights, CoherentSlots, snr);

        model.ToModes(tones, delayUs, model.ModesAbove(SearchModeShare * tones.Rows), modes);
        snr = MeasureSnr(model);
        model.ToModes(tones, delayUs, model.ModesAbove(LeastEnergy / (snr * observations.TotalWeight)), modes);
        for (int mode = 0; mode < modes.Rows; mode++)
        {
            smoother.Prepare(observations, dopplerHz, snr * model.Powers[mode]);
            for (int antenna = 0; antenna < modes.Antennas; antenna++)
            {
                smoother.Smooth(modes[antenna, mode]);
            }
        }

        model.ToTones(modes, delayUs, tones);
        (estimate.OffsetHz, estimate.DelayUs, estimate.Snr, estimate.LogLikelihood) = (offsetHz, delayUs, snr, score);
        noisePowers.Take(tones.Antennas).CopyTo(estimate.NoisePowers);
        GainInterpolator.Fill(observations, tones, turns, estimate);
    }

    private Span<Iq> RotationAgainst(double offsetHz)
    {
        var turns = rotation.Take(observations.Layout.Slots);
        observations.FillRotation(-offsetHz, turns);
        return turns;
    }

    // The SNR in one element, from the energy by which coherent sums of the modes exceed noise. It is never put below its own error.
    private double MeasureSnr(DelayModel model)
    {
        double energy = 0, share = 0;
        int looks = 0, run = CoherentSlots;
        var weights = observations.Weights;
        for (int mode = 0; mode < modes.Rows; mode++)
        {
            share += model.Powers[mode];
            for (int antenna = 0; antenna < modes.Antennas; antenna++)
            {
                var row = modes[antenna, mode];
                for (int start = 0; start < row.Length; start += run, looks++)
                {
                    energy += SlotSeries.CoherentSum(row, weights, start, run).Power;
                }
            }
        }

        return Math.Max(energy - looks, Math.Sqrt(looks)) / (modes.Antennas * share * observations.TotalWeight);
    }
}
