using System.Text.Json.Nodes;
using NbIotConformance.Measurements.Uplink;

namespace NbIotConformance.Cli.Display;

/// <summary>What `analyse` prints.</summary>
internal static class AnalysisOutput
{
    private const int MostRows = 200, ShownContent = 24;

    public static JsonObject ToJson(AnalysisView view) => new()
    {
        ["carrierOffsetHz"] = view.Analysis.CarrierOffsetHz,
        ["mirrored"] = view.Analysis.Mirrored,
        ["sampleRateHz"] = view.Capture.SampleRateHz,
        ["bursts"] = new JsonArray([.. view.Bursts.Select(each => ToJson(each.Burst, each.Summary))]),
        ["notAnalysed"] = new JsonArray([.. view.Analysis.NotAnalysed.Select(ToJson)]),
        ["notes"] = ListOf(view.Analysis.Notes),
        ["warnings"] = ListOf(view.Warnings),
    };

    public static void WriteText(AnalysisView view, TextWriter output)
    {
        foreach (var fact in view.Facts)
        {
            output.WriteLine($"{fact.Label,-16}{fact.Text}");
        }

        var shown = view.Bursts.Take(MostRows).Index().ToList();
        var table = new TextTable([">#", "Burst", .. AnalysisView.Headings.Select(heading => $">{heading}"), "Content"]);
        shown.ForEach(row => table.Add(
            [$"{row.Index + 1}", row.Item.Section.Name, .. row.Item.Section.Cells,
                PlainText.Shortened(AnalysisView.Content(row.Item.Burst) ?? "?", ShownContent)]));
        output.WriteLine();
        if (shown.Count > 0)
        {
            table.Write(output);
            output.WriteLine();
        }

        IEnumerable<string> lines =
        [
            .. shown.Select(row => (row.Index, Open: AnalysisView.OpenKeys(row.Item.Burst))).Where(row => row.Open.Length > 0)
                .Select(row => $"Burst {row.Index + 1} does not settle: {row.Open}."),
            .. shown.SelectMany(row => row.Item.Burst.Remarks.Select(remark => $"Burst {row.Index + 1}: {remark}")),
            .. view.Analysis.NotAnalysed.Take(MostRows).Select(skipped => $"Not analysed. {view.PlaceOf(skipped)}: {skipped.Reason}"),
            .. Math.Max(view.Bursts.Count, view.Analysis.NotAnalysed.Count) > MostRows ? [$"Only the first {MostRows} are shown; --json lists all."]
                : (string[])[],
            .. view.Analysis.Notes.Select(note => $"note: {note}"),
            .. view.Warnings.Select(warning => $"warning: {warning}"),
        ];
        foreach (string line in lines)
        {
            output.WriteLine(PlainText.Line(line));
        }
    }

    private static JsonArray ListOf(IEnumerable<string> texts) => new([.. texts.Select(text => JsonValue.Create(text))]);

    private static double? Rounded(double? value) => value is { } known && double.IsFinite(known) ? Math.Round(known, 2) + 0.0 : null;

    private static JsonObject ToJson(AnalysedBurst burst, BurstSummary summary) => new()
    {
        ["startSample"] = burst.StartSample,
        ["samples"] = burst.Samples,
        ["signal"] = burst.Signal.DeepClone(),
        ["candidates"] = burst.Candidates.DeepClone(),
        ["mirrored"] = burst.Mirrored,
        ["carrierOffsetHz"] = burst.CarrierOffsetsHz is [var only] ? only + 0.0 : null,
        ["carrierOffsetCandidatesHz"] =
            new JsonArray([.. burst.CarrierOffsetsHz.Where(_ => burst.CarrierOffsetsHz.Count > 1).Select(hz => JsonValue.Create(hz + 0.0))]),
        ["snrDb"] = Rounded(summary.SnrDb),
        ["evmPercent"] = Rounded(summary.EvmPercent),
        ["paprDb"] = Rounded(summary.PaprDb),
        ["remarks"] = ListOf(burst.Remarks),
    };

    private static JsonObject ToJson(SkippedSignal skipped) => new()
    {
        ["startSample"] = skipped.StartSample,
        ["samples"] = skipped.Samples,
        ["frequencyHz"] = skipped.FrequencyHz,
        ["bandwidthHz"] = skipped.BandwidthHz,
        ["cause"] = skipped.Cause,
        ["reason"] = skipped.Reason,
    };
}
