using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Engine.Scheduling;
using NbIotConformance.Runs.Forecasting;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Judging;

namespace NbIotConformance.Runs.Running;

/// <summary>Runs cases against a receiver: until each verdict is clear, and then for their margins and the gate.</summary>
public sealed class ConformanceRun
{
    // One group's batches keep about this many jobs busy, so larger machines run several groups at once.
    private const int JobsPerGroup = 4;

    // Saving a very large run must stay a small part of its time.
    private const int RunningPerSaving = 50;

    private static readonly TimeSpan CheckpointInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan EstimateInterval = TimeSpan.FromSeconds(0.5);

    private readonly Lock state = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly RunOptions options;
    private readonly TrialPool pool;
    private readonly CancellationTokenSource stop;
    private readonly CaseJudge judge;
    private readonly List<List<CaseRun>> groups;
    private readonly List<CaseResult> withoutTrials;
    private readonly RunForecast forecast;
    private readonly TimeLeft timeLeft = new();
    private RunResults header;
    private TimeSpan nextEstimate;
    private TimeSpan nextCheckpoint = CheckpointInterval;

    private ConformanceRun(RunOptions options, TrialPool pool, CancellationTokenSource stop, ReceiverDescription receiver)
    {
        this.options = options;
        this.pool = pool;
        this.stop = stop;
        header = RunHeader.Of(options, receiver);
        judge = new CaseJudge(header);
        groups = RunPlan.Groups(options, judge);
        withoutTrials = RunPlan.ResultsWithoutTrials(options, judge);
        forecast = new RunForecast(options, groups);
    }

    private IEnumerable<CaseRun> Runs => groups.SelectMany(group => group);

    /// <summary>On cancellation it returns the results so far, with unfinished cases inconclusive.</summary>
    /// <exception cref="InputException">The user's input is at fault.</exception>
    public static RunResults Execute(RunOptions options, CancellationToken cancellation = default)
    {
        if (options is { Purpose: Purpose.Gate, Baseline: { } baseline })
        {
            baseline.RequireSharedRow(options.Selection);
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var pool = new TrialPool(options.Receiver, options.Seed, options.Jobs, stop.Token);
        if (!options.AsksReceiver)
        {
            return new ConformanceRun(options, pool, stop, ReceiverDescription.None).Run();
        }

        ReceiverInfo info;
        try
        {
            info = pool.Greet();
        }
        catch (ReceiverException error) when (options.ResumeFrom is null)
        {
            var unknown = new ReceiverDescription(options.Receiver.Spec, options.Receiver.Spec, "", 0);
            return new ConformanceRun(options, pool, stop, unknown).NeverStarted(error);
        }

        foreach (var testCase in options.ApplicableCases.Where(row => row.Plan.Signal is { } signal && info.Offers(signal)))
        {
            RequestSize.CheckForReceiver(testCase, info, options.Receiver.FollowsRate, options.SnrDb);
        }

        var receiver = new ReceiverDescription(options.Receiver.Spec, info.Name, info.Version, info.SampleRateHz) { FrontEnd = info.FrontEnd };
        return new ConformanceRun(options, pool, stop, receiver).Run();
    }

    private RunResults NeverStarted(ReceiverException error)
    {
        foreach (var run in Runs)
        {
            run.Result = run.Snapshot() with { Verdict = Verdict.Error, Reason = error.Message, Finished = true };
        }

        return Results();
    }

    private RunResults Run()
    {
        if (options.ResumeFrom is { } saved)
        {
            header = new Resumption(saved, pool, judge, options.Baseline).TakeUp(Results(), [.. Runs], stop.Token);
            Checkpoint(atOnce: true);
        }

        options.Observer?.Started(header, Runs.Count());
        foreach (var result in Runs.Select(run => run.Result).OfType<CaseResult>())
        {
            options.Observer?.Finished(result);
        }

        var waiting = new ConcurrentQueue<List<CaseRun>>(groups);
        var drivers = Enumerable.Range(0, Math.Max(1, options.Jobs / JobsPerGroup))
            .Select(_ => Task.Factory.StartNew(() => Drive(waiting), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        Task.WhenAll([.. drivers]).GetAwaiter().GetResult();
        return Results();
    }

    private void Drive(ConcurrentQueue<List<CaseRun>> waiting)
    {
        try
        {
            while (waiting.TryDequeue(out var group))
            {
                RunGroup([.. group.Where(run => run.Result is null)]);
            }
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            // What was counted so far is in the tallies.
        }
        catch
        {
            stop.Cancel();
            throw;
        }
    }

    private void RunGroup(List<CaseRun> group)
    {
        var began = clock.Elapsed;
        while (group.Exists(run => run.IsOpen))
        {
            RunTowardsLook(group.FindAll(run => run.IsOpen));
        }

        var shareOfSeries = (clock.Elapsed - began) / Math.Max(1, group.Count);
        var closing = new CaseClosing(options, judge);
        foreach (var run in group)
        {
            began = clock.Elapsed;
            bool hadFault = run.HasFault;
            var result = closing.Finish(run, new SearchRunner(this, run.Case));
            lock (state)
            {
                run.Result = result with { Seconds = Math.Round((shareOfSeries + clock.Elapsed - began).TotalSeconds, 3) };
                options.Observer?.Finished(run.Result);
                Checkpoint(atOnce: run.HasFault && !hadFault);
            }
        }
    }

    // All series move from look to look in step, and each picks its looks by its own counts. So a case ends alike in any company.
    private void RunTowardsLook(List<CaseRun> open)
    {
        var behind = SeriesOf(open).FindAll(series => !series.IsAtLook);
        var orders = behind.ConvertAll(series => series.NextOrder());
        RunOrders(orders);
        lock (state)
        {
            foreach (var (series, order) in behind.Zip(orders))
            {
                series.Keep(order);
            }

            open.ForEach(run => run.CloseIfFaulted());
            var unbroken = open.FindAll(run => run.IsOpen);
            if (SeriesOf(unbroken).All(series => series.IsAtLook))
            {
                unbroken.ForEach(run => run.CloseIfSettled());
                SeriesOf(unbroken).ForEach(series => series.MoveToNextLook());
            }

            ReportProgress(open[0].Case.Id, hasBroken: orders.Any(order => order.Fault?.Error is ReceiverException));
        }
    }

    private static List<SeriesRun> SeriesOf(List<CaseRun> runs) => [.. runs.SelectMany(run => run.Series).Distinct()];

    private void RunSearchOrders(TestCase testCase, List<TrialOrder> orders)
    {
        var trialsBefore = orders.ConvertAll(order => order.Tally.Trials);
        RunOrders(orders);
        if (!orders.Exists(order => order.Fault?.Error is ReceiverException))
        {
            lock (state)
            {
                foreach (var (order, before) in orders.Zip(trialsBefore))
                {
                    forecast.CountSearch(testCase, order.Series, order.Tally.Trials - before);
                }

                ReportProgress(testCase.Id, hasBroken: false);
            }
        }
    }

    private void RunOrders(List<TrialOrder> orders)
    {
        pool.Run(orders);
        foreach (var order in orders)
        {
            if (order.Fault?.Error is { } error and not (ReceiverException or DeclinedException or OperationCanceledException))
            {
                ExceptionDispatchInfo.Throw(error);
            }
        }
    }

    private void ReportProgress(string caseId, bool hasBroken)
    {
        stop.Token.ThrowIfCancellationRequested();
        EstimateTimeLeft();
        options.Observer?.Working(caseId, pool.TrialsRun);
        Checkpoint(atOnce: hasBroken);
    }

    private void EstimateTimeLeft()
    {
        if (options.Observer is { } observer && clock.Elapsed >= nextEstimate)
        {
            nextEstimate = clock.Elapsed + EstimateInterval;
            var (done, left) = forecast.Progress();
            if (timeLeft.Estimate(clock.Elapsed, done, left) is { } estimate)
            {
                observer.Estimated(estimate);
            }
        }
    }

    private void Checkpoint(bool atOnce)
    {
        var before = clock.Elapsed;
        if (options.Checkpoint is { } save && (atOnce || before >= nextCheckpoint))
        {
            save(Results());
            nextCheckpoint = clock.Elapsed + CheckpointInterval + (RunningPerSaving * (clock.Elapsed - before));
        }
    }

    private RunResults Results()
    {
        var places = options.Selection.Cases.Index().ToDictionary(pair => pair.Item.Id, pair => pair.Index);
        var results = Runs.Select(run => run.Result ?? run.Snapshot()).Concat(withoutTrials);
        double earlierSeconds = options.ResumeFrom?.Results.Environment?.Seconds ?? 0;
        var run = header with
        {
            Cases = [.. results.OrderBy(result => places.GetValueOrDefault(result.Id, int.MaxValue))],
            Environment = header.Environment! with { Seconds = Math.Round(earlierSeconds + clock.Elapsed.TotalSeconds, 2) },
        };
        return RunVerdict.Conclude(options.Selection.Cases[0].Catalog, options.Baseline is null ? run : Baseline.WithNotices(run));
    }

    private sealed class SearchRunner(ConformanceRun owner, TestCase testCase) : ITrialRunner
    {
        public int Jobs => owner.pool.Jobs;

        public void Run(IReadOnlyList<TrialOrder> orders) => owner.RunSearchOrders(testCase, [.. orders]);
    }
}
