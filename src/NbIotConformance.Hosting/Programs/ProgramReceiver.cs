using System.Text;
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

    // So many samples hold every value of a byte, so a program that got through them does not read text.
    private const int EarlySamples = 1000;

    private const int QuotedBytes = 200;

    // From this rate on, a frame of samples overfills the usual pipe of 64 KB.
    private const int WidePipeRateHz = 1_920_000;

    private readonly ProgramCommand command;
    private readonly RequestWriter requests;
    private readonly TimeSpan timeout;
    private readonly ChildProcess child;
    private readonly ErrorPump errors;
    private readonly LineReader output;
    private readonly Timer deadline;
    private StreamGrant latestGrant;
    private readonly bool? greetedWithCrLf;
    private long answeredSamples;
    private volatile bool overdue;
    private bool disposed;

    /// <summary>Starts the program and reads its greeting.</summary>
    public ProgramReceiver(ProgramCommand command, TimeSpan timeout, ReceiverLog log)
    {
        (this.command, this.timeout) = (command, timeout);
        child = new ChildProcess(command);
        errors = new ErrorPump(child.Errors, log);
        output = new LineReader(child.Output);

        // Killing the program breaks its pipes, which wakes the thread that is blocked on them.
        deadline = new Timer(_ => GiveUp(), null, timeout + StartingTime, Timeout.InfiniteTimeSpan);
        try
        {
            var line = output.ReadLine();
            var greeting = Greeting.Parse(line);
            greetedWithCrLf = line.EndsWith("\r"u8);
            (Info, requests) = (greeting.Info, new RequestWriter(child.Input, greeting));
            if (Info.SampleRateHz >= WidePipeRateHz)
            {
                child.WidenInput(RequestWriter.BytesPerWrite);
            }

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
            answeredSamples += request.AllSamples.Length;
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
            answeredSamples += block.Antennas * block.SampleCount;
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
        bool isGone = error is not ReceiverException && !overdue;
        int? exitCode = isGone ? child.WaitForExit(LeavingTime) : null;
        var ending = new Ending(command, LatestOutput(isSending: phase == Phase.Request && error is not ReceiverException))
        {
            GreetedWithCrLf = greetedWithCrLf,
            IsEarly = answeredSamples < EarlySamples,
            ExitCode = exitCode,
            IsOverdue = error is not ReceiverException && overdue,
            LastWords = End(),
        };
        string?[] sentences =
        [
            error is ReceiverException ? error.Message : isGone ? Gone(phase, exitCode) : Overdue(phase),
            Accidents.Cause(ending),
            ending.LastWords is { } words && error is not ReceiverException ? $"Its last words were: {PlainText.Shortened(words, 200)}" : null,
        ];
        return new ReceiverException(Accidents.Echo(ending) ?? string.Join(' ', sentences.OfType<string>()));
    }

    // While a request is being sent nothing is read, so an echo of it is still waiting.
    private string LatestOutput(bool isSending)
    {
        var waiting = new byte[QuotedBytes];
        int count = isSending && child.HasOutput ? child.Output.Read(waiting) : 0;
        return Encoding.UTF8.GetString(isSending ? waiting.AsSpan(0, count) : output.Latest);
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

    private static string Gone(Phase phase, int? exitCode)
    {
        string how = exitCode is { } code ? ExitText.Of(code) : $"closed its {(phase == Phase.Request ? "input" : "output")}";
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
