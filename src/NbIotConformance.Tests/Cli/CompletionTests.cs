using NbIotConformance.Cases.Suites;
using NbIotConformance.Cli.Commands;

namespace NbIotConformance.Tests.Cli;

internal sealed class CompletionTests
{
    [TestCase("+ga", "gate")]
    [TestCase("gate +--q", "--quick")]
    [TestCase("golden +ch", "check")]
    [TestCase("run --receiver +ex", "exec:")]
    [TestCase("run --decision +", "confident shared-risk")]
    [TestCase("gate --quick +36.104/npu", "36.104/npusch1/ 36.104/npusch2/")]
    [TestCase("gate +'36.104/npr'", "36.104/nprach/")]
    [TestCase("gate --baseline +", "")]
    public void The_tool_names_the_words_that_may_follow(string words, string found) =>
        Nbiot.Run([CompletionCommand.Question, .. words.Split(' ')]).Output.Replace('\n', ' ').Trim().Should().Be(found);

    [TestCase("bash", "COMP_WORDS=(nbiot gate --qu); COMP_CWORD=2; _nbiot; echo \"${COMPREPLY[@]}\"")]
    [TestCase("zsh", "compadd() { print -- ${@:#(-S|--)}; }; words=(nbiot gate --qu); CURRENT=3; PREFIX=--qu; _nbiot")]
    public void The_script_of_a_shell_asks_the_tool(string shell, string pressTab)
    {
        using var folder = new TempFolder();
        string script = folder.Write("script", Nbiot.Run("completion", shell).Output);
        string setup = $"compdef() {{ :; }}; nbiot() {{ dotnet '{Nbiot.Assembly}' \"$@\"; }}; source '{script}'";
        Shell.Run(Needs.Program(shell), "-c", $"{setup}; {pressTab}").Output.Trim().Should().Be("--quick");
    }
}
