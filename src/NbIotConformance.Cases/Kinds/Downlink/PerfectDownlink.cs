using NbIotConformance.Cases.Kinds.Npusch;
using NbIotConformance.Cases.Plans;
using NbIotConformance.Phy.Downlink;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Receivers.Downlink;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Cases.Kinds.Downlink;

/// <summary>The reference receiver's combiner and decoder, told the true channel, delay and frequency offset, but never the payload.</summary>
internal sealed class PerfectDownlink : IDownlinkEstimator
{
    // The channel's slope is taken over this time either side of a subframe's middle.
    private const double SlopeReachS = 0.3e-3;

    private readonly ReceiverReply reply = new();
    private readonly DownlinkReceiver receiver;
    private ScratchBuffer<Iq> steering;
    private Arrival arrival;

    public PerfectDownlink() => receiver = new DownlinkReceiver(this);

    /// <summary>The same plan, with its bound or the reason why it has none.</summary>
    public static CasePlan AddTo(CasePlan plan) => plan with
    {
        Bound = bench => bench.Workspace<PerfectDownlink>().Answer(bench.Trial),
        WhyNoBound = plan.SnrDb is null ? "it has noise-only trials alone" : TrueChannel.Objection(plan.Scenario!),
    };

    public double Estimate(CarrierPilots pilots)
    {
        var delaysUs = arrival.Channel.Profile.DelaysUs;
        var table = steering.Take(delaysUs.Length * SubframeGrid.Tones);
        for (int tap = 0; tap < delaysUs.Length; tap++)
        {
            double turnsPerTone = -SubframeGrid.SpacingHz * (delaysUs[tap] + arrival.DelayUs) * 1e-6;
            IqMath.FillTone(table.Slice(tap * SubframeGrid.Tones, SubframeGrid.Tones), turnsPerTone, turnsPerTone * (SubframeGrid.LowestTone + 0.5));
        }

        return arrival.FrequencyOffsetHz;
    }

    public void GainsAt(int offsetMs, int antenna, int port, Span<Iq> gains, Span<Iq> slopes)
    {
        var channel = arrival.Channel.FromPort(port);
        int taps = channel.Profile.Taps;
        double middleS = arrival.StartS + ((offsetMs + 0.5) * 1e-3);
        Span<Iq> before = stackalloc Iq[channel.Antennas * taps], after = stackalloc Iq[channel.Antennas * taps];
        channel.TapsAt(middleS - SlopeReachS, before);
        channel.TapsAt(middleS + SlopeReachS, after);
        var carrier = Iq.FromTurns(arrival.FrequencyOffsetHz * middleS) * (float)(arrival.Amplitude / Math.Sqrt(SubframeGrid.Tones));
        gains.Clear();
        slopes.Clear();
        for (int tap = 0, path = antenna * taps; tap < taps; tap++, path++)
        {
            var tones = steering.Take(taps * SubframeGrid.Tones).Slice(tap * SubframeGrid.Tones, SubframeGrid.Tones);
            IqMath.MultiplyAdd(tones, (before[path] + after[path]) * carrier * 0.5f, gains);
            IqMath.MultiplyAdd(tones, (after[path] - before[path]) * carrier * (float)(1e-3 / (2 * SlopeReachS)), slopes);
        }
    }

    private ReceiverReply Answer(Trial trial)
    {
        var request = trial.MakeRequest(SampleRates.LowestHz);
        arrival = trial.Arrival;
        reply.Clear();
        receiver.Receive(request, reply);
        return reply;
    }
}
