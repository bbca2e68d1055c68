using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Cases.Kinds.Downlink;

/// <summary>Counts the grants or MIBs that a receiver misses. A wrong payload under a good CRC is a miss too.</summary>
internal sealed class MessageScore(RateCheck check)
{
    private const string Outcomes = "outcomes";

    private enum Outcome
    {
        Received,
        Missed,
        FalseCrc,
    }

    public TrialSeries SeriesOf(TrialSource source) => TrialSeries.Of(source, [check], Run);

    public CaseDetails Describe(Tally tally)
    {
        long Count(Outcome outcome) => tally.Count(Outcomes, (int)outcome);

        Bar[] bars =
        [
            new("received", Count(Outcome.Received)),
            new("no good CRC", Count(Outcome.Missed), Failing: true),
            new("false CRC", Count(Outcome.FalseCrc), Failing: true),
        ];
        string? diagnosis = check.Decide(tally) != Verdict.Fail ? null
            : Count(Outcome.FalseCrc) > Count(Outcome.Missed)
                ? "A good CRC is claimed over a wrong payload: check the CRC, the order of the bits, and that zeros pad the payload on the right."
            : Count(Outcome.Received) == 0 ? "Nothing is ever received."
            : null;
        return new CaseDetails { Histograms = [new Histogram("Answers", "Outcome", bars)], Diagnoses = diagnosis is null ? [] : [diagnosis] };
    }

    private void Run(Bench bench)
    {
        var (reply, trial) = (bench.Ask(), bench.Trial);
        var form = Replies.FormOf(trial.Config);
        var outcome = !form.IsDetected(trial.Config, reply) ? Outcome.Missed
            : form.IsTruth(trial.Config, trial.Truth, reply) ? Outcome.Received
            : Outcome.FalseCrc;
        bench.Tally.Add(Outcomes, (int)outcome);
        bench.Failed = check.Record(bench.Tally, outcome != Outcome.Received);
    }
}
