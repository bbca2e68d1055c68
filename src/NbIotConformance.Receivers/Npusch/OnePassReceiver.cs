using System.Diagnostics.CodeAnalysis;
using NbIotConformance.Receivers.Npusch.Decoding;

namespace NbIotConformance.Receivers.Npusch;

/// <summary>Format 1 with one estimate of each transmission. It spares the work that <see cref="DataReceiver"/> puts into trying again.</summary>
[Experimental("NBIOT001")]
public sealed class OnePassReceiver(IChannelEstimator estimator)
{
    private readonly SymbolDemodulator demodulator = new();
    private readonly ReceivedGrid grid = new();
    private readonly ChannelEstimate estimate = new();
    private readonly HarqDecoder decoder = new();

    /// <summary>Answers a request for a valid <see cref="Npusch1Config"/>, with the DFT windows this much later than usual.</summary>
    public void Receive(ReceiverRequest request, ReceiverReply reply, double windowDelayUs = 0)
    {
        demodulator.Demodulate(request, grid, windowDelayUs);
        decoder.Begin(grid.Layout, request.NewData);
        if (!grid.IsSilent)
        {
            estimator.Estimate(grid, estimate.ResetFor(grid));
            decoder.Decode(grid, estimate);
        }

        decoder.Answer(reply);
    }
}
