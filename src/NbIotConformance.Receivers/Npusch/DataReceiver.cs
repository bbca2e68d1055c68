using NbIotConformance.Receivers.Npusch.Decoding;

namespace NbIotConformance.Receivers.Npusch;

/// <summary>An NPUSCH format 1 receiver around any channel estimator: front end, estimator, equaliser and decoder, with HARQ.</summary>
internal sealed class DataReceiver(IChannelEstimator estimator, DriftTracker? drift = null)
{
    private const int MostRefinements = 3;

    private readonly SymbolDemodulator demodulator = new();
    private readonly HarqDecoder decoder = new();
    private readonly SoftSymbols data = new();
    private Reception latest = new();
    private Reception earlier = new();
    private ChannelEstimate spare = new();

    /// <summary>Answers a request for a valid <see cref="Npusch1Config"/>.</summary>
    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        (latest, earlier) = (earlier, latest);
        demodulator.Demodulate(request, latest.Grid);
        decoder.Begin(latest.Grid.Layout, request.NewData);
        if (!latest.Grid.IsSilent)
        {
            Estimate(request);
            if (!decoder.Decode(latest.Grid, latest.Estimate) && !TryOtherGuesses())
            {
                Refine();
            }
        }

        decoder.Answer(reply);
    }

    private void Estimate(ReceiverRequest request)
    {
        var (grid, estimate) = (latest.Grid, latest.Estimate);
        drift?.Remove(grid);
        estimator.Estimate(grid, estimate.ResetFor(grid));

        // Past half a prefix the windows catch part of a neighbouring symbol, so they follow the signal.
        if (Math.Abs(estimate.DelayUs) * BasicTime.TsPerUs > grid.Layout.PrefixTs(1) / 2)
        {
            demodulator.Demodulate(request, grid, estimate.DelayUs);
            drift?.Remove(grid);
            estimator.Estimate(grid, estimate.ResetFor(grid));
        }
    }

    // If none decodes, the decoder is left with the guess that pilots and data together support best.
    private bool TryOtherGuesses()
    {
        var grid = latest.Grid;
        double? highest = null;
        bool lastIsBest = true;
        while (estimator.GuessAgain(grid, spare.ResetFor(grid)))
        {
            highest ??= latest.Estimate.LogLikelihood + decoder.LogLikelihood();
            if (decoder.Decode(grid, spare))
            {
                return true;
            }

            double support = spare.LogLikelihood + decoder.LogLikelihood();
            lastIsBest = support > highest;
            if (lastIsBest)
            {
                (highest, latest.Estimate, spare) = (support, spare, latest.Estimate);
            }
        }

        return !lastIsBest && decoder.Decode(grid, latest.Estimate);
    }

    // A transmission that failed was probably weak and so badly estimated, and its successor's soft bits can mend that.
    private void Refine()
    {
        bool both = decoder.IsRetransmission && !earlier.Grid.IsSilent;
        for (int round = 0; round < MostRefinements; round++)
        {
            double offsetHz = (both && earlier.Estimate.Snr > latest.Estimate.Snr ? earlier : latest).Estimate.OffsetHz;
            if (!Refine(latest, decoder.Latest, offsetHz))
            {
                return;
            }

            if (both && Refine(earlier, decoder.Earlier, offsetHz))
            {
                decoder.Earlier.Equalise(earlier.Grid, earlier.Estimate);
            }

            if (decoder.Decode(latest.Grid, latest.Estimate))
            {
                return;
            }
        }
    }

    private bool Refine(Reception reception, Transmission transmission, double offsetHz)
    {
        transmission.Predict(decoder.Blocks, data);
        if (!estimator.Refine(reception.Grid, reception.Estimate, data, offsetHz, spare.ResetFor(reception.Grid)))
        {
            return false;
        }

        (reception.Estimate, spare) = (spare, reception.Estimate);
        return true;
    }

    private sealed class Reception
    {
        public ReceivedGrid Grid { get; } = new();

        public ChannelEstimate Estimate { get; set; } = new();
    }
}
