namespace NbIotConformance.Hosting.Programs;

/// <summary>How a program ended, as a phrase that follows "The receiver".</summary>
internal static class ExitText
{
    // Shells, and .NET, report a death by signal N as this plus N.
    private const int SignalBase = 128;

    public static string Of(int exitCode) => OperatingSystem.IsWindows() ? OnWindows(exitCode) : OnPosix(exitCode);

    // A crash ends a process with an NTSTATUS value of ntstatus.h, which is known by its hexadecimal form.
    internal static string OnWindows(int exitCode) => (uint)exitCode switch
    {
        0xC0000005 => "crashed with an access violation (0xC0000005)",
        0xC0000094 => "crashed with a division by zero (0xC0000094)",
        0xC00000FD => "crashed with a stack overflow (0xC00000FD)",
        0xC0000135 => "stopped for lack of a DLL (0xC0000135), which must be beside it or on PATH,",
        >= 0xC0000000 and < 0xD0000000 => FormattableString.Invariant($"crashed with status 0x{exitCode:X8}"),
        _ => Exited(exitCode),
    };

    private static string OnPosix(int exitCode) => (exitCode - SignalBase) switch
    {
        6 => "aborted (SIGABRT)",
        8 => "crashed with an arithmetic fault (SIGFPE)",
        9 => "was killed (SIGKILL), perhaps for lack of memory,",
        11 => "crashed with a segmentation fault (SIGSEGV)",
        _ => Exited(exitCode),
    };

    private static string Exited(int exitCode) => FormattableString.Invariant($"exited with code {exitCode}");
}
