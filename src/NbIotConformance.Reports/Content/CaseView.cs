using System.Text.Json;
using NbIotConformance.Engine.Results;
using NbIotConformance.Reports.Charts;
using NbIotConformance.Reports.Figures;

namespace NbIotConformance.Reports.Content;

public sealed record Fact(string Label, string Text);

/// <summary>A limit and what was measured. One that only qualifies another check has no verdict of its own.</summary>
public sealed record CheckView(string Label, string Limit, string Value, string Interval, string Trials, Badge? Verdict);

public sealed record ClaimView(string Text, string Claimed, string Measured, Badge Status, string Cause);

public sealed record ReplayView(string Label, string Command);

/// <summary>A case in words and pictures, the same in every format. Text is safe to show but not yet escaped; what is absent is empty.</summary>
public sealed class CaseView(CaseResult result, int number = 0)
{
    private const int MostListedTrials = 10;

    // The largest error that the built-in rows state for their idealSnrDb.
    private const double IdealErrorDb = 0.5;

    private readonly Lazy<IReadOnlyList<Chart>> charts = new(() =>
    [
        .. new[] { CurveChart.Draw(result) }.OfType<Chart>(),
        .. result.Details.Histograms.Select(HistogramChart.Draw),
        .. result.Details.Plots.Select(LineChart.Draw),
    ]);

    public CaseResult Result => result;

    /// <summary>Its place in the report, from 1, for links.</summary>
    public int Number => number;

    public string Id { get; } = PlainText.Capped(result.Id);

    public Badge Verdict => result.Applicable ? Badge.Of(result.Verdict) : Badge.NotApplicable;

    public string Reason => PlainText.Capped(result.Reason);

    /// <summary>Only an unchanged row of a 3GPP table is shown under the bare name of that table.</summary>
    public string Source => result switch
    {
        { Source: "" } => "Source of the limits not stated",
        { StandardRow: true } => PlainText.Capped(result.Source),
        _ when IsTransmitter(result) && !HasOwnLimits(result) =>
            $"The limits of TS 36.101, on a capture. Source: {PlainText.Capped(result.Source)}",
        _ => $"Not a 3GPP requirement. Based on: {PlainText.Capped(result.Source)}",
    };

    public string Conditions => PlainText.Capped((result.Conditions + (result.Optional ? " (optional row)" : "")
        + (result.AsksReceiver || IsTransmitter(result) ? "" : " (no receiver took part)")).Trim());

    public string Snr => result.SnrDb is double snr ? $"{NumberText.Snr(snr)} dB" : "";

    public IReadOnlyList<CheckView> Checks { get; } =
    [
        .. result.Checks.Select(check => new CheckView(
            PlainText.Capped(CheckText.Label(check.Name)),
            CheckText.Limit(check),
            CheckText.Value(check),
            CheckText.Interval(check),
            NumberText.Count(check.Trials),
            Badge.Of(check))),
        .. TimingLimit(result),
    ];

    public string Margin => result.Margin is { } margin ? $"{NumberText.SignedDb(margin.Db)} dB" : "";

    public string MarginInterval => result.Margin is { } margin ? CheckText.Interval(margin) : "";

    public string NoMarginReason => result.Margin is null ? PlainText.Capped(result.NoMarginReason) : "";

    public Badge? Baseline => result.Baseline is { } baseline ? Badge.Of(baseline.Outcome) : null;

    public string BaselineText => PlainText.Capped(result.Baseline?.Text);

    public string Change => result.Baseline?.ChangeDb is double change ? $"{NumberText.SignedDb(change)} dB" : "";

    public string ChangeInterval =>
        result.Baseline is { LowDb: double low, HighDb: double high } ? $"{NumberText.SignedDb(low)} to {NumberText.SignedDb(high)}" : "";

    /// <summary>The margin's figures, those of the case's own kind, and the receiver's speed.</summary>
    public IReadOnlyList<Fact> Figures =>
    [
        .. MarginFigures(),
        .. result.Details.Quantities.Where(Informs).Select(quantity =>
            new Fact(PlainText.Capped(quantity.Label), Measurement(quantity.Value, quantity.Low, quantity.High, quantity.Unit))),
        .. result.Choices is { } choices ? [new Fact("Station's choices", string.Join(", ", choices))] : Array.Empty<Fact>(),
        .. result.MeasuredOn is { } times ? [new Fact("Measured from", Wording.And(times.Select(NumberText.Time).Distinct()))] : Array.Empty<Fact>(),
        .. Speed.Length > 0 ? [new Fact("Receiver's speed", Speed)] : Array.Empty<Fact>(),
    ];

    public string Speed => result.Speed is { } speed
        ? $"{NumberText.General(speed.TimesRealTime())} times real time, slowest reply {NumberText.General(1000 * speed.SlowestReplySeconds)} ms"
        : "";

    public IReadOnlyList<ClaimView> Claims =>
    [
        .. result.Details.Claims.Select(claim => new ClaimView(
            PlainText.Capped(claim.Hypothesis is { } hypothesis ? $"Hypothesis ({hypothesis}): {claim.Text}" : claim.Text),
            Measurement(claim.Claimed, null, null, claim.Unit),
            claim.Measured is double measured ? Measurement(measured, claim.Low, claim.High, claim.Unit) : NumberText.None,
            Badge.Of(claim.Status),
            PlainText.Capped(claim.Cause))),
    ];

    public IReadOnlyList<string> Diagnoses => [.. result.Details.Diagnoses.Select(PlainText.Capped)];

    public IReadOnlyList<string> Notes => [.. result.Details.Notes.Select(PlainText.Capped), .. WhyUnderIdeal()];

    /// <summary>Trials that went better in the baseline.</summary>
    public ReplayView? Regression => result.Baseline?.Replay is { } replay
        ? new ReplayView(
            $"{Listed(replay)} went better in the baseline. To replay {(replay.Trials.Count > 1 ? "one" : "it")}", PlainText.Line(replay.Command))
        : null;

    public IReadOnlyList<ReplayView> Replays =>
    [
        .. new[] { Regression }.OfType<ReplayView>(),
        .. result.Replays.Where(_ => !MeetsLimits).Select(replay => new ReplayView(ReplayLabel(replay), PlainText.Line(replay.Command))),
    ];

    /// <summary>Drawn once, by the first writer that asks.</summary>
    public IReadOnlyList<Chart> Charts => charts.Value;

    // The few errors that a limit allows are no fault to look for.
    private bool MeetsLimits => result.Verdict != Engine.Results.Verdict.Error && result.Checks.Count > 0
        && result.Checks.All(check => check.Verdict == Engine.Results.Verdict.Pass);

    public static bool IsTransmitter(CaseResult result) => result.Kind == "device-transmitter";

    /// <summary>False for a count of errors of a sort that never occurred.</summary>
    public static bool Informs(Quantity quantity) => quantity is not { Value: 0, Unit: "", Low: null };

    internal static bool HasOwnLimits(CaseResult result) => result.Definition is not { ValueKind: JsonValueKind.Object } keys
        || (keys.TryGetProperty("limits", out var limits) && limits.ValueKind == JsonValueKind.Object
            && limits.EnumerateObject().Any(limit => limit.Value.ValueKind == JsonValueKind.Number));

    // A detection counts only if its arrival time is within this limit.
    private static IEnumerable<CheckView> TimingLimit(CaseResult result)
    {
        if (result.Details.Quantities.FirstOrDefault(quantity => quantity.Name == "timingMiss") is { } missed
            && result.Definition is { ValueKind: JsonValueKind.Object } keys
            && keys.TryGetProperty("limits", out var limits) && limits.ValueKind == JsonValueKind.Object
            && limits.TryGetProperty("timingErrorUs", out var limit) && limit.ValueKind == JsonValueKind.Number)
        {
            yield return new CheckView(
                "Timing error", $"≤ {Numbers.Show(limit.GetDouble())} µs", $"{NumberText.General(missed.Value)} over", "Each is a miss", "", null);
        }
    }

    private static string Measurement(double value, double? low, double? high, string unit) =>
        NumberText.WithUnit(NumberText.General(value), PlainText.Shortened(unit, 40))
        + (low is double from && high is double to ? $" ({NumberText.General(from)} to {NumberText.General(to)})" : "");

    private static string ReplayLabel(Replay replay) => replay.Trials.Count switch
    {
        0 => $"{PlainText.Capped(CheckText.Label(replay.Series))}: to replay a trial",
        1 => $"{Listed(replay)} went wrong. To replay it",
        _ => $"{Listed(replay)} were the first to go wrong. To replay one",
    };

    private static string Listed(Replay replay) =>
        $"{PlainText.Capped(CheckText.Label(replay.Series))}: {(replay.Trials.Count == 1 ? "trial" : "trials")} "
        + string.Join(", ", replay.Trials.Take(MostListedTrials).Select(trial => NumberText.Exact(trial)));

    private IEnumerable<string> WhyUnderIdeal()
    {
        if (result.Margin is { IdealSnrDb: { } ideal } margin && Math.Round(margin.RequiredSnrDb, 1) < Math.Round(ideal, 1))
        {
            double underDb = Math.Round(ideal, 1) - Math.Round(margin.RequiredSnrDb, 1), reachDb = margin.Db - margin.LowDb;
            yield return $"The crossing lies {NumberText.Db(underDb)} dB under the ideal. Both are estimates: the crossing is good to "
                + $"±{NumberText.Db(reachDb)} dB, and a built-in ideal to about ±{NumberText.Db(IdealErrorDb)} dB. "
                + (underDb <= reachDb + IdealErrorDb
                    ? "So they agree."
                    : "That does not explain it. Check the case's idealSnrDb, and repeat the run with --seed random.");
        }
    }

    private IEnumerable<Fact> MarginFigures()
    {
        if (result.Margin is not { } margin)
        {
            yield break;
        }

        yield return new Fact("Margin", CheckText.Describe(margin));
        yield return new Fact(
            "Limit just met at",
            margin.InterfererDbm is double dbm ? $"{NumberText.Db(dbm)} dBm of interferer" : $"{NumberText.Db(margin.RequiredSnrDb)} dB SNR");
        if (margin.IdealSnrDb is double ideal)
        {
            yield return new Fact("An ideal receiver needs", $"about {NumberText.Db(ideal)} dB SNR");
        }
    }
}
