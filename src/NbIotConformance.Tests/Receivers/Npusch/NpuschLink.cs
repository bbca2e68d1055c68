using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Timing;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Receivers;

namespace NbIotConformance.Tests.Receivers.Npusch;

/// <summary>A seeded link from the transmitter to the reference receiver, without the harness.</summary>
internal sealed class NpuschLink(double snrDb, int rateHz = SampleRates.LowestHz)
{
    private readonly NpuschTransmitter transmitter = new();
    private readonly Synthesizer synthesizer = new();
    private readonly FadingChannel channel = new();
    private readonly RandomStream random = new(1);
    private readonly Burst burst = new();
    private ScratchBuffer<Iq> samples;
    private ScratchBuffer<byte> payload;

    public IReceiver Receiver { get; init; } = BuiltInReceivers.Create(sampleRateHz: rateHz);

    public ReceiverReply Reply { get; } = new();

    public DelayProfile Profile { get; init; } = DelayProfile.Awgn;

    public double DopplerHz { get; init; } = 1;

    public int Antennas { get; init; } = 2;

    public double OffsetHz { get; init; }

    public double DelayUs { get; init; }

    public double NoisePower { get; init; } = SnrScale.NoisePower;

    /// <summary>Changes the samples just before the receiver gets them.</summary>
    public Action<Span<Iq>>? Impair { get; init; }

    /// <summary>How the latest burst arrived.</summary>
    public Arrival Arrival { get; private set; }

    /// <summary>Draws the fading and the payload of a trial.</summary>
    public Span<byte> Draw(int trial, Npusch1Config? grant = null)
    {
        random.Restart(1, 0, trial);
        channel.Draw(Profile, DopplerHz, Antennas, random);
        var bytes = payload.Take(grant is null ? 0 : grant.TbsBits / 8 * grant.TransportBlocks);
        random.Fill(bytes);
        return bytes;
    }

    /// <summary>Sends one transmission. True if every block came back with a good CRC and the right bits.</summary>
    public bool Send(Npusch1Config grant, ReadOnlySpan<byte> sent, bool newData = true, double startS = 0)
    {
        transmitter.Transmit(grant, sent, burst);
        Deliver(grant, newData, startS, silent: false);
        bool right = Reply.BlockCount == grant.TransportBlocks;
        for (int block = 0, bytes = grant.TbsBits / 8; right && block < grant.TransportBlocks; block++)
        {
            right = Reply.CrcOk(block) && Reply.Payload(block).SequenceEqual(sent.Slice(block * bytes, bytes));
        }

        return right;
    }

    /// <summary>Trials delivered over transmissions sent, with rv 0, 2, 0, 2 and 20 ms before each retransmission.</summary>
    public double Throughput(Npusch1Config grant, int trials, int transmissions = 1)
    {
        var layout = new NpuschLayout(grant);
        long periodTs = layout.DurationTs + (20 * BasicTime.TsPerMs);
        var grants = Enumerable.Range(0, transmissions).Select(turn =>
        {
            int slot = (int)(grant.Slot + (turn * periodTs / layout.SlotTs));
            return grant with { Rv = turn % 2 * 2, Slot = slot % layout.SlotsPerFrame, Frame = (grant.Frame + (slot / layout.SlotsPerFrame)) % 1024 };
        }).ToArray();

        int delivered = 0, sent = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            var bytes = Draw(trial, grant);
            bool right = false;
            for (int turn = 0; turn < transmissions && !right; turn++, sent++)
            {
                right = Send(grants[turn], bytes, turn == 0, (double)turn * periodTs / BasicTime.TsPerSecond);
            }

            delivered += right ? 1 : 0;
        }

        return (double)delivered / sent;
    }

    /// <summary>The share of trials in which <paramref name="sent"/>, where DTX is noise alone, is answered with <paramref name="heard"/>.</summary>
    public double Share(Npusch2Config resource, HarqAck sent, HarqAck heard, int trials)
    {
        transmitter.Transmit(resource, sent == HarqAck.Ack, burst);
        int count = 0;
        for (int trial = 0; trial < trials; trial++)
        {
            Draw(trial);
            Deliver(resource, true, 0, silent: sent == HarqAck.Dtx);
            count += Reply.HarqAck == heard ? 1 : 0;
        }

        return (double)count / trials;
    }

    private void Deliver(NpuschConfig config, bool newData, double startS, bool silent)
    {
        var window = samples.Take(Antennas * BasicTime.SamplesBefore(burst.DurationTs + ReceiveWindow.TailTs(config), rateHz));
        GaussianNoise.Fill(window, NoisePower, random);
        double amplitude = SnrScale.Amplitude(snrDb, burst.OccupiedHz, rateHz);
        Arrival = new Arrival(channel) { Amplitude = amplitude, DelayUs = DelayUs, FrequencyOffsetHz = OffsetHz, StartS = startS };
        if (!silent)
        {
            synthesizer.Add(burst, Arrival, rateHz, window);
        }

        Impair?.Invoke(window);
        Reply.Clear();
        Receiver.Receive(new ReceiverRequest(config, rateHz, Antennas, window, newData), Reply);
    }
}
