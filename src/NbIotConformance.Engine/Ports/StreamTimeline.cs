using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.FrontEnds;

namespace NbIotConformance.Engine.Ports;

/// <summary>
/// The unbroken timeline of one instance of a receiver. Each burst goes to its next occasion on the frame clock, with noise up to it,
/// and blocks follow in lockstep until its result is in. Where a burst lies depends on earlier answers alone, never on what it holds.
/// </summary>
internal sealed class StreamTimeline(IStreamReceiver receiver, ReceiverInfo info, int antennas, Radio radio, ReceiverClock clock)
{
    private const int ResultDueMs = 20;

    // Cases with random keys would otherwise grow the store without end.
    private const int MostGrantsKept = 8 * FrameClock.Frames;

    private readonly ReceiverFrontEnd frontEnd = info.FrontEnd!;
    private readonly Dictionary<(SignalConfig, int Frame), SignalConfig> onClock = [];
    private readonly StreamResults results = new(), afterResult = new();
    private ScratchBuffer<Iq> block;
    private long nowMs;
    private long grants;

    public int Antennas => antennas;

    /// <summary>Gives a burst its occasion. Returns it in the declared form, with the clock's frame, and its nominal start.</summary>
    public ReceiverRequest Place(ReceiverRequest air, out long startSample)
    {
        int leadIn = FrontEndRules.LeadInSamples(info.SampleRateHz, frontEnd);
        var occasions = OccasionPattern.Of(air.Signal);
        double startMs = occasions.FirstFromMs(nowMs);
        while ((startSample = SampleAt(startMs)) - leadIn < SampleAt(nowMs))
        {
            startMs += occasions.PeriodMs;
        }

        var burst = radio.Convert(air, frontEnd, startSample - leadIn);
        var signal = OnClock(air.Signal, FrameClock.Frame((long)startMs));
        return new ReceiverRequest(signal, burst.SampleRateHz, antennas, burst.AllSamples, burst.NewData) { StartSample = leadIn };
    }

    /// <summary>Grants a burst that was just placed, and sends blocks until all of it has gone and its result is in.</summary>
    /// <exception cref="ReceiverException">A result is late, repeated or for an unknown grant.</exception>
    public ReceiverReply Play(ReceiverRequest burst, long startSample)
    {
        long firstSample = startSample - burst.StartSample, endSample = firstSample + burst.SampleCount;
        long dueSample = endSample + SampleAt(ResultDueMs);
        clock.Enter();
        receiver.Schedule(new StreamGrant(++grants, burst.Signal, burst.NewData, startSample, (int)(endSample - startSample))
        {
            Indices = burst.Indices,
        });
        clock.Leave(airSeconds: 0);

        ReceiverReply? reply = null;
        while (reply is null || SampleAt(nowMs) < endSample)
        {
            if (reply is null && SampleAt(nowMs) >= dueSample)
            {
                throw new ReceiverException(
                    $"The receiver's result for grant {grants} is late: it was due within {ResultDueMs} ms of air time after the grant ended. "
                    + "Every grant needs a result, also one in which nothing was received.");
            }

            var given = reply is null ? results : afterResult;
            Send(NextBlock(burst, firstSample), given);
            for (int index = 0; index < given.Count; index++)
            {
                var (grant, answer) = given.At(index);
                reply = grant == grants && reply is null ? answer : throw new ReceiverException(grant >= 1 && grant <= grants
                    ? $"The receiver gave a second result for grant {grant}."
                    : $"The receiver gave a result for grant {grant}, which it was never sent; the open grant is {grants}.");
            }
        }

        radio.RestartNoise();
        return reply;
    }

    // A start that falls between two samples is rounded up. A half millisecond is the finest step of the clock.
    private long SampleAt(double timeMs) => (((long)(2 * timeMs) * info.SampleRateHz) + 1999) / 2000;

    private SampleBlock NextBlock(ReceiverRequest burst, long burstFirstSample)
    {
        long first = SampleAt(nowMs);
        int length = (int)(SampleAt(nowMs + frontEnd.BlockMs) - first);
        int from = (int)Math.Clamp(burstFirstSample - first, 0, length),
            to = (int)Math.Clamp(burstFirstSample + burst.SampleCount - first, 0, length);
        var samples = block.Take(antennas * length);
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            radio.FillIdle(samples.Slice(antenna * length, from), first);
        }

        if (from < to && first + to == burstFirstSample + burst.SampleCount)
        {
            radio.RestartNoise();
        }

        for (int antenna = 0; antenna < antennas; antenna++)
        {
            var track = samples.Slice(antenna * length, length);
            if (from < to)
            {
                burst.Antenna(antenna).Slice((int)(first + from - burstFirstSample), to - from).CopyTo(track[from..]);
            }

            radio.FillIdle(track[to..], first + to);
        }

        return new SampleBlock(first, nowMs, antennas, samples);
    }

    private void Send(SampleBlock samples, StreamResults given)
    {
        given.Clear();
        clock.Enter();
        receiver.Receive(samples, given);
        clock.Leave(frontEnd.BlockMs / 1000.0);
        nowMs += frontEnd.BlockMs;
    }

    private SignalConfig OnClock(SignalConfig config, int frame)
    {
        if (config is not NpuschConfig grant)
        {
            return config;
        }

        if (onClock.Count == MostGrantsKept)
        {
            onClock.Clear();
        }

        return onClock.GetValueOrDefault((config, frame)) ?? (onClock[(config, frame)] = grant with { Frame = frame });
    }
}
