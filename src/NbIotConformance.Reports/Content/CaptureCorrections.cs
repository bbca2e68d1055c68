using System.Text.Json;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Reports.Content;

/// <summary>What was done to recorded samples before a receiver saw them, read from each case's resolved `capture` keys and its notes.</summary>
internal static class CaptureCorrections
{
    public static bool UsesCapture(CaseResult result) => CaptureOf(result) is not null;

    public static IEnumerable<(string Label, string? Text)> Of(RunResults results)
    {
        var ran = results.Cases.Where(result => result.Verdict != Verdict.Skipped).ToList();
        List<(string, string?)> lines = [.. ran.Where(UsesCapture).Select(result => (result.Id, (string?)Describe(result, results.Receiver)))];
        if (ran.Count(result => result.Definition is null) is > 0 and int unknown)
        {
            lines.Add(("Not known", $"The results do not say whether {NumberText.Count(unknown, "row")} used a capture."));
        }

        return lines.DefaultIfEmpty(("None", "No row that ran used a capture."));
    }

    private static JsonElement? CaptureOf(CaseResult result) =>
        result.Definition is { ValueKind: JsonValueKind.Object } definition && definition.TryGetProperty("capture", out var capture)
        && capture.ValueKind == JsonValueKind.Object ? capture : null;

    private static string Describe(CaseResult result, ReceiverDescription receiver)
    {
        var capture = CaptureOf(result)!.Value;
        string? Number(string key) =>
            capture.TryGetProperty(key, out var value) && value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number)
                ? Numbers.Show(number)
                : null;
        string?[] steps =
        [
            Number("forceSampleRateHz") is { } forced ? $"The file's sample rate was replaced by {forced} Hz." : null,
            Number("sampleRateHz") is { } given ? $"The sample rate was given as {given} Hz." : null,
            capture.TryGetProperty("mirrored", out var mirrored) && mirrored.ValueKind == JsonValueKind.True ? "The spectrum was mirrored." : null,
            Number("carrierOffsetHz") is { } offset and not "0" ? $"A carrier offset of {offset} Hz was taken out." : null,
            Number("startSample") is { } start ? $"The burst was cut out from sample {start}." : null,
            result.AsksReceiver && receiver.SampleRateHz > 0
                ? $"The receiver got it at {NumberText.Count(receiver.SampleRateHz)} Hz, resampled if it was recorded at another rate."
                : null,
            result.SnrDb is null ? null : "Its level was set to the row's SNR.",
        ];
        return string.Join(' ', steps.OfType<string>().Concat(result.Details.Notes));
    }
}
