using System.Text.Json.Nodes;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Inspection;
using NbIotConformance.Phy.Dsp;
using static System.FormattableString;

namespace NbIotConformance.Cli.Display;

/// <summary>What `inspect` prints.</summary>
internal sealed class SurveyOutput(Capture capture, CaptureSurvey survey)
{
    private const int MostRows = 50;

    private readonly List<double?> burstPaprsDb = survey.BurstPaprsDb();

    private double MeanPower => survey.Levels.Average(level => level.MeanPower);

    private double PeakPower => survey.Levels.Max(level => level.Powers.Quantile(1));

    private double? PaprDb => survey.Levels.Max(level => level.PaprDb);

    public JsonObject ToJson() => new()
    {
        ["format"] = capture.Contents.FormatName,
        ["sampleType"] = capture.Contents.SampleTypeName,
        ["columns"] = capture.Contents.Columns,
        ["member"] = capture.Contents.Member,
        ["corrections"] = new JsonArray([.. capture.Corrections(capture.Tuning).Select(correction => JsonValue.Create(correction))]),
        ["sampleRateHz"] = capture.SampleRateHz,
        ["centreFrequencyHz"] = capture.Contents.CentreFrequencyHz,
        ["antennas"] = capture.Antennas,
        ["samples"] = capture.Samples,
        ["seconds"] = capture.Samples / capture.SampleRateHz,
        ["startSample"] = survey.StartSample,
        ["chosenSamples"] = survey.Samples,
        ["levelDbfs"] = Db(MeanPower),
        ["peakDbfs"] = Db(PeakPower),
        ["paprDb"] = Rounded(PaprDb),
        ["burstPaprDb"] = Rounded(burstPaprsDb.Max()),
        ["perAntenna"] = new JsonArray([.. survey.Levels.Select(ToJson)]),
        ["burstCount"] = survey.BurstCount,
        ["bursts"] = new JsonArray([.. survey.Bursts.Zip(burstPaprsDb, ToJson)]),
        ["warnings"] = new JsonArray([.. survey.Warnings.Select(warning => JsonValue.Create(warning))]),
    };

    public void WriteText(TextWriter output)
    {
        string part = survey.Samples == capture.Samples ? "" : Invariant($", from sample {survey.StartSample} of {capture.Samples}");
        (string Label, string? Value)[] rows =
        [
            ("Capture", $"{PlainText.Line(capture.Name)} ({capture.Contents.FormatName}, {capture.Contents.SampleTypeName})"),
            ("Columns", capture.Contents.Columns is { } columns ? PlainText.Line(columns) : null),
            ("Variable", capture.Contents.Member is { } member ? PlainText.Line(member) : null),
            ("Corrections", string.Join(", ", capture.Corrections(capture.Tuning)) is { Length: > 0 } corrections ? corrections : null),
            ("Sample rate", Invariant($"{capture.SampleRateHz} Hz")),
            ("Tuned to", capture.Contents.CentreFrequencyHz is { } hz ? Invariant($"{hz / 1e6} MHz") : null),
            ("Antennas", Invariant($"{capture.Antennas}")),
            ("Length", Invariant($"{survey.Samples} samples, {survey.Samples / capture.SampleRateHz:G6} s{part}")),
            ("Level", MeanPower > 0 ? Invariant($"{Each(level => Db(level.MeanPower))} dBFS, peak {Db(PeakPower):F2} dBFS") : null),
            ("PAPR", PaprText()),
            ("Bursts",
                Invariant($"{survey.BurstCount}{(survey.BurstCount > MostRows ? $"; the first {MostRows} follow, and --json lists more" : "")}")),
        ];
        foreach (var (label, value) in rows.Where(row => row.Value is not null))
        {
            output.WriteLine($"{label,-13}{value}");
        }

        WriteBursts(output);
        foreach (var (index, warning) in survey.Warnings.Index())
        {
            output.WriteLine($"{(index == 0 ? output.NewLine : "")}warning: {PlainText.Line(warning)}");
        }
    }

    private static double? Db(double power) => power > 0 ? Rounded(Decibels.FromPower(power)) : null;

    // Adding zero turns a negative zero into zero.
    private static double? Rounded(double? db) => db is { } value ? Math.Round(value, 2) + 0.0 : null;

    private string? PaprText() => burstPaprsDb.Max() is { } highestDb
        ? Invariant($"{Rounded(highestDb):F2} dB (99.9th percentile, within {(burstPaprsDb.Count > 1 ? "the worst burst" : "the burst")})")
        : PaprDb is null ? null : $"{Each(level => level.PaprDb)} dB (99.9th percentile of all samples, since no burst stands out)";

    private string Each(Func<LevelMeter, double?> figure) =>
        string.Join(", ", survey.Levels.Select(level => Rounded(figure(level)) is { } db ? Invariant($"{db:F2}") : "-"));

    private JsonObject ToJson(LevelMeter level) =>
        new() { ["levelDbfs"] = Db(level.MeanPower), ["paprDb"] = Rounded(level.PaprDb), ["dcDbfs"] = Db(level.Dc.Power) };

    private JsonObject ToJson(SeenBurst burst, double? paprDb) => new()
    {
        ["startSample"] = burst.StartSample,
        ["samples"] = burst.Samples,
        ["startMs"] = Math.Round(1e3 * burst.StartSample / capture.SampleRateHz, 3),
        ["durationMs"] = Math.Round(1e3 * burst.Samples / capture.SampleRateHz, 3),
        ["frequencyHz"] = Math.Round(FrequencyHz(burst)),
        ["bandwidthHz"] = Math.Round(burst.BandwidthHz),
        ["levelDbfs"] = Db(burst.Power),
        ["paprDb"] = Rounded(paprDb),
    };

    private double FrequencyHz(SeenBurst burst) =>
        (capture.Tuning.Mirrored ? -burst.FrequencyHz : burst.FrequencyHz) - capture.Tuning.CarrierOffsetHz;

    private void WriteBursts(TextWriter output)
    {
        if (survey.Bursts.Count == 0)
        {
            return;
        }

        var table = new TextTable(
            ">Start sample", ">Samples", ">Start, ms", ">Length, ms", ">Frequency, kHz", ">Bandwidth, kHz", ">Level, dBFS", ">PAPR, dB");
        foreach (var (burst, paprDb) in survey.Bursts.Zip(burstPaprsDb).Take(MostRows))
        {
            table.Add(
                Invariant($"{burst.StartSample}"),
                Invariant($"{burst.Samples}"),
                Invariant($"{1e3 * burst.StartSample / capture.SampleRateHz:F2}"),
                Invariant($"{1e3 * burst.Samples / capture.SampleRateHz:F2}"),
                Invariant($"{FrequencyHz(burst) / 1e3:F1}"),
                Invariant($"{burst.BandwidthHz / 1e3:F0}"),
                Invariant($"{Db(burst.Power):F1}"),
                Invariant($"{Rounded(paprDb):F2}"));
        }

        output.WriteLine();
        table.Write(output);
    }
}
