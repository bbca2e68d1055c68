using System.Runtime.InteropServices;
using System.Text.Json;
using NbIotConformance.Engine.Results;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Phy.Propagation;
using NbIotConformance.Runs.Running;
using NbIotConformance.Simulation.Channels;
using static NbIotConformance.Tests.Downlink.Carriers;
using Row = System.Collections.Generic.Dictionary<string, string>;

namespace NbIotConformance.Tests.Downlink;

/// <summary>Six recordings that other transmitters made, two of them in a live network.</summary>
internal sealed class DownlinkRecordingTests
{
    private const int SamplesPerMs = 1920;
    private const string SystemInformation = "channel: npdsch, rnti: 65535, tbs: 208, subframes: 8, repetitions: 1";

    [Test]
    public void Each_decodes_to_its_table_through_the_command([Range(0, 7)] int index, [Values] bool isStartGiven)
    {
        using var folder = new TempFolder();
        var row = Table("check_recordings")[index];
        string[] start = isStartGiven ? ["--start-sample", $"{(Whole(row["first_t"]) - FirstMsOf(row)) * SamplesPerMs}"] : [];

        var outcome = Nbiot.Run(
            ["decode", Centred(row, folder), "--sample-rate", "1920000", "--signal", folder.Write("signal.yaml", $"{{{KeysOf(row)}}}"), .. start]);

        outcome.ExitCode.Should().Be(0, outcome.ToString());
        var reply = JsonElement.Parse(outcome.Output);
        reply.GetProperty("blocks").ToString().Should().BeEquivalentTo($$"""[{"crcOk":true,"payload":"{{row["payload_hex"]}}"}]""");
        reply.GetProperty("startSample").GetInt32().Should().BeCloseTo((Whole(row["first_t"]) - FirstMsOf(row)) * SamplesPerMs, 6);
    }

    [Test]
    public void Each_is_a_recorded_case_that_only_its_own_payload_passes()
    {
        using var folder = new TempFolder();
        string Yaml(Row row, string id, string payload) =>
            $"{{id: {id}, signal: {{{KeysOf(row)}, payload: '{payload}'}}, capture: {{path: '{Centred(row, folder)}', sampleRateHz: 1920000}}}}";
        var rows = Table("check_recordings");
        var cases = rows.Select((row, index) => Yaml(row, $"right{index}", row["payload_hex"])).Append(Yaml(rows[3], "wrong", "DC86270000"));

        var results = new RunOptions(FakeRuns.Cases($"{{kind: recording, cases: [{string.Join(", ", cases)}]}}"), Reference()).Execute();

        results.Cases.Select(result => result.Verdict).Should().Equal([.. Enumerable.Repeat(Verdict.Pass, 8), Verdict.Fail]);
    }

    // Its carrier is the sum of three signals. Each brings NRS, NPSS and NSSS, so each subframe is taken from the one that owns it.
    [Test]
    public void The_transmitter_rebuilds_every_sample_of_a_base_station_but_its_inverted_npss_symbol()
    {
        var rows = Table("check_recordings")[..3];
        Iq[] Made(Row row) => Synthesizer.Render(
            new Transmitter { CarrierExtent = (0, 20 * BasicTime.TsPerMs) }.Build(Signal(
                $"{KeysOf(new(row) { ["first_t"] = "5140" }, durationMs: 20)}, ocng: false, payload: '{row["payload_hex"]}'")),
            SampleRates.StandardHz);
        Iq[][] made = [.. rows.Select(Made)];
        var recorded = Read(rows[0]);
        Iq[] rebuilt = [.. Enumerable.Range(0, recorded.Length).Select(n => (n / SamplesPerMs) switch
        {
            1 or 2 or 3 or 6 or 7 or 8 or 11 or 12 => made[2][n],
            4 => made[1][n],
            5 or 15 when n % SamplesPerMs >= SamplesPerMs - 137 => -made[0][n],
            _ => made[0][n],
        })];

        IqMath.MultiplyAdd(rebuilt, new Iq(-IqMath.Correlate(recorded, rebuilt).I / (float)IqMath.Energy(rebuilt), 0), recorded);

        (IqMath.Energy(recorded) / IqMath.Energy(Read(rows[0]))).Should().BeLessThan(1e-9);
    }

    private static int FirstMsOf(Row row) => row["file"].Contains("amari", StringComparison.Ordinal) ? 5140 : Whole(row["first_t"]);

    private static string KeysOf(Row row, int durationMs = 1)
    {
        string own = row["channel"] switch
        {
            "NPBCH" => $"channel: npbch, durationMs: {durationMs}",
            "SIB1-NB" => $"{SystemInformation}, sib1: true, durationMs: {durationMs}",
            "SI message" => SystemInformation,
            "NPDCCH format 1" => $"channel: npdcch, rnti: {row["rnti"]}, repetitions: 1",
            _ => $"channel: npdcch, rnti: {row["rnti"]}, repetitions: 1, ncce: 0",
        };
        var (frame, subframe) = Math.DivRem(Whole(row["first_t"]), 10);
        return $"{own}, cellId: {row["cid"]}, ports: {row["ports"]}, frame: {frame}, subframe: {subframe}, sib1Repetitions: 4, "
            + $"earlyRelease13: {(row["early_release_13"] == "yes" ? "true" : "false")}";
    }

    private static Iq[] Read(Row row) => MemoryMarshal.Cast<byte, Iq>(File.ReadAllBytes(Needs.Shared($"captures/downlink/{row["file"]}"))).ToArray();

    // Two files are stored half a subcarrier low, symbol by symbol.
    private static string Centred(Row row, TempFolder folder)
    {
        var samples = Read(row);
        for (int n = 0; n < samples.Length && row["note"].StartsWith("first multiply", StringComparison.Ordinal); n++)
        {
            int inSlot = n % 960, afterPrefix = inSlot == 0 ? -10 : ((inSlot - 1) % 137) - 9;
            samples[n] *= Iq.FromTurns(afterPrefix / 256.0);
        }

        string path = folder.PathOf(Path.ChangeExtension(row["file"], ".cf32"));
        File.WriteAllBytes(path, MemoryMarshal.AsBytes(samples.AsSpan()));
        return path;
    }
}
