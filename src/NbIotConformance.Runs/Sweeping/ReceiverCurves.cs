using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Engine.Sweeping;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Runs.Sweeping;

/// <summary>The points of one case for one receiver, and what they come to.</summary>
internal sealed class ReceiverCurves(SweptReceiver receiver, SweepOptions options)
{
    private readonly List<(PlannedPoint Point, PointTrials[] Series)> points = [];
    private readonly Dictionary<string, PointTrials> noiseOnly = [];
    private readonly List<PointTrials> probes = [];

    public SweptReceiver Receiver => receiver;

    public IReadOnlyList<(PlannedPoint Point, PointTrials[] Series)> Points => points;

    public bool IsOpen => receiver.WhyDropped is null && Measured.Any(trials => trials.IsOpen);

    private IEnumerable<PointTrials> Measured => points.SelectMany(point => point.Series).Distinct();

    public void Add(PlannedPoint point)
    {
        PointTrials TrialsOf(TrialSeries series)
        {
            // Noise-only trials serve every point that looks alike to a receiver.
            bool isShared = series.Source is { HasSignal: false };
            var trials = isShared ? noiseOnly.GetValueOrDefault(series.Identity) : null;
            trials ??= new PointTrials(point, series, options.Errors, options.MostTrials);
            return isShared ? noiseOnly[series.Identity] = trials : trials;
        }

        points.Add((point, [.. point.Case.Plan.Series.Select(TrialsOf)]));
    }

    /// <summary>Trials that are no part of a curve, but whose faults are reported.</summary>
    public PointTrials AddProbe(PlannedPoint point, long enoughErrors, long mostTrials)
    {
        probes.Add(new PointTrials(point, point.Case.Plan.Series[0], enoughErrors, mostTrials) { StopsOnAnyRate = true });
        return probes[^1];
    }

    public void Close()
    {
        foreach (var trials in Measured)
        {
            trials.Close(receiver.WhyDropped is null ? PointStop.Interrupted : PointStop.Broke);
        }
    }

    public IEnumerable<SweptCurve> Curves() =>
        from point in points
        from trials in point.Series
        from meter in trials.Meters
        group (X: (point.Point.X ?? meter.X)!.Value, Meter: meter, Trials: trials) by (meter.Metric.Name, meter.Method) into curve
        let meters = curve.Select(point => (point.X, point.Meter, Counted(point.Trials), point.Trials.Stop ?? PointStop.Interrupted)).ToList()
        select SweptCurve.Read(curve.Key.Method ?? receiver.Name, meters) with
        {
            IsConstant = points.Count > 1 && curve.DistinctBy(point => point.Trials).Count() == 1,
        };

    public IEnumerable<string> Notes(Axis axis)
    {
        var faulted = Measured.Concat(probes).Where(trials => trials.Fault is not null).ToList();
        var broken = faulted.FindAll(trials => trials.Fault!.Error is ReceiverException);
        if (broken is [var first, ..])
        {
            yield return $"{receiver.Name} broke{Where(broken, axis)}, first on trial {first.Fault!.Trial}. {first.Fault.Error.Message}";
            if (Replay(first) is { } replay)
            {
                yield return $"To run that trial again: {replay.Command}";
            }
        }

        foreach (var declined in faulted.Except(broken).GroupBy(trials => trials.Fault!.Error.Message))
        {
            string where = Measured.All(declined.Contains) ? "" : Where(declined, axis);
            yield return $"{receiver.Name} declined the case{where}: {declined.Key}";
        }

        if (receiver.WhyDropped is { } reason)
        {
            yield return $"{receiver.Name} {reason}";
        }

        var clipped = Measured.Where(trials => Clipping.IsIn(trials.Tally)).ToList();
        if (Clipping.Describe([.. clipped.Select(trials => trials.Tally)]) is { } clipping)
        {
            yield return $"{receiver.Name}{Where(clipped, axis)}: {clipping}";
        }

        foreach (string name in noiseOnly.Values.SelectMany(OverTheirLimits).Distinct())
        {
            yield return $"{receiver.Name} is over its {name} limit, so its other curves are better than they would be at that limit.";
        }
    }

    // As in a run, a receiver that declines one trial has no result: the trials before it are not all of the case.
    private static Tally Counted(PointTrials trials) => trials.IsDeclined ? new Tally() : trials.Tally;

    private static IEnumerable<string> OverTheirLimits(PointTrials trials) => trials.Rates
        .Where(meter => meter.AllowedErrorRate is { } allowed && meter.RateIn(trials.Tally).IsAbove(allowed, Check.FailRisk))
        .Select(meter => meter.Metric.Name);

    private static string Where(IEnumerable<PointTrials> some, Axis axis)
    {
        var byHasSignal = some.ToLookup(trials => trials.Series.Source is not { HasSignal: false });
        var xs = byHasSignal[true].Select(trials => trials.Point.X).OfType<double>().Distinct().Order().Select(Numbers.Show).ToList();
        string?[] places = [xs.Count == 0 ? null : $" at {axis.Name} {Wording.And(xs)}", byHasSignal[false].Any() ? " on noise alone" : null];
        return string.Join(" and", places.OfType<string>());
    }

    private Replay? Replay(PointTrials broken)
    {
        if (receiver.Info is null || broken.Series.Source is null)
        {
            return null;
        }

        var settings = new RunSettings { Seed = options.Seed, Set = [.. options.Selection.Overrides.Append(broken.Point.Override).OfType<string>()] };
        return new ReplayCommand(settings, receiver.Description)
            .For(broken.Point.Case, broken.Series.Name, [broken.Fault!.Trial], broken.Point.SnrDb);
    }
}
