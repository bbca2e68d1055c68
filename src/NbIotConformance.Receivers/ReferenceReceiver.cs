using System.Globalization;
using NbIotConformance.Receivers.Downlink;
using NbIotConformance.Receivers.Downlink.Estimation;
using NbIotConformance.Receivers.Families;
using NbIotConformance.Receivers.Filtering;
using NbIotConformance.Receivers.Nprach;
using NbIotConformance.Receivers.Nprach.Coherent;
using NbIotConformance.Receivers.Npusch;
using NbIotConformance.Receivers.Npusch.Acknowledgements;
using NbIotConformance.Receivers.Npusch.Estimation;

namespace NbIotConformance.Receivers;

/// <summary>The project's best receiver for each channel.</summary>
internal sealed class ReferenceReceiver(ReceiverInfo info, double nprachOffsetHz, double nprachLimitHz) : IReceiver
{
    private readonly ChannelFilter filter = new();
    private readonly NprachDetector nprach = new(nprachOffsetHz, nprachLimitHz);
    private readonly GrantCheck grants = new();
    private readonly DataReceiver data = new(new AdaptiveEstimator(), new DriftTracker());
    private readonly AckDetector acknowledgements = new();
    private DownlinkReceiver? downlink;

    public ReceiverInfo Info => info;

    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        request = filter.Apply(request);
        switch (request.Signal)
        {
            case NprachConfig:
                nprach.Receive(request, reply);
                break;
            case Npusch1Config grant when grants.Accepts(grant, reply):
                data.Receive(request, reply);
                break;
            case Npusch2Config resource when grants.Accepts(resource, reply):
                acknowledgements.Receive(request, reply);
                break;
            case DownlinkConfig carrier when grants.Accepts(carrier, reply):
                (downlink ??= new(new TrackingEstimator())).Receive(request, reply);
                break;
        }
    }
}

internal sealed class ReferenceFamily : ReceiverFamily
{
    private static readonly ReceiverSetting NprachOffset = new(
        "nprachOffsetHz",
        SearchSpace.DefaultOffsetHz.ToString(CultureInfo.InvariantCulture),
        "The frequency offset, either way, up to which preambles are found with full sensitivity; beyond it they must be stronger")
    {
        Lowest = 10,
        Highest = SearchSpace.DefaultLimitHz,
        OmitsDefault = true,
    };

    private static readonly ReceiverSetting NprachLimit = new(
        "nprachLimitHz",
        SearchSpace.DefaultLimitHz.ToString(CultureInfo.InvariantCulture),
        "The frequency offset, either way, beyond which preambles are not searched for at all")
    {
        Lowest = 10,
        Highest = SearchSpace.DefaultLimitHz,
        OmitsDefault = true,
    };

    public override string Name => ReceiverCatalog.DefaultName;

    public override string Summary =>
        "Coherent NPRACH search over delay and frequency; NPUSCH and the downlink with adaptive smoothing over the whole burst";

    public override IReadOnlyList<PhysicalChannel> Channels =>
    [
        PhysicalChannel.Nprach, PhysicalChannel.Npusch1, PhysicalChannel.Npusch2,
        PhysicalChannel.Npdsch, PhysicalChannel.Npdcch, PhysicalChannel.Npbch,
    ];

    public override IReadOnlyList<ReceiverSetting> Settings => [NprachOffset, NprachLimit];

    public override IReceiver Create(ReceiverInfo info, IReadOnlyDictionary<string, string> settings)
    {
        double Hz(ReceiverSetting setting) => double.Parse(settings[setting.Name], CultureInfo.InvariantCulture);
        return new ReferenceReceiver(info, Hz(NprachOffset), Hz(NprachLimit));
    }
}
