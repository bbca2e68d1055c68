using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using NbIotConformance.Captures.Metadata;
using NbIotConformance.Cases.Kinds.Transmitters;
using NbIotConformance.Cases.Recordings;
using NbIotConformance.Measurements.Quality;
using NbIotConformance.Measurements.Uplink;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.Channels;
using static System.FormattableString;
using Capture = NbIotConformance.Captures.Capture;
using Regex = System.Text.RegularExpressions.Regex;

namespace NbIotConformance.Cases.Suites;

/// <summary>Writes the bursts of an analysis as case files that run as they are.</summary>
/// <param name="capture">What was analysed.</param>
/// <param name="paths">Its files, as the user named them.</param>
/// <param name="options">How they were read.</param>
/// <param name="folder">Where the case files go, from which their paths start.</param>
public sealed class AnalysisCases(Capture capture, IReadOnlyList<string> paths, CaptureOptions options, string folder)
{
    // Bursts whose carriers lie this close share one.
    private const double SameCarrierHz = 600;

    private static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private string Stem
    {
        get
        {
            string name = Regex.Replace(Path.GetFileName(paths[0]).Split('.')[0], @"[^\w-]+", "-");
            return name.Length == 0 ? "capture" : name[..Math.Min(name.Length, 60)];
        }
    }

    /// <summary>One case of kind `recording` for each burst.</summary>
    public string Receiver(IReadOnlyList<AnalysedBurst> bursts)
    {
        var text = Header(RecordingKind.KindName, "Each case puts one recorded burst to a receiver, which must answer what the device sent.");
        foreach (var (index, burst) in bursts.Take(InputLimits.Cases).Index())
        {
            text.Append("  - id: ").Append(Scalar(Invariant($"{Stem}/{index + 1}-{burst.Signal["channel"]}"))).Append('\n');
            AppendBurst(text, burst, burst.Example.CarrierOffsetHz);
        }

        return text.ToString();
    }

    /// <summary>One case of kind `device-transmitter` for each set of bursts that can share an average.</summary>
    /// <param name="bursts">Each with its power in the capture.</param>
    /// <param name="powerDbm">The output power in the strongest of them, if it is known.</param>
    public string Transmitter(IReadOnlyList<(AnalysedBurst Burst, double Power)> bursts, double? powerDbm)
    {
        var text = Header(
            DeviceTransmitterKind.KindName,
            "Each case judges the device's transmitter against TS 36.101. A check that the capture cannot support is inconclusive, and says why.",
            $"The mask needs {DeviceTransmitterKind.PowerKey}, the power in the case's strongest burst.",
            "The frequency error needs a recorder that is locked to the base station, the nominal carrierOffsetHz",
            $"and {DeviceTransmitterKind.CarrierKey}.");
        var ids = new Dictionary<string, int>();
        double strongest = bursts.Max(each => each.Power);
        foreach (var group in bursts.GroupBy(each => (Name: NameOf(each.Burst), Carrier: FirstOnCarrierOf(each.Burst, bursts))))
        {
            int number = ids[group.Key.Name] = ids.GetValueOrDefault(group.Key.Name) + 1;

            // The id leaves out the capture's name, so that the gate finds the same case in the device's next recording.
            text.Append("  - id: ").Append(Scalar(Invariant($"device/{group.Key.Name}{(number > 1 ? $"-{number}" : "")}"))).Append('\n');
            double? ownDbm = powerDbm + Decibels.FromPower(group.Max(each => each.Power) / strongest);
            AppendGroup(text, [.. group.Take(DeviceTransmitterKind.MostBursts).Select(each => each.Burst)], ownDbm);
        }

        return text.ToString();
    }

    private static string Scalar(JsonNode? value) =>
        value is JsonArray list ? $"[{string.Join(", ", list.Select(Scalar))}]" : value!.ToJsonString(Readable);

    private static string Flow(JsonObject keys) =>
        $"{{{string.Join(", ", keys.Where(key => key.Value is not null).Select(key => $"{key.Key}: {Scalar(key.Value)}"))}}}";

    private static string NameOf(AnalysedBurst burst)
    {
        var keys = burst.Signal;
        string allocation = keys["format"] is { } format ? $"format-{format}" : Invariant($"{keys["tones"] ?? 1}x{keys["spacingKhz"]}khz");
        return $"{keys["channel"]}-{allocation}{((string?)keys["modulation"] == SignalNames.Of(Modulation.Qam16) ? "-16qam" : "")}";
    }

    private static AnalysedBurst FirstOnCarrierOf(AnalysedBurst burst, IEnumerable<(AnalysedBurst Burst, double Power)> all) =>
        all.Select(each => each.Burst)
            .First(other => other.IsCarrierSettled == burst.IsCarrierSettled && other.Example.Mirrored == burst.Example.Mirrored
            && Math.Abs(other.Example.CarrierOffsetHz - burst.Example.CarrierOffsetHz) < SameCarrierHz);

    private static string SignalOf(AnalysedBurst burst)
    {
        var keys = SignalJson.ToJson(burst.Example.Signal);
        keys.Select(key => key.Key).Where(key => !burst.Signal.ContainsKey(key) && !burst.Candidates.ContainsKey(key)).ToList()
            .ForEach(key => keys.Remove(key));
        return Flow(keys);
    }

    private static void AppendBurst(StringBuilder text, AnalysedBurst burst, double carrierOffsetHz)
    {
        var open = burst.Candidates.Select(key => key.Key).Concat(burst.CarrierOffsetsHz.Count > 1 ? ["carrierOffsetHz"] : [])
            .Concat(burst.Mirrored is null ? ["mirrored"] : []).ToList();
        if (open.Count > 0)
        {
            text.Append("    # The samples do not settle ").Append(Wording.Or(open)).Append(". These values are one choice that gives them.\n");
        }

        var place = new JsonObject
        {
            ["startSample"] = burst.StartSample,
            ["carrierOffsetHz"] = Math.Round(carrierOffsetHz, 1) + 0.0,
            ["mirrored"] = burst.Example.Mirrored ? true : null,
        };
        text.Append("    capture: ").Append(Flow(place)).Append("\n    signal: ").Append(SignalOf(burst)).Append('\n');
    }

    private void AppendGroup(StringBuilder text, List<AnalysedBurst> bursts, double? powerDbm)
    {
        var first = bursts[0];
        double measuredHz = Math.Round(bursts.Average(burst => burst.Example.CarrierOffsetHz));
        bool isNominal = first.IsCarrierSettled && capture.IsCarrierStated && Math.Abs(capture.Tuning.CarrierOffsetHz - measuredHz) < SameCarrierHz;
        AppendBurst(text, first, isNominal ? capture.Tuning.CarrierOffsetHz : measuredHz);
        text.Append(isNominal ? "" : $"    {DeviceTransmitterKind.OriginKey}: {(first.IsCarrierSettled ? "measured" : "unsettled")}\n");
        text.Append(powerDbm >= DeviceLimits.Standard.LowestPowerDbm
            ? Invariant($"    {DeviceTransmitterKind.PowerKey}: {Math.Round(powerDbm.Value, 2) + 0.0}\n") : "");
        text.Append(bursts.Count > 1 ? $"    {DeviceTransmitterKind.BurstsKey}:\n" : "");
        bursts.Skip(1).ToList()
            .ForEach(burst => text.Append(Invariant($"      - {{startSample: {burst.StartSample}, signal: {SignalOf(burst)}}}\n")));
    }

    private StringBuilder Header(string kind, params string[] comments)
    {
        JsonNode[] files = [.. paths.Select(path => (JsonNode)Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/'))];
        var keys = new JsonObject
        {
            ["path"] = files.Length == 1 ? files[0] : new JsonArray(files),
            ["format"] = options.Format,
            ["forceFormat"] = options.ForcedFormat,
            ["sampleRateHz"] = options.SampleRateHz,
            ["forceSampleRateHz"] = options.ForcedSampleRateHz,
            ["antennas"] = options.Antennas,
            ["member"] = options.Member,
            ["skipBytes"] = options.SkipBytes,
            ["skipLines"] = options.SkipLines,
            ["columns"] = options.Columns,
            ["numbers"] = options.Numbers,
        };
        string source = kind == RecordingKind.KindName ? $"source: {Scalar($"The analysis of {Path.GetFileName(paths[0])}")}\n" : "";
        return new StringBuilder(string.Concat(comments.Select(comment => $"# {comment}\n")))
            .Append(Invariant($"kind: {kind}\n{source}defaults:\n  capture: {Flow(keys)}\ncases:\n"));
    }
}
