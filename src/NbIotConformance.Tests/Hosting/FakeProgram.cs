using System.Globalization;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Hosting;
using NbIotConformance.Library;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Tests.Hosting;

/// <summary>fake_receiver.py in one of its modes, from a folder with a space in its name.</summary>
internal sealed class FakeProgram : IDisposable
{
    public const string Nprach = "36.104/nprach/fdd-f0-r8-awgn";
    public const string Npusch1 = "36.104/npusch1/a16-5-r2-etu1";
    public const string Npusch2 = "36.104/npusch2/15khz-r1-epa5";

    private static string? python;

    public FakeProgram(string mode)
    {
        Needs.Program("setsid");

        // The python3 on PATH may be a version manager's script, which takes longer to start than a test.
        python ??= Shell.Run(Needs.Python(), "-c", "import sys; print(sys.executable)").Output.Trim();
        Script = Folder.Write(
            "my receivers/fake.py", File.ReadAllText(Repository.PathOf("src/NbIotConformance.Tests/Hosting/fake_receiver.py")));
        Spec = $"exec:'{python}' -S \"{Script}\" {mode} '{Notes}'";
    }

    public TempFolder Folder { get; } = new();

    public string Script { get; }

    public string Spec { get; }

    public string Notes => Folder.PathOf("notes");

    public List<int> NotedProcesses =>
        File.Exists(Notes) ? [.. File.ReadAllLines(Notes).Select(line => int.Parse(line, CultureInfo.InvariantCulture))] : [];

    /// <summary>Waits for something that must happen, however busy the machine is.</summary>
    public static void Await(Func<bool> condition, string what) => SpinWait.SpinUntil(condition, TimeSpan.FromSeconds(60)).Should().BeTrue(what);

    public RunResults Run(double timeoutS, params string[] cases) =>
        ConformanceRun.Execute(new RunOptions(new CaseSelection(Product.Catalog, cases), Open(timeoutS)) { Jobs = 1, Trials = 60 });

    public ReceiverSource Open(double timeoutS = 60) =>
        ReceiverSpecs.Open(Spec, new HostingOptions(null, TimeSpan.FromSeconds(timeoutS), Folder.Root));

    public void ShouldLeaveNoProcess()
    {
        NotedProcesses.Should().NotBeEmpty();
        Await(() => !NotedProcesses.Any(IsAlive), "the receiver and its child must end");
    }

    public void Dispose() => Folder.Dispose();

    // A zombie has ended; only its parent has not asked yet.
    private static bool IsAlive(int process)
    {
        try
        {
            return !File.ReadAllText($"/proc/{process}/stat").Contains(") Z ", StringComparison.Ordinal);
        }
        catch (IOException)
        {
            return false;
        }
    }
}
