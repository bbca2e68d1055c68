using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.FrontEnds;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Engine.Connections;

/// <summary>How bursts reach one instance of a receiver, in the form that it declared. For one thread.</summary>
internal abstract class Delivery(ReceiverInfo info, TrialContext context)
{
    private ScratchBuffer<Iq> converted;

    protected ReceiverInfo Info => info;

    protected TrialContext Context => context;

    protected Converter Converter { get; } = new(info.FrontEnd ?? new(), info.SampleRateHz);

    /// <summary>Gives a trial's transmission its place in time, where the receiver has a clock.</summary>
    public virtual void Place(Trial trial)
    {
    }

    /// <summary>The request to send, as the receiver will see it wherever it is watched. It lasts until the next call.</summary>
    /// <param name="air">With the carrier at 0 Hz and noise of power 1.</param>
    /// <param name="edit">Applied last.</param>
    public abstract ReceiverRequest Prepare(ReceiverRequest air, SampleEdit? edit);

    /// <summary>Hands over the request that was just prepared. The reply lasts until the next call.</summary>
    public abstract ReceiverReply Send(ReceiverRequest request);

    /// <summary>Fills a lead-in that the burst lacks with noise. <paramref name="firstSample"/> is where it starts on the receiver's clock.</summary>
    protected ReceiverRequest Convert(ReceiverRequest air, SignalConfig told, long firstSample, SampleEdit? edit)
    {
        int leadIn = FrontEndRules.LeadInSamples(air.SampleRateHz, info.FrontEnd), lacking = leadIn - air.StartSample;
        int length = lacking + air.SampleCount;
        var samples = converted.Take(air.Antennas * length);
        long clipped = 0;
        for (int antenna = 0; antenna < air.Antennas; antenna++)
        {
            var track = samples.Slice(antenna * length, length);
            context.Noise.Fill(track[..lacking]);
            air.Antenna(antenna).CopyTo(track[lacking..]);
            clipped += Converter.Convert(track, firstSample, edit);
        }

        CountRounded(samples.Length, clipped);
        return new ReceiverRequest(told, air.SampleRateHz, air.Antennas, samples, air.NewData) { StartSample = leadIn };
    }

    /// <summary>Notes for the report that samples of a burst were converted, and how many of their values were saturated.</summary>
    protected void CountRounded(int samples, long clipped)
    {
        if (info.FrontEnd?.SampleType == SampleFormat.Sc16)
        {
            context.Rounded = (context.Rounded.Values + (2L * samples), context.Rounded.Clipped + clipped);
        }
    }
}

/// <summary>One call for each burst.</summary>
internal sealed class BurstDelivery(IReceiver receiver, ReceiverInfo info, TrialContext context) : Delivery(info, context)
{
    private readonly ReceiverReply reply = new();

    public override ReceiverRequest Prepare(ReceiverRequest air, SampleEdit? edit) =>
        Info.FrontEnd is null && edit is null ? air : Convert(air, air.Signal, firstSample: 0, edit);

    public override ReceiverReply Send(ReceiverRequest request)
    {
        reply.Clear();
        Context.Clock.Enter();
        receiver.Receive(request, reply);
        Context.Clock.Leave((double)request.SampleCount / request.SampleRateHz);
        return reply;
    }
}
