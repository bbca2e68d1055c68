using NbIotConformance.Cases.Plans;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Receivers.Npusch;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Cases.Kinds.Npusch;

/// <summary>
/// The reference receiver's equaliser and decoder, told the true channel, delay, frequency offset and noise power, but never the payload.
/// It is a bound, not a receiver: `--receiver` cannot name it, so it never gets a conformance verdict.
/// </summary>
public sealed class PerfectKnowledge
{
    public const string Name = "perfect";

    private readonly ReceiverReply reply = new();
    private readonly TrueChannel channel = new();
    private readonly OnePassReceiver receiver;
    private ScratchBuffer<Iq> tone;
    private ScratchBuffer<Iq> centred;
    private ScratchBuffer<Iq> steadied;

    public PerfectKnowledge() => receiver = new OnePassReceiver(channel);

    /// <summary>The same plan, with its bound or the reason why it has none.</summary>
    public static CasePlan AddTo(CasePlan plan) => plan with { Bound = Answer, WhyNoBound = TrueChannel.Objection(plan.Scenario!) };

    /// <summary>Takes the receiver's place in a series.</summary>
    public static ReceiverReply Answer(Bench bench)
    {
        var (knowledge, trial) = (bench.Workspace<PerfectKnowledge>(), bench.Trial);
        var request = trial.MakeRequest(SampleRates.LowestHz);
        return knowledge.Decode(trial.Arrival.Segments is null ? request : knowledge.WithoutDrift(request, trial), trial.Arrival);
    }

    /// <summary>The reply lasts until the next call.</summary>
    public ReceiverReply Decode(ReceiverRequest request, Arrival arrival)
    {
        (channel.Arrival, channel.SampleRateHz) = (arrival, request.SampleRateHz);
        reply.Clear();
        receiver.Receive(arrival.FrequencyOffsetHz == 0 ? request : WithoutOffset(request), reply, arrival.DelayUs);
        return reply;
    }

    private ReceiverRequest WithoutDrift(ReceiverRequest request, Trial trial)
    {
        var carrier = trial.SegmentCarrier(request.SampleCount);
        var samples = steadied.Take(request.AllSamples.Length);
        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = request.AllSamples[i] * carrier[i % carrier.Length].Conjugate();
        }

        return new ReceiverRequest(request.Signal, request.SampleRateHz, request.Antennas, samples, request.NewData);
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
