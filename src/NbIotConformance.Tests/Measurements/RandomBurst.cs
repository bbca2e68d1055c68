using System.Text.Json.Nodes;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Storage;
using NbIotConformance.Measurements.Uplink;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Npusch;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Phy.Randomness;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Tests.Measurements;

/// <summary>A lone burst of any channel and allocation, at a random time, frequency and rate, and what analysis makes of it.</summary>
internal sealed record RandomBurst(
    string Class, SignalSpec Signal, int RateHz, double OffsetHz, double StartS, double AfterS, bool Mirrored, int Seed)
{
    public static readonly string[] Classes =
        ["nprach 0", "nprach 1", "nprach 2", "npusch2 3.75", "npusch2 15", "npusch1 3.75", "npusch1 1", "npusch1 3", "npusch1 6", "npusch1 12"];

    public enum Outcome
    {
        Recovered,
        Missed,
        Wrong,
    }

    /// <summary>The classes take turns. Within one, every key is drawn evenly, for bursts of up to this length.</summary>
    public static RandomBurst Draw(int seed, double longestMs = 130)
    {
        var random = new RandomStream(seed, RandomStream.StreamOf("random burst"));
        string kind = Classes[seed % Classes.Length];
        SignalConfig config;
        do
        {
            config = kind.Split(' ') is ["nprach", var format] ? ResourceOf(format, random) : AllocationOf(kind.Split(' '), random);
            config = config with { CellId = random.Next(504), Repetitions = 1 << random.Next(8) };
        }
        while (ChannelModule.Of(config).Check(config) is not null || Transmitter.DurationTs(config) > longestMs * BasicTime.TsPerMs);

        var truth = new Truth();
        truth.Draw(new SignalSpec(config), random);
        var signal = Replies.FormOf(config).WithTruth(config, truth);
        int rateHz = Pick(random, 640_000, 1_000_000, 1_920_000, 2_048_000);
        return new(
            config is Npusch1Config { Modulation: Modulation.Qam16 } ? kind + " 16qam" : kind,
            config is Npusch2Config ? signal with { HarqAck = Pick(random, HarqAck.Ack, HarqAck.Nack) } : signal,
            rateHz, random.NextDouble(-1, 1) * ((0.4 * rateHz) - 100_000), random.NextDouble(5e-3, 50e-3), random.NextDouble(5e-3, 50e-3),
            Mirrored: random.Next(4) == 0, seed);
    }

    /// <param name="snrDb">In 180 kHz.</param>
    public Capture Record(double snrDb)
    {
        var burst = new Transmitter().Build(Signal);
        var samples = new Iq[(int)((StartS + AfterS + ((double)burst.DurationTs / BasicTime.TsPerSecond)) * RateHz)];
        GaussianNoise.Fill(samples, Decibels.ToPower(-snrDb) * RateHz / NbIotCarrier.WidthHz, new RandomStream(Seed));
        new Synthesizer().Add(burst, new Arrival(FadingChannel.Ideal()) { DelayUs = 1e6 * StartS, FrequencyOffsetHz = OffsetHz }, RateHz, samples);
        return Capture.Of("random", Waveform.Of(Mirrored ? Array.ConvertAll(samples, sample => sample.Conjugate()) : samples, 1, RateHz));
    }

    /// <summary>Recovered means that every settled key is the truth, and that the truth is among the candidates of every other.</summary>
    public (Outcome Outcome, string Why) Judge(BlindAnalysis analysis)
    {
        if (analysis.Bursts is not [var found])
        {
            return (analysis.Bursts.Count == 0 ? Outcome.Missed : Outcome.Wrong, string.Join("; ", analysis.NotAnalysed));
        }

        var truth = SignalJson.ToJson(Signal);
        truth["frame"] = (int?)truth["frame"] % 2;
        bool Has(JsonNode? value, string key) => value?.ToJsonString() == truth[key]?.ToJsonString();
        var wrong = found.Signal.Where(key => !Has(key.Value, key.Key)).Select(key => $"{key.Key} {key.Value}")
            .Concat(found.Candidates.Where(key => HasEffect(key.Key) && !key.Value!.AsArray().Any(value => Has(value, key.Key)))
                .Select(key => $"{key.Key} {key.Value!.ToJsonString()}"))
            .Concat(found.Mirrored == !Mirrored ? ["mirrored"] : [])
            .Concat(found.CarrierOffsetsHz.Any(hz => Math.Abs(hz - OffsetHz) < 200) ? [] : [$"carrier {found.Example.CarrierOffsetHz}"])
            .Concat(Math.Abs(((double)found.StartSample / RateHz) - StartS) < 60e-6 ? [] : [$"start {(double)found.StartSample / RateHz}"]).ToList();
        return (wrong.Count == 0 ? Outcome.Recovered : Outcome.Wrong, string.Join(", ", wrong));
    }

    public override string ToString() => $"seed {Seed}: {SignalJson.ToJson(Signal.Config).ToJsonString()} at {RateHz} Hz, offset {OffsetHz:F0}, "
        + $"start {StartS:F6}{(Mirrored ? ", mirrored" : "")}";

    private static T Pick<T>(RandomStream random, params T[] choices) => choices[random.Next(choices.Length)];

    private static NprachConfig ResourceOf(string format, RandomStream random) => new()
    {
        Format = Enum.Parse<NprachFormat>($"Format{format}"),
        Subcarriers = (format == "2" ? 3 : 1) * Pick(random, 12, 24, 36, 48),
        SubcarrierOffset = (format == "2" ? 3 : 1) * Pick(random, 0, 2, 12, 18, 24, 34, 36),
    };

    private static NpuschConfig AllocationOf(string[] words, RandomStream random)
    {
        bool isNarrow = words[1] == "3.75";
        int tones = words[0] == "npusch1" && !isNarrow ? (int)Numbers.Parse(words[1])!.Value : 1;
        return (words[0] == "npusch1" ? GrantOf(tones, random) : (NpuschConfig)new Npusch2Config()) with
        {
            SpacingHz = isNarrow ? 3750 : 15_000,
            FirstTone = tones * random.Next((isNarrow ? 48 : 12) / tones),
            Rnti = 1 + random.Next(0xFFF3),
            Frame = random.Next(1024),
            Slot = isNarrow ? random.Next(5) : 2 * random.Next(10),
        };
    }

    private static Npusch1Config GrantOf(int tones, RandomStream random)
    {
        var modulation = Pick(random, Modulation.Qpsk, tones == 1 ? Modulation.Bpsk : Modulation.Qam16);
        int units = Pick(random, TransportBlockSizes.ResourceUnits);
        return new Npusch1Config
        {
            Tones = tones,
            Modulation = modulation,
            ResourceUnits = units,
            TbsBits = Pick(random, [.. TransportBlockSizes.Allowed(tones, modulation, units).DefaultIfEmpty()]),
            Rv = Pick(random, 0, 2),
            TransportBlocks = random.Next(8) == 0 ? 2 : 1,
            GroupHopping = Pick(random, false, true),
            GroupAssignment = random.Next(30),
            BaseSequence = tones > 1 && random.Next(2) == 0 ? random.Next(BaseSequences.Count(tones)) : null,
            CyclicShift = random.Next(BaseSequences.CyclicShifts(tones).Length),
        };
    }

    private bool HasEffect(string key) =>
        Signal.Config is not Npusch1Config grant || key != (grant.GroupHopping ? "baseSequence" : "groupAssignment");
}
