using NbIotConformance.Engine.Connections;
using NbIotConformance.Hosting.Protocol;
using NbIotConformance.Simulation.Channels;

namespace NbIotConformance.Hosting.Programs;

/// <summary>An outside program behind the receiver interface. After any fault the program is gone, and the instance is spent.</summary>
internal sealed class ProgramReceiver : IStreamReceiver, IDisposable
{
    // An interpreter's start is not part of a reply.
    private static readonly TimeSpan StartingTime = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LeavingTime = TimeSpan.FromSeconds(2);

    private readonly RequestWriter requests;
    private readonly TimeSpan timeout;
    private readonly ChildProcess child;
    private readonly ErrorPump errors;
    private readonly LineReader output;
    private readonly Timer deadline;
    private StreamGrant latestGrant;
    private volatile bool overdue;
    private bool disposed;

    /// <summary>Starts the program and reads its greeting.</summary>
    public ProgramReceiver(ProgramCommand command, TimeSpan timeout, ReceiverLog log)
    {
        this.timeout = timeout;
        child = new ChildProcess(command);
        errors = new ErrorPump(child.Errors, log);
        output = new LineReader(child.Output);

        // Killing the program breaks its pipes, which wakes the thread that is blocked on them.
        deadline = new Timer(_ => GiveUp(), null, timeout + StartingTime, Timeout.InfiniteTimeSpan);
        try
        {
            var greeting = Greeting.Parse(output.ReadLine());
            (Info, requests) = (greeting.Info, new RequestWriter(child.Input, greeting));
            deadline.Change(Timeout.Infinite, Timeout.Infinite);
        }
        catch (Exception error) when (error is IOException or ReceiverException)
        {
            var fault = Abandon(error, Phase.Greeting);
            throw errors.Finish() is { } words && words.StartsWith(ChildProcess.LaunchFailure, StringComparison.Ordinal)
                ? new InputException(
                    $"The program '{command.Name}' cannot be started ({words.Split(": ")[^1]}); check its interpreter line and its line endings.")
                : fault;
        }
        catch (InputException)
        {
            End();
            throw;
        }
    }

    private enum Phase
    {
        Greeting,
        Request,
        Reply,
    }

    public ReceiverInfo Info { get; }

    public void Receive(ReceiverRequest request, ReceiverReply reply)
    {
        var phase = Phase.Request;
        try
        {
            BeginExchange();
            requests.Send(request);
            phase = Phase.Reply;
            ReplyParser.Parse(ReadAnswer(), Replies.FormOf(request.Signal), reply);
        }
        catch (Exception error) when (error is IOException or ReceiverException)
        {
            throw Abandon(error, phase);
        }
    }

    public void Schedule(StreamGrant grant) => requests.Queue(latestGrant = grant);

    public void Receive(SampleBlock block, StreamResults results)
    {
        var phase = Phase.Request;
        try
        {
            BeginExchange();
            requests.Send(block);
            phase = Phase.Reply;
            ResultsLine.Parse(ReadAnswer(), latestGrant, results);
        }
        catch (Exception error) when (error is IOException or ReceiverException)
        {
            throw Abandon(error, phase);
        }
    }

    /// <summary>Closes the program's input, which asks it to end, and kills it if it does not.</summary>
    public void Dispose()
    {
        if (!disposed)
        {
            child.Input.Dispose();
            child.WaitForExit(LeavingTime);
            End();
        }
    }

    private void BeginExchange()
    {
        deadline.Change(timeout, Timeout.InfiniteTimeSpan);
        if (child.HasOutput)
        {
            // Taken for the next reply, it would put every later one out of step.
            throw new ReceiverException($"The receiver wrote a line when none was due: {ReplyParser.Quote(output.ReadLine())}.");
        }
    }

    private ReadOnlySpan<byte> ReadAnswer()
    {
        var line = output.ReadLine();
        deadline.Change(Timeout.Infinite, Timeout.Infinite);
        return line;
    }

    private void GiveUp()
    {
        overdue = true;
        child.Kill();
    }

    private ReceiverException Abandon(Exception error, Phase phase)
    {
        deadline.Change(Timeout.Infinite, Timeout.Infinite);
        string what = error is ReceiverException ? error.Message : overdue ? Overdue(phase) : Gone(phase);
        string? words = End();
        return new ReceiverException(
            words is null || error is ReceiverException ? what : $"{what} Its last words were: {PlainText.Shortened(words, 200)}");
    }

    private string Overdue(Phase phase)
    {
        string within = FormattableString.Invariant($"within the timeout of {timeout.TotalSeconds} s");
        return phase switch
        {
            _ when output.Unfinished > 0 => $"The receiver began a line and did not end it {within}.",
            Phase.Greeting => $"The receiver did not send its greeting {within}; it must speak first, and flush its output.",
            Phase.Request => $"The receiver stopped reading: it did not take a whole request {within}.",
            _ => $"The receiver did not answer {within}; if it is only slow, raise --timeout, and check that it flushes its output.",
        };
    }

    private string Gone(Phase phase)
    {
        string how = child.WaitForExit(LeavingTime) is { } exitCode
            ? ExitText.Of(exitCode)
            : $"closed its {(phase == Phase.Request ? "input" : "output")}";
        return $"The receiver {how} before {(phase == Phase.Greeting ? "its greeting" : "it answered")}.";
    }

    private string? End()
    {
        disposed = true;
        deadline.Dispose();
        requests?.Dispose();
        child.Dispose();
        return errors.Finish();
    }
}
