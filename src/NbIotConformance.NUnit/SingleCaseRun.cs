using System.Runtime.ExceptionServices;
using NbIotConformance.Harness.Cases;
using NbIotConformance.Harness.Hosting;
using NbIotConformance.Harness.Links;
using NbIotConformance.Harness.Runs;
using NbIotConformance.Harness.Trials;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.NUnit;

/// <summary>Runs one case of a selection, which may be a whole case file.</summary>
internal static class SingleCaseRun
{
    public static RunResults Execute(TestCase testCase, RunOptions options, CancellationToken cancellation)
    {
        using var pool = new TrialPool(options.Receiver, options.Seed, options.Jobs, cancellation);
        var info = pool.Greet();
        RequestSize.Check(testCase, info.SampleRateHz);
        var run = RunPlan.Groups(options).SelectMany(group => group).Single(known => known.Case.Id == testCase.Id);
        while (!run.HasFault && run.Series.Where(series => !series.IsDone).ToList() is [_, ..] open)
        {
            var orders = open.ConvertAll(series => series.NextOrder());
            RunOrders(orders);
            foreach (var (series, order) in open.Zip(orders))
            {
                series.Fault = order.Fault;
                series.Tally.Merge(order.Fault is null ? order.Tally : new());
            }
        }

        var receiver = new ReceiverDescription(options.Receiver.Spec, info.Name, info.Version, info.SampleRateHz);
        var result = run.Finish(options, new ReplayCommand(options.Seed, receiver), order => RunOrders([order]));
        return RunVerdict.Conclude(RunHeader.Of(options, receiver) with { Cases = [result] });

        void RunOrders(List<TrialOrder> orders)
        {
            pool.Run(orders);
            cancellation.ThrowIfCancellationRequested();
            var faults = orders.Select(order => order.Fault?.Error);
            if (faults.FirstOrDefault(error => error is not (null or ReceiverException or DeclinedException)) is { } unexpected)
            {
                ExceptionDispatchInfo.Throw(unexpected);
            }
        }
    }
}
