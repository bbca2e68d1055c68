using NbIotConformance.Phy.Dsp;

namespace NbIotConformance.Receivers.Tuning;

/// <summary>A built-in receiver behind a declared front end. It undoes the mixer and the gain, and cuts each grant out of a stream.</summary>
internal sealed class TunedReceiver(IReceiver inner, ReceiverFrontEnd frontEnd) : IStreamReceiver
{
    private readonly CarrierShift toBaseband = new(-frontEnd.CarrierOffsetHz, inner.Info.SampleRateHz);
    private readonly float gain = (float)Decibels.ToAmplitude(-frontEnd.NoiseDbfs);
    private ScratchBuffer<Iq> window;
    private StreamGrant? open;

    public ReceiverInfo Info { get; } = inner.Info with { FrontEnd = frontEnd };

    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        int length = request.SampleCount - request.StartSample;
        var samples = window.Take(request.Antennas * length);
        for (int antenna = 0; antenna < request.Antennas; antenna++)
        {
            request.Antenna(antenna)[request.StartSample..].CopyTo(samples[(antenna * length)..]);
        }

        Answer(new StreamGrant(0, request.Signal, request.NewData, request.StartSample, length), samples, reply);
    }

    public void Schedule(StreamGrant grant) => open = grant;

    public void Receive(SampleBlock block, StreamResults results)
    {
        if (open is not { } grant)
        {
            return;
        }

        var samples = window.Take(block.Antennas * grant.Samples);
        long end = grant.StartSample + grant.Samples;
        long from = Math.Max(block.FirstSample, grant.StartSample), to = Math.Min(block.FirstSample + block.SampleCount, end);
        for (int antenna = 0; from < to && antenna < block.Antennas; antenna++)
        {
            block.Antenna(antenna).Slice((int)(from - block.FirstSample), (int)(to - from))
                .CopyTo(samples[((antenna * grant.Samples) + (int)(from - grant.StartSample))..]);
        }

        if (to == end)
        {
            open = null;
            Answer(grant, samples, results.Add(grant.Number));
        }
    }

    private void Answer(StreamGrant grant, Span<Iq> samples, ReceiverReply reply)
    {
        for (int start = 0; start < samples.Length; start += grant.Samples)
        {
            toBaseband.Apply(samples.Slice(start, grant.Samples), grant.StartSample);
        }

        IqMath.Scale(samples, gain);
        inner.Receive(new ReceiverRequest(grant.Signal, Info.SampleRateHz, samples.Length / grant.Samples, samples, grant.NewData), reply);
    }
}
