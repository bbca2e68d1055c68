using System.Text;

namespace NbIotConformance.Hosting.Programs;

/// <summary>Drains one process's standard error into the log, so that it never blocks, and remembers how it ended.</summary>
internal sealed class ErrorPump
{
    private const int TailBytes = 1024;

    // Only a process that escaped the kill keeps the pipe open for longer.
    private static readonly TimeSpan DrainTime = TimeSpan.FromMilliseconds(500);

    private readonly byte[] tail = new byte[TailBytes];
    private readonly Thread thread;

    public ErrorPump(Stream errors, ReceiverLog log)
    {
        Array.Fill(tail, (byte)'\n');
        log.Write([]);
        thread = new Thread(() => Pump(errors, log)) { IsBackground = true, Name = "receiver log" };
        thread.Start();
    }

    /// <summary>Once the process has ended: waits for the rest, and returns the last line that is not blank, or null.</summary>
    public string? Finish()
    {
        thread.Join(DrainTime);
        string text = Accidents.WithoutControlCodes(Encoding.UTF8.GetString(tail));
        return text.Split(['\n', '\r'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).LastOrDefault();
    }

    private void Pump(Stream errors, ReceiverLog log)
    {
        var chunk = new byte[1 << 16];
        try
        {
            for (int count; (count = errors.Read(chunk)) > 0;)
            {
                log.Write(chunk.AsSpan(0, count));
                int fresh = Math.Min(count, TailBytes);
                tail.AsSpan(fresh).CopyTo(tail);
                chunk.AsSpan(count - fresh, fresh).CopyTo(tail.AsSpan(TailBytes - fresh));
            }
        }
        catch (IOException)
        {
            // A broken pipe is the end of the stream.
        }
        finally
        {
            errors.Dispose();
        }
    }
}
