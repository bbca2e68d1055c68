using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Statistics;
using NbIotConformance.Phy.Randomness;

namespace NbIotConformance.Engine.Scheduling;

/// <summary>One thread and one receiver instance for each job, which run the trials of any case.</summary>
public sealed class TrialPool : ITrialRunner, IDisposable
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(100);

    // An outside program enforces the timeout itself and can say more; the watchdog is for code in this process.
    private static readonly TimeSpan WatchdogGrace = TimeSpan.FromSeconds(3);

    // Ctrl-C reaches a child process too, and its death may be seen a moment before the signal is.
    private static readonly TimeSpan SignalDelay = TimeSpan.FromMilliseconds(30);

    private readonly object gate = new();
    private readonly ReceiverSource source;
    private readonly long seed;
    private readonly CancellationToken cancellation;
    private readonly ReceiverRecord record = new();
    private readonly List<Worker> workers = [];
    private readonly List<TrialBatch> batches = [];
    private readonly RandomStream shuffle;
    private long trialsRun;
    private bool closing;

    public TrialPool(ReceiverSource source, long seed, int jobs, CancellationToken cancellation)
    {
        (this.source, this.seed, this.cancellation) = (source, seed, cancellation);
        shuffle = new RandomStream(seed, RandomStream.StreamOf("shuffle"));
        for (int i = 0; i < jobs; i++)
        {
            workers.Add(StartWorker());
        }
    }

    public int Jobs => workers.Count;

    public long TrialsRun => Interlocked.Read(ref trialsRun);

    /// <summary>What the receiver says about itself. Call it first: the instance that it starts goes on to serve a job.</summary>
    public ReceiverInfo Greet()
    {
        var connection = workers[0].Bench.Receiver;
        var greeting = Task.Run(() => connection.Info);
        return Task.WaitAny([greeting], source.Timeout + WatchdogGrace) == 0 ? greeting.GetAwaiter().GetResult() : throw Hung();
    }

    /// <summary>Runs the orders together. It returns early after a few seconds or on cancellation, so check their tallies.</summary>
    public void Run(IReadOnlyList<TrialOrder> orders)
    {
        lock (gate)
        {
            var batch = new TrialBatch(orders, shuffle, workers.Count, cancellation);
            batches.Add(batch);
            Monitor.PulseAll(gate);
            while (!batch.IsDone)
            {
                Monitor.Wait(gate, WatchInterval);
                ReplaceHungWorkers();
            }

            batches.Remove(batch);
        }
    }

    /// <summary>Does one piece of work on a bench, under the same watchdog as a trial.</summary>
    /// <returns>The <see cref="ReceiverException"/> or <see cref="DeclinedException"/> that ended it, or null.</returns>
    public Exception? RunOnce(Action<Bench> work) => RunOnce(new TrialOrder(new TrialSeries("once", [], work), snrDb: 0, first: 0, count: 1));

    /// <inheritdoc cref="RunOnce(Action{Bench})"/>
    public Exception? RunOnce(TrialOrder order)
    {
        ((ITrialRunner)this).Run([order]);
        return order.Fault?.Error is var error and (null or ReceiverException or DeclinedException) ? error : throw order.Fault!.Error;
    }

    void ITrialRunner.Run(IReadOnlyList<TrialOrder> orders)
    {
        Run(orders);
        cancellation.ThrowIfCancellationRequested();
    }

    public void Dispose()
    {
        lock (gate)
        {
            closing = true;
            Monitor.PulseAll(gate);
        }

        // Each worker closes its own receiver, so that slow ones close side by side.
        workers.ForEach(worker => worker.Thread!.Join(source.Timeout + WatchdogGrace));
    }

    private ReceiverException Hung() => new(FormattableString.Invariant($"The receiver did not answer within {source.Timeout.TotalSeconds} s."));

    private Worker StartWorker()
    {
        var worker = new Worker(new Bench(new ReceiverConnection(source, record)));
        worker.Thread = new Thread(() => Work(worker)) { IsBackground = true, Name = "trials" };
        worker.Thread.Start();
        return worker;
    }

    private void Work(Worker worker)
    {
        Tally? tally = null;
        Exception? fault = null;
        while (Exchange(worker, tally, fault) is var (_, order, number))
        {
            try
            {
                (tally, fault) = (worker.Bench.Run(order.Series, order.Seed ?? seed, number, order.SnrDb), null);
            }
            catch (ReceiverException error)
            {
                (tally, fault) = (null, IsInterruptedSoon() ? new OperationCanceledException(cancellation) : error);
            }
            catch (Exception error)
            {
                // It is reported, or thrown again, by whoever gave the order.
                (tally, fault) = (null, error);
            }
        }

        worker.Bench.Close();
    }

    private bool IsInterruptedSoon() => SpinWait.SpinUntil(() => cancellation.IsCancellationRequested, SignalDelay);

    // Hands in the last trial and waits for the next. Null ends the worker.
    private Assignment? Exchange(Worker worker, Tally? tally, Exception? fault)
    {
        lock (gate)
        {
            HandIn(worker, tally, fault);
            while (!closing && !worker.Abandoned)
            {
                foreach (var batch in batches)
                {
                    if (batch.Take() is var (order, number))
                    {
                        return worker.Current = new Assignment(batch, order, number);
                    }
                }

                Monitor.Wait(gate);
            }

            return null;
        }
    }

    private void HandIn(Worker worker, Tally? tally, Exception? fault)
    {
        if (worker.Current is not var (batch, order, number))
        {
            return;
        }

        worker.Current = null;
        if (fault is null)
        {
            order.OnTrial?.Invoke(number, tally!);
            batch.Complete(order, tally!);
            Interlocked.Increment(ref trialsRun);
        }
        else
        {
            batch.Fail(order, number, fault);
        }

        if (batch.IsDone)
        {
            Monitor.PulseAll(gate);
        }
    }

    // A thread cannot be killed, so a hung one is left behind and another takes its job.
    private void ReplaceHungWorkers()
    {
        var patience = cancellation.IsCancellationRequested ? TimeSpan.FromSeconds(1) : source.Timeout + WatchdogGrace;
        for (int i = 0; i < workers.Count; i++)
        {
            var worker = workers[i];
            if (worker.Current is not null && worker.Bench.Context.Clock.BusyFor > patience)
            {
                worker.Abandoned = true;
                HandIn(worker, null, cancellation.IsCancellationRequested ? new OperationCanceledException(cancellation) : Hung());
                workers[i] = StartWorker();
            }
        }
    }

    private readonly record struct Assignment(TrialBatch Batch, TrialOrder Order, long Number);

    private sealed class Worker(Bench bench)
    {
        public Bench Bench { get; } = bench;

        public Thread? Thread { get; set; }

        public Assignment? Current { get; set; }

        public bool Abandoned { get; set; }
    }
}
