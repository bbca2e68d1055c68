using NbIotConformance.Engine.Results;

namespace NbIotConformance.Reports.Content;

/// <summary>A count of rows with one outcome.</summary>
public sealed record RowCount(Badge Badge, string Label, int Rows);

/// <summary>What every format says first: the verdict, and how much weight it can bear.</summary>
public sealed class Overview(RunResults results)
{
    public const string Disclaimer =
        "This is a baseband test on simulated or recorded samples. It is not an accredited RF certificate, "
        + "and covers no radio hardware that the samples were not played through.";

    private readonly Lazy<ClauseTable> clauses = new(() => new ClauseTable(results));

    public bool Complete { get; } = results.Complete && results.Cases.All(result => result.Finished);

    /// <summary>The run's own claim, withdrawn if anything else in the results speaks against it.</summary>
    public bool Conformance =>
        results is { ConformanceRun: true, Deviations.Count: 0, Settings.SnrDb: null, Cases.Count: > 0 } && Complete
        && results.Cases.All(result => result.StandardRow) && Rows > 0;

    public ClauseTable Clauses => clauses.Value;

    public string Title =>
        $"NB-IoT {(TestsReceiver ? "receiver " : TestsTransmitter ? "transmitter " : "")}{(Conformance ? "conformance" : "test")} report"
        + (Clauses.Scope is { Length: > 0 } scope ? $": {scope}" : "");

    /// <summary>What the verdict is about: the clauses, and any other cases by their suite or file.</summary>
    public string Subject
    {
        get
        {
            var others = results.Cases.Where(result => result.Verdict != Engine.Results.Verdict.Skipped)
                .Where(result => ClauseTable.ClauseOf(result) is null).ToList();
            string origins = PlainText.Shortened(Wording.And(others.Select(result => result.CaseFile ?? result.Id.Split('/')[0]).Distinct()), 120);
            bool isChanged = others.Count > 0 && others.TrueForAll(result => result.CaseFile is null && Clause.Of(result.Source) is not null);
            string noun = isChanged ? "changed row" : TestsTransmitter ? "transmitter case" : "case";
            string limits = TestsTransmitter && !others.Exists(CaseView.HasOwnLimits) ? ", against the limits of TS 36.101" : "";
            string ofOthers = others.Count == 0 ? "" : $"{NumberText.Count(others.Count, noun)} of {origins}{limits}";
            return string.Join("; ", new[] { Clauses.Scope, ofOthers }.Where(part => part.Length > 0));
        }
    }

    /// <summary>False if every case measures a waveform or a paper's method, or does not apply.</summary>
    public bool TestsReceiver =>
        (results.Cases.Count == 0 && results.Receiver.Spec != "") || results.Cases.Any(result => result is { AsksReceiver: true, Applicable: true });

    public bool TestsTransmitter => results.Cases.Count > 0 && results.Cases.All(CaseView.IsTransmitter);

    /// <summary>What was tested, for a heading.</summary>
    public string Item => TestsTransmitter ? PlainText.Shortened(new LabForm(results).Device ?? "A recorded transmitter", 200) : Receiver;

    /// <summary>A name from --name stands without the version, which is that of the program's own name.</summary>
    public string Receiver => !TestsReceiver ? "No receiver tested"
        : PlainText.Shortened($"{ReceiverName} {(results.Receiver.OwnName is null ? results.Receiver.Version : "")}".Trim(), 200);

    /// <summary>Whether a receiver of this tool answered in the name of another.</summary>
    public bool IsStandIn => results.Notices.Any(notice => notice.Topic == "Built-in receiver");

    /// <summary>Those that bore on the verdict, which stand beside it in every format.</summary>
    public IReadOnlyList<Fact> Notices => [.. AllNotices.Except(Background)];

    /// <summary>The other notices, which stand with the facts of the run.</summary>
    public IReadOnlyList<Fact> Background => [.. AllNotices.Where(notice => results.BackgroundTopics.Contains(notice.Label))];

    /// <summary>All notices on one line.</summary>
    public string NoticeText => string.Join(' ', AllNotices.Select(notice => $"{notice.Label}. {notice.Text}"));

    /// <summary>A pass that is not a conformance pass is never green, and an incomplete run never shows a pass.</summary>
    public Badge Verdict => results.Verdict switch
    {
        Engine.Results.Verdict.Pass or Engine.Results.Verdict.Inconclusive or Engine.Results.Verdict.Skipped when !Complete =>
            new Badge(Tone.Caution, "…", "Incomplete"),
        Engine.Results.Verdict.Pass when !Conformance => Badge.Of(Engine.Results.Verdict.Pass) with { Tone = Tone.Neutral },
        var verdict => Badge.Of(verdict),
    };

    /// <summary>A few words that stand beside the verdict and on every page. They hold no user's text.</summary>
    public string Standing => (Complete, Conformance) switch
    {
        (false, _) => "Incomplete: not a conformance run",
        (_, false) => "Not a conformance run",
        _ when NotRun > 0 => $"Conformance run on {NumberText.Count(Rows - NotRun)} of {NumberText.Count(Rows, "row")}",
        _ => "Conformance run",
    };

    /// <summary>Why this is not a conformance run. Empty if it is one.</summary>
    public IReadOnlyList<string> Caveats => Conformance ? [] : [.. Objections().DefaultIfEmpty("The results do not mark it as one.")];

    /// <summary>Those that the reasons for the verdict do not give already.</summary>
    public IReadOnlyList<string> FurtherCaveats =>
        [.. Caveats.Skip(Complete ? 0 : 1).Except((results.Uncovered ?? []).Select(PlainText.Capped))];

    /// <summary>Passed, failed and not run, and the rarer outcomes where they occurred.</summary>
    public IReadOnlyList<RowCount> Tallies =>
    [
        Counted(Engine.Results.Verdict.Pass, "passed"),
        Counted(Engine.Results.Verdict.Fail, "failed"),
        .. new[] { Counted(Engine.Results.Verdict.Error, "in error"), Counted(Engine.Results.Verdict.Inconclusive, "inconclusive") }.Where(
            tally => tally.Rows > 0),
        new RowCount(Badge.NotRun, "not run", NotRun),
        .. new[] { new RowCount(Badge.NotRun, "not applicable", NotApplicable) }.Where(tally => tally.Rows > 0),
    ];

    /// <summary>"49 passed, 0 failed, 2 not run".</summary>
    public string TallyText => string.Join(", ", Tallies.Select(tally => $"{NumberText.Count(tally.Rows)} {tally.Label}"));

    /// <summary>The findings in a few sentences.</summary>
    public string Statement => string.Join(' ', Findings());

    /// <summary>One sentence on the published claims, or null if there is none.</summary>
    public string? Claims => new ClaimCount(results.Cases).Text is { } count ? $"Published claims, which no verdict depends on: {count}." : null;

    /// <summary>Of the rows that apply, those that were declined or not selected.</summary>
    internal int NotRun => Count(Engine.Results.Verdict.Skipped) + NotTested.Count - NotApplicable;

    /// <summary>The rows of the run's own documents that it did not hold.</summary>
    internal List<UntestedRow> NotTested => field ??= [.. results.NotTested.Where(row => !Clauses.IsOfOtherDocument(row))];

    private IEnumerable<Fact> AllNotices =>
        results.Notices.Select(notice => new Fact(PlainText.Capped(notice.Topic), PlainText.Capped(notice.Text)));

    // A row is a case of a 3GPP table.
    private string Noun => results.Cases.All(result => result.StandardRow) ? "row" : "case";

    private string ReceiverName => results.Receiver switch
    {
        { Name.Length: > 0 } receiver => receiver.Name,
        { Spec.Length: > 0 } receiver => receiver.Spec,
        _ => "Unnamed receiver",
    };

    private int NotApplicable => results.Cases.Count(result => !result.Applicable) + NotTested.Count(row => !row.Applicable);

    // Of those that apply.
    private int Rows => results.Cases.Count + NotTested.Count - NotApplicable;

    private int Count(Verdict verdict) => results.Cases.Count(result => result.Verdict == verdict);

    private RowCount Counted(Verdict verdict, string label) => new(Badge.Of(verdict), label, Count(verdict));

    private IEnumerable<string> Objections()
    {
        if (!Complete)
        {
            yield return results.Settings.Shard is { } shard
                ? $"This is part {NumberText.Count(shard.Index)} of {NumberText.Count(shard.Count)} of a run. Merge all parts with 'nbiot report'."
                : "The run was interrupted, or a part of it is missing.";
        }

        foreach (string deviation in results.Deviations)
        {
            yield return PlainText.Capped(deviation);
        }

        if (results.Deviations.Count > 0)
        {
            yield break;
        }

        if (Rows == 0 && NotApplicable > 0)
        {
            yield return "The declaration leaves no row to run.";
        }
        else if (results.Settings.SnrDb is double snr)
        {
            yield return $"The SNR of every case was replaced by {NumberText.Snr(snr)} dB.";
        }
        else if (results.Cases.Count(result => !result.StandardRow) is int own and > 0)
        {
            yield return $"It holds {NumberText.Count(own, "case")} whose conditions or limits are not those of a 3GPP table.";
        }
    }

    private IEnumerable<string> Findings()
    {
        int ran = Rows - NotRun, passed = Count(Engine.Results.Verdict.Pass);
        int open = Count(Engine.Results.Verdict.Inconclusive);
        bool isPass = Complete && results.Verdict == Engine.Results.Verdict.Pass;
        yield return (ran, passed) switch
        {
            (0, _) => $"No {Noun} ran.",
            _ when passed == ran && !isPass => $"No {Noun} failed, but that is not enough for a pass.",
            _ when Count(Engine.Results.Verdict.Error) == ran => $"No {Noun} was judged, since the receiver broke.",
            _ when open == ran => $"No {Noun} failed, but none is shown to pass.",
            _ when open > 0 && passed + open == ran =>
                $"No {Noun} failed, but {NumberText.Count(open)} of {NumberText.Count(ran)} {(open == 1 ? "is" : "are")} not shown to pass.",
            (1, _) => $"The one {Noun} that ran {(passed == 1 ? "passed" : "did not pass")}.",
            (2, 2) => $"Both {Noun}s that ran passed.",
            (_, 0) => $"None of the {NumberText.Count(ran)} {Noun}s that ran passed.",
            _ when passed == ran => $"All {NumberText.Count(ran)} {Noun}s that ran passed.",
            _ => $"{NumberText.Count(ran - passed)} of the {NumberText.Count(ran)} {Noun}s that ran did not pass.",
        };

        if (Claims is { } claims)
        {
            yield return claims;
        }

        if (results.Cases.Count(result => result.Baseline?.Outcome == BaselineOutcome.Regressed) is int regressed and > 0)
        {
            yield return $"{NumberText.Count(regressed, Noun)} regressed against the baseline.";
        }

        var measured = results.Cases.Where(result => result.Verdict != Engine.Results.Verdict.Skipped);
        if (measured.Count(result => result.Baseline?.Outcome == BaselineOutcome.NotCompared) is int apart and > 0)
        {
            yield return $"{NumberText.Count(apart, Noun)} could not be compared with the baseline.";
        }

        if (ran > 0 && NotRun > 0)
        {
            yield return $"Nothing is claimed for the {(NotRun == 1 ? Noun : NumberText.Count(NotRun, Noun))} that did not run.";
        }

        // Beside any other verdict, the margin of a row that passed would mislead.
        var margins = results.Cases.Where(result => isPass && result.Margin is not null).ToList();
        if (margins.MinBy(result => result.Margin!.Db) is { Margin: { } least } tightest)
        {
            string which = margins.Count == 1 ? "The margin" : "The smallest margin";
            yield return $"{which} is {NumberText.SignedDb(least.Db)} dB, on {PlainText.Shortened(tightest.Id, 120)}.";
        }
    }
}
