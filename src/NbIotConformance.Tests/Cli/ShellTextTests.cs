using NbIotConformance.Cases.Suites;

namespace NbIotConformance.Tests.Cli;

/// <summary>The quoting of printed commands. .ci/platforms pastes some into cmd.</summary>
internal sealed class ShellTextTests
{
    [TestCase("exec:./rx", "exec:./rx")]
    [TestCase("exec:\"my rx\" $(id)", "'exec:\"my rx\" $(id)'")]
    [TestCase("it's; rm", "'it'\\''s; rm'")]
    public void Users_text_stays_text_in_a_posix_shell(string text, string quoted) => ShellText.PosixWord(text).Should().Be(quoted);

    [TestCase(@"exec:C:\rx\receiver.exe", @"exec:C:\rx\receiver.exe")]
    [TestCase("-3.5", "-3.5")]
    [TestCase("-a.yaml", "\"-a.yaml\"")]
    [TestCase("", "\"\"")]
    [TestCase("a=1,b=2", "\"a=1,b=2\"")]
    [TestCase("it's & more", "\"it's & more\"")]
    [TestCase(@"my reports\", @"""my reports\\""")]
    [TestCase("say \"a b\"", "\"say \"\"a b\"\"\"")]
    [TestCase(@"\\host\c$\rx", @"""\\host\c$\rx""")]
    [TestCase("cost$ 5$.yaml", "\"cost$ 5$.yaml\"")]
    [TestCase("$(id) `n", "\"`$(id) ``n\"")]
    public void Users_text_stays_text_on_Windows(string text, string quoted) => ShellText.WindowsWord(text).Should().Be(quoted);

    [TestCase("nbiot run 'a/*' --receiver 'exec:./rx' --name 'A 1'", "nbiot run \"a/*\" --receiver exec:./rx --name \"A 1\"")]
    [TestCase("octave-cli --eval \"f('a', 'b')\"", "octave-cli --eval \"f('a', 'b')\"")]
    public void An_example_gets_the_quotes_of_Windows(string posix, string windows) => ShellText.WindowsCommand(posix).Should().Be(windows);

    [Test]
    public void A_quote_that_a_backslash_swallowed_gets_a_hint()
    {
        ShellText.WindowsHintOnQuotes(["report", "my reports\" --out again"]).Should().Contain("last backslash");
        ShellText.WindowsHintOnQuotes(["run", "--receiver", "exec:\"my rx\" --fast"]).Should().BeNull();
    }
}
