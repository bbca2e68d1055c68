using System.Globalization;
using NbIotConformance.Cases.Suites;
using NbIotConformance.Engine.Connections;
using NbIotConformance.Hosting;
using NbIotConformance.Library;
using NbIotConformance.Phy.Dsp;
using NbIotConformance.Simulation.Channels;
using NbIotConformance.Simulation.Trials;

namespace NbIotConformance.Tests.Downlink;

/// <summary>What the downlink's tests share.</summary>
internal static class Carriers
{
    public static List<Dictionary<string, string>> Table(string name) => Needs.SharedTable($"spec/downlink/{name}.csv");

    public static int Whole(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    public static double[] Reals(string text) => Array.ConvertAll(text.Split(' '), word => double.Parse(word, CultureInfo.InvariantCulture));

    public static SignalSpec Signal(string keys) => SignalReader.Read(new Fields(YamlReader.Read("signal", $"{{{keys}}}")));

    /// <summary>One case of the kind that tests its signal's channel.</summary>
    public static TestCase Case(string signal, string otherKeys)
    {
        string kind = signal.Contains("npdsch", StringComparison.Ordinal) ? "npdsch-throughput"
            : signal.Contains("npdcch", StringComparison.Ordinal) ? "npdcch-detection"
            : "npbch-detection";
        return TestCase.Read(Product.Catalog, YamlReader.Read("case", $"{{id: test, kind: {kind}, signal: {{{signal}}}, {otherKeys}}}"), new());
    }

    public static TrialSource SourceOf(TestCase testCase) => testCase.Plan.Series[0].Source!;

    public static ReceiverSource Reference() => ReceiverSpecs.Open("reference", new HostingOptions(null, ReceiverSource.DefaultTimeout));
}

/// <summary>The resource elements of a downlink carrier, by the formula of TS 36.211 10.2.8 with a unitary transform.</summary>
/// <param name="rateHz">One of <see cref="SampleRates.All"/>.</param>
/// <param name="earlySamples">Of the prefix, which are taken in place of the symbol's last.</param>
/// <param name="prefixSign">What the prefix is taken to be of the symbol's end.</param>
internal sealed class PlainTransform(int rateHz, int earlySamples = 0, int prefixSign = -1)
{
    private readonly (int Start, Iq[] Wave)[] elements = [.. Enumerable.Range(0, 168).Select(element =>
    {
        int length = rateHz / 15_000, l = element / 12;
        double usefulStart = ((960 * (l / 7)) + 10 + (137 * (l % 7))) * (rateHz / 1_920_000.0);
        int start = (int)Math.Ceiling(usefulStart) - earlySamples;
        var wave = Enumerable.Range(start, length).Select(n =>
            Iq.FromTurns(((element % 12) - 5.5) * (n - usefulStart) / length) * ((n < usefulStart ? -prefixSign : 1) / MathF.Sqrt(length)));
        return (start, wave.ToArray());
    })];

    public Iq Element(ReadOnlySpan<Iq> samples, int offsetMs, int element) =>
        IqMath.Correlate(
            samples.Slice((offsetMs * (rateHz / 1000)) + elements[element].Start, elements[element].Wave.Length), elements[element].Wave);
}
