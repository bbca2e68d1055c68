using NbIotConformance.Cases.Kinds.Transmitters;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Results.Json;
using NbIotConformance.Runs.Stored;
using NbIotConformance.Runs.Stored.Releases;

namespace NbIotConformance.Runs.Gating;

/// <summary>An earlier results file that a run must not fall behind.</summary>
public sealed class Baseline(RunResults earlier, InputFile file, double toleranceDb)
{
    public const double DefaultToleranceDb = 0.5;

    private readonly Dictionary<string, CaseResult> byId = earlier.Cases.ToDictionary(result => result.Id);

    public RunResults Results => earlier;

    public InputFile File { get; } = file;

    public double ToleranceDb { get; } = toleranceDb;

    /// <summary>Of the trials that the gate sends again.</summary>
    public long Seed => earlier.Settings.Seed;

    /// <param name="catalog">Reads the cases back.</param>
    /// <param name="path">A results file, or its folder.</param>
    /// <param name="toleranceDb">Null for the one that the baseline was made for.</param>
    /// <exception cref="InputException">It is missing, was edited, or is no baseline.</exception>
    public static Baseline Read(Catalog catalog, string path, double? toleranceDb)
    {
        var results = StoredResults.Read(catalog, path);
        string file = ResultsFile.PathIn(path);
        string? objection = results switch
        {
            { Settings.Purpose: Purpose.Gate } => "holds the results of a gate, which are no baseline",
            { IsSealBroken: true } => "was changed after nbiot wrote it, so its trials cannot be trusted",
            _ => null,
        };
        return objection is null
            ? new Baseline(results, FileHash.Of(file), toleranceDb ?? results.Settings.ToleranceDb ?? DefaultToleranceDb)
            : throw new InputException($"{file} {objection}. Use a baseline as `nbiot gate --record` wrote it.");
    }

    /// <summary>Whether there is a results file at this path, or in this folder.</summary>
    public static bool IsAt(string path) => System.IO.File.Exists(ResultsFile.PathIn(path));

    /// <summary>Puts recorded results in the place of a baseline, and returns the file. A new path is a folder unless it ends in .json.</summary>
    public static string Replace(string path, RunResults recorded)
    {
        bool isFile = System.IO.File.Exists(path) || path.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
        string file = isFile ? path : Path.Combine(path, ResultsJson.FileName);
        ResultsFile.Write(recorded, file);
        return file;
    }

    /// <summary>The baseline's rate and front end in words, or null if they are this receiver's too.</summary>
    public string? OtherFrontEnd(ReceiverDescription today) =>
        earlier.Receiver is { SampleRateHz: > 0 } before && today.SampleRateHz > 0 && before.DescribeSamples() != today.DescribeSamples()
            ? before.DescribeSamples()
            : null;

    /// <summary>The baseline's processor if it is not today's, since noise is bit-equal only on one kind.</summary>
    public string? OtherProcessor(string today) => earlier.Environment?.Processor is { } before && before != today ? before : null;

    /// <summary>Null unless the baseline measured this very case, which today runs at <paramref name="snrDb"/>.</summary>
    public BaselineRow? RowFor(TestCase testCase, double? snrDb) => WhyNotComparable(testCase, snrDb) is null && Ran(byId[testCase.Id])
        ? new BaselineRow(AsGated(testCase), byId[testCase.Id], ToleranceDb, hasOwnTrials: earlier.Settings.Playback is null)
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

    /// <exception cref="InputException">The baseline has none of these cases.</exception>
    public void RequireSharedRow(CaseSelection selection)
    {
        if (!selection.Cases.Any(testCase => byId.ContainsKey(testCase.Id)))
        {
            string example = earlier.Cases is [var first, ..]
                ? $"It has {NumberText.Count(earlier.Cases.Count, "case")}, such as {first.Id}" : "It is empty";
            throw new InputException(
                $"{File.Name} shares no row with the cases, such as {selection.Cases[0].Id}. {PlainText.Line(example)}. "
                + "Name its own cases, or record a baseline for these.");
        }
    }

    public bool Ran(string id) => byId.TryGetValue(id, out var before) && Ran(before);

    /// <summary>The ids of its rows that ran, and that a gate of this selection would neither run nor miss.</summary>
    public List<string> LeftOutOf(CaseSelection selection) =>
        [.. RanIn(earlier).Except(selection.Cases.Select(testCase => testCase.Id)).Except(Vanished(selection).Select(result => result.Id))];

    /// <summary>The ids of its rows that ran, and that did not in these results.</summary>
    public List<string> LostIn(RunResults renewed) => [.. RanIn(earlier).Except(RanIn(renewed))];

    public bool WasDeclined(string id) => byId.GetValueOrDefault(id) is { Verdict: Verdict.Skipped, Applicable: true };

    /// <summary>For a case that did not run on both sides, or is not the same on both.</summary>
    public BaselineComparison CompareWithoutTrials(TestCase testCase, CaseResult today, Purpose purpose)
    {
        var (outcome, text) = (WhyNotComparable(testCase, today.SnrDb), Ran(testCase.Id), Ran(today)) switch
        {
            ({ } reason, _, _) => (BaselineOutcome.NotCompared, reason),
            (_, true, _) => (BaselineOutcome.Regressed, $"It ran in the baseline and no longer does. {today.Reason}"),
            (_, _, false) => (BaselineOutcome.Unchanged, "It ran neither in the baseline nor today."),
            _ when purpose == Purpose.Gate && WasDeclined(testCase.Id) => (BaselineOutcome.Gained, "It was declined in the baseline, and now runs."),
            _ => (BaselineOutcome.NotCompared, "It did not run in the baseline. Renew the baseline."),
        };
        return BaselineComparison.Of(outcome, text);
    }

    /// <summary>
    /// The baseline's cases that this selection should hold and does not, as failures. Running a few rows against a baseline of many
    /// is fine; a case that has vanished from a selected suite, file or folder is not.
    /// </summary>
    public IEnumerable<CaseResult> Vanished(CaseSelection selection)
    {
        var today = selection.Cases.ToDictionary(testCase => testCase.Id);
        var files = selection.Cases.Where(testCase => selection.HasWholeFiles && !testCase.IsBuiltIn)
            .SelectMany(testCase => new[] { testCase.UserFile, byId.GetValueOrDefault(testCase.Id)?.CaseFile }).OfType<string>().ToHashSet();
        const string Text = "It ran in the baseline, and is missing from today's cases.";
        return from before in earlier.Cases
               where Ran(before) && !today.ContainsKey(before.Id)
                   && (before.CaseFile is { } name ? files.Contains(name) || selection.WouldRead(name) : selection.WouldMatch(before.Id))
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
                   Baseline = BaselineComparison.Of(BaselineOutcome.Regressed, Text),
               };
    }

    /// <summary>Adds to a run's results what a reader must know of a baseline from an earlier release.</summary>
    internal static RunResults WithNotices(RunResults run) => ReleaseNotices.AddTo(run);

    private static bool Ran(CaseResult result) => result.Verdict is not (Verdict.Skipped or Verdict.Error);

    private static IEnumerable<string> RanIn(RunResults results) => results.Cases.Where(Ran).Select(result => result.Id);

    // Both definitions are read again, so a key that a later release adds has its default on both sides.
    private string? WhyNotComparable(TestCase testCase, double? snrDb)
    {
        if (!byId.TryGetValue(testCase.Id, out var before))
        {
            return "The baseline does not have this case. Renew the baseline.";
        }

        // The SNR at which a limit is met does not depend on the row's own level, and the gate measures with the baseline's fading.
        // How strong an interferer may be does depend on that level.
        var crossing = before.Margin ?? before.WatchedCrossing;
        string[] ofLevel = crossing is { InterfererDbm: null } ? ["snrDb", "level", TestCase.FadingKey] : [];
        if (StoredCase.Of(testCase.Catalog, before, earlier) is { } stored)
        {
            // Where a transmitter's burst lies in its capture is found anew in each, and a device is followed from one recording to the next.
            var today = StoredCase.Of(AsGated(testCase)).Definition;
            string[] ofCapture = before.Kind == DeviceTransmitterKind.KindName ? [.. OtherRecording.FreeKeys(stored.Definition, today)]
                : before.AsksReceiver ? []
                : ["capture.startSample", "capture.carrierOffsetHz"];
            if (CaseDifference.InDefinition(stored.Definition, today, [.. ofLevel, .. ofCapture]) is { } difference)
            {
                return $"The baseline's case is not today's, so they are not compared: {difference}. Renew the baseline.";
            }
        }

        // --snr moves the wanted level and leaves the definition as it is.
        return crossing?.InterfererDbm is not null && before.SnrDb != snrDb
            ? "The baseline ran it at another SNR, which changes how strong the interferer may be. Give both runs the same --snr, or none."
            : null;
    }
}
