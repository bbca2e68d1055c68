using NbIotConformance.Cases.Suites;
using NbIotConformance.Library;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Cli;

internal sealed class ConfigFileTests
{
    [Test]
    public void Keys_serve_each_command_that_has_them_with_paths_from_the_file_and_the_command_line_wins()
    {
        using var folder = new TempFolder();
        folder.Write("my project/cases.yaml", MatchedFilter.Yaml(20, "detection: 0.8"));
        folder.Write("my project/station.yaml", "duplex: [tdd]");
        string config = folder.Write("my project/nbiot.yaml", """
            cases: [cases.yaml]
            receiver: differential
            declaration: station.yaml
            seed: 3
            tolerance: 1
            set: [snrDb=21, antennas=2]
            run: {seed: 4, trials: 9, out: reports, allowSkips: yes, label: -x}
            gate: {quick: true}
            """);

        Nbiot.Run("run", "--config", config, "--receiver", "reference").Error.Should().NotContain("error");
        var results = StoredResults.Read(Product.Catalog, folder.PathOf("my project/reports"));
        (results.Receiver.Spec, results.Settings.Seed, results.Settings.AllowSkips, results.Settings.Label).Should().Be(("reference", 4, true, "-x"));
        (results.Cases.Single().SnrDb, results.Settings.Declaration!.ToString()).Should().Be((21, "duplex tdd"));
        Nbiot.Run("--config", config, "list").Output.Should().Contain("test/one");
        Nbiot.Run("list", "36.104/nprach", "--config", config).Output.Should().NotContain("test/one");
    }

    [TestCase("record: true", "*line 1*Give --record on the command line*")]
    [TestCase("gate:\n  dryRun: yes", "*line 2*Give --dry-run on the command line*")]
    public void A_file_cannot_make_every_gate_pass(string text, string message)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("gate", "--config", folder.Write("nbiot.yaml", text));
        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Match(message);
    }

    [TestCase("reciever: ls", "*line 1: no command has the option 'reciever'. Did you mean 'receiver'*")]
    [TestCase("seed: 1\ngate: {margin: true}", "*line 2: `gate` does not have the option 'margin'*")]
    [TestCase("seed: 1\njobs: many", "*--jobs is 'many'*--jobs comes from *, line 2*")]
    [TestCase("receiver: [a, b]", "*line 1: receiver is a list*")]
    [TestCase("margin: perhaps", "*line 1*perhaps*")]
    [TestCase("sample-rate: 240000\nsampleRate: 480000", "*line 2*given twice*")]
    [TestCase("declare: gone.yaml", "*gone.yaml*--declare comes from*")]
    public void A_mistake_is_named_with_its_line(string text, string message)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("run", "--dry-run", "--config", folder.Write("nbiot.yaml", text));
        outcome.ExitCode.Should().Be(2);
        outcome.Error.Should().Match(message);
    }
}
