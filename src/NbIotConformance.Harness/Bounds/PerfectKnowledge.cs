using NbIotConformance.Harness.Links;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Receivers.Npusch;

namespace NbIotConformance.Harness.Bounds;

/// <summary>
/// The reference receiver's equaliser and decoder, told the true channel, delay, frequency offset and noise power, but never the payload.
/// It is a bound, not a receiver: `--receiver` cannot name it, so it never gets a conformance verdict.
/// </summary>
internal sealed class PerfectKnowledge : IReceiver
{
    public const string Name = "perfect";

    public const string Caveat =
        "Perfect knowledge is a bound, not a receiver: it is told the true channel, delay, frequency offset and noise power.";

    private readonly Func<Link> link;
    private readonly TrueChannel channel = new();
    private readonly OnePassReceiver receiver;
    private ScratchBuffer<Iq> tone;
    private ScratchBuffer<Iq> centred;

    /// <param name="link">Gives the link that made the current request.</param>
    public PerfectKnowledge(Func<Link> link) => (this.link, receiver) = (link, new OnePassReceiver(channel));

    public ReceiverInfo Info { get; } = new(Name, "bound", [UplinkChannel.Npusch1], SampleRates.LowestHz);

    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        (channel.Arrival, channel.SampleRateHz) = (link().Arrival, request.SampleRateHz);
        receiver.Receive(channel.Arrival.FrequencyOffsetHz == 0 ? request : WithoutOffset(request), reply, channel.Arrival.DelayUs);
    }

    private ReceiverRequest WithoutOffset(ReceiverRequest request)
    {
        double offsetHz = channel.Arrival.FrequencyOffsetHz;
        Span<Iq> undo = tone.Take(request.SampleCount), samples = centred.Take(request.AllSamples.Length);
        IqMath.FillTone(undo, -offsetHz / request.SampleRateHz, -offsetHz * channel.Arrival.StartS);
        for (int antenna = 0; antenna < request.Antennas; antenna++)
        {
            IqMath.Multiply(request.Antenna(antenna), undo, samples.Slice(antenna * undo.Length, undo.Length));
        }

        return new ReceiverRequest(request.Signal, request.SampleRateHz, request.Antennas, samples, request.NewData);
    }
}
