using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Margins;
using NbIotConformance.Engine.Results;
using NbIotConformance.Runs.Stored;
using NbIotConformance.Runs.Stored.Releases;

namespace NbIotConformance.Runs.Gating;

/// <summary>An earlier results file that a run must not fall behind.</summary>
public sealed class Baseline(RunResults earlier, InputFile file, double toleranceDb)
{
    public const double DefaultToleranceDb = 0.5;

    private readonly Dictionary<string, CaseResult> byId = earlier.Cases.ToDictionary(result => result.Id);

    public InputFile File { get; } = file;

    public double ToleranceDb { get; } = toleranceDb;

    public string ToolVersion => earlier.ToolVersion;

    /// <summary>The baseline's rate and front end in words, or null if they are this receiver's too.</summary>
    public string? OtherFrontEnd(ReceiverDescription today) =>
        earlier.Receiver is { SampleRateHz: > 0 } before && today.SampleRateHz > 0 && before.DescribeSamples() != today.DescribeSamples()
            ? before.DescribeSamples()
            : null;

    /// <summary>Of the trials that the gate sends again.</summary>
    public long Seed => earlier.Settings.Seed;

    /// <summary>The baseline's processor if it is not today's, since noise is bit-equal only on one kind.</summary>
    public string? OtherProcessor(string today) => earlier.Environment?.Processor is { } before && before != today ? before : null;

    /// <summary>Null unless the baseline has a margin for this very case, which today runs at <paramref name="snrDb"/>.</summary>
    public MarginGate? GateFor(TestCase testCase, double? snrDb) =>
        WhyNotComparable(testCase, snrDb) is null && byId[testCase.Id].Margin is { } margin && AsGated(testCase).Plan.MarginCheck is { } check
            ? new MarginGate(margin, check, ToleranceDb)
            : null;

    /// <summary>Today's case, measured the way the baseline's was.</summary>
    public TestCase AsGated(TestCase testCase)
    {
        if (StoredCase.Of(testCase.Catalog, byId[testCase.Id], earlier) is not { } stored)
        {
            return testCase;
        }

        var today = testCase.WithFadingOf(stored);
        bool isSame = CaseDifference.InDefinition(stored.Definition, StoredCase.Of(today).Definition, "snrDb", "level") is null;
        return isSame ? today : EarlierRelease.BehindTrialsOf(earlier)?.AsItHad(today) ?? today;
    }

    /// <summary>The comparison that a search on fresh trials gives.</summary>
    public static BaselineComparison Compare(MarginGate gate, SearchOutcome search, MarginAxis axis) => search switch
    {
        { Crossing: { } crossing } => gate.Compare(crossing) with { Measured = search.ToMargin(axis, idealSnrDb: null) },
        { IsOverRange: true } => Gained($"It now meets its limit beside the strongest interferer. {search.Reason}"),
        { IsUndecided: true } => NotCompared($"It has no margin to compare. {search.Reason}"),
        _ => Regressed($"It had a margin in the baseline and now has none. {search.Reason}"),
    };

    /// <summary>Compares a finished case. <paramref name="ofMargins"/> is what the gate found, if it measured the case.</summary>
    public BaselineComparison Compare(TestCase testCase, CaseResult today, BaselineComparison? ofMargins)
    {
        if (WhyNotComparable(testCase, today.SnrDb) is { } reason)
        {
            return NotCompared(reason);
        }

        var before = byId[testCase.Id];
        if (Ran(before) != Ran(today))
        {
            return Ran(before)
                ? Regressed($"It ran in the baseline and no longer does. {today.Reason}")
                : NotCompared("It did not run in the baseline. Renew the baseline.");
        }

        return ofMargins ?? (before.Verdict, today.Verdict) switch
        {
            (Verdict.Pass, Verdict.Fail) when before.SnrDb == today.SnrDb => Regressed("It passed in the baseline and now fails."),
            (Verdict.Fail, Verdict.Pass) when before.SnrDb == today.SnrDb => Gained("It failed in the baseline and now passes."),
            _ when today.SnrDb is not null && Ran(today) => NotCompared(
                $"The baseline has no margin for it, so a loss in dB cannot be seen. {before.NoMarginReason ?? "Make the baseline with --margin."}"),
            _ => new() { Outcome = BaselineOutcome.Unchanged, Text = "No worse than in the baseline." },
        };
    }

    /// <summary>
    /// The baseline's cases that this selection should hold and does not, as failures. Running a few rows against a baseline of many
    /// is fine; a case that has vanished from a selected suite or file is not.
    /// </summary>
    public IEnumerable<CaseResult> Vanished(CaseSelection selection)
    {
        var today = selection.Cases.ToDictionary(testCase => testCase.Id);
        var files = selection.Cases.Where(testCase => !testCase.IsBuiltIn)
            .SelectMany(testCase => new[] { testCase.UserFile, byId.GetValueOrDefault(testCase.Id)?.CaseFile }).OfType<string>().ToHashSet();
        const string Text = "It ran in the baseline, and is missing from today's cases.";
        return from before in earlier.Cases
               where Ran(before) && !today.ContainsKey(before.Id)
                   && (before.CaseFile is { } name ? files.Contains(name) : selection.WouldMatch(before.Id))
               select new CaseResult
               {
                   Id = before.Id,
                   Kind = before.Kind,
                   Source = before.Source,
                   StandardRow = before.StandardRow,
                   AsksReceiver = before.AsksReceiver,
                   Conditions = before.Conditions,
                   SnrDb = before.SnrDb,
                   Verdict = Verdict.Fail,
                   Reason = Text,
                   Baseline = Regressed(Text),
               };
    }

    private static bool Ran(CaseResult result) => result.Verdict is not (Verdict.Skipped or Verdict.Error);

    private static BaselineComparison Regressed(string text) => new() { Outcome = BaselineOutcome.Regressed, Text = text };

    private static BaselineComparison Gained(string text) => new() { Outcome = BaselineOutcome.Gained, Text = text };

    private static BaselineComparison NotCompared(string text) => new() { Outcome = BaselineOutcome.NotCompared, Text = text };

    // Both definitions are read again, so a key that a later release adds has its default on both sides.
    private string? WhyNotComparable(TestCase testCase, double? snrDb)
    {
        if (!byId.TryGetValue(testCase.Id, out var before))
        {
            return "The baseline does not have this case. Renew the baseline.";
        }

        // The SNR at which a limit is met does not depend on the row's own level, and the gate measures with the baseline's fading.
        // How strong an interferer may be does depend on that level.
        string[] ignored = before.Margin is not { InterfererDbm: null } ? [] : ["snrDb", "level", TestCase.FadingKey];
        if (StoredCase.Of(testCase.Catalog, before, earlier) is { } stored
            && CaseDifference.InDefinition(stored.Definition, StoredCase.Of(AsGated(testCase)).Definition, ignored) is { } difference)
        {
            return $"The baseline's case is not today's, so they are not compared: {difference}. Renew the baseline.";
        }

        // --snr moves the wanted level and leaves the definition as it is.
        return before.Margin?.InterfererDbm is not null && before.SnrDb != snrDb
            ? "The baseline ran it at another SNR, which changes how strong the interferer may be. Give both runs the same --snr, or none."
            : null;
    }
}
