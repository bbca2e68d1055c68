using NbIotConformance.Phy;
using NbIotConformance.Receivers.Npusch.Decoding;

namespace NbIotConformance.Receivers.Npusch;

/// <summary>An NPUSCH format 1 receiver around any channel estimator: front end, estimator, equaliser and decoder, with HARQ.</summary>
internal sealed class DataReceiver(IChannelEstimator estimator)
{
    // A third round gains nothing that can be measured.
    private const int MostRefinements = 2;

    private readonly SymbolDemodulator demodulator = new();
    private readonly ReceivedGrid grid = new();
    private readonly HarqDecoder decoder = new();
    private readonly SoftSymbols data = new();
    private ChannelEstimate best = new();
    private ChannelEstimate spare = new();

    /// <summary>Answers a request for a valid <see cref="Npusch1Config"/>.</summary>
    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        demodulator.Demodulate(request, grid);
        decoder.Begin(grid.Layout, request.NewData);
        if (!grid.IsSilent)
        {
            Estimate(request);
            if (!decoder.Decode(grid, best) && !TryOtherGuesses())
            {
                Refine();
            }

            decoder.KeepSoftBits();
        }

        decoder.Answer(reply);
    }

    private void Estimate(ReceiverRequest request)
    {
        best.Reset(grid);
        estimator.Estimate(grid, best);

        // Past half a prefix the windows catch part of a neighbouring symbol, so they follow the signal.
        if (Math.Abs(best.DelayUs) * BasicTime.TsPerUs > grid.Layout.PrefixTs(1) / 2)
        {
            demodulator.Demodulate(request, grid, best.DelayUs);
            best.Reset(grid);
            estimator.Estimate(grid, best);
        }
    }

    // If none decodes, the decoder is left with the guess that pilots and data together support best.
    private bool TryOtherGuesses()
    {
        double? highest = null;
        bool latestIsBest = true;
        for (spare.Reset(grid); estimator.GuessAgain(grid, spare); spare.Reset(grid))
        {
            highest ??= best.LogLikelihood + decoder.LogLikelihood();
            if (decoder.Decode(grid, spare))
            {
                return true;
            }

            double support = spare.LogLikelihood + decoder.LogLikelihood();
            latestIsBest = support > highest;
            if (latestIsBest)
            {
                (highest, best, spare) = (support, spare, best);
            }
        }

        return !latestIsBest && decoder.Decode(grid, best);
    }

    private void Refine()
    {
        for (int round = 0; round < MostRefinements; round++)
        {
            decoder.Predict(data);
            spare.Reset(grid);
            if (!estimator.Refine(grid, best, data, spare) || decoder.Decode(grid, spare))
            {
                return;
            }

            (best, spare) = (spare, best);
        }
    }
}
