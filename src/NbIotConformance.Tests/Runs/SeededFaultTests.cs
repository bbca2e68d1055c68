using System.IO.Enumeration;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Receivers;
using NbIotConformance.Runs.Folders;
using NbIotConformance.Runs.Gating;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Tests.Runs;

internal sealed class SeededFaultTests
{
    private static readonly string[] Diagnoses = [SeededFault.Late, SeededFault.InSamples, SeededFault.OneTooHigh, SeededFault.NoGain];

    private static IEnumerable<string> Faults => SeededFault.All.Select(fault => fault.Name);

    [TestCaseSource(nameof(Faults))]
    [Category(Categories.Long)]
    public void Its_case_fails_it_with_its_own_diagnosis_and_no_others(string name)
    {
        var fault = SeededFault.All.Single(known => known.Name == name);
        var result = Options(fault.CaughtBy, fault.Source).Execute().Cases[0];
        result.Verdict.Should().Be(Verdict.Fail);
        Diagnoses.Where(pattern => result.Details.Diagnoses.Any(text => FileSystemName.MatchesSimpleExpression(pattern, text)))
            .Should().Equal(new[] { fault.Diagnosis }.OfType<string>(), string.Join(' ', result.Details.Diagnoses));
    }

    [Test]
    [Category(Categories.Long)]
    public void A_loss_of_one_and_a_half_dB_still_conforms_and_trips_the_gate()
    {
        var baseline =
            RunFolder.ReadBaseline(Product.Catalog, Repository.PathOf("reports/baseline.json"), Baseline.DefaultToleranceDb, outFolder: null);
        var result = (Options(SeededFault.Loss.CaughtBy, SeededFault.Loss.Source) with { Seed = 2, Baseline = baseline }).Execute().Cases[0];
        result.Checks.Should().OnlyContain(check => check.Verdict == Verdict.Pass);
        (result.Verdict, result.Baseline!.Outcome).Should().Be((Verdict.Fail, BaselineOutcome.Regressed));
        result.Baseline.ChangeDb.Should().BeApproximately(-1.5, 0.6);
    }

    [Test]
    [Category(Categories.Long)]
    public void Without_a_fault_the_reference_receiver_passes_the_whole_suite([Values("robustness", "36.104", "sensitivity")] string suite)
    {
        var ofBothLinks = new ReceiverSource("reference", ReceiverCatalog.Factory(ReceiverCatalog.DefaultName, SampleRates.LowestHz));
        var results = (Options(suite, ofBothLinks) with { Jobs = Environment.ProcessorCount }).Execute();
        results.Cases.Where(result => result.Verdict != Verdict.Pass).Select(result => result.Id).Should().BeEmpty();
        results.Cases.Should().NotBeEmpty();
    }

    [Test]
    [Category(Categories.Long)]
    public void A_receiver_that_knows_the_gaps_passes_their_cases_with_3_dB_less_signal()
    {
        var cases = new CaseSelection(Product.Catalog, ["robustness/*/gaps*"]).Cases;
        var reference = new ReceiverSource("reference", () => BuiltInReceivers.Create());

        cases.Select(testCase => (Options(testCase.Id, reference) with { SnrDb = testCase.Plan.SnrDb - 3 }).Execute().Cases[0].Verdict)
            .Should().NotBeEmpty().And.OnlyContain(verdict => verdict == Verdict.Pass);
    }

    [Test]
    public void The_table_in_the_docs_names_each_fault_with_its_case()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/appendix/faults.md"));
        foreach (var fault in SeededFault.All)
        {
            page.Should().Contain($"| {fault.Name} | `{fault.CaughtBy}` |");
        }
    }

    private static RunOptions Options(string cases, ReceiverSource receiver) =>
        new(new CaseSelection(Product.Catalog, [cases]), receiver) { Jobs = 1 };
}
