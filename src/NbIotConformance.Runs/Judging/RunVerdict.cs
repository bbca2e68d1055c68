using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Kinds.Transmitters;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;

namespace NbIotConformance.Runs.Judging;

/// <summary>The tool's exit codes.</summary>
public static class ExitCodes
{
    public const int Passed = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
    public const int Inconclusive = 3;
    public const int ReceiverBroke = 4;

    /// <summary>A fault in the harness itself: EX_SOFTWARE of sysexits.h.</summary>
    public const int HarnessBroke = 70;
}

/// <summary>Fills in all that follows from a run's cases: its verdict, its exit code, and whether it is a conformance run.</summary>
public static class RunVerdict
{
    private const string NoVerdicts = "A gate and its baseline give no verdict on conformance.";

    private const string WhatIsFree =
        " A station may choose only the RNTI and the cell of NPUSCH, and without an interferer a subcarrier that a grant can name."
        + " A pattern limits a choice to some rows, as in --set */npusch*:signal.cellId=17.";

    /// <param name="catalog">Has the rows that the run could have held.</param>
    /// <param name="run">With its cases and settings.</param>
    /// <param name="partsMissing">Whether a merge lacks a shard.</param>
    public static RunResults Conclude(Catalog catalog, RunResults run, bool partsMissing = false)
    {
        var ids = run.Cases.Where(result => result.CaseFile is null || result.StandardRow).Select(result => result.Id);
        var coverage = new Coverage(catalog, ids, run.Settings.Declaration);
        bool givesVerdicts = run.Settings.Purpose == Purpose.Conformance;
        run = run with { Uncovered = givesVerdicts && coverage.Gaps.ToList() is [_, ..] gaps ? gaps : null };
        int exitCode = givesVerdicts ? ExitCodeOf(run, partsMissing) : GateExitCodeOf(run, partsMissing);
        List<string> deviations = givesVerdicts ? [.. run.Uncovered ?? [], .. Deviations(catalog, run)] : [NoVerdicts];
        return run with
        {
            ExitCode = exitCode,
            Verdict = exitCode switch
            {
                ExitCodes.Passed => Verdict.Pass,
                ExitCodes.Failed => Verdict.Fail,
                ExitCodes.ReceiverBroke => Verdict.Error,
                _ => Verdict.Inconclusive,
            },
            Complete = !partsMissing && run.Settings.Shard is not { Count: > 1 } && run.Cases.All(result => result.Finished),
            Deviations = deviations,
            ConformanceRun = deviations.Count == 0 && run.Cases.Count > 0,
            Notices = [.. RunNotices.Of(run, coverage)],
            BackgroundTopics = [.. RunNotices.Background(run, exitCode)],
            Specifications = [.. Specifications(run)],
            NotTested = givesVerdicts ? [.. NotTested(catalog, run)] : [],
        };
    }

    /// <summary>Whether these are merged results to which a shard was missing, although no case shows it.</summary>
    public static bool LacksParts(RunResults run) => run is { Complete: false, Settings.Shard: null } && run.Cases.All(result => result.Finished);

    private static int ExitCodeOf(RunResults run, bool partsMissing)
    {
        bool Any(Verdict verdict) => run.Cases.Any(result => result.Verdict == verdict);
        bool skippedMandatory = !run.Settings.AllowSkips && run.Cases.Any(result => result.IsOwed());
        return Any(Verdict.Error) ? ExitCodes.ReceiverBroke
            : Any(Verdict.Fail) ? ExitCodes.Failed
            : Any(Verdict.Inconclusive) || skippedMandatory || TestsNothing(run) || partsMissing || run.Uncovered is not null
                ? ExitCodes.Inconclusive
            : ExitCodes.Passed;
    }

    private static int GateExitCodeOf(RunResults run, bool partsMissing)
    {
        bool Any(BaselineOutcome outcome) => run.Cases.Any(result => result.Baseline?.Outcome == outcome);
        return run.Cases.Any(result => result.Verdict == Verdict.Error) ? ExitCodes.ReceiverBroke
            : Any(BaselineOutcome.Regressed) ? ExitCodes.Failed
            : Any(BaselineOutcome.NotCompared) || run.Cases.Any(result => !result.Finished) || TestsNothing(run) || partsMissing
                ? ExitCodes.Inconclusive
            : ExitCodes.Passed;
    }

    // A case that never asks the receiver cannot make up for all those that it declined. Only a shard may be left without work.
    private static bool TestsNothing(RunResults run)
    {
        var counted = run.Cases.Any(result => result.AsksReceiver) ? run.Cases.Where(result => result.AsksReceiver) : run.Cases;
        bool isIdleShard = run.Settings.Shard is { Count: > 1 } shard && run.Cases.Count < shard.CaseIds.Count
            && run.Cases.All(result => !result.Applicable || run.Settings.Purpose != Purpose.Conformance);
        return counted.All(result => result.Verdict == Verdict.Skipped) && !isIdleShard;
    }

    private static IEnumerable<string> Deviations(Catalog catalog, RunResults run)
    {
        var withoutHarq = run.Cases.Where(result => LacksHarq(run, result)).ToList();
        int changed = run.Cases.Count(result => !result.StandardRow && !LacksHarq(run, result));
        if (run.Settings.Set is { } keys)
        {
            bool areChoosable = keys.All(text => StandardRows.ChoosableKeys.Contains(KeyOverride.KeyOf(text)));
            if (!areChoosable || changed > 0)
            {
                yield return $"Keys of the cases were replaced: {string.Join(", ", keys)}." + (areChoosable ? WhatIsFree : "");
            }
        }

        if (withoutHarq.Count > 0)
        {
            yield return $"Only first transmissions were tested in {NumberText.Count(withoutHarq.Count, "row")} with HARQ, "
                + "since a playback cannot retransmit. A station that mishandles retransmissions would not show.";
        }

        var eased = run.Cases.Where(result => HasLowNoiseFigure(catalog, result)).ToList();
        if (eased.Count > 0)
        {
            yield return $"In {NumberText.Count(eased.Count, "row")} the noise figure is as low as "
                + $"{NumberText.Snr(eased.Min(result => result.NoiseFigureDb!.Value))} dB, under the default of the class, which eases the test.";
        }

        if (run.Settings.SnrDb is { } snrDb)
        {
            yield return FormattableString.Invariant($"The cases' SNR was replaced by {snrDb} dB.");
        }
        else if (changed > 0 && run.Cases.All(result => result.Kind == DeviceTransmitterKind.KindName))
        {
            yield return "A transmitter was judged on a capture, and not by the test procedures of 3GPP.";
        }
        else if (changed > 0)
        {
            yield return $"{NumberText.Count(changed, "case")} of {run.Cases.Count} {(changed == 1 ? "is" : "are")} "
                + "not taken unchanged from a 3GPP table.";
        }
    }

    private static bool LacksHarq(RunResults run, CaseResult result) => run.Settings.Playback?.WithoutHarq.Contains(result.Id) ?? false;

    private static bool HasLowNoiseFigure(Catalog catalog, CaseResult result) =>
        result is { StandardRow: true, Applicable: true } && result.NoiseFigureDb < catalog.Find(result.Id)?.Plan.Scenario?.NoiseFigureDb;

    private static IEnumerable<string> Specifications(RunResults run)
    {
        string[] waveform = ["TS 36.211 V19.3.0", "TS 36.212 V19.3.0", "TS 36.213 V19.3.0"];
        var requirements = run.Cases.Where(result => result.Applicable)
            .Where(result => result.StandardRow || (LacksHarq(run, result) && result.CaseFile is null))
            .Select(result => string.Join(' ', result.Source.Split(' ').Take(3)));
        return requirements.Concat(waveform).Distinct().Order(StringComparer.Ordinal);
    }

    private static IEnumerable<UntestedRow> NotTested(Catalog catalog, RunResults run)
    {
        var ids = run.Cases.Select(result => result.Id).ToHashSet();
        var elsewhere = run.Settings.Shard?.CaseIds ?? [];
        return run.Cases.Where(result => result.CaseFile is null || result.StandardRow).Select(result => Catalog.SuiteOf(result.Id)).Distinct()
            .SelectMany(suite => catalog.Load(suite)).Where(row => !ids.Contains(row.Id))
            .Select(row => Applicability.Exemption(row, run.Settings.Declaration) is { } exemption
                ? new UntestedRow(row.Id, row.Source, exemption) { Applicable = false }
                : new UntestedRow(row.Id, row.Source, elsewhere.Contains(row.Id) ? "Part of another shard." : "Not selected for this run."));
    }
}
