using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using NbIotConformance.Harness.Hosting;
using NbIotConformance.Harness.Links;
using NbIotConformance.Harness.Trials;
using NbIotConformance.Phy;
using NbIotConformance.Reports.Model;

namespace NbIotConformance.Harness.Runs;

/// <summary>Runs cases against a receiver until each verdict is clear.</summary>
internal sealed class ConformanceRun
{
    // One group's batches keep about this many jobs busy, so larger machines run several groups at once.
    private const int JobsPerGroup = 4;

    private static readonly TimeSpan CheckpointInterval = TimeSpan.FromSeconds(1);

    // Ctrl-C reaches a child process too, and its death may be seen a moment before the signal is.
    private static readonly TimeSpan SignalDelay = TimeSpan.FromMilliseconds(30);

    private readonly Lock state = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly RunOptions options;
    private readonly TrialPool pool;
    private readonly CancellationTokenSource stop;
    private readonly List<List<CaseRun>> groups;
    private readonly RunResults header;
    private readonly ReplayCommand replay;
    private TimeSpan nextCheckpoint = CheckpointInterval;

    private ConformanceRun(RunOptions options, TrialPool pool, CancellationTokenSource stop, ReceiverDescription receiver)
    {
        (this.options, this.pool, this.stop) = (options, pool, stop);
        groups = RunPlan.Groups(options);
        header = RunHeader.Of(options, receiver);
        replay = new ReplayCommand(options.Seed, receiver, options.NoiseFigureDb);
    }

    private IEnumerable<CaseRun> Runs => groups.SelectMany(group => group);

    /// <summary>On cancellation it returns the results so far, with unfinished cases inconclusive.</summary>
    /// <exception cref="InputException">The user's input is at fault.</exception>
    public static RunResults Execute(RunOptions options, CancellationToken cancellation = default)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var pool = new TrialPool(options.Receiver, options.Seed, options.Jobs, stop.Token);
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

        foreach (var testCase in options.Selection.Cases.Where(testCase => testCase.Plan.Channel is { } channel && info.Channels.Contains(channel)))
        {
            RequestSize.Check(testCase, info.SampleRateHz, options.SnrDb);
        }

        var receiver = new ReceiverDescription(options.Receiver.Spec, info.Name, info.Version, info.SampleRateHz);
        return new ConformanceRun(options, pool, stop, receiver).Run();
    }

    private RunResults NeverStarted(ReceiverException error)
    {
        foreach (var run in Runs)
        {
            run.Result = run.Snapshot(replay) with { Verdict = Verdict.Error, Reason = error.Message, Finished = true };
        }

        return Results();
    }

    private RunResults Run()
    {
        if (options.ResumeFrom is var (saved, path))
        {
            Resume(saved, path);
        }

        options.Observer?.Started(header.Receiver, Runs.Count());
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

    private void Resume(RunResults saved, string path)
    {
        var today = Results();
        bool sameShard = saved.Settings.Shard?.Index == options.Shard?.Index && saved.Settings.Shard?.Count == options.Shard?.Count;
        var dropped = saved.Cases.ExceptBy(today.Cases.Select(result => result.Id), result => result.Id).FirstOrDefault();
        string? difference = Differences.InRun(saved, today)
            ?? (sameShard ? null : "it is of another --shard")
            ?? (dropped is null ? null : $"it has the case {dropped.Id}, which this run lacks");
        if (difference is not null)
        {
            throw new InputException($"{path}: this run cannot resume that one, since {difference}. Repeat its command, or use another --out.");
        }

        foreach (var (run, result) in Runs.Join(saved.Cases, run => run.Case.Id, result => result.Id, (run, result) => (run, result)))
        {
            // A case on which the receiver broke gets another try.
            run.Result = result is { Finished: true, Verdict: not Verdict.Error } ? result : null;
            foreach (var series in run.Series)
            {
                series.Resume(result.Evidence);
            }
        }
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
        while (group.Where(run => !run.HasFault).SelectMany(run => run.Series).Distinct().Where(series => !series.IsDone).ToList() is [_, ..] open)
        {
            var orders = open.ConvertAll(series => series.NextOrder());
            RunOrders(group[0], orders, () =>
            {
                foreach (var (series, order) in open.Zip(orders))
                {
                    series.Fault = order.Fault;
                    series.Tally.Merge(order.Fault is null ? order.Tally : new());
                }
            });
        }

        var shareOfSeries = (clock.Elapsed - began) / Math.Max(1, group.Count);
        foreach (var run in group)
        {
            began = clock.Elapsed;
            var result = run.Finish(options, replay, order => RunOrders(run, [order]));
            lock (state)
            {
                run.Result = result with { Seconds = Math.Round((shareOfSeries + clock.Elapsed - began).TotalSeconds, 3) };
                options.Observer?.Finished(run.Result);
            }
        }
    }

    private void RunOrders(CaseRun shown, List<TrialOrder> orders, Action? keep = null)
    {
        pool.Run(orders);
        foreach (var error in orders.Select(order => order.Fault?.Error).OfType<Exception>().Where(error => error is not DeclinedException))
        {
            if (error is not ReceiverException)
            {
                ExceptionDispatchInfo.Throw(error);
            }

            stop.Token.WaitHandle.WaitOne(SignalDelay);
        }

        lock (state)
        {
            keep?.Invoke();
            stop.Token.ThrowIfCancellationRequested();
            options.Observer?.Working(shown.Case.Id, pool.TrialsRun);
            if (options.Checkpoint is { } checkpoint && clock.Elapsed is var before && before >= nextCheckpoint)
            {
                checkpoint(Results());

                // Saving a very large run must stay a small part of its time.
                nextCheckpoint = clock.Elapsed + CheckpointInterval + (50 * (clock.Elapsed - before));
            }
        }
    }

    private RunResults Results()
    {
        var byId = Runs.ToDictionary(run => run.Case.Id, run => run.Result ?? run.Snapshot(replay));
        var vanished = options.Shard is { Index: > 1 } ? null : options.Baseline?.Vanished(options.Selection);
        double earlierSeconds = options.ResumeFrom?.Results.Environment?.Seconds ?? 0;
        return RunVerdict.Conclude(header with
        {
            Cases = [.. options.Selection.Cases.Select(testCase => byId.GetValueOrDefault(testCase.Id)).OfType<CaseResult>(), .. vanished ?? []],
            Environment = header.Environment! with { Seconds = Math.Round(earlierSeconds + clock.Elapsed.TotalSeconds, 2) },
        });
    }
}
