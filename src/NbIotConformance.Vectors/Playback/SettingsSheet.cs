using NbIotConformance.Cases.Suites;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Channels.Cells;
using NbIotConformance.Simulation.Scenarios;
using NbIotConformance.Vectors.Export;
using static System.FormattableString;

namespace NbIotConformance.Vectors.Playback;

/// <summary>What to set on the generator and on the station.</summary>
public static class SettingsSheet
{
    private const int NameWidth = 38;

    /// <summary>What a user should know of the layout before setting up the bench, a sentence or two each.</summary>
    public static IEnumerable<string> Warnings(Timeline timeline) =>
        timeline.Sections.DistinctBy(section => section.Cadence).SelectMany(section => Warnings(timeline, section)
            .Select(warning => $"{IdsOf(timeline, section)}: {warning}"));

    /// <summary>How much a generator must hold, as a sentence.</summary>
    public static string Memory(Timeline timeline) =>
        $"A generator must hold {NumberText.Count(timeline.MostSamplesInPart)} samples for each antenna"
        + (timeline.PartCount > 1 ? $", in the longest of {timeline.PartCount} parts." : ".");

    /// <summary>What a report must say of the cell.</summary>
    internal static IEnumerable<Reading> Readings(Timeline timeline)
    {
        var cell = timeline.Blind.Settings.Layout.Cell;
        string[] sentences =
        [
            .. cell.Count > 0 ? [$"The station's cell has {CellKeys.Describe(cell)}."] : Array.Empty<string>(),
            .. timeline.Sections.Where(section => Postponement(section) is not null)
                .Select(section => $"{IdsOf(timeline, section)}: {Postponement(section)}"),
        ];
        return sentences.Length == 0 ? [] : [new Reading("Cell", string.Join(' ', sentences.Distinct()))];
    }

    private static string IdsOf(Timeline timeline, Section section) => Wording.And(CasesOf(timeline, section).Select(testCase => testCase.Id));

    private static string? Postponement(Section section) =>
        section.Occasions.Any(occasion => CellFit.Of(section.Cadence.Signal).Waits(occasion.Config))
            ? "Bursts wait for an NPRACH resource (TS 36.211 10.1.3.6), which they do not in the tests of TS 36.141."
            : null;

    private static IEnumerable<TestCase> CasesOf(Timeline timeline, Section section) => timeline.Blind.Cases.Where(section.Holds);

    internal static string Of(Timeline timeline)
    {
        var levels = timeline.Levels;
        string head = Invariant($"""
            Playback {timeline.Blind.Settings.Name}: {timeline.DurationMs / 1000.0:0.00} s on {NumberText.Count(timeline.Antennas, "antenna")}.
            Use a cable or a shielded box, never the air.

            GENERATOR
              Sample rate   {timeline.SampleRateHz} Hz, with the NB-IoT uplink carrier at the centre
              Memory        {Memory(timeline)}
              Fading, noise Off: both are in the samples
              Level         {levels.WholeNoiseDbm:0.00} dBm at each connector between bursts: {PlaybackLevels.NoiseDbm} dBm of noise in 180 kHz.
                            A .wv file states the noise as its RMS, so enter this level, plus the loss of the cables.
                            For a radio: the noise is at {levels.NoiseDbfs:0} dBFS,
                            so a tone of magnitude 1 must arrive at {levels.FullScaleDbm:0.00} dBm.
              Timing        Play once, all antennas together, on the station's reference clock. The first sample is the start of
                            hyperframe 0, frame 0 of the downlink. Marker 1 of a .wv file is high in the first subframe of every frame.

            """);
        string parts = timeline.PartCount == 1 ? "" : """
              Parts         Start each part with frame 0 of any hyperframe, and keep a log for each. Times below count from the part's start.
                            Give `nbiot score` all the logs, in the order of the parts.

            """;
        string station = Invariant($"""

            STATION
              Log all that it receives, in the order of time, with frame and subframe (and hyperframe, if it has one) or timeMs.
              schedule.json lists the occasions. Each stretch below begins and ends with {Timeline.MarksAtEachEnd} strong bursts that show the log
              to be whole. Settings have their names in TS 36.331.

            """);
        return head + parts + station
            + string.Concat(timeline.Parts.SelectMany(part => part.Sections, (part, section) => Describe(timeline, part, section)));
    }

    private static IEnumerable<string> Warnings(Timeline timeline, Section section)
    {
        var (layout, cell) = (timeline.Blind.Settings.Layout, section.Cadence.Cell);
        string?[] warnings =
        [
            layout.Cell.Count > 0 && !cell.Equals(layout.Cell)
                ? $"--cell has no resource for these preambles, so the station needs another for them: {CellKeys.Describe(cell)}."
                : null,
            CellSettings.WhyNotOnAnchor(cell),
            Postponement(section),
            layout.Number == PlaybackLayout.WithoutCell
                ? "This key's layout takes no account of a cell's NPRACH resources, nor of the advance in TDD. A new playback does."
                : null,
        ];
        return warnings.OfType<string>();
    }

    private static string Describe(Timeline timeline, Part part, Section section)
    {
        var (signal, cell, pattern) = section.Cadence;
        var fit = CellFit.Of(signal);
        long firstMs = section.Occasions[0].TimeMs - part.StartMs, lastMs = section.Occasions[^1].TimeMs - part.StartMs;
        string except = section.Cadence.UsedFrames is null ? "" : ", at those of these times that schedule.json lists";
        Setting[] settings = [new("physCellId", Numbers.Show(signal.CellId)), .. CellSettings.Of(cell), .. fit.Settings(signal)];
        var keys = SignalJson.ToJson(signal).Where(key => key.Key is not ("frame" or "slot" or CellKeys.Name))
            .Select(key => $"{key.Key} {key.Value}");
        IEnumerable<string> lines =
        [
            .. settings.Select(setting => $"{setting.Name.PadRight(NameWidth)} {setting.Value}"),
            $"As signal keys: {string.Join(", ", keys)}",
            section.Shape switch
            {
                ReplyShape.Detections => Invariant($"Period {pattern.PeriodMs} ms; the preamble starts {pattern.StartMs} ms into it."),
                ReplyShape.Blocks => Invariant($"Grant new data every {pattern.PeriodMs} ms from {firstMs} ms{except}, and never a retransmission."),
                ReplyShape.HarqAck => Invariant($"Expect HARQ feedback every {pattern.PeriodMs} ms from {firstMs} ms{except}."),
            },
            .. section.Cadence.AdvanceTs is > 0 and var advanceTs
                ? [Invariant(
                    $"It is sent {advanceTs / BasicTime.TsPerUs:0.####} us before that subframe (N_TA,offset). Arrival times count from then.")]
                : Array.Empty<string>(),
            .. Warnings(timeline, section),
            .. CasesOf(timeline, section).Where(testCase => testCase.Plan.Scenario!.SnrDb is not null).Select(testCase =>
                Invariant($"{PlainText.Line(testCase.Id)}: bursts at {PlaybackLevels.SignalDbm(testCase.Plan.Scenario!):0.0} dBm before fading")),
        ];
        string where = timeline.PartCount == 1 ? "From" : $"Part {part.Number}, from";
        return Invariant($"\n  {where} {firstMs} ms to {lastMs} ms: {SignalNames.Describe(fit.InCell(signal, []))}\n")
            + string.Concat(lines.Select(line => $"    {line}\n"));
    }
}
