using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Vectors.Export;

/// <summary>How one trial of an export was answered.</summary>
/// <param name="Id">As the vendor knows it.</param>
/// <param name="Answered">Whether some transmission has an answer.</param>
/// <param name="Missing">Whether an answer that was needed is missing.</param>
/// <param name="Declined">The reason, if the vendor declined it.</param>
/// <param name="Failed">Whether it held an error.</param>
internal readonly record struct TrialOutcome(string Id, bool Answered = false, bool Missing = false, string? Declined = null, bool Failed = false);

/// <summary>Scores trials by a vendor's answers, as each kind of case scores a live receiver's. It makes no samples. For one thread.</summary>
internal sealed class AnswerPlayer(IAnswers answers, long seed)
{
    private readonly Bench bench = new(new ReceiverConnection(ReceiverSource.None));
    private readonly List<TrialOutcome> outcomes = [];

    /// <summary>The counts of the latest trial.</summary>
    public Tally Tally => bench.Tally;

    /// <summary>Plays one trial, and says how each of the parts that it reached was answered.</summary>
    /// <param name="parts">All parts of the trial, by transmission. The answers to one block decide which part comes next.</param>
    public TrialOutcome[] Play(IReadOnlyList<BlindTrial> parts)
    {
        outcomes.Clear();
        var series = parts[0].Of.Series with { Responder = _ => Answer(parts[bench.Trial.BlockStart], bench.Trial) };
        bench.Run(series, seed, parts[0].Number, snrDb: 0);

        // In a HARQ window, a block that needs a second transmission is no failure of the vendor's.
        return [.. outcomes.Select(outcome => outcome with { Failed = bench.Failed && parts.Count == 1 })];
    }

    /// <summary>The counts of a noise-only trial with a false alarm.</summary>
    public Tally FalseAlarm(BlindSeries series) =>
        bench.Run(series.Series with { Responder = _ => WrongAnswerTo(bench.Trial) }, seed, series.Count, snrDb: 0);

    private static ReceiverReply WrongAnswerTo(Trial trial)
    {
        var wrong = new ReceiverReply();
        Replies.FormOf(trial.Config).FillWrong(trial.Config, trial.Source.HasSignal ? trial.Truth : null, wrong);
        return wrong;
    }

    private ReceiverReply Answer(BlindTrial part, Trial trial)
    {
        if (trial.Attempt == 0)
        {
            outcomes.Add(new TrialOutcome(part.Id));
        }

        var (outcome, answer) = (outcomes[^1], answers.Find(part, trial.Attempt + 1));
        if (answer is { Unsupported: null })
        {
            outcomes[^1] = outcome with { Answered = true };
            return answer;
        }

        // Silence is the right answer to noise, so a missing answer must not be taken for it.
        outcomes[^1] = outcome with { Missing = outcome.Missing || answer is null, Declined = outcome.Declined ?? answer?.Unsupported };
        return WrongAnswerTo(trial);
    }
}
