using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace NbIotConformance.Hosting.Programs;

/// <summary>A running program and all that it starts, none of which outlives this object or the harness.</summary>
/// <remarks>
/// The children of a program that crashed have no parent to be found by, so on Linux it leads a process group of its own.
/// A guard process kills that group when its input closes, which also happens if the harness is killed outright.
/// On Windows a job object does the same. Elsewhere the program is ended with the descendants that it still has.
/// </remarks>
internal sealed class ChildProcess : IDisposable
{
    /// <summary>How the launcher starts its message when the program cannot be executed.</summary>
    public const string LaunchFailure = "setsid: ";

    private const string UsualSetsid = "/usr/bin/setsid";
    private const string GuardScript = "read -r _; kill -s KILL -- \"-$1\" 2>/dev/null";

    private static readonly string? Setsid = OperatingSystem.IsLinux() && File.Exists("/bin/sh") ? FindSetsid() : null;
    private static readonly ConcurrentDictionary<ChildProcess, bool> Running = [];
    private static readonly TimeSpan KillTime = TimeSpan.FromSeconds(1);

    private readonly Lock gate = new();
    private readonly Process process;
    private readonly Process? guard;
    private readonly SafeWaitHandle? job;
    private readonly SafeFileHandle? outputOnWindows;
    private bool killed;

    static ChildProcess() => AppDomain.CurrentDomain.ProcessExit += (_, _) => Running.Keys.ToList().ForEach(child => child.Kill());

    /// <exception cref="InputException">The program cannot be started.</exception>
    public ChildProcess(ProgramCommand command)
    {
        try
        {
            process = Setsid is null ? Start(command.Program, command.Arguments) : Start(Setsid, [command.Program, .. command.Arguments]);
            job = OperatingSystem.IsWindows() ? WindowsJob.Around(process) : null;
            guard = Setsid is null
                ? null
                : Start(Setsid, ["/bin/sh", "-c", GuardScript, "nbiot-guard", FormattableString.Invariant($"{process.Id}")]);
        }
        catch (Win32Exception error)
        {
            process?.Kill(entireProcessTree: true);
            throw new InputException($"The program '{command.Name}' cannot be started: {new Win32Exception(error.NativeErrorCode).Message}.", error);
        }

        Input = Unbuffered(process.StandardInput.BaseStream, FileAccess.Write);
        Output = Unbuffered(process.StandardOutput.BaseStream, FileAccess.Read);
        Errors = process.StandardError.BaseStream;
        outputOnWindows = (Output as FileStream)?.SafeFileHandle;
        Running[this] = true;

        // A child that it leaves behind would hold the pipes open, and a crash would look like a hang.
        process.Exited += (_, _) => ThreadPool.QueueUserWorkItem(_ => Kill());
        process.EnableRaisingEvents = true;
    }

    public Stream Input { get; }

    public Stream Output { get; }

    public Stream Errors { get; }

    /// <summary>Whether output is waiting to be read.</summary>
    public bool HasOutput
    {
        get
        {
            if (Output is not PipeStream pipe)
            {
                return outputOnWindows is not null && PeekNamedPipe(outputOnWindows, 0, 0, 0, out uint waitingBytes, 0) && waitingBytes > 0;
            }

            var request = new PollRequest { Descriptor = (int)pipe.SafePipeHandle.DangerousGetHandle(), Events = PollRequest.Readable };
            return Poll(ref request, count: 1, timeoutMs: 0) > 0 && (request.Happened & PollRequest.Readable) != 0;
        }
    }

    /// <summary>Asks for an input pipe that holds so much. Where the system refuses, the usual one works too, with more turns.</summary>
    public void WidenInput(int bytes)
    {
        // F_SETPIPE_SZ of Linux.
        const int SetPipeSize = 1031;
        if (OperatingSystem.IsLinux() && Input is PipeStream pipe)
        {
            _ = Control((int)pipe.SafePipeHandle.DangerousGetHandle(), SetPipeSize, bytes);
        }
    }

    /// <summary>Its exit code, or null if it is still running after this time.</summary>
    public int? WaitForExit(TimeSpan time) => process.WaitForExit(time) ? process.ExitCode : null;

    /// <summary>Any thread may call it, any number of times.</summary>
    public void Kill()
    {
        lock (gate)
        {
            if (killed)
            {
                return;
            }

            killed = true;
            try
            {
                if (!process.HasExited)
                {
                    process.Kill(entireProcessTree: true);
                }
            }
            catch (Exception error) when (error is AggregateException or Win32Exception or InvalidOperationException)
            {
                // Part of the tree ended meanwhile, or belongs to another user.
            }

            job?.Dispose();
            guard?.StandardInput.BaseStream.Dispose();
            guard?.WaitForExit(KillTime);
            Running.TryRemove(this, out _);
        }
    }

    public void Dispose()
    {
        Kill();
        process.WaitForExit(KillTime);
        Input.Dispose();
        Output.Dispose();
        process.Dispose();
        guard?.Dispose();
    }

    // A job may run with a PATH that holds only its own tools.
    private static string? FindSetsid() => ProgramCommand.OnPath("setsid") ?? (File.Exists(UsualSetsid) ? UsualSetsid : null);

    private static Process Start(string program, IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        if (OperatingSystem.IsWindows())
        {
            // Ctrl-C is for the harness, which saves its work. A receiver that died of it would be reported as broken.
            start.CreateNewProcessGroup = true;
        }

        return Process.Start(start)!;
    }

    // On Windows the pipes come with buffers, which would hide waiting output, and would fail to flush when the program is gone.
    private static Stream Unbuffered(Stream pipe, FileAccess access) =>
        pipe is FileStream buffered ? new FileStream(buffered.SafeFileHandle, access, bufferSize: 0) : pipe;

    [DllImport("kernel32")]
    private static extern bool PeekNamedPipe(SafeFileHandle pipe, nint buffer, uint bufferBytes, nint read, out uint waitingBytes, nint left);

    [DllImport("libc", EntryPoint = "poll")]
    private static extern int Poll(ref PollRequest request, nuint count, int timeoutMs);

    [DllImport("libc", EntryPoint = "fcntl")]
    private static extern int Control(int descriptor, int command, int value);

    // struct pollfd of POSIX.
    [StructLayout(LayoutKind.Sequential)]
    private struct PollRequest
    {
        public const short Readable = 1;

        public int Descriptor;
        public short Events;
        public short Happened;
    }
}
