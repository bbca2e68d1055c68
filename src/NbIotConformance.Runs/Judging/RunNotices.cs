using System.Text.Json;
using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Kinds.Transmitters;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Receivers;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Scenarios;

namespace NbIotConformance.Runs.Judging;

/// <summary>What a reader must know to weigh a verdict. It follows from the results, so it cannot be edited away.</summary>
internal static class RunNotices
{
    public static IEnumerable<Reading> Of(RunResults run, Coverage coverage)
    {
        (string Topic, string? Text)[] notices = run.Settings.Purpose == Purpose.Conformance ? OfVerdict(run, coverage) : OfGate(run);
        return notices.Concat(GateNotices.Of(run)).Where(notice => notice.Text is not null).Select(notice => new Reading(notice.Topic, notice.Text!))
            .Concat(run.Provenance);
    }

    /// <summary>The topics that had no part in a verdict.</summary>
    public static IEnumerable<string> Background(RunResults run, int exitCode)
    {
        bool isOpen = run.Cases.Where(result => result.Finished && result.Verdict != Verdict.Error && run.Settings.Trials is null)
            .SelectMany(result => result.Checks).Any(check => check is { Verdict: Verdict.Inconclusive, Low: not null, High: not null });
        bool isClipped = run.Cases.Any(result => IsClipped(result) || IsSearchClipped(result));
        bool hasPassed = exitCode == ExitCodes.Passed;
        (string Topic, bool Bears)[] topics =
        [
            ("Decision rule", (isOpen && exitCode == ExitCodes.Inconclusive && run.Settings.ExportVersion is null)
                || run.Cases.SelectMany(result => result.Checks).Any(check => check.SharedRisk == true)),
            ("Station's choices", false),
            ("Front end", isClipped),
            ("Selectivity", hasPassed),
            ("Public trials", hasPassed),
            ("Gate", run.Cases.Any(result => result.Baseline is { Outcome: not BaselineOutcome.Unchanged } || IsCoarse(result))),
        ];
        return topics.Where(topic => !topic.Bears).Select(topic => topic.Topic);

        bool IsCoarse(CaseResult result) => result.Baseline?.TripsAtDb > run.Settings.ToleranceDb;
    }

    private static bool IsClipped(CaseResult result) => result.Evidence.Select(Tally.From).Any(Clipping.IsIn);

    private static bool IsSearchClipped(CaseResult result) => (result.Margin ?? result.Baseline?.Measured)?.ClippedTrials > 0;

    private static (string Topic, string? Text)[] OfGate(RunResults run) =>
        [("Front end", FrontEnd(run)), ("Baseline's front end", BaselineFrontEnd(run)), ("Resumed", Resumed(run)),
            ("Built-in receiver", BuiltIn(run))];

    private static (string Topic, string? Text)[] OfVerdict(RunResults run, Coverage coverage) =>
        [
            ("Decision rule", DecisionRule(run)),
            ("Declaration", run.Settings.Declaration is { } declared ? Declared(run, declared, coverage) : null),
            ("Station's choices", Choices(run)),
            ("Device rows", DeviceRows(run)),
            ("Front end", FrontEnd(run)),
            ("Baseline's front end", BaselineFrontEnd(run)),
            ("Noise figure", NoiseFigures(run)),
            ("Provisional SNRs", ProvisionalSnrs(run)),
            ("Selectivity", Selectivity(run)),
            ("Public trials", PublicTrials(run)),
            ("Playback", Playback(run)),
            ("Answers", run.Answers?.Describe()),
            ("Resumed", Resumed(run)),
            ("Not of the receiver", Unasked(run)),
            ("Built-in receiver", BuiltIn(run)),
        ];

    private static string DecisionRule(RunResults run)
    {
        int decided = run.Cases.SelectMany(result => result.Checks).Count(check => check.SharedRisk == true);
        bool isOfOthers = run.Cases.All(result => result.Source.Split(' ') is ["TS", not ("36.104" or "36.141"), ..]);
        return run.Settings.Decision == Decision.Confident
            ? "Confident: a check that is still open at its trial cap is inconclusive."
            : $"Shared risk{(isOfOthers ? "" : " (TS 36.141 4.1.3)")}: the measured value decides a check that is still open at its trial cap. "
                + $"It decided {NumberText.Count(decided, "check")}.";
    }

    private static string Declared(RunResults run, Declaration declaration, Coverage coverage) =>
        $"The {(run.Cases.Any(IsDownlink) ? "device" : "base station")} is declared with {declaration}."
        + (coverage.DocumentsOfOtherClasses is [_, ..] documents ? $" Its class leaves out {Wording.And(documents)}." : "")
        + (coverage.UntestedOptions.ToList() is [_, ..] options ? $" No row applies that tests {Wording.Or(options)}, although it is declared." : "");

    private static bool IsDownlink(CaseResult result) => result.Definition is { ValueKind: JsonValueKind.Object } keys
        && keys.TryGetProperty("signal", out var signal) && signal.ValueKind == JsonValueKind.Object
        && signal.TryGetProperty("channel", out var channel) && ChannelModule.Find(channel.ToString()) is { IsDownlink: true };

    private static string? DeviceRows(RunResults run) => run.Cases.Any(result => result.Verdict != Verdict.Skipped && IsDownlink(result))
        ? "In the downlink the receiver is synchronised and is handed its grant, so cell search and the search for a grant are not tested. "
            + "Only FDD is tested: the TDD rows are left out"
            + (run.Settings.Declaration?.Has("duplex", ["tdd"]) == true ? ", although TDD is declared." : ".")
            + (Ran(run, "36.102") && !Ran(run, "36.101") ? " A satellite device must also meet the rows of TS 36.101, which were not run." : "")
        : null;

    // A shard knows the cases of the others.
    private static bool Ran(RunResults run, string suite) =>
        (run.Settings.Shard?.CaseIds ?? run.Cases.Select(result => result.Id)).Any(id => id.StartsWith($"{suite}/", StringComparison.Ordinal));

    private static string? Choices(RunResults run)
    {
        var choices = run.Cases.Where(result => result.Applicable).SelectMany(result => result.Choices ?? []).CountBy(choice => choice)
            .Select(choice => $"{choice.Key} in {NumberText.Count(choice.Value, "row")}").ToList();
        return choices.Count == 0 ? null : $"Where the standard leaves the choice free, the run used {Wording.And(choices)}.";
    }

    private static string? FrontEnd(RunResults run)
    {
        if (run.Receiver.FrontEnd is null)
        {
            return null;
        }

        int clipped = run.Cases.Count(IsClipped);
        bool isRounded = run.Receiver.FrontEnd.SampleType == SampleFormat.Sc16;
        var searches = run.Cases.Where(IsSearchClipped).ToList();
        return $"The receiver got {run.Receiver.DescribeSamples()}."
            + (clipped > 0 ? $" Samples were clipped in {NumberText.Count(clipped, "case")}; see their notes." : "")
            + (searches.Count > 0
                ? $" Samples were clipped in the search for {NumberText.Count(searches.Count, "margin")}, first in {searches[0].Id}, "
                    + "so a margin may show the front end's headroom and not the receiver."
                : "")
            + (isRounded && clipped + searches.Count == 0 ? " Nothing was clipped." : "");
    }

    private static string? BaselineFrontEnd(RunResults run) => run.Settings.BaselineFrontEnd is { } other
        ? $"The baseline was made with another front end: {other}. A change against it may come from the front end and not from the receiver."
        : null;

    private static string? NoiseFigures(RunResults run)
    {
        var figures = run.Cases.Where(result => result is { Applicable: true, NoiseFigureDb: not null })
            .CountBy(result => result.NoiseFigureDb!.Value).OrderBy(figure => figure.Key)
            .Select(figure => $"{NumberText.Snr(figure.Key)} dB in {NumberText.Count(figure.Value, "row")}").ToList();
        return figures.Count == 0 ? null : $"Absolute levels became SNRs with an assumed noise figure of {Wording.And(figures)}.";
    }

    private static string? ProvisionalSnrs(RunResults run)
    {
        string[] tables = ["TS 36.108 V18.4.0 Table 8.5", "TS 36.181 V18.2.0 Table 8.5"];
        return run.Cases.Any(result => tables.Any(table => result.Source.StartsWith(table, StringComparison.Ordinal)))
            ? "The SNRs of clause 8.5 of TS 36.108 and TS 36.181 come from Release 18, where they stand in square brackets. "
                + "Later releases may differ."
            : null;
    }

    private static string? Selectivity(RunResults run)
    {
        if (!run.Cases.Any(result => result.Definition is { ValueKind: JsonValueKind.Object } keys && keys.TryGetProperty(Blocker.Key, out _)))
        {
            return null;
        }

        return "A pass beside an interferer is necessary and not sufficient, since the analogue front end is not tested. "
            + "The margins of those rows are in dB of interferer level."
            + (ReceiverCatalog.IsBuiltIn(run.Receiver.Spec, run.Receiver.SelfName()) && run.Receiver.SelfName() == ReceiverCatalog.DefaultName
                ? " Each row ran at the receiver's sample rate, or at the higher rate that its interferer needs."
                : "");
    }

    private static string? PublicTrials(RunResults run) => run.Settings switch
    {
        _ when run.Receiver.Spec == "" || ReceiverCatalog.IsBuiltIn(run.Receiver.Spec, run.Receiver.SelfName()) => null,
        { RandomSeed: false, ExportVersion: not null } =>
            "An earlier report, on other answers, showed the seed of these trials, so they were no longer secret. For a retest, make new ones.",
        { RandomSeed: false } => "The random seed was shown before the last trials ran, so those were not secret.",
        { RandomSeed: null, ExportVersion: null } =>
            "The trials were public: anyone who knows or guesses the seed can rebuild their truth. "
            + "To judge another party's receiver, use --seed random.",
        _ => null,
    };

    private static string? Playback(RunResults run) => run.Settings.Playback is { } playback
        ? "The receiver was not attached: these are the results of its log of a playback. The bench's levels and clocks were not checked. "
            + "Bursts and idle occasions came in a random order, where the standard alternates them. "
            + $"A cable delay of {Numbers.Show(playback.CableDelayUs)} µs was taken off each arrival time, "
            + $"and {NumberText.Count(playback.ShiftFrames, "frame")} off each time of the log."
        : null;

    private static string? Resumed(RunResults run)
    {
        if (run.Resumed is not [_, ..] dates)
        {
            return null;
        }

        var sittings = run.Cases.Where(result => result.MeasuredOn is not null)
            .CountBy(result => Wording.And(result.MeasuredOn!.Select(NumberText.Time).Distinct()))
            .Select(sitting => $"{NumberText.Count(sitting.Value, "row")} from {sitting.Key}").ToList();
        return $"The run was resumed {NumberText.Count(dates.Count, "time")}, last on {NumberText.Time(dates[^1])}. "
            + (sittings.Count == 0
                ? "A few earlier trials were asked again, which shows only a gross change in the receiver."
                : $"It holds {string.Join("; ", sittings)}. Each time, enough earlier trials of every check were asked again to notice, "
                    + "99 times in 100, an error rate of ten times its limit. A smaller change in the receiver may have gone unnoticed.");
    }

    private static string? Unasked(RunResults run) => run.Cases.Count(result => !result.AsksReceiver) is > 0 and int count
        && !run.Cases.All(result => result.Kind == DeviceTransmitterKind.KindName)
        ? $"{NumberText.Count(count, "case")} of {NumberText.Count(run.Cases.Count)} measured a waveform or a paper's method. "
            + "No receiver under test took part, and none is credited with the result."
        : null;

    // A forgotten --receiver must not earn a pass for the device that the lab file or --name names.
    private static string? BuiltIn(RunResults run) => run switch
    {
        _ when !ReceiverCatalog.IsBuiltIn(run.Receiver.Spec, run.Receiver.SelfName()) => null,
        { Lab.Device.Count: > 0 } => "The trials were answered by a receiver built into this tool, and not by the device that the lab file names.",
        { Receiver.OwnName: { } own } => $"The trials were answered by {own}, a receiver built into this tool, under another name.",
        _ => null,
    };
}
