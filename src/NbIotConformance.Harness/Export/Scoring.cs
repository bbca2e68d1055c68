using System.Diagnostics;
using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Export.Answers;
using NbIotConformance.Harness.Hosting;
using NbIotConformance.Harness.Input;
using NbIotConformance.Harness.Runs;
using NbIotConformance.Harness.Statistics;
using NbIotConformance.Receivers;
using NbIotConformance.Reports;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Export;

/// <summary>The verdict on a vendor's answers to an export.</summary>
internal sealed class Scoring
{
    private static readonly Reading BlindReading = new(
        "Blind vectors",
        "The receiver was not attached: it answered exported recordings, each scaled to one mean level. A missing answer counts as the worst one. "
        + "All transmissions of a HARQ trial were exported at once, so that an answer used no later transmission rests on the vendor's word.");

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly BlindTrials blind;
    private readonly TextFile answers;
    private readonly int jobs;
    private readonly Dictionary<string, Tally> tallies;
    private readonly ILookup<string, (string Id, TrialOutcome Outcome)> outcomes;

    /// <summary>Reads the answers, and runs every trial again against them.</summary>
    public Scoring(BlindTrials blind, TextFile answers, int jobs, CancellationToken cancellation)
    {
        (this.blind, this.answers, this.jobs) = (blind, answers, jobs);
        var sheet = AnswerSheet.Read(answers, blind.Trials);
        var identities = blind.Series.ToDictionary(series => series, series => series.Series.Identity);
        tallies = identities.Values.ToDictionary(identity => identity, _ => new Tally());
        var played = new TrialOutcome[blind.Trials.Count];
        blind.ForEach(jobs, () => new AnswerPlayer(sheet, blind.Settings), Play, cancellation);
        outcomes = blind.Trials.Zip(played).ToLookup(pair => identities[pair.First.Of], pair => (pair.First.Id, pair.Second));

        void Play(AnswerPlayer player, int index)
        {
            played[index] = player.Play(blind.Trials[index]);
            lock (tallies)
            {
                tallies[identities[blind.Trials[index].Of]].Merge(player.Tally);
            }
        }
    }

    /// <summary>The trials that lack an answer, in cases that were not declined.</summary>
    public List<string> Missing =>
    [
        .. blind.Selection.Cases.Select(OutcomesOf).Where(trials => !IsDeclined(trials)).SelectMany(MissingIn)
            .Distinct().Order(StringComparer.Ordinal),
    ];

    public static string Describe(List<string> missing) =>
        $"Answers are missing in {NumberText.Count(missing.Count, "trial")}, and count as the worst ones: {AnswerSheet.Some(missing)}.";

    /// <param name="receiverName">What the reports call the receiver.</param>
    /// <param name="allowSkips">Whether declined cases leave the exit code alone.</param>
    /// <param name="lab">For the reports.</param>
    public RunResults Results(string receiverName, bool allowSkips, LabDetails? lab)
    {
        var settings = blind.Settings;
        var source = new ReceiverSource($"answers to export {settings.Name}", () => throw new InvalidOperationException("No receiver is attached."))
        {
            Files = [answers.AsInput],
        };
        var options = new RunOptions(blind.Selection, source)
        {
            Seed = settings.Seed,
            Jobs = jobs,
            Trials = settings.Trials,
            AllowSkips = allowSkips,
            Lab = lab,
        };
        var header = RunHeader.Of(options, new ReceiverDescription(source.Spec, receiverName, "", settings.SampleRateHz));

        // The vendor's receiver is out of reach, so a replay shows the trial's truth beside the reference receiver's answer.
        var reference = new ReceiverDescription(BuiltInReceivers.DefaultName, BuiltInReceivers.DefaultName, "", settings.SampleRateHz);
        var replay = new ReplayCommand(settings.Seed, reference, settings.NoiseFigureDb);
        return RunVerdict.Conclude(header with
        {
            Cases = [.. blind.Selection.Cases.Select(testCase => Judge(testCase, replay))],
            Readings = [.. header.Readings, BlindReading],
            Environment = header.Environment! with { Seconds = Math.Round(clock.Elapsed.TotalSeconds, 2) },
        });
    }

    private static bool IsDeclined(List<(string Id, TrialOutcome Outcome)> trials) =>
        trials.Any(trial => trial.Outcome.Declined is not null) && !trials.Any(trial => trial.Outcome.Answered);

    private static List<string> MissingIn(List<(string Id, TrialOutcome Outcome)> trials) =>
        [.. trials.Where(trial => trial.Outcome.Missing).Select(trial => trial.Id)];

    private List<(string Id, TrialOutcome Outcome)> OutcomesOf(TestCase testCase) =>
        [.. testCase.Plan.Series.SelectMany(series => outcomes[series.Identity])];

    private CaseResult Judge(TestCase testCase, ReplayCommand replay)
    {
        var result = CaseJudge.Judge(testCase, testCase.Plan.SnrDb, [.. testCase.Plan.Series.Select(series => tallies[series.Identity])], replay);
        var trials = OutcomesOf(testCase);
        if (trials.Find(trial => trial.Outcome.Declined is not null) is (string id, { Declined: { } reason }))
        {
            result = result with { Checks = [], Details = new(), Replays = [] };
            return IsDeclined(trials)
                ? result with { Verdict = Verdict.Skipped, Reason = reason }
                : result with { Verdict = Verdict.Error, Reason = $"Trial {id} is declined, although other trials of the same case are answered." };
        }

        var failing = testCase.Plan.Series
            .Select(series => (series.Name, Ids: outcomes[series.Identity].Where(trial => trial.Outcome.Failed).Select(trial => trial.Id).ToList()))
            .Where(series => series.Ids.Count > 0).Select(series => $"Trials of the export that fail {series.Name}: {AnswerSheet.Some(series.Ids)}.");
        var details = result.Details with { Notes = [.. result.Details.Notes, .. failing] };

        // What stands in for a missing answer says nothing about the receiver, so it is not diagnosed.
        return result with { Details = MissingIn(trials) is [_, ..] missing ? details with { Diagnoses = [Describe(missing)] } : details };
    }
}
