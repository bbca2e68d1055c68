using NbIotConformance.Cases.Declarations;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Engine.Results;
using NbIotConformance.Library;
using NbIotConformance.Runs.Running;

namespace NbIotConformance.Tests.Support;

internal delegate void Answer(ReceiverRequest request, ReceiverReply reply);

/// <summary>A receiver whose whole behaviour is one function.</summary>
internal sealed class FakeReceiver(Answer answer, int sampleRateHz = SampleRates.LowestHz) : IReceiver
{
    public ReceiverInfo Info { get; init; } = new("fake", "1", Enum.GetValues<UplinkChannel>(), sampleRateHz);

    public void Receive(ReceiverRequest request, ReceiverReply reply) => answer(request, reply);
}

/// <summary>Sets up runs on the real engine from a case file's text.</summary>
internal static class FakeRuns
{
    public static CaseSelection Cases(string yaml)
    {
        using var folder = new TempFolder();
        return new CaseSelection(Product.Catalog, [folder.Write("cases.yaml", yaml)]);
    }

    public static RunOptions Of(CaseSelection cases, Answer answer, int sampleRateHz = SampleRates.LowestHz) =>
        new(cases, new ReceiverSource("fake", () => new FakeReceiver(answer, sampleRateHz))) { Jobs = 1 };

    public static RunOptions Of(string yaml, Answer answer, int sampleRateHz = SampleRates.LowestHz) => Of(Cases(yaml), answer, sampleRateHz);

    public static Declaration Declared(string yaml) => DeclarationFile.Read(new Fields(YamlReader.Read("declaration", yaml)));

    public static RunResults Execute(this RunOptions options) => ConformanceRun.Execute(options);

    public static CheckResult Check(this RunResults results, string name) => results.Cases.Single().Checks.Single(check => check.Name == name);

    public static double Quantity(this CaseResult result, string name) => result.Details.Quantities.Single(quantity => quantity.Name == name).Value;
}
