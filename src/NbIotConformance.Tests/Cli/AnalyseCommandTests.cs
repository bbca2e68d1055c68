using System.Security.Cryptography;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using NbIotConformance.Tests.Captures;

namespace NbIotConformance.Tests.Cli;

internal sealed class AnalyseCommandTests
{
    private const string Data = $"{Air.ThreeTones}, rnti: 77, slot: 4, payload: '{Air.Payload}'";
    private const string Preamble = "channel: nprach, format: '0', repetitions: 8, subcarrierOffset: 12, cellId: 9, preamble: 5";

    private static string Recording => Needs.Shared("captures/over-the-air/V16-beacon-NB-IoT-uplink.sigmf-meta");

    private static JsonArray Described => JsonNode.Parse(File.ReadAllText(Needs.Shared("captures/over-the-air/bursts.json")))!.AsArray();

    [Test]
    public void The_real_modem_s_ten_bursts_come_out_and_their_cases_pass()
    {
        using var folder = new TempFolder();

        var bursts = Analyse(folder, Recording)["bursts"]!.AsArray();

        bursts.Should().HaveCount(10);
        foreach (var described in Described)
        {
            var found = bursts.Single(burst => Math.Abs((int)burst!["startSample"]! - (int)described!["startSample"]!) <= 2)!;
            if (found["signal"]!["payload"] is { } payload)
            {
                found["signal"]!["payloadSha256"] = Convert.ToHexStringLower(SHA256.HashData(Convert.FromHexString((string)payload!)));
            }

            foreach (var (key, value) in described!["signal"]!.AsObject().Concat(described["expected"]!.AsObject()))
            {
                JsonNode?[] values = found["signal"]![key] is { } settled ? [settled] : [.. found["candidates"]![key]!.AsArray()];
                values.Select(each => each!.ToJsonString()).Should().Contain(value!.ToJsonString(), key);
            }

            ((double)found["carrierOffsetHz"]!).Should().BeApproximately(-25_779.5 + (double)described["residualOffsetHz"]!, 3);
            ((double)found["paprDb"]!).Should().BeApproximately((double)described["paprDb"]!, 0.05);
        }

        // Only the sum of a preamble and its resource's offset reaches the air.
        bursts.SelectMany(burst => burst!["candidates"]!.AsObject().Select(key => key.Key))
            .Should().Equal("subcarrierOffset", "subcarriers", "preamble");
        Verdicts(folder, "receiver.yaml").Should().HaveCount(10).And.AllBe("pass");
        Verdicts(folder, "transmitter.yaml").Should().HaveCount(6).And.AllBe("inconclusive", "640 kHz is too narrow for the ACLR");
    }

    [Test]
    public void The_cases_of_a_mirrored_headerless_capture_with_an_odd_name_run_unedited()
    {
        using var folder = new TempFolder();
        var air = new Air(1_000_000, 0.09).With(Data, 5000, 40, 120_000).With(Preamble, 30_000, 40, 120_000).Changed(sample => sample.Conjugate());
        string path = folder.PathOf("a&b #1 'x' {y}.cf32");
        File.WriteAllBytes(path, System.Runtime.InteropServices.MemoryMarshal.AsBytes(air.Samples.AsSpan()));

        var found = Analyse(folder, path, "--sample-rate", "1e6");

        ((bool?)found["mirrored"]).Should().BeTrue();
        Verdicts(folder, "receiver.yaml").Should().Equal("pass", "pass");
        Verdicts(folder, "transmitter.yaml").Should().HaveCount(2);
        File.ReadAllText(folder.PathOf("out/transmitter.yaml")).Should().Contain("id: \"device/npusch1-3x15khz\"", "the gate matches cases by id");
        string page = File.ReadAllText(folder.PathOf("out/analysis.html"));
        page.Should().Contain("a&amp;b #1").And.Contain("own devices").And.NotMatchRegex("(src|href)=\"(?!data:|#)");
        foreach (string part in (string[])["Constellation", "Spectrum and mask", "<article"])
        {
            Regex.Count(page, part).Should().BeGreaterThanOrEqualTo(2, part);
        }
    }

    [Test]
    public void Noise_gives_a_page_and_leaves_no_cases_of_an_earlier_capture()
    {
        using var folder = new TempFolder();
        string stale = folder.Write("out/receiver.yaml", "cases: []");

        Analyse(folder, new Air(640_000, 0.02).Save(folder))["bursts"]!.AsArray().Should().BeEmpty();

        (File.Exists(stale), File.Exists(folder.PathOf("out/analysis.html"))).Should().Be((false, true));
    }

    [Test]
    public void A_rate_that_cannot_hold_a_carrier_is_refused()
    {
        using var folder = new TempFolder();

        var outcome = Nbiot.Run("analyze", new Air(100_000, 0.02).Save(folder), "--out", folder.PathOf("out"));

        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Contain("the sample rate is 100000 Hz").And.Contain("Check the rate");
    }

    [TestCase("cellId", "9", "17")]
    [TestCase("rnti", "77", "78")]
    [TestCase("slot", "4", "6")]
    [TestCase("tbs", "88", "56")]
    [TestCase("firstTone", "3", "6")]
    public void Decode_and_a_recording_case_name_the_wrong_key(string key, string right, string wrong)
    {
        using var folder = new TempFolder();
        string capture = new Air(640_000, 0.03).With(Data, 6400).Save(folder), told = $"{key} is {right}, not {wrong}";
        string keys = Data.Replace($"{key}: {right}", $"{key}: {wrong}").Replace(Air.Payload, key == "tbs" ? Air.Payload[..14] : Air.Payload);
        string cases = $"cases: [{{id: a, kind: recording, capture: {{path: '{capture}', startSample: 6400}}, signal: {{{keys}}}}}]";

        string notes = Air.Decode(folder, capture, keys).Notes;
        var run = Nbiot.Run("run", folder.Write("a.yaml", cases), "--out", folder.PathOf("run"), "--jobs", "1");

        notes.Should().Contain(told);
        (run.Output + run.Error).Should().Contain(told);
        run.ExitCode.Should().NotBe(0);
    }

    [Test]
    [Category(Categories.Long)]
    public void The_real_preamble_under_a_wrong_cell_is_not_reported_in_silence()
    {
        using var folder = new TempFolder();
        string keys = Described[0]!["signal"]!.ToJsonString().Trim('{', '}');
        string Notes(string cell) => Air.Decode(folder, Recording, keys.Replace("145", cell), "--carrier-offset-hz", "-25779.5").Notes;

        Notes("17").Should().Contain("cellId is 145, not 17");
        Notes("145").Should().NotContain("wrong");
    }

    private static JsonNode Analyse(TempFolder folder, string capture, params string[] options)
    {
        var outcome = Nbiot.Run(["analyse", capture, "--json", "--out", folder.PathOf("out"), .. options]);
        outcome.ExitCode.Should().Be(0, outcome.ToString());
        return JsonNode.Parse(outcome.Output)!;
    }

    private static List<string?> Verdicts(TempFolder folder, string file)
    {
        string results = folder.PathOf(Path.GetFileNameWithoutExtension(file));
        var outcome = Nbiot.Run("run", folder.PathOf($"out/{file}"), "--out", results, "--jobs", "1");
        outcome.ExitCode.Should().BeOneOf([0, 1, 3], outcome.ToString());
        return [.. Nbiot.Results(results).GetProperty("cases").EnumerateArray().Select(row => row.GetProperty("verdict").GetString())];
    }
}
