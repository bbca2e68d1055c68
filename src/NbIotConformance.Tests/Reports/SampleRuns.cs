using System.Text.Json;
using NbIotConformance.Engine.Results;
using NbIotConformance.Simulation.Scenarios;
using static System.FormattableString;

namespace NbIotConformance.Tests.Reports;

/// <summary>Made-up results that hold every part of the model. The figures only exercise the writers.</summary>
internal static class SampleRuns
{
    public const string Hostile = "=cmd()|<script>alert(1)</script> \"a\" & `b` *c* [d](e) \u001b[31m\0\u202e 基站 Приёмник שלום";

    /// <summary>A conformance run that passed.</summary>
    public static RunResults Passing(int rows = 2, double gainDb = 0) => new()
    {
        Schema = RunResults.CurrentSchema,
        Verdict = Verdict.Pass,
        ConformanceRun = true,
        ToolVersion = "1.2.3",
        Receiver = new ReceiverDescription("exec:./acme-rx --fast", "acme", "1.2", 1920000),
        Settings = new RunSettings { Seed = 7, Margin = true },
        Environment = new RunEnvironment(new DateTimeOffset(2026, 3, 4, 9, 30, 0, TimeSpan.Zero), 12.5, 2, "Linux", "Test CPU", ".NET 10"),
        Lab = new LabDetails(
            [new("Model", "BS-100"), new("Serial number", "0042")], [new("Name", "Example Lab"), new("Address", "1 Mast Road\nKiel")]),
        Inputs = [new InputFile("36.104/nprach.yaml", string.Concat(Enumerable.Repeat("0d9b46ad", 8)))],
        Specifications = ["TS 36.104 V19.2.0"],
        Readings = [new Reading("SNR", "Noise is counted in the occupied subcarriers, not in 180 kHz, and the signal at one antenna port.")],
        Cases = [.. Enumerable.Range(0, rows).Select(row => row < (rows * 28.0 / 51) - 0.2 ? Detection(row, gainDb) : Throughput(row, gainDb))],
    };

    /// <summary>Every verdict, every outcome against a baseline, a paper's case, and rows that did not run.</summary>
    public static RunResults Mixed() => Passing() with
    {
        Verdict = Verdict.Error,
        ExitCode = 4,
        ConformanceRun = false,
        Deviations = ["It holds cases with limits that are not 3GPP's."],
        Notices = [new Reading("Decision rule", "Confident: a check that is still open at its trial cap is inconclusive.")],
        Settings = new RunSettings { Seed = 7, Margin = true, Baseline = "baseline.json", ToleranceDb = 0.5 },
        NotTested = [new UntestedRow("36.104/npusch2/15k-r1", "TS 36.104 V19.2.0 Table 8.5.2.2.1-2", "Not selected for this run.")],
        Cases =
        [
            Detection(0, 0) with
            {
                Baseline = new() { Outcome = BaselineOutcome.Gained, Text = "Gained 0.8 dB.", ChangeDb = 0.8, LowDb = 0.4, HighDb = 1.2 },
            },
            Failing(),
            Throughput(2, 0) with
            {
                Verdict = Verdict.Fail,
                Reason = "It lost 1.5 dB against the baseline.",
                Baseline = new() { Outcome = BaselineOutcome.Regressed, Text = "Lost 1.5 dB.", ChangeDb = -1.5, LowDb = -1.9, HighDb = -1.1 },
            },
            Bare("36.104/npusch1/a16-7", Verdict.Skipped, "no 16QAM") with { Optional = true },
            Bare("36.104/npusch1/a16-6", Verdict.Error, "The receiver exited with code 139.") with
            {
                Replays = [new Replay("throughput", [3], "nbiot replay 36.104/npusch1/a16-6 --trial 3 --seed 7")],
            },
            Bare("36.104/npusch2/3k75-r1", Verdict.Inconclusive, "The trial cap was reached.") with
            {
                Checks = [Check("missedAck", Bound.AtMost, 0.01, (0.0097, 0.0071, 0.0121), 10000, Verdict.Inconclusive)],
                NoMarginReason = "The limit is not met at any SNR.",
            },
            Paper(),
        ],
    };

    /// <summary>The same text in every place that a user or a vendor's receiver can fill.</summary>
    public static RunResults WithText(string text) => Mixed() with
    {
        Deviations = [text],
        ToolVersion = text,
        Receiver = new ReceiverDescription(text, text, text, 240000),
        Settings = new RunSettings { Baseline = text },
        Lab = new LabDetails([new(text, text)], [new(text, text)]),
        Inputs = [new InputFile(text, text)],
        Specifications = [text],
        Readings = [new Reading(text, text)],
        NotTested = [new UntestedRow(text, text, text)],
        Cases =
        [
            Failing() with
            {
                Id = text, Reason = text, Kind = text, Source = text, Conditions = text,
                Checks = [Check(text, Bound.AtMost, 1, (2, 1.5, 2.5), 10, Verdict.Fail) with { Unit = text }],
                Margin = Failing().Margin! with { Check = text },
                Baseline = new() { Outcome = BaselineOutcome.NotCompared, Text = text },
                Replays = [new Replay(text, [1], text)],
                Details = new CaseDetails
                {
                    Quantities = [new Quantity(text, text, 1, text)],
                    Histograms = [new Histogram(text, text, [new Bar(text, 1), new Bar(text, 2, true)])],
                    Plots = [new Plot(text, text, text, false, [new PlotLine(text, [new(0, 1), new(1, 2)])])],
                    Claims = [new Claim(text, 1, 2, null, null, text, ClaimStatus.PastBound, text)],
                    Diagnoses = [text],
                    Notes = [text],
                },
            },
            Bare(text + "2", Verdict.Skipped, text) with { NoMarginReason = text },
        ],
    };

    public static CheckResult Check(
        string name, Bound bound, double limit, (double Value, double Low, double High) got, long trials, Verdict verdict) =>
        new() { Name = name, Bound = bound, Limit = limit, Value = got.Value, Low = got.Low, High = got.High, Trials = trials, Verdict = verdict };

    public static CaseResult Bare(string id, Verdict verdict, string? reason = null) =>
        new() { Id = id, Verdict = verdict, Reason = reason, Source = "TS 36.104 V19.2.0 Table 8.5.1.1.1-1", StandardRow = true, SnrDb = -2.1 };

    private static CaseResult Detection(int row, double gainDb) => Bare(Invariant($"36.104/nprach/fdd-f0-r{8 + row}-epa1"), Verdict.Pass) with
    {
        Kind = "nprach-detection",
        Source = "TS 36.104 V19.2.0 Table 8.5.3.2.1-1",
        Conditions = "FDD format 0, 8 repetitions, EPA 1 Hz, 200 Hz offset, 2 antennas",
        SnrDb = 6.1,
        Checks =
        [
            Check("detection", Bound.AtLeast, 0.99, (0.9978, 0.9901, 1), 896, Verdict.Pass) with { FailedTrials = 2 },
            Check("falseAlarm", Bound.AtMost, 0.001, (0, 0, 0.00098), 4480, Verdict.Pass),
        ],
        Margin = Margin("detection", 6.1, 6.5 - (row * 7 % 11 * 0.4) + gainDb, [0.82, 0.95, 0.985, 0.993, 1], 0.3) with { IdealSnrDb = -1.7 },
        Details = new CaseDetails
        {
            Quantities = [new("missed", "Not detected", 1), new("timingBiasUs", "Timing bias", 0.125, "µs", 0.08, 0.17)],
            Histograms =
            [
                new Histogram("Timing error", "µs", [.. Enumerable.Range(-8, 17).Select(bin =>
                    new Bar(Invariant($"{bin * 0.5}"), bin == 8 ? 1 : 256 >> (bin * bin / 4 % 30), bin == 8))]),
            ],
        },
        Replays = [new Replay("detection", [17, 403], "nbiot replay 36.104/nprach/fdd-f0-r8-epa1 --trial 17 --seed 7 --out trial.sigmf-meta")],
        Definition = JsonDocument.Parse("""{"signal":{"channel":"nprach","repetitions":8},"snrDb":6.1}""").RootElement,
        Evidence = [new SeriesEvidence("detection", 0, 896, new Dictionary<string, long[][]> { ["outcome"] = [[0, 894], [1, 2]] }, [17, 403])],
        Seconds = 1.25,
    };

    private static CaseResult Throughput(int row, double gainDb) => Bare(Invariant($"36.104/npusch1/a16-1-r{row}"), Verdict.Pass) with
    {
        Kind = "npusch-throughput",
        Conditions = "A16-1, 3.75 kHz, 1 tone, ETU 1 Hz, 2 antennas",
        Checks = [Check("throughput", Bound.AtLeast, 0.7, (0.8421, 0.7123, 0.9507), 64, Verdict.Pass)],
        Margin = Margin("throughput", -2.1, 2.2 + (row % 5 * 1.9) + (gainDb / 8), [0.52, 0.61, 0.68, 0.72, 0.8], 0.1),
        Details = new CaseDetails
        {
            Histograms =
                [new Histogram("HARQ", "Delivered on transmission", [new("1", 54), new("2", 8), new("3", 1), new("4", 0), new("never", 1, true)])],
        },
    };

    private static CaseResult Failing() => Detection(1, -4.9) with
    {
        Verdict = Verdict.Fail,
        Checks = [Check("detection", Bound.AtLeast, 0.99, (0.9531, 0.9012, 0.9873), 256, Verdict.Fail)],
        Details = new CaseDetails { Diagnoses = ["Timing is 4.2 µs late on every trial."] },
        Baseline = new() { Outcome = BaselineOutcome.NotCompared, Text = "The baseline does not hold this case." },
    };

    private static CaseResult Paper() => new()
    {
        Id = "papers/uplink/papr",
        Verdict = Verdict.Pass,
        Source = "A paper, Table 5",
        Checks = [Check("paprDb", Bound.AtMost, 6.4, (5.91, 5.85, 5.98), 2000, Verdict.Pass) with { Unit = "dB" }],
        Details = new CaseDetails
        {
            Plots =
            [
                new Plot("CCDF", "PAPR (dB)", "Probability", true,
                [
                    new PlotLine("Measured", [new(2, 0.5, 0.45, 0.55), new(4, 0.05, 0.04, 0.06), new(6, 0.001, 0.0002, 0.003), new(7, 0, 0, 0.0005)]),
                    new PlotLine("Gaussian signal", [new(2, 0.6), new(4, 0.1), new(7, 0.007)], Theory: true),
                ]),
            ],
            Claims =
            [
                new Claim("PAPR of 12 tones", 5.9, 5.91, 5.85, 5.98, "dB", ClaimStatus.Reproduced),
                new Claim("Gain of shaping", 3, 1.2, 1.1, 1.3, "dB", ClaimStatus.NotReproduced, "The paper does not oversample."),
                new Claim("SNR at BER 0.1", -30, null, null, null, "dB", ClaimStatus.PastBound, "Below the capacity limit."),
            ],
            Notes = ["Gaps are left out of the percentile."],
        },
    };

    private static Margin Margin(string check, double snrDb, double db, double[] values, double spread)
    {
        db = Math.Round(db, 2);
        double[] offsets = [-4, -2, -0.5, 0.5, 3];
        return new Margin
        {
            Check = check,
            RequiredSnrDb = Math.Round(snrDb - db, 2),
            Db = db,
            LowDb = Math.Round(db - 0.2, 2),
            HighDb = Math.Round(db + 0.3, 2),
            Curve = [.. offsets.Zip(values, (offset, value) => new CurvePoint(
                Math.Round(snrDb - db + offset, 2),
                value,
                Math.Round(value - (spread * (1 - value)) - 0.002, 5),
                Math.Round(value + (spread * (1 - value)), 5),
                1000))],
        };
    }
}
