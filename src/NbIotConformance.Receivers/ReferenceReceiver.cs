using NbIotConformance.Receivers.Nprach;

namespace NbIotConformance.Receivers;

/// <summary>The project's best receiver for each channel.</summary>
internal sealed class ReferenceReceiver(ReceiverInfo info) : IReceiver
{
    private readonly NprachDetector nprach = new();

    public ReceiverInfo Info => info;

    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        switch (request.Signal.Channel)
        {
            case UplinkChannel.Nprach:
                nprach.Receive(request, reply);
                break;
            default:
                reply.Decline("NPRACH only");
                break;
        }
    }
}

internal sealed class ReferenceFamily : ReceiverFamily
{
    public override string Name => BuiltInReceivers.DefaultName;

    public override string Summary => "Coherent NPRACH search over delay and frequency";

    public override IReadOnlyList<UplinkChannel> Channels => [UplinkChannel.Nprach];

    public override IReceiver Create(ReceiverInfo info, IReadOnlyDictionary<string, string> settings) => new ReferenceReceiver(info);
}
