using System.Runtime.Versioning;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Results;
using NbIotConformance.Hosting;
using NbIotConformance.Hosting.Programs;
using NbIotConformance.Library;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Tests.Hosting;

/// <summary>The accidents of a child process's pipes. Scripts stand in for ssh and docker: no host or daemon is used.</summary>
internal sealed class AccidentTests
{
    // It takes ssh's options and a host, and runs the command here.
    private const string Ssh = """
        #!/bin/sh
        while :; do
            case $1 in -n) exec </dev/null;; -o) shift;; -*) ;; *) break;; esac
            shift
        done
        shift
        exec "$@"
        """;

    // It takes `run`, its options and an image. As docker does, it passes on no input without -i, and refuses a terminal behind a pipe.
    private const string Docker = """
        #!/bin/sh
        shift
        while :; do
            case $1 in -i) input=kept;; -it) echo 'the input device is not a TTY' >&2; exit 1;; -*) ;; *) break;; esac
            shift
        done
        shift
        [ "$input" ] || exec </dev/null
        exec "$@"
        """;

    [TestCase("text-mode", "*exited with code 0*binary mode*0x1A*docker run, give -i*")]
    [TestCase("decoding", "*reads the samples as text*binary mode*UnicodeDecodeError*")]
    [TestCase("colour", "*exited with code 1 before it answered. Its last words were: no buffer for the preamble")]
    [TestCase("coloured-reply", "*holds a terminal's colour code*")]
    [TestCase("printing", "*own request came back. If the receiver prints it*")]
    public void An_accident_of_the_program_is_named(string mode, string reason)
    {
        using var receiver = new FakeProgram(mode);

        receiver.Run(timeoutS: 60, FakeProgram.Nprach).Cases[0].Reason.Should().Match(reason);
    }

    [TestCase("ssh -T -o BatchMode=yes lab-pc", null)]
    [TestCase("docker run --rm -i my-image", null)]
    [TestCase("ssh -n lab-pc", "*no standard input. Leave out ssh's -n.")]
    [TestCase("docker run --rm my-image", "*no standard input. Write docker run -i.")]
    [TestCase("docker run -it my-image", "*asks for a terminal*docker run -i without -t*")]
    [UnsupportedOSPlatform("windows")]
    public void A_receiver_works_behind_the_commands_of_the_docs_and_their_misuse_is_named(string command, string? reason)
    {
        using var receiver = new FakeProgram("silent");
        string[] words = command.Split(' ', 2);
        string standIn = receiver.Folder.Write(words[0], words[0] == "ssh" ? Ssh : Docker);
        File.SetUnixFileMode(standIn, UnixFileMode.UserRead | UnixFileMode.UserExecute);

        var result = Run($"exec:'{standIn}' {words[1]} {receiver.Spec["exec:".Length..]}", receiver);

        result.Verdict.Should().Be(reason is null ? Verdict.Fail : Verdict.Error);
        (result.Reason ?? "").Should().Match(reason ?? "*");
    }

    [Test]
    public void A_terminal_is_named_however_it_ends_the_exchange()
    {
        using var receiver = new FakeProgram("silent");
        string script = receiver.Folder.Write("receiver.sh", $"exec {receiver.Spec["exec:".Length..]}");

        var result = Run($"exec:{Needs.Program("script")} -qefc 'sh {script}' /dev/null", receiver);

        result.Reason.Should().Contain("in a terminal").And.Contain("ssh -T").And.NotContain("Other output belongs");
    }

    [Test]
    public void A_program_that_ends_after_it_has_worked_is_not_said_to_read_text() =>
        Accidents.Cause(new Ending(new("rx", "/rx", []), Output: "") { GreetedWithCrLf = false, IsEarly = false, ExitCode = 0 }).Should().BeNull();

    private static CaseResult Run(string spec, FakeProgram receiver)
    {
        var source = ReceiverSpecs.Open(spec, new HostingOptions(null, TimeSpan.FromSeconds(10), receiver.Folder.Root));
        return new RunOptions(new CaseSelection(Product.Catalog, [FakeProgram.Nprach]), source) { Jobs = 1, Trials = 20 }.Execute().Cases[0];
    }
}
