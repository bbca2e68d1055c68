using NbIotConformance.Cases.Suites;

namespace NbIotConformance.Tests.Reports;

/// <summary>ci/gate.sh, around a stand-in for the tool that prints its arguments.</summary>
internal sealed class GateScriptTests
{
    [Test]
    public void Arguments_reach_the_tool_as_they_are_and_its_exit_code_comes_back([Values(0, 1, 3, 4)] int exitCode)
    {
        using var folder = new TempFolder();
        folder.Write("step.md", "earlier\n");

        var outcome = Gate(folder, $"echo verdict > 'my out/summary.md'; exit {exitCode}", "*", "--receiver", "exec:'a b' $(c)", "--baseline=b.json",
            "--out", "my out", "--seed", "3");

        outcome.ExitCode.Should().Be(exitCode, outcome.Error);
        outcome.Output.Should().Be("run|*|--seed|3|--receiver|exec:'a b' $(c)|--baseline|b.json|--out|my out|");
        File.ReadAllText(folder.PathOf("step.md")).Should().Be("earlier\nverdict\n");
    }

    [TestCase("--gate --receiver r --baseline b", "gate|--receiver|r|--baseline|b|--out|reports/latest|")]
    [TestCase("--quick --config c.yaml", "gate|--quick|--config|c.yaml|--out|reports/latest|")]
    public void It_runs_the_gate_when_asked_to(string arguments, string passed)
    {
        using var folder = new TempFolder();
        Gate(folder, "exit 0", arguments.Split(' ')).Output.Should().Be(passed);
    }

    [Test]
    public void A_run_is_not_left_to_find_its_baseline_in_a_file_that_may_lack_one()
    {
        using var folder = new TempFolder();
        var outcome = Gate(folder, "exit 0", "--config", "c.yaml", "--receiver", "r");
        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Contain("--baseline is missing");
    }

    [Test]
    public void An_earlier_verdict_does_not_stand_in_for_a_run_that_wrote_none()
    {
        using var folder = new TempFolder();
        folder.Write("reports/latest/summary.md", "Pass");
        folder.Write("reports/latest/junit.xml", "<testsuites/>");

        Gate(folder, "exit 2", "--receiver", "r", "--baseline", "b").ExitCode.Should().Be(2);

        File.ReadAllText(folder.PathOf("step.md")).Should().Contain("No verdict").And.NotContain("Pass");
        Directory.GetFiles(folder.PathOf("reports/latest")).Should().BeEmpty();
    }

    [TestCase("--receiver r", "--baseline is missing")]
    [TestCase("--baseline b", "--receiver is missing")]
    [TestCase("36.104 --receiver r --baseline", "--baseline needs a value")]
    public void A_gate_that_could_check_nothing_is_refused(string arguments, string message)
    {
        using var folder = new TempFolder();

        var outcome = Gate(folder, "exit 0", arguments.Split(' '));

        outcome.Should().BeEquivalentTo(new { ExitCode = 2, Output = "" });
        outcome.Error.Should().Contain(message);
    }

    [Test]
    public void The_script_passes_shellcheck() => Shell.Run(Needs.Program("shellcheck"), "ci/gate.sh").Should().Be(new Outcome(0, "", ""));

    private static Outcome Gate(TempFolder folder, string ending, params string[] arguments)
    {
        folder.Write("tool.sh", $"printf '%s|' \"$@\"; mkdir -p 'my out'; {ending}\n");
        return Shell.RunIn(
            folder.Root, Needs.Program("env"),
            ["NBIOT=sh tool.sh", "GITHUB_STEP_SUMMARY=step.md", "sh", Repository.PathOf("ci/gate.sh"), .. arguments]);
    }
}
