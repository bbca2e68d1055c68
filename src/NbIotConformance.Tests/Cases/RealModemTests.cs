using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Tests.Captures;

namespace NbIotConformance.Tests.Cases;

/// <summary>A commercial modem on a live network, recorded by Daniel Estévez (CC BY 4.0).</summary>
internal sealed class RealModemTests
{
    private const int RateHz = 640_000;
    private const double OffsetHz = -25_779.5;

    private static string Recording => Needs.Shared("captures/over-the-air/V16-beacon-NB-IoT-uplink.sigmf-meta");

    private static List<JsonObject> Bursts =>
        [.. JsonNode.Parse(File.ReadAllText(Needs.Shared("captures/over-the-air/bursts.json")))!.AsArray().Cast<JsonObject>()];

    [Test]
    public void The_preamble_is_7_alone_and_its_delay_follows_the_start()
    {
        var burst = Bursts[0];
        (int Preamble, double ToaUs) At(int early)
        {
            var found = Decode(burst, "--start-sample", $"{StartOf(burst) - early}").GetProperty("detections").EnumerateArray().Single();
            return (found.GetProperty("preamble").GetInt32(), found.GetProperty("toaUs").GetDouble() - (early * 1e6 / RateHz));
        }

        ((int[])[0, 13, 32]).Select(At).Should().OnlyContain(found => found.Preamble == 7 && Math.Abs(found.ToaUs) < 2);
    }

    [TestCase(0)]
    [TestCase(70_000)]
    [TestCase(170_000)]
    [TestCase(480_000)]
    public void No_preamble_is_found_between_the_bursts(int start) =>
        Decode(Bursts[0], "--start-sample", $"{start}").GetProperty("detections").GetArrayLength().Should().Be(0);

    [Test]
    public void Every_described_burst_is_found_unaided_and_decodes([Range(0, 4)] int index)
    {
        var burst = Bursts[index];

        var reply = Decode(burst);

        reply.GetProperty("startSample").GetInt32().Should().BeCloseTo(StartOf(burst), 12);
        var (key, expected) = burst["expected"]!.AsObject().Single();
        string? answer = key switch
        {
            "preamble" => reply.GetProperty("detections")[0].GetProperty(key).ToString(),
            "harqAck" => reply.GetProperty(key).GetString(),
            _ => Convert.ToHexStringLower(SHA256.HashData(Convert.FromHexString(Air.PayloadOf(reply)!))),
        };
        answer.Should().Be(expected!.ToString());
    }

    [Test]
    public void Each_bursts_papr_is_the_published_one([Range(0, 4)] int index)
    {
        var burst = Bursts[index];
        long samples = Transmitter.DurationTs(Air.Signal(KeysOf(burst)).Config) * RateHz / BasicTime.TsPerSecond;

        var report =
            JsonElement.Parse(Nbiot.Run("inspect", Recording, "--json", "--start-sample", $"{StartOf(burst)}", "--samples", $"{samples}").Output);

        report.GetProperty("paprDb").GetDouble().Should().BeApproximately((double)burst["paprDb"]!, 0.35);
    }

    [Test]
    public void The_papr_of_each_burst_is_given_unasked()
    {
        var seen = JsonElement.Parse(Nbiot.Run("inspect", Recording, "--json").Output).GetProperty("bursts").EnumerateArray().ToList();

        Bursts.ForEach(burst => seen.MinBy(found => Math.Abs(found.GetProperty("startSample").GetInt32() - StartOf(burst)))
            .GetProperty("paprDb").GetDouble().Should().BeApproximately((double)burst["paprDb"]!, 0.35));
        Nbiot.Run("inspect", Recording).Output.Should().NotContain("9.73").And.MatchRegex(@"PAPR +\d\.\d\d dB .*within the worst burst");
    }

    [Test]
    public void Ten_bursts_are_seen_and_nothing_is_amiss()
    {
        var report = JsonElement.Parse(Nbiot.Run("inspect", Recording, "--json").Output);

        var starts = report.GetProperty("bursts").EnumerateArray().Select(burst => burst.GetProperty("startSample").GetInt32()).ToList();
        (starts.Count, report.GetProperty("warnings").GetArrayLength()).Should().Be((10, 0));
        Bursts.Should().OnlyContain(burst => starts.Any(start => Math.Abs(start - StartOf(burst)) < 20));
    }

    [TestCase(false)]
    [TestCase(true)]
    [Category(Categories.Long)]
    public void A_case_file_passes_as_recorded_and_with_noise_and_fails_with_a_wrong_payload(bool wrongPayload)
    {
        using var folder = new TempFolder();
        var rows = new JsonArray();
        foreach (var (index, burst) in Bursts.Index().Where(pair => !wrongPayload || pair.Item["expected"]!["payloadSha256"] is not null))
        {
            var (key, truth) = burst["expected"]!.AsObject().Single();
            var signal = burst["signal"]!.DeepClone();
            signal[key] = wrongPayload ? new string('e', 64) : truth!.DeepClone();
            var capture = new JsonObject { ["path"] = Recording, ["carrierOffsetHz"] = OffsetHz, ["startSample"] = StartOf(burst) };
            var noisy = JsonNode.Parse(key switch
            {
                "preamble" => """{"kind": "nprach-detection", "limits": {"detection": 0.9, "falseAlarm": 0.1}}""",
                "harqAck" => """{"kind": "npusch-ack", "limits": {"missedAck": 0.1, "dtxToAck": 0.1}}""",
                _ => """{"kind": "npusch-throughput"}""",
            })!;
            (noisy["id"], noisy["snrDb"], noisy["signal"], noisy["capture"]) = ($"noisy/{index}", 10, signal.DeepClone(), capture.DeepClone());
            rows.Add(noisy);
            rows.Add(new JsonObject { ["id"] = $"plain/{index}", ["kind"] = "recording", ["signal"] = signal, ["capture"] = capture });
        }

        var outcome = Nbiot.Run("run", folder.Write("modem.yaml", $"cases: {rows}"), "--out", folder.PathOf("out"), "--jobs", "1");

        outcome.ExitCode.Should().Be(wrongPayload ? 1 : 0, outcome.ToString());
        Nbiot.Results(folder.PathOf("out")).GetProperty("cases").EnumerateArray().Select(row => row.GetProperty("verdict").GetString())
            .Should().HaveCount(rows.Count).And.AllBe(wrongPayload ? "fail" : "pass");
    }

    private static int StartOf(JsonObject burst) => (int)burst["startSample"]!;

    private static string KeysOf(JsonObject burst) => burst["signal"]!.ToJsonString().Trim('{', '}');

    private static JsonElement Decode(JsonObject burst, params string[] options)
    {
        using var folder = new TempFolder();
        return Air.Decode(folder, Recording, KeysOf(burst), ["--carrier-offset-hz", FormattableString.Invariant($"{OffsetHz}"), .. options]).Reply;
    }
}
