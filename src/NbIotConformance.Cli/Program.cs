using System.Runtime.InteropServices;
using NbIotConformance.Cli;
using NbIotConformance.Cli.Display;
using NbIotConformance.Hosting.Programs;
using NbIotConformance.Reports.Pdf;

// Whatever the command is, no receiver may inherit the password.
string? signPassword = Environment.GetEnvironmentVariable(SigningCertificate.PasswordVariable);
Environment.SetEnvironmentVariable(SigningCertificate.PasswordVariable, null);

if (OperatingSystem.IsWindows())
{
    WindowsConsole.UseUnicode();
    WindowsJob.EncloseThisProcess();
}

using var interrupt = new CancellationTokenSource();
var terminal = new Terminal(Console.Out, Console.Error, interrupt.Token)
{
    IsInteractive = !Console.IsErrorRedirected && !Console.IsOutputRedirected,
    SignPassword = signPassword,
};

// A command that watches for an interrupt gets to save its work. A second signal, or any other command, ends at once.
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = terminal.WatchesInterrupt && !interrupt.IsCancellationRequested;
    interrupt.Cancel();
}

using var onCtrlC = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);

// SIGXFSZ would end the process without a word. Ignored, it leaves a failed write, which is reported.
// Another thread handles it, perhaps after the command has ended, so the handler is never removed.
if (!OperatingSystem.IsWindows())
{
    GCHandle.Alloc(PosixSignalRegistration.Create((PosixSignal)25, signal => signal.Cancel = true));
}

return Tool.Run(args, terminal);
