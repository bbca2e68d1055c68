using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace NbIotConformance.Hosting.Programs;

/// <summary>
/// A Windows job object: a process and all that it starts from now on. Windows ends them when the job's handle closes,
/// which also happens if the harness is killed outright.
/// </summary>
[SupportedOSPlatform("windows")]
public static class WindowsJob
{
    // JobObjectExtendedLimitInformation and JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE of winnt.h.
    private const int ExtendedLimitsClass = 9;
    private const uint KillOnClose = 0x2000;

    /// <summary>
    /// Ends everything that this process starts when it ends. A receiver runs for an instant before it joins its own job,
    /// and this catches what it starts in that instant. It is for the tool: the children of a library's host are not ours to end.
    /// </summary>
    public static void EncloseThisProcess()
    {
        using var self = Process.GetCurrentProcess();

        // The handle is left for Windows to close, since closing it ends this process too.
        Around(self)?.SetHandleAsInvalid();
    }

    /// <summary>The handle of a new job. Null if the process has ended already, or if a sandbox forbids jobs.</summary>
    internal static SafeWaitHandle? Around(Process process)
    {
        var job = CreateJobObjectW(attributes: 0, name: 0);
        var limits = new ExtendedLimits { LimitFlags = KillOnClose };
        if (!job.IsInvalid && SetInformationJobObject(job, ExtendedLimitsClass, ref limits, Marshal.SizeOf<ExtendedLimits>())
            && AssignProcessToJobObject(job, process.SafeHandle))
        {
            return job;
        }

        job.Dispose();
        return null;
    }

    [DllImport("kernel32")]
    private static extern SafeWaitHandle CreateJobObjectW(nint attributes, nint name);

    [DllImport("kernel32")]
    private static extern bool SetInformationJobObject(SafeHandle job, int informationClass, ref ExtendedLimits limits, int bytes);

    [DllImport("kernel32")]
    private static extern bool AssignProcessToJobObject(SafeHandle job, SafeProcessHandle process);

    // JOBOBJECT_EXTENDED_LIMIT_INFORMATION on 64-bit Windows. The other fields stay zero.
    [StructLayout(LayoutKind.Explicit, Size = 144)]
    private struct ExtendedLimits
    {
        [FieldOffset(16)]
        public uint LimitFlags;
    }
}
