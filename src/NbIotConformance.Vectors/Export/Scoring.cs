using System.Diagnostics;
using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Runs.Running;
using NbIotConformance.Runs.Stored.Releases;
using NbIotConformance.Vectors.Export.Answers;

namespace NbIotConformance.Vectors.Export;

/// <summary>The verdict on the answers to an export, or on the log of a playback.</summary>
public sealed class Scoring
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly BlindTrials blind;
    private readonly IAnswers answers;
    private readonly int jobs;
    private readonly Dictionary<string, Tally> tallies;
    private readonly ILookup<string, TrialOutcome> outcomes;

    /// <summary>Runs every trial again against the answers.</summary>
    public Scoring(BlindTrials blind, IAnswers answers, int jobs, CancellationToken cancellation)
    {
        (this.blind, this.answers, this.jobs) = (blind, answers, jobs);
        var identities = blind.Series.ToDictionary(series => series, series => series.Series.Identity);
        tallies = identities.Values.ToDictionary(identity => identity, _ => new Tally());
        var trials = answers.Trials.GroupBy(trial => (identities[trial.Of], trial.Number)).Select(parts => parts.OrderBy(part => part.Part).ToList())
            .ToList();
        var played = new TrialOutcome[trials.Count][];
        BlindTrials.ForEach(trials.Count, jobs, () => new AnswerPlayer(answers, blind.Settings.Seed), Play, cancellation);
        outcomes = trials.Zip(played).SelectMany(pair => pair.Second, (pair, outcome) => (Series: identities[pair.First[0].Of], Outcome: outcome))
            .ToLookup(pair => pair.Series, pair => pair.Outcome);
        foreach (var series in blind.Series.Where(series => answers.FalseAlarmsBeside(series) > 0))
        {
            var falseAlarm = new AnswerPlayer(answers, blind.Settings.Seed).FalseAlarm(series);
            for (long left = answers.FalseAlarmsBeside(series); left > 0; left--)
            {
                tallies[identities[series]].Merge(falseAlarm);
            }
        }

        void Play(AnswerPlayer player, int index)
        {
            played[index] = player.Play(trials[index]);
            lock (tallies)
            {
                tallies[identities[trials[index][0].Of]].Merge(player.Tally);
            }
        }
    }

    /// <summary>Whether the seed may have been known when these answers were given.</summary>
    public bool WasSeedShown { get; init; }

    /// <summary>The trials that lack an answer, in cases that were not declined.</summary>
    public List<string> Missing =>
    [
        .. blind.Cases.Select(OutcomesOf).Where(trials => !IsDeclined(trials)).SelectMany(MissingIn)
            .Distinct().Order(StringComparer.Ordinal),
    ];

    public static string Describe(List<string> missing) =>
        $"Answers are missing in {NumberText.Count(missing.Count, "trial")}, and count as the worst ones: {AnswerSheet.Some(missing)}.";

    /// <param name="receiverName">What the reports call the receiver.</param>
    /// <param name="allowSkips">Whether declined cases leave the exit code alone.</param>
    /// <param name="lab">For the reports.</param>
    /// <param name="decision">How a check ends that the export's trials leave open.</param>
    public RunResults Results(string receiverName, bool allowSkips, LabDetails? lab, Decision decision = Decision.Confident)
    {
        var settings = blind.Settings;
        string spec = answers.Playback is null ? $"answers to export {settings.Name}" : $"log of playback {settings.Name}";
        var source = ReceiverSource.None with { Spec = spec, Files = answers.Files };
        var options = new RunOptions(blind.Selection, source)
        {
            Seed = settings.Seed,
            Jobs = jobs,
            Trials = settings.Trials,
            AllowSkips = allowSkips,
            Lab = lab,
            Decision = decision,
            Declaration = settings.Declaration,
        };
        var receiver = new ReceiverDescription(source.Spec, receiverName, "", settings.SampleRateHz) { FrontEnd = settings.FrontEnd };
        var header = RunHeader.Of(options, receiver);
        var overrides = settings.Overrides.Count > 0 ? settings.Overrides : null;
        var scored = header.Settings with { ExportVersion = settings.ToolVersion, Set = overrides, Playback = answers.Playback };
        header = header with { Settings = scored with { RandomSeed = WasSeedShown ? false : null } };
        var judge = new CaseJudge(header);
        return RunVerdict.Conclude(blind.Cases[0].Catalog, ReleaseNotices.AddTo(header with
        {
            Cases = [.. blind.Selection.Cases.Select(testCase => Judge(testCase, judge))],
            Answers = answers.Counts(),
            Readings = [.. header.Readings, .. answers.Readings],
            Environment = header.Environment! with { Seconds = Math.Round(clock.Elapsed.TotalSeconds, 2) },
        }));
    }

    private static bool IsDeclined(List<TrialOutcome> trials) =>
        trials.Any(trial => trial.Declined is not null) && !trials.Any(trial => trial.Answered);

    private static List<string> MissingIn(List<TrialOutcome> trials) => [.. trials.Where(trial => trial.Missing).Select(trial => trial.Id)];

    private List<TrialOutcome> OutcomesOf(TestCase testCase) => [.. testCase.Plan.Series.SelectMany(series => outcomes[series.Identity])];

    // Answers have no greeting, so a vendor shows that its equipment is for one link by declining all of the other.
    private string WhyDeclined(TestCase testCase, string reason)
    {
        var channel = BlindTrials.ChannelOf(testCase);
        var ofLink = blind.Cases.Where(other => BlindTrials.ChannelOf(other).IsDownlink == channel.IsDownlink);
        return blind.HasBothLinks && ofLink.All(other => IsDeclined(OutcomesOf(other)))
            ? $"{reason.TrimEnd('.')}. The vendor does not answer {channel.Channel.Name}{DeclinedException.OtherLink}"
            : DeclinedException.AsGiven(reason);
    }

    private CaseResult Judge(TestCase testCase, CaseJudge judge)
    {
        if (!Applicability.Applies(testCase, blind.Settings.Declaration))
        {
            return judge.Unmeasured(testCase);
        }

        var result = judge.Judge(testCase, [.. testCase.Plan.Series.Select(series => tallies[series.Identity])]);
        if (answers.WhyIncomplete(testCase) is { } gap)
        {
            return CaseJudge.AsUnfinished(result, gap) with { Details = result.Details with { Diagnoses = [] } };
        }

        var trials = OutcomesOf(testCase);
        if (trials.Find(trial => trial.Declined is not null) is { Declined: { } reason, Id: var id })
        {
            var skipped = CaseJudge.AsSkipped(result, WhyDeclined(testCase, reason));
            return IsDeclined(trials)
                ? skipped
                : skipped with { Verdict = Verdict.Error, Reason = $"Trial {id} is declined, although other trials of the same case are answered." };
        }

        string what = answers.Playback is null ? "Trials of the export" : "Occasions";
        var failing = testCase.Plan.Series
            .Select(series => (series.Name, Ids: outcomes[series.Identity].Where(trial => trial.Failed).Select(trial => trial.Id).ToList()))
            .Where(series => series.Ids.Count > 0).Select(series => $"{what} that fail {series.Name}: {AnswerSheet.Some(series.Ids)}.");
        var details = result.Details with { Notes = [.. result.Details.Notes, .. failing] };

        // What stands in for a missing answer says nothing about the receiver, so it is not diagnosed.
        return result with { Details = MissingIn(trials) is [_, ..] missing ? details with { Diagnoses = [Describe(missing)] } : details };
    }
}
