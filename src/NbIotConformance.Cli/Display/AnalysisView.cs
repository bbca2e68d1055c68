using System.Globalization;
using NbIotConformance.Captures;
using NbIotConformance.Captures.Inspection;
using NbIotConformance.Cases.Kinds.Transmitters;
using NbIotConformance.Measurements.Quality;
using NbIotConformance.Measurements.Uplink;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Content;
using NbIotConformance.Simulation.Channels;
using static System.FormattableString;

namespace NbIotConformance.Cli.Display;

/// <summary>An analysis with each burst measured, and its page.</summary>
internal sealed class AnalysisView
{
    // Charts take about 20 kB for each burst.
    private const int MostCharted = 300, MostBands = 160;

    // The spectrogram shows this much on either side of the signals.
    private const double BesideHz = 220_000;

    private static readonly string[] ContentKeys = ["preamble", "harqAck", "payload"];

    private readonly CaptureSurvey survey;

    /// <param name="capture">The recording.</param>
    /// <param name="survey">Of the same part of it.</param>
    /// <param name="analysis">Its bursts.</param>
    /// <param name="powerDbm">The output power in the strongest, if it is known.</param>
    /// <param name="progress">Is told the share of the bursts that is measured.</param>
    public AnalysisView(Capture capture, CaptureSurvey survey, BlindAnalysis analysis, double? powerDbm, Action<double> progress)
    {
        (Capture, this.survey, Analysis) = (capture, survey, analysis);
        var bursts = new (AnalysedBurst, BurstSummary, BurstSection)[analysis.Bursts.Count];
        double strongest = powerDbm is null || bursts.Length == 0 ? 0 : analysis.Bursts.Max(burst => new BurstQuality(burst.In(capture), 0).Power);
        int done = 0;
        AllCores.For(bursts.Length, index =>
        {
            var burst = analysis.Bursts[index];
            var quality = new BurstQuality(burst.In(capture), BurstSummary.MostSlots);
            var summary = BurstSummary.Of(burst, quality);
            var section = SectionOf(burst, summary);
            var spectrum = TransmitterDetails.SpectrumPlot(quality, powerDbm + Decibels.FromPower(quality.Power / strongest));
            bursts[index] = (burst, summary, index < MostCharted ? section.WithCharts(quality.Constellation, spectrum) : section);
            progress((double)Interlocked.Increment(ref done) / bursts.Length);
        });
        Bursts = bursts;
    }

    public static IReadOnlyList<string> Headings { get; } =
        ["Start sample", "Length, ms", "Cell", "RNTI", "Frame", "Slot", "Tone", "EVM, %", "PAPR, dB"];

    public Capture Capture { get; }

    public BlindAnalysis Analysis { get; }

    public IReadOnlyList<(AnalysedBurst Burst, BurstSummary Summary, BurstSection Section)> Bursts { get; }

    public IEnumerable<string> Warnings => survey.Warnings;

    public IReadOnlyList<Fact> Facts =>
    [
        new("Capture", Invariant($"{Capture.Contents.FormatName}, {Capture.Contents.SampleTypeName}, {Capture.SampleRateHz} Hz, ")
            + Invariant($"{survey.Samples / Capture.SampleRateHz:G6} s")),
        new("Bursts", Invariant($"{Bursts.Count} recovered, {Analysis.NotAnalysed.Count} not analysed")),
        .. Bursts.Count == 0 ? [] : (Fact[])[new("Carrier offset", CarrierText())],
    ];

    /// <summary>The keys that are not settled, each with its candidates or their number.</summary>
    public static string OpenKeys(AnalysedBurst burst) => string.Join("; ", burst.Candidates
        .Select(key => $"{key.Key} {Choices([.. key.Value!.AsArray().Select(value => PlainText.Shortened(value!.ToString(), 12))])}")
        .Concat(burst.CarrierOffsetsHz.Count > 1 ? [$"carrierOffsetHz {Choices([.. burst.CarrierOffsetsHz.Select(Numbers.Show)])}"] : [])
        .Concat(burst.Mirrored is null ? ["mirrored or not"] : []));

    public static string? Content(AnalysedBurst burst) =>
        ContentKeys.Where(burst.Signal.ContainsKey).Select(key => $"{key} {burst.Signal[key]}").FirstOrDefault();

    public string PlaceOf(SkippedSignal skipped) => Invariant($"From sample {skipped.StartSample}, ")
        + Invariant($"{Milliseconds(skipped.Samples):0.#} ms, {skipped.BandwidthHz / 1e3:0} kHz wide at {skipped.FrequencyHz / 1e3:0} kHz");

    public string ToHtml()
    {
        string[] uncharted = Bursts.Count > MostCharted ? [Invariant($"Only the first {MostCharted} bursts have charts.")] : [];
        var page = new AnalysisPage(
            PlainText.Line(Path.GetFileName(Capture.Name)), Facts, [.. Warnings.Concat(Analysis.Notes).Concat(uncharted).Select(PlainText.Line)],
            Headings, [.. Bursts.Select(each => each.Section)],
            [.. Analysis.NotAnalysed.Select((skipped, index) => new Fact(Invariant($"N{index + 1}. {PlaceOf(skipped)}"), skipped.Reason))]);
        return page.ToHtml(Spectrogram());
    }

    private static string Choices(string[] values) => values.Length <= 6 ? Wording.Or(values) : Invariant($"one of {values.Length}");

    private static string Figure(double? value, string format) => value?.ToString(format, CultureInfo.InvariantCulture) ?? "";

    private double Milliseconds(long samples) => 1e3 * samples / Capture.SampleRateHz;

    private string CarrierText() => Analysis.CarrierOffsetHz is { } hz
        ? $"{Numbers.Show(hz)} Hz, which includes the device's own frequency error"
        : Analysis.Bursts.All(burst => burst.IsCarrierSettled) ? "not the same in all bursts"
        : "not settled; --carrier-offset-hz chooses among the candidates";

    private BurstSection SectionOf(AnalysedBurst burst, BurstSummary summary)
    {
        string Key(string key) => burst.Signal[key]?.ToString() ?? (burst.Candidates.ContainsKey(key) ? "?" : "");
        string[] cells =
        [
            Invariant($"{burst.StartSample}"), Figure(Milliseconds(burst.Samples), "0.#"), Key("cellId"), Key("rnti"),
            Key("frame") switch { "0" => "even", "1" => "odd", var other => other }, Key("slot"), Key("firstTone"),
            Figure(summary.EvmPercent, "0.00"), Figure(summary.PaprDb, "0.00"),
        ];
        Fact[] keys =
        [
            new("Keys", string.Join(", ", burst.Signal.Where(key => !ContentKeys.Contains(key.Key)).Select(key => $"{key.Key} {key.Value}"))),
            new("Content", Content(burst) ?? ""),
            new("Not settled", OpenKeys(burst)),
        ];
        (string Label, double? Value, string Unit)[] figures =
        [
            ("EVM", summary.EvmPercent, "%"), ("DMRS EVM", summary.DmrsEvmPercent, "%"), ("PAPR, 99.9th percentile", summary.PaprDb, "dB"),
            ("Carrier leakage, worst slot", summary.LeakageDbc, "dBc"), ("In-band margin at full power", summary.InBandMarginDb, "dB"),
            ("Occupied bandwidth", summary.OccupiedKhz, "kHz"), ("SNR in 180 kHz", summary.SnrDb, "dB"),
            ("Level", Decibels.FromPower(summary.Power), "dBFS"),
            ("Carrier offset", burst.IsCarrierSettled ? Math.Round(burst.Example.CarrierOffsetHz) : null, "Hz"),
        ];
        string[] assumed = burst.IsCarrierSettled ? []
            : [Invariant($"The charts and figures take the carrier to be at {burst.Example.CarrierOffsetHz:0} Hz.")];
        return new(
            SignalNames.Describe(burst.Example.Signal.Config).Replace(
                Invariant($"{SignalJson.ToJson(burst.Example.Signal)["tbs"]} bits"), Invariant($"{Key("tbs")} bits"), StringComparison.Ordinal),
            cells, [.. keys.Where(fact => fact.Text.Length > 0)],
            [.. figures.Where(each => each.Value is not null).Select(each => new Fact(each.Label, $"{Figure(each.Value, "0.##")} {each.Unit}"))],
            [.. burst.Remarks, .. assumed]);
    }

    private Spectrogram Spectrogram()
    {
        Interval During(long start, long samples) => new(Milliseconds(start), Milliseconds(start + samples));
        List<SpectrogramMark> marks =
        [
            .. Analysis.Bursts.Select((burst, index) => new SpectrogramMark(
                Invariant($"{index + 1}"), ChannelModule.Of(burst.Example.Signal.Config).Title, During(burst.StartSample, burst.Samples),
                new(burst.StoredBandHz.Low / 1e3, burst.StoredBandHz.High / 1e3), IsAnalysed: true)),
            .. Analysis.NotAnalysed.Select((skipped, index) => new SpectrogramMark(
                Invariant($"N{index + 1}"), skipped.Cause, During(skipped.StartSample, skipped.Samples),
                new((skipped.FrequencyHz - (skipped.BandwidthHz / 2)) / 1e3, (skipped.FrequencyHz + (skipped.BandwidthHz / 2)) / 1e3),
                IsAnalysed: false)),
        ];
        var analyzer = survey.Analyzer;
        int BinAt(double hz) => (int)Math.Clamp((hz / analyzer.BinHz) + (analyzer.Bins / 2), 0, analyzer.Bins);
        int low = marks.Count == 0 ? 0 : BinAt((1e3 * marks.Min(mark => mark.FrequencyKhz.Lowest)) - BesideHz);
        int high = marks.Count == 0 ? analyzer.Bins : BinAt((1e3 * marks.Max(mark => mark.FrequencyKhz.Highest)) + BesideHz);

        // Each band shows the strongest of its bins, so that a narrow burst in a wide capture stays visible.
        int merged = 1 + ((high - low - 1) / MostBands);
        high -= (high - low) % merged;
        return new(
            Array.ConvertAll(
                survey.Spectrogram, column => column[low..high].Chunk(merged).Select(bins => Decibels.FromPower(1e-30 + bins.Max())).ToArray()),
            During(survey.StartSample, survey.Samples), new(analyzer.FrequencyHz(low - 0.5) / 1e3, analyzer.FrequencyHz(high - 0.5) / 1e3), marks);
    }
}
