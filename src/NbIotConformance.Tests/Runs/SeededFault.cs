using NbIotConformance.Engine.Connections;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Nprach;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Phy.Waveforms;
using NbIotConformance.Receivers;
using NbIotConformance.Receivers.Npusch;
using NbIotConformance.Receivers.Npusch.Acknowledgements;
using NbIotConformance.Receivers.Npusch.Estimation;
using NbIotConformance.Tests.Bringup;

namespace NbIotConformance.Tests.Runs;

/// <summary>The reference receiver with one realistic mistake laid over it, and the case that must catch it.</summary>
internal sealed record SeededFault(string Name, string CaughtBy, SeededFault.Mistake Receive, string? Diagnosis = null)
{
    public const string Late = "Timing is * us late on every trial.";
    public const string InSamples = "Delays look like samples at 1.92 MHz, not microseconds.";
    public const string OneTooHigh = "The preamble reported is one too high.";
    public const string NoGain = "Retransmissions bring no gain*";

    private const string Awgn = "36.104/nprach/fdd-f0-r8-awgn";
    private const string Fading = "36.104/nprach/fdd-f0-r8-epa1";
    private const string Data = "36.104/npusch1/a16-3-r2-etu1";

    public delegate void Mistake(IReceiver reference, ReceiverRequest request, ReceiverReply reply);

    private delegate void Distortion(Span<Iq> samples);

    /// <summary>It still conforms, so only the gate can catch it.</summary>
    public static SeededFault Loss { get; } = new("Sensitivity is 1.5 dB worse", Awgn, OnSamples(samples =>
        GaussianNoise.Add(samples, Decibels.ToPower(1.5) - 1, new RandomStream(BitConverter.SingleToInt32Bits(samples[0].I)))));

    public static IReadOnlyList<SeededFault> All { get; } =
    [
        new("Timing is 4.2 µs late", Awgn, OnDetections((found, _) => found.Select(one => one with { ToaUs = one.ToaUs + 4.2 })), Late),
        new("Delays are given in samples", Awgn, OnDetections((found, _) => found.Select(one => one with { ToaUs = one.ToaUs * 1.92 })), InSamples),
        new("Preambles are counted from 1", Awgn, OnDetections((found, _) => found.Select(one => one with { Preamble = one.Preamble + 1 })),
            OneTooHigh),
        new("The threshold is too low", Awgn, OnDetections((found, power) => found.Length == 0 && power > 1.016 ? [new(0, 30)] : found)),
        new("The threshold is a fixed level", "robustness/nprach/40db-weaker", OnDetections((found, power) => power > 0.5 ? found : [])),
        new("A threshold of zero is met by silence", "robustness/nprach/all-zeros", OnDetections((found, power) => power == 0 ? [new(0, 0)] : found)),
        new("A strong preamble has a ghost beside it", "robustness/nprach/no-ghost", OnDetections((found, power) =>
            power > 5 ? found.Concat(found.Select(one => one with { Preamble = one.Preamble ^ 1 })) : found)),
        new("Only one preamble is reported", "robustness/nprach/twelve-users", OnDetections((found, _) => found.Take(1))),
        new("Early arrivals are dropped", "robustness/nprach/no-delay", OnDetections((found, _) => found.Where(one => one.ToaUs >= 0))),
        new("The second antenna is dead", Fading, (reference, request, reply) =>
            reference.Receive(new ReceiverRequest(request.Signal, request.SampleRateHz, 1, request.Antenna(0)), reply)),
        new("There is no frequency search", Fading, OnlyAtZeroOffset),
        new("The test's +200 Hz is built in", "robustness/nprach/offset-minus-200hz", OnlyAround200Hz),
        new("Fixed-point samples wrap around", "robustness/nprach/40db-stronger", OnSamples(samples => Wrap(IqMath.Floats(samples)))),
        new("The cell id is ignored", "robustness/nprach/every-cell", OnConfig<NprachConfig>(config => config with { CellId = 0 })),
        new("The subcarrier offset is ignored", "robustness/nprach/offset-34",
            OnConfig<NprachConfig>(config => config with { SubcarrierOffset = 0 })),
        new("Only twelve preambles are searched", "robustness/nprach/48-subcarriers",
            OnConfig<NprachConfig>(config => config with { Subcarriers = 12 })),
        new("There is no HARQ combining", "robustness/npusch1/soft-combining-in-a-fade", WithNewData(true), NoGain),
        new("The HARQ buffer is never cleared", Data, WithNewData(false)),
        new("The RNTI is ignored", "robustness/npusch1/anywhere-a16-3", OnConfig<Npusch1Config>(config => config with { Rnti = 1 })),
        new("NPUSCH does not wait for NPRACH", "robustness/npusch1/postponed-a16-5",
            OnConfig<NpuschConfig>(config => config with { NprachResources = [] })),
        new("NPUSCH format 1 has no gaps", "robustness/npusch1/gaps-15khz", BringupFaults.OnSamples(BringupFaults.WithoutGaps)),
        new("NPRACH has no gaps", "robustness/nprach/gaps-f2", BringupFaults.OnSamples(BringupFaults.WithoutGaps)),
        new("Group hopping is ignored", "robustness/npusch1/anywhere-a16-5", OnConfig<Npusch1Config>(config => config with { GroupHopping = false })),
        new("Payload bytes are in reverse order", Data, ReverseBytes),
        new("Any format 2 burst is an ACK", "robustness/npusch2/anywhere-15khz", OnHarqAck(answer => answer == HarqAck.Dtx ? answer : HarqAck.Ack)),
        new("There is no DTX threshold", "36.104/npusch2/15khz-r1-epa5", OnHarqAck(answer => answer == HarqAck.Dtx ? HarqAck.Ack : answer)),
        new("A satellite's drift is not tracked", "36.108/npusch2/3.75khz-1rx-tdla100", AtOneOffset()),
        new("A bare DFT has no channel filter", "selectivity/36.104/adjacent-channel/wide-area-a14-1-300khz-above",
            (_, request, reply) => new DataReceiver(new AdaptiveEstimator()).Receive(request, reply))
        { SampleRateHz = 960_000 },
        new("Decimation has no anti-alias filter", "selectivity/36.104/narrowband-blocking/wide-area-a14-1-440khz-below", KeepEveryEighth)
        { SampleRateHz = 1_920_000 },
    ];

    public int SampleRateHz { get; init; } = SampleRates.LowestHz;

    public ReceiverSource Source => new(Name, () =>
    {
        var reference = BuiltInReceivers.Create();
        return new FakeReceiver((request, reply) => Receive(reference, request, reply), SampleRateHz);
    });

    private static Mistake OnDetections(Func<Detection[], double, IEnumerable<Detection>> change) => (reference, request, reply) =>
    {
        reference.Receive(request, reply);
        Replace(reply, change(reply.Detections.ToArray(), IqMath.Energy(request.AllSamples) / request.AllSamples.Length));
    };

    private static Mistake OnConfig<T>(Func<T, T> change)
        where T : SignalConfig => (reference, request, reply) =>
        reference.Receive(
            new ReceiverRequest(change((T)request.Signal), request.SampleRateHz, request.Antennas, request.AllSamples, request.NewData), reply);

    private static Mistake OnSamples(Distortion distort) => (reference, request, reply) =>
    {
        var samples = request.AllSamples.ToArray();
        distort(samples);
        reference.Receive(new ReceiverRequest(request.Signal, request.SampleRateHz, request.Antennas, samples, request.NewData), reply);
    };

    private static Mistake WithNewData(bool newData) => (reference, request, reply) =>
        reference.Receive(new ReceiverRequest(request.Signal, request.SampleRateHz, request.Antennas, request.AllSamples, newData), reply);

    private static Mistake OnHarqAck(Func<HarqAck, HarqAck> change) => (reference, request, reply) =>
    {
        reference.Receive(request, reply);
        reply.HarqAck = change(reply.HarqAck);
    };

    private static void Replace(ReceiverReply reply, IEnumerable<Detection> detections)
    {
        reply.Clear();
        foreach (var (preamble, toaUs) in detections)
        {
            reply.AddDetection(preamble, toaUs);
        }
    }

    // Sums the whole segment at the best constant offset, with the false-ACK rate that the reference has in a satellite cell.
    private static Mistake AtOneOffset()
    {
        var (demodulator, grid, search) = (new SymbolDemodulator(), new ReceivedGrid(), new AckSearch(longestLookMs: 256));
        var (transmitter, burst) = (new NpuschTransmitter(), new Burst());
        return (_, request, reply) =>
        {
            demodulator.Demodulate(request, grid);
            transmitter.Transmit((Npusch2Config)request.Signal, ack: false, burst);
            var (answer, chance) = search.Run(grid, transmitter.Grid);
            reply.HarqAck = chance < 0.003 ? answer : HarqAck.Dtx;
        };
    }

    private static void KeepEveryEighth(IReceiver reference, ReceiverRequest request, ReceiverReply reply)
    {
        Iq[] kept = [.. request.AllSamples.ToArray().Where((_, n) => n % 8 == 0)];
        reference.Receive(new ReceiverRequest(request.Signal, request.SampleRateHz / 8, request.Antennas, kept), reply);
    }

    private static void ReverseBytes(IReceiver reference, ReceiverRequest request, ReceiverReply reply)
    {
        var right = new ReceiverReply();
        reference.Receive(request, right);
        reply.AddBlock(right.CrcOk(0), [.. Enumerable.Reverse(right.Payload(0).ToArray())]);
    }

    // Keeps what a coherent sum at 0 Hz would have found.
    private static void OnlyAtZeroOffset(IReceiver reference, ReceiverRequest request, ReceiverReply reply)
    {
        reference.Receive(request, reply);
        var (signal, first) = (request.Signal, request.Antenna(0).ToArray());
        bool IsFound(Detection found) => IqMath.Correlate(first, Waveform(signal, found, first.Length)).Power > 14 * IqMath.Energy(first);
        Replace(reply, reply.Detections.ToArray().Where(IsFound));
    }

    // Keeps what a search of 250 Hz either side of +200 Hz would have found. The reference itself looks much further.
    private static void OnlyAround200Hz(IReceiver reference, ReceiverRequest request, ReceiverReply reply)
    {
        reference.Receive(request, reply);
        var (signal, tracks) = (request.Signal, request.AllSamples.ToArray().Chunk(request.Antenna(0).Length).ToList());
        bool IsFound(Detection found) => Math.Abs(OffsetHzOf(Waveform(signal, found, tracks[0].Length), tracks) - 200) <= 250;
        Replace(reply, reply.Detections.ToArray().Where(IsFound));
    }

    // The offset, in steps of 50 Hz, at which a waveform matches the antennas best. Pieces of 10 ms keep their phase between those steps.
    private static int OffsetHzOf(Iq[] expected, List<Iq[]> tracks)
    {
        const int Piece = SampleRates.LowestHz / 100;
        var (tone, shifted) = (new Iq[expected.Length], new Iq[expected.Length]);
        var pieces = tracks.Select(track => track.Chunk(Piece).ToList()).ToList();
        return Enumerable.Range(-10, 21).Select(step => 50 * step).MaxBy(offsetHz =>
        {
            IqMath.FillTone(tone, (double)offsetHz / SampleRates.LowestHz);
            IqMath.Multiply(expected, tone, shifted);
            return pieces.Sum(track => track.Zip(shifted.Chunk(Piece), (received, sent) => IqMath.Correlate(received, sent).Power).Sum());
        });
    }

    private static Iq[] Waveform(SignalConfig signal, Detection found, int length)
    {
        var (burst, samples) = (new Burst(), new Iq[length]);
        new NprachLayout((NprachConfig)signal).Transmit(found.Preamble, burst);
        new Synthesizer().Add(burst, new Arrival(FadingChannel.Ideal()) { DelayUs = found.ToaUs }, SampleRates.LowestHz, samples);
        return samples;
    }

    private static void Wrap(Span<float> values)
    {
        foreach (ref float value in values)
        {
            value = unchecked((short)(int)(value * 2048)) / 2048f;
        }
    }
}
