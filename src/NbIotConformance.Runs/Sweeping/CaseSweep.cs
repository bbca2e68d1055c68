using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Sweeping;

namespace NbIotConformance.Runs.Sweeping;

/// <summary>Measures one case for all receivers. The points grow in turns, so that an interrupted sweep has whole curves.</summary>
internal sealed class CaseSweep(SweepPlan plan, IReadOnlyList<SweptReceiver> receivers, SweepOptions options)
{
    // A look that only has to tell the top of a waterfall from its foot.
    private const int ProbeErrors = 12, ProbeTrials = 128;

    // Such a look places the foot roughly, so a curve goes on until it gets there.
    private const int MostAddedPoints = 6;

    // What is drawn around the case's SNR if no receiver has a waterfall.
    private const double BlindReachDb = 9;

    private const string NoReceiver = "This case measures a waveform or methods of its own, and says nothing of the receiver.";

    private readonly List<ReceiverCurves> lines = [.. receivers.Select(receiver => new ReceiverCurves(receiver, options))];
    private readonly List<string> notes = [];

    private Interval AllowedDb => new(SignalLimits.LowestSnrDb, plan.Case.Plan.HighestSnrDb);

    /// <exception cref="OperationCanceledException">The sweep was interrupted. <see cref="Result"/> has what was measured.</exception>
    public void Run()
    {
        if (plan.Points is { } given)
        {
            Measure(given);
            return;
        }

        var range = FindRange();
        List<double> snrsDb = [.. range.Points.Where(snrDb => snrDb >= AllowedDb.Lowest && snrDb <= AllowedDb.Highest)];
        Measure(snrsDb.Select(plan.AtSnr));
        for (int added = 1; added <= MostAddedPoints && lines.Exists(IsStillFalling); added++)
        {
            if (snrsDb[^1] + (added * range.StepDb) is var nextDb && nextDb <= AllowedDb.Highest)
            {
                Measure([plan.AtSnr(nextDb)]);
            }
        }
    }

    public SweptCase Result()
    {
        bool isCutShort = lines.Exists(line => line.IsOpen || (line.Points.Count == 0 && line.Receiver.WhyDropped is null));
        lines.ForEach(line => line.Close());
        var curves = lines.SelectMany(line => line.Curves()).ToList();
        string[] metrics = [.. curves.Select(curve => curve.Metric.Name).Distinct()];

        // The ideal's SNR was found for the case as it is written.
        bool isAsWritten = !options.Selection.Overrides.Any(text => KeyOverride.Suits(text, plan.Case));
        return new SweptCase(plan.Case.Id, plan.Describe(), plan.Axis, [.. curves.OrderBy(curve => Array.IndexOf(metrics, curve.Metric.Name))])
        {
            OwnX = plan.OwnX,
            IdealSnrDb = plan.Axis.IsSnr && isAsWritten && !plan.Case.FadesPerBlock ? plan.Case.IdealSnrDb : null,
            Notes =
            [
                .. plan.WhyLeftOut is { } reason ? [$"Left out. {reason}"] : isCutShort ? ["The sweep was interrupted."] : Array.Empty<string>(),
                .. lines.SelectMany(line => line.Notes(plan.Axis)),
                .. notes,
                .. plan.Case.Plan.Signal is null && options.Receivers.Any(source => source.IsOutside) ? [NoReceiver] : Array.Empty<string>(),
            ],
        };
    }

    private static bool IsStillFalling(ReceiverCurves line)
    {
        if (line.Points.TakeLast(3).Select(point => point.Series[0]).ToList() is not [var earlier, _, var last]
            || last.Stop is not (PointStop.Errors or PointStop.Trials))
        {
            return false;
        }

        // Half the limit, so that the curve is seen to cross it.
        bool IsHigh(RateMeter meter) => meter.RateIn(last.Tally).Value > Math.Min(Waterfall.FootErrorRate, meter.AllowedErrorRate / 2 ?? 1);
        bool Falls(RateMeter meter) => meter.RateIn(last.Tally).Value < 0.8 * meter.RateIn(earlier.Tally).Value;
        return last.Rates.Any(meter => IsHigh(meter) && Falls(meter));
    }

    private Waterfall FindRange()
    {
        double ownDb = plan.Case.Plan.SnrDb!.Value;
        var found = new List<Waterfall>();
        foreach (var line in lines.Where(_ => plan.Case.Plan.MarginCheck is not null))
        {
            bool hasAnswered = false;
            double? ErrorRateAt(double snrDb)
            {
                var probe = line.AddProbe(plan.AtSnr(snrDb), ProbeErrors, ProbeTrials);
                while (probe.IsOpen && line.Receiver.WhyDropped is null)
                {
                    line.Receiver.Advance([probe], () => Report(line, "finding a range", snrDb));
                }

                bool isWhole = probe.Stop is PointStop.Errors or PointStop.Trials;
                hasAnswered |= isWhole;
                return isWhole ? probe.WorstErrorRate : null;
            }

            if (Waterfall.Find(ErrorRateAt, ownDb, AllowedDb) is { } waterfall)
            {
                found.Add(waterfall);
            }
            else if (hasAnswered && !line.Receiver.HasBroken)
            {
                notes.Add(
                    $"The error rate of {line.Receiver.Name} hardly changes within {Waterfall.ReachDb} dB of the case's SNR, so it has no waterfall "
                    + "to span. If it fails at any SNR, `nbiot bringup` looks for the cause.");
            }
        }

        return found.Count == 0
            ? new Waterfall(ownDb - BlindReachDb, ownDb + BlindReachDb)
            : new Waterfall(found.Min(waterfall => waterfall.TopDb), found.Max(waterfall => waterfall.FootDb));
    }

    private void Measure(IEnumerable<PlannedPoint> points)
    {
        foreach (var point in points)
        {
            lines.ForEach(line => line.Add(point));
        }

        while (lines.Exists(line => line.IsOpen))
        {
            lines.ForEach(RunTurn);
        }
    }

    // Each series gets one look, also one that several points share.
    private void RunTurn(ReceiverCurves line)
    {
        var seen = new HashSet<PointTrials>();
        foreach (var (point, series) in line.Points)
        {
            var open = series.Where(trials => trials.IsOpen && seen.Add(trials)).ToList();
            line.Receiver.Advance(open, () => Report(line, NumberText.Count(open[0].Tally.Trials, "trial"), point.X));
        }
    }

    private void Report(ReceiverCurves line, string state, double? x) => options.Working?.Invoke(
        $"{plan.Case.Id}: {line.Receiver.Name}{(x is { } at ? $" at {plan.Axis.Name} {Numbers.Show(at)}" : "")}, {state}");
}
