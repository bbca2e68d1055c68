using System.Xml.Linq;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Reports.Content;
using NbIotConformance.Reports.Writers;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Stored;

namespace NbIotConformance.Tests.Reports;

/// <summary>What CI services and a run's size do to its files.</summary>
internal sealed class LargeRunTests
{
    private static readonly Lazy<RunResults> Broken =
        new(() => FakeRuns.Of(MatchedFilter.Yaml(0, "detection: 0.9"), (_, _) => throw new IOException("the reason")).Execute());

    [Test]
    public void A_break_gives_its_reason_in_the_text_of_the_JUnit_element() =>
        XDocument.Parse(JUnitWriter.Write(new Report(Broken.Value))).Descendants("error").Single().Value.Should().Contain("the reason");

    [Test]
    public void The_summary_of_the_largest_run_stays_under_one_mebibyte()
    {
        var worst = Broken.Value.Cases[0] with
        {
            Source = new string('<', 500),
            Baseline = new() { Outcome = BaselineOutcome.Lost, Text = new string('<', 500) },
        };
        var cases = Enumerable.Range(0, 10_000).Select(i => worst with { Id = $"{i}", Verdict = i % 2 == 0 ? Verdict.Error : Verdict.Skipped });
        string summary = MarkdownWriter.Write(new Report(Broken.Value with { Cases = [.. cases] }));

        System.Text.Encoding.UTF8.GetByteCount(summary).Should().BeInRange(300_000, 1 << 20);
        summary.Should().Contain("have the other");
    }

    [Test]
    [Category(Categories.Long)]
    public void Results_of_more_than_64_MB_are_read_back()
    {
        using var folder = new TempFolder();
        var wordy = Broken.Value.Cases[0] with { Reason = new string('x', 70 << 20) };
        ResultsFile.Write(Broken.Value with { Cases = [wordy] }, folder.PathOf("results.json"));
        ResultsFile.Read(folder.Root).Cases[0].Reason!.Length.Should().Be(70 << 20);
    }

    [Test]
    public void A_checkpoint_does_not_hold_a_random_seed_and_can_still_be_resumed()
    {
        using var folder = new TempFolder();
        const long Seed = 7_123_456_789_012_345_678;
        var results = (FakeRuns.Of(MatchedFilter.Yaml(0, "detection: 0.9"), (_, _) => { }) with { Seed = Seed, IsSeedRandom = true }).Execute();
        using var run = new RunFolder(folder.Root);
        run.SaveCheckpoint(results);

        File.ReadAllText(folder.PathOf("checkpoint.json")).Should().NotContain($"{Seed}");
        run.ReadState(Product.Catalog)!.Results.Cases[0].Replays[0].Command.Should().Contain($"--seed {Seed}");
        run.DropCheckpoint();
    }
}
