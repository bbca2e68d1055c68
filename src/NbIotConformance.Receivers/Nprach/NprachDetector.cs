using NbIotConformance.Receivers.Nprach.Coherent;
using NbIotConformance.Receivers.Nprach.FrontEnd;

namespace NbIotConformance.Receivers.Nprach;

/// <summary>The NPRACH half of the reference receiver: a coherent search over delay and frequency on every preamble.</summary>
/// <param name="maxOffsetHz">The frequency offset, either way, up to which it has its full sensitivity.</param>
/// <param name="limitHz">The offset beyond which it does not search at all.</param>
internal sealed class NprachDetector(double maxOffsetHz, double limitHz)
{
    private CoherentSearch? search;

    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        var config = (NprachConfig)request.Signal;
        if (search is null || !search.Occasion.TryReuse(config, request.SampleRateHz))
        {
            if (Occasion.Objection(config) is { } objection)
            {
                reply.Decline(objection);
                return;
            }

            search = new CoherentSearch(new Occasion(config, request.SampleRateHz), maxOffsetHz, limitHz);
        }

        search.Detect(request, reply);
    }
}
