using System.Text.Json;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Tests.Hosting;

namespace NbIotConformance.Tests.Bringup;

internal sealed class BringupCommandTests
{
    [TestCase("reference")]
    [TestCase("reference:sampleType=sc16,carrierOffsetHz=15000,leadInMs=2,stream=true")]
    [TestCase("differential")]
    [Category(Categories.Long)]
    public void Nothing_is_wrong_with_a_built_in_receiver(string receiver)
    {
        using var folder = new TempFolder();
        var outcome = Nbiot.Run("bringup", "--receiver", receiver, "--out", folder.Root);
        outcome.ExitCode.Should().Be(0, outcome.ToString());
        outcome.Output.Should().NotContain("FAIL").And.Contain("frequencyOffsetHz");
    }

    [Test]
    [Category(Categories.Long)]
    public void The_failing_burst_is_written_with_its_stages_and_a_case_that_fails_again()
    {
        using var program = new FakeProgram("always-silent");
        var outcome = Nbiot.Run("bringup", "--receiver", program.Spec, "--json", "--out", program.Folder.PathOf("found"));
        var json = JsonElement.Parse(outcome.Output);
        (outcome.ExitCode, json.GetProperty("brokenBy").GetArrayLength()).Should().Be((1, 0), "no key explains a receiver that hears nothing");

        var finding = json.GetProperty("findings")[1];
        string caseFile = finding.GetProperty("case").GetString()!, results = program.Folder.PathOf("run");
        string[] stages = [.. finding.GetProperty("stages").EnumerateArray().Select(path => path.GetString()!)];
        stages.Select(Path.GetFileNameWithoutExtension).Should().Equal("crc", "coded", "rate-matched", "interleaved", "scrambled", "grid", "samples");
        string bits =
            string.Concat(Convert.FromHexString(finding.GetProperty("sent").GetProperty("payload").GetString()!).Select(one => $"{one:b8}"));
        File.ReadAllText(stages[0]).Replace("\n", "").Should().StartWith(bits).And.HaveLength(104 + 24);

        var run = Nbiot.Run("run", caseFile, "--receiver", program.Spec, "--jobs", "1", "--out", results);
        run.ExitCode.Should().Be(1);
        run.Output.Should().Contain("To find what first breaks the receiver: nbiot bringup --receiver 'exec:");
        Nbiot.Run("run", finding.GetProperty("recording").GetString()!, "--jobs", "1", "--out", results).ExitCode.Should().Be(0);
    }

    [TestCase("crash", "60")]
    [TestCase("hang", "1")]
    [Category(Categories.Long)]
    public void A_program_that_breaks_is_named_with_its_step_and_the_other_channels_still_run(string mode, string timeoutS)
    {
        using var program = new FakeProgram(mode);
        var outcome = Nbiot.Run("bringup", "--receiver", program.Spec, "--timeout", timeoutS, "--out", program.Folder.PathOf("found"));
        outcome.ExitCode.Should().Be(1);
        outcome.Output.Should().Contain("The receiver broke on the easiest burst.").And.Contain("npusch2: broken");
        program.ShouldLeaveNoProcess();
    }
}
