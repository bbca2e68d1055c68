using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.FrontEnds;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Engine.Connections;

/// <summary>
/// The unbroken timeline of one instance of a receiver. Each burst goes to its next occasion on the frame clock, with noise up to it,
/// and blocks follow in lockstep until its result is in. Where a burst lies depends on earlier answers alone, never on what it holds.
/// </summary>
/// <remarks>
/// At a station's rate a burst is larger than the processor's caches, so it is converted block by block as it is sent.
/// Only a burst that is watched, edited or given a lead-in is converted as a whole, to the same samples.
/// </remarks>
internal sealed class StreamDelivery(IStreamReceiver receiver, ReceiverInfo info, TrialContext context, bool isWatched) : Delivery(info, context)
{
    private const int ResultDueMs = 20;

    private readonly int blockMs = info.FrontEnd!.BlockMs;
    private readonly GrantPlacer placer = new(info.FrontEnd!, context);
    private readonly StreamResults results = new(), afterResult = new();
    private ScratchBuffer<Iq> block;
    private SampleEdit? latestEdit;
    private Placement? placed;
    private bool isUnconverted;
    private long nowMs, startSample, grants;

    /// <summary>Null before the first burst. A stream keeps that burst's number.</summary>
    public int? Antennas { get; private set; }

    /// <summary>Gives a trial's transmission its occasion, before its samples are made: scrambling and pilots follow the clock.</summary>
    public override void Place(Trial trial)
    {
        if (trial.Source.Scenario.Recording is null)
        {
            placed = placer.Place(trial, EarliestMs());
            trial.PlaceAt(placed.Value.Signal);
        }
    }

    public override ReceiverRequest Prepare(ReceiverRequest air, SampleEdit? edit)
    {
        var (startMs, told) = ReferenceEquals(placed?.Signal, air.Signal) ? placed!.Value : placer.PlaceMade(air.Signal, EarliestMs());
        (placed, startSample, latestEdit, Antennas) = (null, SampleAt(startMs), edit, air.Antennas);
        Context.ClockMs ??= (int)(startMs % FrameClock.HyperframeMs);
        int leadIn = FrontEndRules.LeadInSamples(Info.SampleRateHz, Info.FrontEnd);
        isUnconverted = !isWatched && edit is null && air.StartSample == leadIn;
        if (!isUnconverted)
        {
            return Convert(air, told, startSample - leadIn, edit);
        }

        // Filling a lead-in draws seeds even where it lacks nothing, and the noise before the burst must be the same either way.
        for (int antenna = 0; antenna < air.Antennas; antenna++)
        {
            Context.Noise.Fill([]);
        }

        return new ReceiverRequest(told, air.SampleRateHz, air.Antennas, air.AllSamples, air.NewData) { StartSample = leadIn };
    }

    /// <summary>Grants the burst, and sends blocks until all of it has gone and its result is in.</summary>
    /// <exception cref="ReceiverException">A result is late, repeated or for an unknown grant.</exception>
    public override ReceiverReply Send(ReceiverRequest burst)
    {
        long firstSample = startSample - burst.StartSample, endSample = firstSample + burst.SampleCount;
        long dueSample = endSample + SampleAt(ResultDueMs);
        Context.Clock.Enter();
        receiver.Schedule(new StreamGrant(++grants, burst.Signal, burst.NewData, startSample, (int)(endSample - startSample))
        {
            Indices = burst.Indices,
        });
        Context.Clock.Leave(airSeconds: 0);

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
            SendBlock(NextBlock(burst, firstSample), given);
            for (int index = 0; index < given.Count; index++)
            {
                var (grant, answer) = given.At(index);
                reply = grant == grants && reply is null ? answer : throw new ReceiverException(grant >= 1 && grant <= grants
                    ? $"The receiver gave a second result for grant {grant}."
                    : $"The receiver gave a result for grant {grant}, which it was never sent; the open grant is {grants}.");
            }
        }

        Context.Noise.Restart();
        return reply;
    }

    // The first start whose lead-in has not begun yet.
    private double EarliestMs()
    {
        int leadIn = FrontEndRules.LeadInSamples(Info.SampleRateHz, Info.FrontEnd);
        double earliestMs = nowMs + Math.Floor(FrontEndRules.LeadInMs(Info.FrontEnd!));
        while (SampleAt(earliestMs) - leadIn < SampleAt(nowMs))
        {
            earliestMs += 0.5;
        }

        if (Context is not { ClockMs: null, HeldUntilMs: { } heldMs })
        {
            return earliestMs;
        }

        return FrameSchedule.FirstOccasionMs(new OccasionPattern(FrameClock.HyperframeMs, heldMs, IsGranted: true), earliestMs);
    }

    // A start that falls between two samples is rounded up. A half millisecond is the finest step of the clock.
    private long SampleAt(double timeMs) => (((long)(2 * timeMs) * Info.SampleRateHz) + 1999) / 2000;

    private SampleBlock NextBlock(ReceiverRequest burst, long burstFirstSample)
    {
        long first = SampleAt(nowMs);
        int antennas = burst.Antennas, length = (int)(SampleAt(nowMs + blockMs) - first);
        int from = (int)Math.Clamp(burstFirstSample - first, 0, length),
            to = (int)Math.Clamp(burstFirstSample + burst.SampleCount - first, 0, length);
        var samples = block.Take(antennas * length);
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            FillIdle(samples.Slice(antenna * length, from), first);
        }

        if (from < to && first + to == burstFirstSample + burst.SampleCount)
        {
            Context.Noise.Restart();
        }

        for (int antenna = 0; antenna < antennas; antenna++)
        {
            var track = samples.Slice(antenna * length, length);
            if (from < to)
            {
                FillFromBurst(track[from..to], burst.Antenna(antenna), burstFirstSample, (int)(first + from - burstFirstSample));
            }

            FillIdle(track[to..], first + to);
        }

        return new SampleBlock(first, nowMs, antennas, samples);
    }

    private void SendBlock(SampleBlock samples, StreamResults given)
    {
        given.Clear();
        Context.Clock.Enter();
        receiver.Receive(samples, given);
        Context.Clock.Leave(blockMs / 1000.0);
        nowMs += blockMs;
    }

    private void FillFromBurst(Span<Iq> samples, ReadOnlySpan<Iq> track, long trackFirstSample, int from)
    {
        if (isUnconverted)
        {
            CountRounded(samples.Length, Converter.ConvertPart(track, trackFirstSample, from, samples));
        }
        else
        {
            track.Slice(from, samples.Length).CopyTo(samples);
        }
    }

    private void FillIdle(Span<Iq> samples, long firstSample)
    {
        if (!samples.IsEmpty)
        {
            Context.Noise.Fill(samples);
            Converter.ConvertNoise(samples, firstSample, latestEdit);
        }
    }
}
