using System.Diagnostics.CodeAnalysis;
using NbIotConformance.Phy.Coding;
using NbIotConformance.Phy.Downlink;

namespace NbIotConformance.Receivers.Downlink;

/// <summary>Receives NPDSCH, NPDCCH and NPBCH around an estimator, for configurations that <see cref="DownlinkRules"/> accepts.</summary>
/// <remarks>It reads the pilots first, and then each subframe of the channel in turn, so it never holds more than one subframe's elements.</remarks>
[Experimental("NBIOT001")]
public sealed class DownlinkReceiver(IDownlinkEstimator estimator)
{
    private readonly DownlinkLayout layout = new();
    private readonly CarrierPilots pilots = new();
    private readonly SubframeDemodulator demodulator = new();
    private readonly SoftCombiner combiner = new();
    private readonly ViterbiDecoder decoder = new();
    private readonly SoftBlock[] blocks = [new(), new()];
    private readonly Iq[] grid = new Iq[SubframeGrid.Elements];
    private (CodeWordFormat Format, int CellId, int Rnti, int Blocks)? process;

    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        layout.Reset((DownlinkConfig)request.Signal);
        if (request.Signal is ScheduledConfig scheduled)
        {
            ReceiveScheduled(request, scheduled, reply);
        }
        else
        {
            ReceiveBroadcast(request, reply);
        }
    }

    private static bool AreCopies(ChannelSubframe one, ChannelSubframe other) =>
        (one.Block, one.Part, one.ScramblingSeed) == (other.Block, other.Part, other.ScramblingSeed);

    // Earlier soft bits are forgotten for new data, and for a grant that is not the same again.
    private void ReceiveScheduled(ReceiverRequest request, ScheduledConfig config, ReceiverReply reply)
    {
        var own = blocks.AsSpan(0, layout.Blocks);
        var identity = (layout.Format, config.CellId, config.Rnti, layout.Blocks);
        for (int block = 0; block < own.Length && (request.NewData || process != identity); block++)
        {
            own[block].Reset(layout.Format);
        }

        process = identity;

        // The subframes that a request holds after the channel's last have pilots too.
        int heldMs = (int)(1000L * (request.SampleCount - request.StartSample) / request.SampleRateHz);
        Combine(request, layout.Subframes, firstMs: 0, Math.Max(heldMs, layout.DurationMs), own);
        foreach (var block in own)
        {
            block.Answer(decoder, reply);
        }
    }

    // The MIB changes from one TTI to the next, so each is decoded by itself, until one succeeds.
    private void ReceiveBroadcast(ReceiverRequest request, ReceiverReply reply)
    {
        process = null;
        var pending = layout.Subframes;
        do
        {
            int count = 1;
            while (count < pending.Length && pending[count].Block == pending[0].Block)
            {
                count++;
            }

            blocks[0].Reset(layout.Format);
            int endMs = count < pending.Length ? pending[count].OffsetMs : layout.DurationMs;
            Combine(request, pending[..count], pending[0].OffsetMs, endMs, blocks.AsSpan(0, 1));
            blocks[0].Answer(decoder, reply);
            pending = pending[count..];
        }
        while (!pending.IsEmpty && !blocks[0].CrcOk);
    }

    private void Combine(ReceiverRequest request, ReadOnlySpan<ChannelSubframe> subframes, int firstMs, int endMs, Span<SoftBlock> into)
    {
        pilots.Read(request, layout, firstMs, endMs);
        demodulator.Prepare(request.SampleRateHz, estimator.Estimate(pilots));
        Span<float> soft = stackalloc float[layout.Format.PartBits];
        for (int i = 0; i < subframes.Length; i++)
        {
            for (int antenna = 0; antenna < request.Antennas; antenna++)
            {
                AddCopy(demodulator.SubframeOf(request, antenna, subframes[i].OffsetMs), subframes[i], antenna);
            }

            if (i + 1 == subframes.Length || !AreCopies(subframes[i], subframes[i + 1]))
            {
                combiner.TakeSoftBits(layout.Format, layout.Config.Ports, soft);
                into[subframes[i].Block % into.Length].Add(subframes[i], soft);
            }
        }
    }

    private void AddCopy(ReadOnlySpan<Iq> samples, ChannelSubframe subframe, int antenna)
    {
        if (samples.IsEmpty)
        {
            return;
        }

        var elements = layout.Format.Elements;
        for (int symbol = elements[0] / SubframeGrid.Tones; symbol < SubframeGrid.Symbols; symbol++)
        {
            demodulator.Demodulate(samples, symbol, grid);
        }

        if (subframe.RotationSeed is { } seed)
        {
            ElementRotation.Apply(seed, elements, grid, undo: true);
        }

        Span<Iq> gains = stackalloc Iq[SubframeGrid.Tones], slopes = stackalloc Iq[SubframeGrid.Tones];
        for (int port = 0; port < layout.Config.Ports; port++)
        {
            estimator.GainsAt(subframe.OffsetMs, antenna, port, gains, slopes);
            combiner.Add(grid, port, gains, slopes);
            if (layout.Format.Modulation == Modulation.Qam16)
            {
                combiner.AddPowers(gains, slopes);
            }
        }
    }
}
