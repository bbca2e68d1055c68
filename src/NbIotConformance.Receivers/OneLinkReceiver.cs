namespace NbIotConformance.Receivers;

/// <summary>A built-in receiver that names the channels of one link only, for users who wrap it and copy its Info.</summary>
internal sealed class OneLinkReceiver(IReceiver whole, ReceiverInfo info) : IReceiver
{
    public IReceiver Whole => whole;

    public ReceiverInfo Info => info;

    public void Receive(ReceiverRequest request, ReceiverReply reply) => whole.Receive(request, reply);
}
