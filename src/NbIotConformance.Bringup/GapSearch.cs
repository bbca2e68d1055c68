using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Bringup;

/// <summary>Finds a receiver that takes a long burst to have no gaps.</summary>
/// <remarks>
/// A strong burst decodes from what comes before its first gap. So the SNR is lowered until the longest burst without a gap mostly fails,
/// and one of twice that length is sent, with its gap and without. A sound receiver does better with it, and one that knows no gap without.
/// </remarks>
internal sealed class GapSearch(GapPlan plan, InterfaceFault closed, Experiments experiments, Findings findings, StepRunner steps)
{
    private const string Repetitions = "signal.repetitions";
    private const int MostRepetitions = 2048;

    public void Run(Setup start)
    {
        foreach (var burst in plan.Bursts.TakeWhile(_ => steps.WhyStopped is null && !findings.Blames(GapPlan.Key)))
        {
            var pairs = burst.Or.Prepend(burst).Select(way => Pair(start.With(way.Change)));
            if (pairs.FirstOrDefault(pair => pair is not null) is var (shorter, longer))
            {
                Judge($"a burst with a gap ({longer.DescribeChangesFrom(start)})", shorter, longer, start);
            }
        }
    }

    // The most repetitions without a gap, and twice as many.
    private (Setup Shorter, Setup Longer)? Pair(Setup setup)
    {
        for (int repetitions = 1; repetitions < MostRepetitions; repetitions *= 2)
        {
            var (shorter, longer) = (setup.With(Repetitions, repetitions), setup.With(Repetitions, 2 * repetitions));
            if (experiments.CaseOf(shorter) is { } one && experiments.CaseOf(longer) is { } other && HasGap(other))
            {
                return HasGap(one) ? null : (shorter, longer);
            }
        }

        return null;
    }

    private bool HasGap(TestCase testCase) => closed.Suits(new Transmitter().Build(testCase.Plan.Scenario!.Signal));

    private void Judge(string title, Setup shorter, Setup longer, Setup start)
    {
        var strong = experiments.Try(shorter)!;
        if (!strong.Works || experiments.WeakSnrDb(shorter, strong.Case.Plan.SnrDb!.Value) is not { } snrDb)
        {
            string reason = strong.IsDeclined ? $"Declined: {strong.Fault!.Message}"
                : strong.Works ? "No SNR was found at which a burst of half its length mostly fails."
                : $"It needs {shorter.DescribeChangesFrom(start)} to work.";
            findings.Skip(GapPlan.Key, title, reason);
            return;
        }

        var weak = longer.With("snrDb", snrDb);
        title = $"{title} at {Numbers.Show(snrDb)} dB";
        var sent = experiments.Run(weak, Prober.FirstLook);
        if (sent.HasBroken)
        {
            steps.Judge(new Step(GapPlan.Key, weak.Identity) { Title = title }, sent);
        }
        else if (sent.Failures == 0)
        {
            findings.Note(GapPlan.Key, title, sent);
        }
        else
        {
            Compare(title, weak, sent);
        }
    }

    private void Compare(string title, Setup weak, Probe sent)
    {
        var without = new Probe(sent.Case, closed);
        for (int trials = 2 * Prober.FirstLook; trials <= Prober.CloseLook && !sent.IsWorseThan(without) && !without.IsWorseThan(sent); trials *= 2)
        {
            experiments.Prober.Extend(sent, trials);
            experiments.Prober.Extend(without, trials);
        }

        string detail = sent.Fault?.Message ?? $"{Findings.Counts(sent)}, and with the gap taken out {Findings.Counts(without)}.";
        var verdict = sent.IsWorseThan(without) ? Verdict.Fail : without.IsWorseThan(sent) ? Verdict.Pass : Verdict.Inconclusive;
        findings.Note(GapPlan.Key, title, verdict, detail);
        if (verdict == Verdict.Fail)
        {
            // The case's limit lies between the two rates, so that it fails now and passes once the receiver is mended.
            var check = (RateCheck)sent.Series.Checks[0];
            double between = Math.Round((((double)sent.Failures / sent.Trials) + ((double)without.Failures / without.Trials)) / 2, 2);
            var shown = experiments.Run(weak.With($"limits.{check.Name}", check.ValueOf(between)), sent.Trials);
            findings.ReportFault(closed, title, sent, Reproduction.Of(experiments, shown));
        }
    }
}
