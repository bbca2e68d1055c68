using System.Text.Json.Nodes;
using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Judging;
using NbIotConformance.Runs.Running;
using NbIotConformance.Tests.Vectors;
using NbIotConformance.Vectors.Golden;

namespace NbIotConformance.Tests.Downlink;

/// <summary>What lets a receiver off a downlink case, and what does not.</summary>
internal sealed class DeviceExcuseTests
{
    private const string Station = "robustness/npusch1/soft-combining", Data = "robustness/npdsch/soft-combining";
    private const string Grants = "robustness/npdcch/any-cell-standalone";
    private const string HarnessWords = $"The receiver does not offer npdcch{DeclinedException.OtherLink}";

    [Test]
    public void A_device_is_not_excused_for_repeating_the_words_about_the_other_link()
    {
        static IReceiver Device()
        {
            var inner = BuiltInReceivers.CreateForDevice();
            return new FakeReceiver(Receive) { Info = inner.Info with { Name = "device" } };

            void Receive(ReceiverRequest request, ReceiverReply reply)
            {
                if (request.Signal is NpdcchConfig)
                {
                    reply.Decline(HarnessWords);
                    return;
                }

                inner.Receive(request, reply);
            }
        }

        var results = new RunOptions(new CaseSelection(Product.Catalog, [Data, Grants]), new("device", Device)).Execute();

        results.Cases.Select(result => result.Verdict).Should().BeEquivalentTo([Verdict.Pass, Verdict.Skipped]);
        results.ExitCode.Should().Be(ExitCodes.Inconclusive);
        new GoldenCheck(new GoldenSet(folder: null)).Receiver(new("device", Device), CancellationToken.None)
            .Count(finding => finding.Verdict == Verdict.Skipped).Should().Be(3);
    }

    [TestCase("npdsch npdcch", "unknown channel", ExitCodes.Passed)]
    [TestCase("npdcch", HarnessWords, ExitCodes.Inconclusive)]
    [Category(Categories.Long)]
    public void A_vendor_is_excused_from_a_link_only_by_declining_all_of_it(string declined, string reason, int exitCode)
    {
        using var folder = new TempFolder();
        string export = folder.PathOf("export");
        var exported = Nbiot.Run("export", Station, Data, Grants, "--trials", "12", "--out", export);
        var manifest = Vendor.Manifest(export);
        var channels = manifest.GetProperty("trials").EnumerateArray().ToDictionary(
            trial => trial.GetProperty("id").GetString()!,
            trial => manifest.GetProperty("signals")[trial.GetProperty("signals")[0].GetInt32()].GetProperty("channel").GetString()!);
        var answers = Vendor.Answer(export).Select(answer => declined.Split(' ').Contains(channels[(string)answer["trial"]!])
            ? new JsonObject { ["trial"] = (string?)answer["trial"], ["transmission"] = (int?)answer["transmission"], ["unsupported"] = reason }
            : answer);

        var outcome = Nbiot.Run("score", export, folder.Write("answers.jsonl", Vendor.AsJsonLines(answers)), "--out", folder.PathOf("results"));

        exported.Error.Should().Contain("for a base station and for a device");
        outcome.ExitCode.Should().Be(exitCode, outcome.ToString());
        outcome.Output.Should().MatchRegex(@"3 cases \(\d pass, \d skipped\)");
    }

    [Test]
    public void A_vendor_is_told_how_to_answer_each_downlink_channel()
    {
        using var folder = new TempFolder();

        var exported = Nbiot.Run("export", Grants, "--trials", "1", "--out", folder.PathOf("export"));

        exported.Error.Should().NotContain("for a base station");
        File.ReadAllText(Path.Combine(folder.PathOf("export"), "README.md")).Should().ContainAll("| `npdsch` |", "| `npdcch` |", "| `npbch` |");
    }

    [TestCase("qam16: true", false)]
    [TestCase("twoBlocks: true", false)]
    [TestCase("qam16: false", true)]
    public void A_feature_of_category_NB2_declares_that_category(string declaration, bool isOptional) =>
        Applicability.IsOptional(Product.Catalog.Find("36.101/npdsch/nb7-r1-epa5")!, FakeRuns.Declared(declaration)).Should().Be(isOptional);

    [TestCase("36.102/sensitivity/*", true)]
    [TestCase("36.10?/sensitivity/reference", false)]
    public void A_pass_of_the_satellite_rows_alone_says_that_more_is_needed(string cases, bool isSaid)
    {
        var results = new RunOptions(new CaseSelection(Product.Catalog, [cases]), Carriers.Reference()).Execute();

        results.Notices.Any(notice => notice.Text.Contains("must also meet the rows of TS 36.101", StringComparison.Ordinal)).Should().Be(isSaid);
    }
}
