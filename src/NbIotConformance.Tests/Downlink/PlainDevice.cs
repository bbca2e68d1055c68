using NbIotConformance.Engine.Connections;
using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Receivers.Downlink;

namespace NbIotConformance.Tests.Downlink;

internal enum DeviceFault
{
    None,
    NoNewScrambling,
    FourCrsPortsTakenForTwo,
    SecondPortIgnored,
    PrefixWithoutSign,
    NoCombining,
}

/// <summary>An NPDSCH receiver as a user might write it, with a flat estimate from each subframe's own NRS, and at most one fault.</summary>
internal sealed class PlainDevice(DeviceFault fault) : IReceiver
{
    private readonly PlainTransform transform = new(SampleRates.LowestHz, earlySamples: 1, fault == DeviceFault.PrefixWithoutSign ? 1 : -1);
    private readonly DownlinkLayout layout = new();
    private readonly SoftCombiner combiner = new();
    private readonly ViterbiDecoder decoder = new();
    private readonly SoftBlock block = new();

    public ReceiverInfo Info { get; } = ReceiverInfo.Offering("plain", "1", [PhysicalChannel.Npdsch], SampleRates.LowestHz);

    public static ReceiverSource Source(DeviceFault fault) => new("plain", () => new PlainDevice(fault));

    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        var grant = (NpdschConfig)request.Signal;
        if (grant.TransportBlocks > 1)
        {
            reply.Decline("one block only");
            return;
        }

        layout.Reset(fault == DeviceFault.FourCrsPortsTakenForTwo && grant.CrsPorts == 4 ? grant with { CrsPorts = 2 } : grant);
        if (request.NewData || fault == DeviceFault.NoCombining)
        {
            block.Reset(layout.Format);
        }

        var soft = new float[layout.Format.PartBits];
        foreach (var subframe in layout.Subframes)
        {
            Weigh(request, subframe.OffsetMs);
            combiner.TakeSoftBits(layout.Format, grant.Ports, soft);
            block.Add(fault == DeviceFault.NoNewScrambling ? subframe with { ScramblingSeed = layout.Subframes[0].ScramblingSeed } : subframe, soft);
        }

        block.Answer(decoder, reply);
    }

    private void Weigh(ReceiverRequest request, int offsetMs)
    {
        Span<Iq> grid = stackalloc Iq[SubframeGrid.Elements], gains = stackalloc Iq[SubframeGrid.Tones], slopes = stackalloc Iq[SubframeGrid.Tones];
        for (int element = 0; element < grid.Length; element++)
        {
            grid[element] = transform.Element(request.Antenna(0), offsetMs, element);
        }

        var nrs = Nrs.Of(layout.Config.CellId);
        for (int port = 0; port < (fault == DeviceFault.SecondPortIgnored ? 1 : layout.Config.Ports); port++)
        {
            Iq sum = default;
            for (int pilot = 0; pilot < Nrs.PerSubframe; pilot++)
            {
                sum += grid[nrs.Elements(port)[pilot]] * nrs.Values((layout.Config.Subframe + offsetMs) % 10, port)[pilot].Conjugate();
            }

            gains.Fill(sum * (1f / Nrs.PerSubframe));
            combiner.Add(grid, port, gains, slopes);
            if (layout.Format.Modulation == Modulation.Qam16)
            {
                combiner.AddPowers(gains, slopes);
            }
        }
    }
}
