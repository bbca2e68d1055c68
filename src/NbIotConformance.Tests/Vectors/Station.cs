using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Receivers;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Vectors.Export;
using NbIotConformance.Vectors.Playback;

namespace NbIotConformance.Tests.Vectors;

/// <summary>A base station on the bench: the reference receiver, which sees only the schedule and the samples, and writes a log.</summary>
internal static class Station
{
    public delegate void SampleReader(int antenna, long start, Span<Iq> samples);

    /// <summary>The key of a playback with a fixed seed, for `play --again`.</summary>
    public static string Key(TempFolder folder, string id, int? trials = null, params string[] overrides)
    {
        var selection = new CaseSelection(Product.Catalog, [id]).With(overrides);
        ExportKey.Write(
            folder.PathOf("seeded.json"), PlayableCases.Trials(selection, new("test", Seed: 7, SampleRates.LowestHz) { Trials = trials }));
        return folder.PathOf("seeded.json");
    }

    /// <summary>The same in another layout.</summary>
    public static string Key(TempFolder folder, PlaybackLayout layout, string[] ids, int trials, params string[] overrides)
    {
        var settings = new ExportSettings("test", Seed: 7, SampleRates.LowestHz) { Trials = trials, Layout = layout };
        ExportKey.Write(folder.PathOf("seeded.json"), PlayableCases.Trials(new CaseSelection(Product.Catalog, ids).With(overrides), settings));
        return folder.PathOf("seeded.json");
    }

    /// <summary>Plays into the folder "bench", and returns the log.</summary>
    public static List<JsonObject> Play(TempFolder folder, string id, int? trials = null, params string[] overrides)
    {
        var played = Nbiot.Run("play", "--again", Key(folder, id, trials, overrides), "--out", folder.PathOf("bench"));
        played.ExitCode.Should().Be(0, played.ToString());
        using var file = IqFile.Open(folder.PathOf("bench/signal.sigmf-meta"));
        return Receive(folder.PathOf("bench"), file.Read);
    }

    public static JsonElement Schedule(string bench) => JsonElement.Parse(File.ReadAllText(Path.Combine(bench, "schedule.json")));

    /// <param name="bench">The playback's folder.</param>
    /// <param name="read">Gives the samples.</param>
    /// <param name="part">Of a playback in parts.</param>
    /// <param name="configure">What the station makes of the signal that the schedule lists for a time.</param>
    public static List<JsonObject> Receive(
        string bench, SampleReader read, int? part = null, Func<SignalConfig, long, SignalConfig>? configure = null)
    {
        var (schedule, receiver, log) = (Schedule(bench), BuiltInReceivers.Create(), new List<JsonObject>());
        int antennas = schedule.GetProperty("antennas").GetInt32();
        foreach (var occasion in schedule.GetProperty("occasions").EnumerateArray()
            .Where(occasion => part is null || occasion.GetProperty("part").GetInt32() == part))
        {
            int length = occasion.GetProperty("samples").GetInt32();
            var (samples, reply) = (new Iq[antennas * length], new ReceiverReply());
            for (int antenna = 0; antenna < antennas; antenna++)
            {
                read(antenna, occasion.GetProperty("startSample").GetInt64(), samples.AsSpan(antenna * length, length));
            }

            var signal = SignalReader.Read(new Fields(YamlReader.Read("schedule", occasion.GetProperty("signal").GetRawText()))).Config;
            signal = configure?.Invoke(signal, occasion.GetProperty("timeMs").GetInt64()) ?? signal;
            receiver.Receive(new ReceiverRequest(signal, schedule.GetProperty("sampleRateHz").GetInt32(), antennas, samples), reply);
            log.AddRange(Rows(reply).Select(row => Set(row, "timeMs", occasion.GetProperty("timeMs").GetInt64())));
        }

        return log;
    }

    /// <summary>Reads streams of cf32 that can only go forward.</summary>
    public static SampleReader From(IReadOnlyList<Stream> antennas)
    {
        var (positions, skipped) = (new long[antennas.Count], new byte[1 << 16]);
        return (antenna, start, samples) =>
        {
            for (long left = (start - positions[antenna]) * 8; left > 0; left -= skipped.Length)
            {
                antennas[antenna].ReadExactly(skipped, 0, (int)Math.Min(left, skipped.Length));
            }

            antennas[antenna].ReadExactly(MemoryMarshal.AsBytes(samples));
            positions[antenna] = start + samples.Length;
        };
    }

    public static JsonObject Set(JsonObject row, string key, JsonNode value)
    {
        var copy = row.DeepClone().AsObject();
        copy[key] = value;
        return copy;
    }

    public static Outcome Score(TempFolder folder, IEnumerable<JsonObject> log, params string[] options) =>
        Score(folder, string.Concat(log.Select(row => row.ToJsonString() + "\n")), options);

    public static Outcome Score(TempFolder folder, string log, params string[] options) =>
        Nbiot.Run(["score", folder.PathOf("bench"), folder.Write("log.txt", log), "--out", folder.PathOf("out"), .. options]);

    public static JsonElement Checks(TempFolder folder, string run = "out") =>
        Nbiot.Results(folder.PathOf(run)).GetProperty("cases")[0].GetProperty("checks");

    private static IEnumerable<JsonObject> Rows(ReceiverReply reply) =>
    [
        .. reply.Detections.ToArray().Select(found =>
            new JsonObject { ["preamble"] = found.Preamble, ["timingAdvance"] = (long)Math.Round(found.ToaUs * 30.72 / 16) }),
        .. Enumerable.Range(0, reply.BlockCount).Select(block =>
            new JsonObject { ["crcOk"] = reply.CrcOk(block), ["payload"] = Convert.ToHexString(reply.Payload(block)) }),
        .. reply.HarqAck == HarqAck.Dtx ? [] : new[] { new JsonObject { ["harqAck"] = SignalNames.Of(reply.HarqAck) } },
    ];
}
