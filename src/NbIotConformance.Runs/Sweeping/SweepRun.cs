using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Sweeping;

namespace NbIotConformance.Runs.Sweeping;

/// <summary>Measures the curves of cases for one receiver or several. It gives no verdict.</summary>
public static class SweepRun
{
    /// <summary>On cancellation it returns what was measured.</summary>
    /// <exception cref="InputException">The user's input is at fault.</exception>
    public static SweepResults Execute(SweepOptions options, CancellationToken cancellation = default)
    {
        var plans = SweepPlan.ForAll(options);
        bool AsksReceiver(SweepPlan plan) => plan.WhyLeftOut is null && plan.Case.Plan.Signal is not null;
        var sources = plans.Exists(AsksReceiver) ? options.Receivers : [];
        var receivers = sources.Select(source => new SweptReceiver(source, options, cancellation)).ToList();
        using var harness = new SweptReceiver(ReceiverSource.None with { Timeout = options.Receivers[0].Timeout }, options, cancellation)
        {
            Name = "the harness",
        };
        try
        {
            receivers.ForEach(receiver => receiver.Greet());
            GiveNames(receivers, options.Names);
            plans.FindAll(AsksReceiver).ForEach(plan => receivers.ForEach(receiver => CheckSizes(plan, receiver)));
            var cases = plans.ConvertAll(plan => Measure(plan, AsksReceiver(plan) ? receivers : [harness], options, cancellation));
            return new SweepResults(options.Seed, receivers.ConvertAll(receiver => (receiver.Name, receiver.Description)), cases)
            {
                ReceiverBroke = receivers.Append(harness).Any(receiver => receiver.HasBroken),
                WasInterrupted = cancellation.IsCancellationRequested,
            };
        }
        finally
        {
            receivers.ForEach(receiver => receiver.Dispose());
        }
    }

    private static SweptCase Measure(SweepPlan plan, List<SweptReceiver> receivers, SweepOptions options, CancellationToken cancellation)
    {
        var sweep = new CaseSweep(plan, receivers, options);
        try
        {
            if (plan.WhyLeftOut is null && !cancellation.IsCancellationRequested)
            {
                sweep.Run();
            }
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            // What was counted so far is in the tallies.
        }

        var swept = sweep.Result();
        options.Finished?.Invoke(swept);
        return swept;
    }

    // Two builds of a receiver greet alike, and their specs then tell them apart.
    private static void GiveNames(List<SweptReceiver> receivers, IReadOnlyList<string> given)
    {
        var taken = new HashSet<string>();
        foreach (var (index, receiver) in receivers.Index())
        {
            string own = receiver.Description.Name;
            bool isTelling = !string.IsNullOrWhiteSpace(own) && receivers.Count(other => other.Description.Name == own) == 1;
            string name = given.ElementAtOrDefault(index) ?? (isTelling ? own : receiver.Source.Spec);
            receiver.Name = taken.Add(name) ? name : $"{name} ({index + 1})";
        }
    }

    private static void CheckSizes(SweepPlan plan, SweptReceiver receiver)
    {
        foreach (var point in plan.Points ?? [new PlannedPoint(X: null, plan.Case, SnrDb: null)])
        {
            if (receiver.Info is { } info && info.Offers(point.Case.Plan.Signal!))
            {
                RequestSize.CheckForReceiver(point.Case, info, receiver.Source.FollowsRate, point.SnrDb);
            }
        }
    }
}
